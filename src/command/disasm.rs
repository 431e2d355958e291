//! `vmgen disasm`

use std::path::PathBuf;

use super::input::InputFile;
use super::isa::IsaArgument;
use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Example:
  vmgen disasm ISA program.bin > program.s";

/// Print a bytecode file as source that assembles to the same program
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Disasm {
    #[command(flatten)]
    isa: IsaArgument,
    /// A bytecode file; `-` is standard input
    file: PathBuf,
    /// Show each instruction's address and bytes in a comment
    #[arg(long)]
    bytes: bool,
}

impl Disasm {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = self.isa.target(machines)?;
        let toolchain = target.toolchain();
        let program = InputFile::read(&self.file)?.decode(toolchain)?;
        let listing = if self.bytes {
            toolchain.disassemble_annotated(&program)
        } else {
            toolchain.disassemble(&program)
        };
        output::print(listing.map_err(Failure::refused)?)
    }
}
