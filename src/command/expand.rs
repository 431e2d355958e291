//! `vmgen expand`

use std::format;

use quote::quote;
use vmgen_compiler::EmitOptions;

use super::isa::IsaArgument;
use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Examples:
  vmgen expand my.isa.md | less
  vmgen expand my.isa.md --lowered";

/// Print the Rust that `vmgen::isa!` generates from a spec
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Expand {
    #[command(flatten)]
    isa: IsaArgument,
    /// Print the lowered form, which every back end reads, instead
    #[arg(long)]
    lowered: bool,
}

impl Expand {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let machine = self.isa.model(machines)?;
        if self.lowered {
            return output::print(vmgen_compiler::lower(&machine).to_text(&machine));
        }
        let options = EmitOptions {
            spec_file: machine.source.path().into(),
            host_module: quote!(super),
        };
        let file = syn::parse2(vmgen_compiler::emit(&machine, &options)).map_err(|cause| {
            Failure::failed(format!("the generated code does not parse: {cause}"))
        })?;
        output::print(prettyplease::unparse(&file))
    }
}
