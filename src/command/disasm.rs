//! `vmgen disasm`

use std::path::PathBuf;

use super::format::FormatArguments;
use super::input::InputFile;
use super::isa::IsaArgument;
use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Examples:
  vmgen disasm ISA program.bin > program.s
  vmgen disasm ISA game.rom --format raw --at 0x8000";

/// Print a bytecode file as source that assembles to the same program, or list a ROM
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Disasm {
    #[command(flatten)]
    isa: IsaArgument,
    /// A bytecode file, a ROM or an executable; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    format: FormatArguments,
    /// Show each instruction's address and bytes in a comment
    #[arg(long)]
    bytes: bool,
}

impl Disasm {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = self.isa.target(machines)?;
        let toolchain = target.toolchain();
        let files = [InputFile::read(&self.file)?];
        let program = match self.format.read(&files, toolchain)? {
            Some(program) => program,
            None => files[0].decode(toolchain)?,
        };
        let program = self.format.enter(program, toolchain)?;
        let listing = if self.bytes {
            toolchain.disassemble_annotated(&program)
        } else {
            toolchain.disassemble(&program)
        };
        output::print(listing.map_err(Failure::refused)?)
    }
}
