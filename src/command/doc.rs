//! `vmgen doc`

use std::path::PathBuf;

use super::isa::IsaArgument;
use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Example:
  vmgen doc my.isa.md -o manual.html";

/// Write a machine's manual, opcode map and bit diagrams as one self-contained HTML page
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Doc {
    #[command(flatten)]
    isa: IsaArgument,
    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

impl Doc {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let machine = self.isa.model(machines)?;
        output::spare_inputs(&self.output, self.isa.file(machines))?;
        let page = vmgen_compiler::reference_page(&machine);
        output::save(&self.output, page.as_bytes())
    }
}
