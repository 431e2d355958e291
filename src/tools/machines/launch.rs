//! How the command and the tests get a machine's host.

use std::path::{Path, PathBuf};
use std::string::String;
use std::vec::Vec;

use crate::Program;

/// What a run of the command tells the machine's host.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Invocation {
    /// The program's files.
    pub files: Vec<PathBuf>,
    /// The value of `--seed`. With one, a host should behave the same in every run.
    pub seed: Option<u64>,
    /// What follows `--`.
    pub arguments: Vec<String>,
}

/// A host that the command and the conformance tests can make for themselves.
pub trait Launch: Sized + 'static {
    /// The host for a run of the command.
    ///
    /// # Errors
    ///
    /// With the reason why the invocation is refused.
    fn launch(invocation: &Invocation) -> Result<Self, String>;

    /// A host that behaves the same each time, and touches nothing outside itself.
    fn for_tests() -> Self;

    /// Reads a kind of file that only the host knows, or gives `None` for source and bytecode.
    fn open(&mut self, _file: &Path) -> Option<Result<Program, String>> {
        None
    }
}

impl Launch for () {
    fn launch(invocation: &Invocation) -> Result<Self, String> {
        match invocation.arguments.first() {
            Some(_) => Err("this machine takes no arguments after `--`".into()),
            None => Ok(()),
        }
    }

    fn for_tests() -> Self {}
}
