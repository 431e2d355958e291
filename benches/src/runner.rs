//! The ways to run a workload.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;
use vmgen::Engine;

use crate::clock::{self, Timed};
use crate::race::least_time;
use crate::tools::{Tool, Tools};
use crate::wasm;
use crate::workload::{Executable, Workload};

/// More instructions and more seconds than any workload takes.
const FUEL_LIMIT: u64 = 1 << 40;
const TIME_LIMIT: &str = "3600";

const IDLE_ROUNDS: u32 = 5;

/// One timed run, which gives the program's output.
pub type Run<'a> = Box<dyn FnMut() -> Result<Timed<String>> + 'a>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Runner {
    /// The library's default engine.
    Vmgen,
    /// The same, with a fuel limit.
    Fuel,
    /// The library's `fast` engine.
    Fast,
    /// The command's default engine, on a machine that is built in.
    Command,
    /// The same, with `--timeout`.
    Timeout,
    /// The command's default engine, on a spec that is given by its path.
    Path,
    /// The same, with `--engine portable`.
    Portable,
    Wasmi,
    Wasmtime,
    Qemu,
    Rust,
    Gcc,
}

impl Runner {
    /// Its filter, and its heading in the tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vmgen => "vmgen",
            Self::Fuel => "fuel",
            Self::Fast => "fast",
            Self::Command => "command",
            Self::Timeout => "timeout",
            Self::Path => "path",
            Self::Portable => "portable",
            Self::Wasmi => "wasmi",
            Self::Wasmtime => "wasmtime",
            Self::Qemu => "qemu",
            Self::Rust => "rust",
            Self::Gcc => "gcc",
        }
    }

    /// Whether it can run here. If not, this prints why.
    pub fn is_available(self, tools: &Tools) -> bool {
        match self {
            // The stepper would take minutes for each long run.
            Self::Path if Engine::default() == Engine::Fast => {
                println!("Skipped path: it needs the native engine.\n");
                false
            }
            Self::Command | Self::Timeout | Self::Path | Self::Portable => tools.has(Tool::Vmgen),
            Self::Qemu => tools.has(Tool::Qemu),
            Self::Wasmtime if !cfg!(feature = "wasmtime") => {
                println!("Skipped wasmtime: build with the feature `wasmtime`.\n");
                false
            }
            _ => true,
        }
    }

    /// How it runs the workload, if that has the form which it needs.
    pub fn prepare<'a>(self, workload: &'a Workload, tools: &'a Tools) -> Option<Run<'a>> {
        let machine = |engine, fuel| Box::new(move || workload.run(engine, fuel));
        Some(match self {
            Self::Vmgen => machine(Engine::default(), None),
            Self::Fuel => machine(Engine::default(), Some(FUEL_LIMIT)),
            Self::Fast => machine(Engine::Fast, None),
            Self::Command => process(workload.command(tools)?, &[]),
            Self::Timeout => process(workload.command(tools)?, &["--timeout", TIME_LIMIT]),
            Self::Path => process(workload.command_by_path(tools)?, &[]),
            Self::Portable => process(workload.command_by_path(tools)?, &["--engine", "portable"]),
            Self::Wasmi => {
                let module = workload.wasm.as_ref()?;
                Box::new(|| wasm::on_wasmi(module))
            }
            #[cfg(feature = "wasmtime")]
            Self::Wasmtime => {
                let module = workload.wasm.as_ref()?;
                Box::new(|| wasm::on_wasmtime(module))
            }
            #[cfg(not(feature = "wasmtime"))]
            Self::Wasmtime => return None,
            Self::Qemu => without_startup(workload.for_qemu.as_ref()?, |file| {
                let mut qemu = tools.command(Tool::Qemu);
                qemu.arg(file);
                qemu
            }),
            Self::Rust => {
                let kernel = workload.rust?;
                Box::new(move || clock::time(|| Ok(kernel().to_string())))
            }
            Self::Gcc => without_startup(workload.for_host.as_ref()?, |file| Command::new(file)),
        })
    }

    /// Whether its results have the machine's word size, and not always 32 bits.
    pub fn is_vmgen(self) -> bool {
        !matches!(
            self,
            Self::Wasmi | Self::Wasmtime | Self::Qemu | Self::Rust | Self::Gcc
        )
    }
}

fn process(mut command: Command, options: &[&str]) -> Run<'static> {
    command.args(options);
    Box::new(move || clock::time_process(&mut command))
}

/// Runs a peer's process, and takes off the time that starting and ending it costs.
fn without_startup<'a>(
    executable: &'a Executable,
    command: impl Fn(&Path) -> Command + 'a,
) -> Run<'a> {
    Box::new(move || {
        let idle = || Ok(clock::time_process(&mut command(&executable.idle))?.time);
        let idle = least_time(IDLE_ROUNDS, idle)?;
        let mut run = clock::time_process(&mut command(&executable.file))?;
        run.time = run.time.saturating_sub(idle);
        Ok(run)
    })
}
