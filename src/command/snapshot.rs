//! `run --save`, and going on from a snapshot that is given as the program.

use std::format;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::string::String;
use std::vec::Vec;

use super::input::{self, InputFile};
use super::{Failure, output};
use crate::lib::tools::machines::{Instance, Target};
use crate::runtime::control::{Control, Executor};
use crate::runtime::snapshot::{OpenSnapshot, is_snapshot};
use crate::{BadFile, DEFAULT_MEMORY_LIMIT, Program};

/// A snapshot to go on from.
pub(super) struct SnapshotFile(InputFile);

impl SnapshotFile {
    /// Takes the file, if there is just one and it is a snapshot.
    pub fn among(files: &mut Vec<InputFile>) -> Option<Self> {
        let is_alone = files.len() == 1;
        let file = files.pop_if(|file| is_alone && is_snapshot(&file.bytes));
        file.map(Self)
    }

    /// The program that its machine was made with.
    pub fn program(&self, target: &Target) -> Result<Program, Failure> {
        Ok(self.open(target)?.first_program)
    }

    /// Takes the place of starting that program. A file must not raise the limits that it runs
    /// under, so it has to fit `--memory`, or else the default.
    pub fn restore(
        &self,
        target: &Target,
        memory: Option<u64>,
        control: &mut Control,
        executor: &mut dyn Executor,
    ) -> Result<(), Failure> {
        let ceiling = memory.unwrap_or(DEFAULT_MEMORY_LIMIT);
        let mut snapshot = self.open(target)?;
        snapshot.limit_memories(ceiling.saturating_add(vmgen_compiler::limits::MEMORY_BYTES));
        let restored = control.restore(executor, snapshot);
        restored.map_err(|refusal| self.refuse(&refusal))?;
        let (name, needed) = (&self.0.name, control.state_bytes());
        if needed > ceiling {
            return Err(Failure::refused(format!(
                "{name} needs {needed} bytes of memory, and the limit is {ceiling}\n  \
                 = help: give it more with `--memory`"
            )));
        }
        control.set_memory_limit(memory.unwrap_or(control.memory_limit().min(ceiling)));
        // To stop again at once is of no use to anyone.
        control.fuel = control.fuel.filter(|fuel| *fuel > 0);
        Ok(())
    }

    fn open(&self, target: &Target) -> Result<OpenSnapshot<'_>, Failure> {
        let opened = OpenSnapshot::new(&self.0.bytes, target.toolchain().tables());
        opened.map_err(|refusal| self.refuse(&refusal))
    }

    fn refuse(&self, refusal: &BadFile) -> Failure {
        Failure::refused(format!("{}: {refusal}", self.0.name))
    }
}

/// Reads the argument of `--save`, so that a long run is not lost to a mistake in it.
pub(super) fn parse_destination(text: &str) -> Result<PathBuf, String> {
    let path = Path::new(text);
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
    if input::is_standard_stream(path) {
        Err("standard output is the guest's, so name a file".into())
    } else if text.is_empty() || path.is_dir() {
        Err("expected the name of a file".into())
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        Err("its folder does not exist".into())
    } else {
        Ok(path.into())
    }
}

/// Refuses a destination that is the spec or a program. A snapshot may replace the one that it
/// came from.
pub(super) fn spare_inputs(
    destination: &Path,
    files: &[PathBuf],
    spec: Option<&Path>,
) -> Result<(), Failure> {
    let mut start = [0; 8];
    let is_replaced = destination.is_file()
        && File::open(destination).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && is_snapshot(&start);
    match is_replaced {
        true => Ok(()),
        false => output::spare_inputs(destination, files.iter().map(PathBuf::as_path).chain(spec)),
    }
}

/// Writes a machine's snapshot.
pub(super) fn save(instance: &Instance, destination: &Path) -> Result<(), Failure> {
    let saved = instance.control.save(&*instance.executor, &[]);
    let bytes = saved.map_err(|refusal| Failure::refused(refusal.message()))?;
    output::replace_file(destination, &bytes)
}
