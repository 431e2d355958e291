//! `vmgen fmt`

use std::format;
use std::path::{Path, PathBuf};
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::{SpecSource, check, format_spec};

use super::input::{self, InputFile};
use super::isa::IsaArgument;
use super::{Failure, output, report};
use crate::lib::tools::machines::Definition;
use crate::lib::tools::reports::Format;

const EXAMPLES: &str = "\
Examples:
  vmgen fmt my.isa.md          Rewrite the spec
  vmgen fmt my.isa.md --check  Fail if that would change it";

/// Align the columns of a spec's tables
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fmt {
    /// The paths of specs, or bundled machines' names; `-` is standard input and output
    #[arg(required = true)]
    isa: Vec<PathBuf>,
    /// Write nothing, and fail if a spec is not aligned
    #[arg(long)]
    check: bool,
}

/// A spec as it is, and as it should be.
struct Change {
    original: InputFile,
    formatted: Vec<u8>,
    /// A built-in spec has none, unless the current folder is its crate's.
    file: Option<PathBuf>,
}

impl Fmt {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        // No file is written unless all can be formatted.
        let changes = self.isa.iter().map(|isa| Change::of(isa, machines));
        let changes = changes.collect::<Result<Vec<_>, _>>()?;
        if !self.check {
            return changes.iter().try_for_each(Change::apply);
        }
        let complaints: Vec<String> = changes.iter().filter_map(Change::complaint).collect();
        if complaints.is_empty() {
            return Ok(());
        }
        Err(Failure::Failed(complaints.join("\n")))
    }
}

impl Change {
    fn of(argument: &Path, machines: &[Definition]) -> Result<Self, Failure> {
        let isa = IsaArgument::from(argument.to_path_buf());
        let (original, file) = match isa.bundled(machines) {
            Some(machine) if !Path::new(machine.spec_path).is_file() => {
                let (name, bytes) = (machine.spec_path.into(), machine.spec.into());
                (InputFile { name, bytes }, None)
            }
            Some(machine) => {
                let file = Path::new(machine.spec_path);
                (InputFile::read(file)?, Some(file.into()))
            }
            None => {
                if !input::is_standard_stream(argument) {
                    // This has the better errors, and holds the file to a spec's size.
                    isa.spec(machines)?;
                }
                (InputFile::read(argument)?, Some(argument.into()))
            }
        };
        let formatted = format_spec(&original.name, &original.bytes)?;
        // A spec that is still being written can be aligned, so its mistakes are left to `check`.
        if let Ok(machine) = check(&SpecSource::from_bytes(&original.name, &original.bytes)) {
            report::show_warnings(&machine, Format::Text);
        }
        Ok(Self {
            formatted,
            original,
            file,
        })
    }

    fn apply(&self) -> Result<(), Failure> {
        match &self.file {
            Some(file) if input::is_standard_stream(file) => output::print(&self.formatted),
            _ if self.formatted == self.original.bytes => Ok(()),
            Some(file) => output::replace_file(file, &self.formatted),
            None => Err(Failure::refused(format!(
                "{} is built in, and there is no such file here\n  = help: give the spec's path",
                self.original.name
            ))),
        }
    }

    fn complaint(&self) -> Option<String> {
        let InputFile { name, bytes } = &self.original;
        let pairs = bytes.iter().zip(&self.formatted);
        let same = pairs.take_while(|(old, new)| old == new);
        let line = 1 + same.filter(|(old, _)| **old == b'\n').count();
        (*bytes != self.formatted).then(|| format!("error: {name}:{line}: a table is not aligned"))
    }
}
