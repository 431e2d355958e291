//! `vmgen asm`

use std::fmt::Write;
use std::format;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::string::String;
use std::vec::Vec;

use super::format::FileKind;
use super::input::{self, InputFile};
use super::isa::IsaArgument;
use super::sources::SourceArguments;
use super::{Failure, output};
use crate::Program;
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Examples:
  vmgen asm ISA main.s library.s -o program.bin
  vmgen asm ISA game.s -D LEVELS=8 --format raw -o game.rom --listing game.lst";

/// Assemble source into a bytecode file, a ROM or an executable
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
    /// Write it in this format [default: the machine's bytecode]
    #[arg(long)]
    format: Option<FileKind>,
    /// Also write each line of source with its address and bytes
    #[arg(long, value_name = "OUT")]
    listing: Option<PathBuf>,
    /// Also write each label and constant with its value
    #[arg(long, value_name = "OUT")]
    symbols: Option<PathBuf>,
    #[command(flatten)]
    sources: SourceArguments,
}

impl Asm {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = self.isa.target(machines)?;
        let is_binary = self.format != Some(FileKind::Hex);
        if is_binary && input::is_standard_stream(&self.output) && io::stdout().is_terminal() {
            return Err(Failure::refused("bytecode cannot be shown on a terminal"));
        }
        self.check_outputs(&self.files, machines)?;
        let toolchain = target.toolchain();
        let (mut folders, mut listing) = (self.sources.folders(), String::new());
        let mut assembler = self.sources.assembler(toolchain, &mut folders);
        if self.listing.is_some() {
            assembler = assembler.listing(&mut listing);
        }
        let program = input::assemble(&InputFile::read_all(&self.files)?, toolchain, assembler)?;
        self.check_outputs(&folders.found, machines)?;
        let bytes = match self.format {
            None => toolchain.write(&program),
            Some(FileKind::Raw) => toolchain.write_raw(&program),
            Some(FileKind::Hex) => toolchain.write_hex(&program),
            Some(FileKind::Elf) => toolchain.write_elf(&program),
        };
        output::save(&self.output, &bytes.map_err(Failure::refused)?)?;
        if self.format == Some(FileKind::Elf) {
            self.allow_running();
        }
        if let Some(path) = &self.listing {
            output::save(path, listing.as_bytes())?;
        }
        if let Some(path) = &self.symbols {
            output::save(path, symbol_file(&program).as_bytes())?;
        }
        Ok(())
    }

    /// Refuses an output that would take the place of an input, or of another output.
    fn check_outputs(&self, inputs: &[PathBuf], machines: &[Definition]) -> Result<(), Failure> {
        let outputs = [
            Some(&self.output),
            self.listing.as_ref(),
            self.symbols.as_ref(),
        ];
        let mut earlier = Vec::new();
        for path in outputs.into_iter().flatten() {
            let sources = inputs.iter().map(PathBuf::as_path);
            output::spare_inputs(path, sources.chain(self.isa.file(machines)))?;
            let place = std::fs::canonicalize(path)
                .or_else(|_| std::path::absolute(path))
                .ok();
            let is_device = path.exists() && !path.is_file();
            if earlier.contains(&place) && !is_device {
                return Err(Failure::refused(format!(
                    "two outputs would go to {}",
                    path.display()
                )));
            }
            earlier.push(place);
        }
        Ok(())
    }

    /// Lets whoever may read the output run it. The file is of use even if that fails.
    fn allow_running(&self) {
        #[cfg(unix)]
        if let Ok(metadata) = self.output.metadata()
            && metadata.is_file()
            && !input::is_standard_stream(&self.output)
        {
            use std::os::unix::fs::PermissionsExt;
            let mode = metadata.permissions().mode();
            let permissions = PermissionsExt::from_mode(mode | (mode & 0o444) >> 2);
            std::fs::set_permissions(&self.output, permissions).ok();
        }
    }
}

/// A line for each symbol, in the form `name = 0x1000`.
fn symbol_file(program: &Program) -> String {
    let mut text = String::new();
    for (name, value) in program.symbols() {
        let sign = if value < 0 { "-" } else { "" };
        writeln!(text, "{name} = {sign}{:#x}", value.unsigned_abs()).ok();
    }
    text
}
