//! `vmgen asm`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::vec::Vec;

use super::input::{self, InputFile};
use super::isa::IsaArgument;
use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Example:
  vmgen asm ISA main.s library.s -o program.bin";

/// Assemble source into a bytecode file
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Asm {
    #[command(flatten)]
    isa: IsaArgument,
    /// Source files to be joined; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Asm {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = self.isa.target(machines)?;
        if input::is_standard_stream(&self.output) && io::stdout().is_terminal() {
            return Err(Failure::refused("bytecode cannot be shown on a terminal"));
        }
        let sources = self.files.iter().map(PathBuf::as_path);
        output::spare_inputs(&self.output, sources.chain(self.isa.file(machines)))?;
        let toolchain = target.toolchain();
        let program = input::assemble(&InputFile::read_all(&self.files)?, toolchain)?;
        let bytes = toolchain.write(&program).map_err(Failure::refused)?;
        output::save(&self.output, &bytes)
    }
}
