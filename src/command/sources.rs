//! The arguments that say what sources may use: `-D` and `-I`.

use std::format;
use std::fs;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::vec::Vec;

use super::input;
use crate::{Assembler, Includes, Toolchain};

#[derive(Debug, clap::Args)]
pub(super) struct SourceArguments {
    /// Define a name before the first line of source; without a value, it is 1
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    definitions: Vec<String>,
    /// Look for included files in this folder too
    #[arg(short = 'I', long = "include-folder", value_name = "FOLDER")]
    folders: Vec<PathBuf>,
}

/// Finds an included file beside the one that names it, or else in one of some folders.
pub(super) struct Folders<'a> {
    folders: &'a [PathBuf],
    /// The files that have been read.
    pub found: Vec<PathBuf>,
}

impl SourceArguments {
    pub fn folders(&self) -> Folders<'_> {
        Folders {
            folders: &self.folders,
            found: Vec::new(),
        }
    }

    pub fn assembler<'a>(
        &self,
        toolchain: &'a Toolchain,
        folders: &'a mut Folders<'_>,
    ) -> Assembler<'a> {
        let mut assembler = toolchain.assembler().includes(folders);
        for definition in &self.definitions {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            assembler = assembler.define(name, value);
        }
        assembler
    }
}

impl Includes for Folders<'_> {
    fn read(&mut self, name: &str, from: &str) -> Result<(String, Vec<u8>), String> {
        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        let folders = [beside]
            .into_iter()
            .chain(self.folders.iter().map(PathBuf::as_path));
        // A device or a pipe might never end.
        let Some(path) = folders.map(|it| it.join(name)).find(|it| it.is_file()) else {
            return Err(format!(
                "there is no such file beside {from}, or in a folder given by `-I`"
            ));
        };
        let bytes = fs::File::open(&path).and_then(input::read_limited);
        let bytes = bytes.map_err(|cause| cause.to_string())?;
        let name = path.display().to_string();
        self.found.push(path);
        Ok((name, bytes))
    }
}
