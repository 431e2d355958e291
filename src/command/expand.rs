//! `vmgen expand`

use std::format;

use quote::quote;
use vmgen_compiler::EmitOptions;

use super::isa::IsaArgument;
use super::{Failure, output};
use crate::dynamic::Definition;

const EXAMPLES: &str = "\
Example:
  vmgen expand my.isa.md | less";

/// Print the Rust that `vmgen::isa!` generates from a spec
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Expand {
    #[command(flatten)]
    isa: IsaArgument,
}

impl Expand {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let machine = self.isa.model(machines)?;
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
