//! One program, in each form that something can run.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use tempfile::TempDir;
use vmgen::Engine;

use crate::clock::{self, Timed};
use crate::loaded::Loaded;
use crate::tools::{Tool, Tools};

/// A program for one machine. A runner whose form of it is missing sits out.
pub struct Workload {
    pub name: &'static str,
    load: Box<dyn Fn() -> Result<Box<dyn Loaded>>>,
    /// Holds the files that were made for it.
    folder: TempDir,
    /// How many instructions its last run took.
    pub instructions: Cell<u64>,
    /// The bits of the Rust version's result that the machine's words hold.
    pub mask: i32,
    /// The name under which the command has the machine built in.
    pub built_in: Option<&'static str>,
    pub spec: Option<PathBuf>,
    /// The program in the machine's assembly language.
    pub source: Option<PathBuf>,
    pub rust: Option<fn() -> i32>,
    /// A binary module that exports the function `kernel`.
    pub wasm: Option<Vec<u8>>,
    pub for_qemu: Option<Executable>,
    pub for_host: Option<Executable>,
}

/// A program that runs as a process.
pub struct Executable {
    pub file: PathBuf,
    /// One that is built in the same way and does nothing.
    pub idle: PathBuf,
}

impl Workload {
    pub fn new(
        name: &'static str,
        load: impl Fn() -> Result<Box<dyn Loaded>> + 'static,
    ) -> Result<Self> {
        Ok(Self {
            name,
            load: Box::new(load),
            folder: tempfile::tempdir()?,
            instructions: Cell::new(0),
            mask: !0,
            built_in: None,
            spec: None,
            source: None,
            rust: None,
            wasm: None,
            for_qemu: None,
            for_host: None,
        })
    }

    /// Makes a file that lasts as long as the workload.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf> {
        let file = self.path(name);
        fs::write(&file, contents)?;
        Ok(file)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Times a new machine from loading the program to its end, so that any compilation counts.
    pub fn run(&self, engine: Engine, fuel: Option<u64>) -> Result<Timed<String>> {
        let run = clock::time(|| {
            let mut machine = (self.load)()?;
            Ok((machine.finish(engine, fuel)?, machine))
        })?;
        Ok(run.map(|(output, machine)| {
            self.instructions.set(machine.instructions());
            output
        }))
    }

    /// `vmgen run` with the machine's name.
    pub fn command(&self, tools: &Tools) -> Option<Command> {
        let mut command = tools.command(Tool::Vmgen);
        command
            .args(["run", self.built_in?])
            .arg(self.source.as_ref()?);
        Some(command)
    }

    /// `vmgen run` with the path of the machine's spec.
    pub fn command_by_path(&self, tools: &Tools) -> Option<Command> {
        let mut command = tools.command(Tool::Vmgen);
        command
            .arg("run")
            .args([self.spec.as_ref()?, self.source.as_ref()?]);
        Some(command)
    }
}
