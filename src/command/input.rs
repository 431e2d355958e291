//! Reading programs from files and from standard input.

use std::format;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::vec::Vec;

use super::format::FileKind;
use super::sources::SourceArguments;
use super::{Failure, report};
use crate::runtime::snapshot::is_snapshot;
use crate::{Assembler, Program, Source, Toolchain};

const LARGEST_FILE: u64 = 256 << 20;

const RAW_HELP: &str = "\n  = help: `run`, `debug` and `disasm` read a ROM with `--format raw`";

/// The contents of a file of source or bytecode.
pub(super) struct InputFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Whether a file argument stands for standard input or output.
pub(super) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl InputFile {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let (name, bytes) = if is_standard_stream(path) {
            ("<stdin>".into(), read_limited(io::stdin().lock()))
        } else {
            let bytes = File::open(path).and_then(read_limited);
            (path.display().to_string(), bytes)
        };
        match bytes {
            Ok(bytes) => Ok(Self { name, bytes }),
            Err(cause) => Err(Failure::refused(format!("cannot read {name}: {cause}"))),
        }
    }

    pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Self>, Failure> {
        paths.iter().map(|path| Self::read(path)).collect()
    }

    /// Reads the file as bytecode.
    pub fn decode(&self, toolchain: &Toolchain) -> Result<Program, Failure> {
        self.refuse_snapshot()?;
        let program = toolchain.read(&self.bytes);
        program.map_err(|error| {
            let help = if self.is_bytecode(toolchain) {
                ""
            } else {
                RAW_HELP
            };
            Failure::refused(format!("{}: {error}{help}", self.name))
        })
    }

    fn refuse_snapshot(&self) -> Result<(), Failure> {
        let name = &self.name;
        match is_snapshot(&self.bytes) {
            true => Err(Failure::refused(format!(
                "{name} is a snapshot, which only `run` and `debug` take, and with no other file"
            ))),
            false => Ok(()),
        }
    }

    /// A machine's own format may be known only by its extension, which a pipe does not have.
    /// So a file that cannot be source counts as bytecode too.
    fn is_bytecode(&self, toolchain: &Toolchain) -> bool {
        toolchain.is_bytecode(&self.name, &self.bytes)
            || (self.bytes.contains(&0) && toolchain.read(&self.bytes).is_ok())
    }
}

pub(super) fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        let limit = LARGEST_FILE >> 20;
        return Err(io::Error::other(format!("it is larger than {limit} MiB")));
    }
    Ok(bytes)
}

/// The program in one file of bytecode, or in any number of sources.
pub(super) fn load(
    files: &[InputFile],
    toolchain: &Toolchain,
    sources: &SourceArguments,
) -> Result<Program, Failure> {
    match files {
        [file] if file.is_bytecode(toolchain) => file.decode(toolchain),
        _ => assemble(
            files,
            toolchain,
            sources.assembler(toolchain, &mut sources.folders()),
        ),
    }
}

/// Assembles sources, and shows the warnings.
pub(super) fn assemble(
    files: &[InputFile],
    toolchain: &Toolchain,
    assembler: Assembler<'_>,
) -> Result<Program, Failure> {
    files.iter().try_for_each(InputFile::refuse_snapshot)?;
    if let Some(file) = files.iter().find(|file| file.is_bytecode(toolchain)) {
        let name = &file.name;
        return Err(Failure::refused(format!(
            "{name} is bytecode, and only source can be assembled or joined with other files"
        )));
    }
    if let Some(file) = files
        .iter()
        .find(|it| FileKind::of(it, toolchain).is_some())
    {
        let name = &file.name;
        return Err(Failure::refused(format!(
            "{name} is a finished program, and only source can be assembled or joined with other files"
        )));
    }
    let sources = files
        .iter()
        .map(|file| Source::from_bytes(&file.name, &file.bytes))
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| Failure::Refused(error.to_string().trim_end().to_string() + RAW_HELP))?;
    let program = assembler.assemble(&sources)?;
    for warning in program.warnings() {
        report::show(&warning.to_string());
    }
    Ok(program)
}
