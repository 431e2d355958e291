//! The arguments that say what to run and within which limits, for `run` and `debug`.

use std::boxed::Box;
use std::path::PathBuf;
use std::string::String;
use std::vec::Vec;

use super::Failure;
use super::input::{self, InputFile};
use super::isa::IsaArgument;
use crate::lib::engines::Interpreter;
use crate::lib::tools::machines::{DynamicHost, EngineChoice, Instance, Target};
use crate::runtime::control::Control;
use crate::{BadFile, DEFAULT_MEMORY_LIMIT, Invocation, Program};

#[derive(Debug, clap::Args)]
pub(super) struct GuestArguments {
    #[command(flatten)]
    pub isa: IsaArgument,
    /// Source files to be joined, or one bytecode file
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Trap with OutOfFuel after this many instructions [default: no limit]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Trap with OutOfMemory beyond this many bytes, as in 64K, 16M or 2G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Make the host's random choices the same in every run
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Arguments for the machine's host
    #[arg(value_name = "ARGUMENT", last = true)]
    arguments: Vec<String>,
}

pub(super) fn parse_size(text: &str) -> Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a number of bytes below 2^64, as in 4096, 64K, 16M or 2G".into())
}

impl GuestArguments {
    /// Reads the program and makes its host, but runs none of the guest's code.
    pub fn prepare<'a>(&self, target: &'a Target) -> Result<Guest<'a>, Failure> {
        let (program, host) = self.open(target)?;
        Ok(Guest {
            target,
            program,
            host,
            control: target.control(self.memory.unwrap_or(DEFAULT_MEMORY_LIMIT)),
            fuel: self.fuel,
        })
    }

    fn open(&self, target: &Target) -> Result<(Program, Box<dyn DynamicHost>), Failure> {
        let invocation = Invocation {
            files: self.files.clone(),
            seed: self.seed,
            arguments: self.arguments.clone(),
        };
        let mut host = target.launch(&invocation).map_err(Failure::refused)?;
        let program = if let [file] = &self.files[..]
            && !input::is_standard_stream(file)
            && let Some(opened) = host.open(file)
        {
            opened.map_err(Failure::refused)?
        } else {
            input::load(&InputFile::read_all(&self.files)?, target.toolchain())?
        };
        Ok((program, host))
    }
}

/// A program that has yet to be loaded.
pub(super) struct Guest<'a> {
    target: &'a Target,
    program: Program,
    host: Box<dyn DynamicHost>,
    pub control: Control,
    fuel: Option<u64>,
}

impl Guest<'_> {
    /// The program on an engine, ready for its first instruction.
    pub fn start(self, engine: EngineChoice) -> Result<Instance, Failure> {
        let mut control = self.control;
        let loaded = self
            .target
            .load(&self.program, engine, self.host, &mut control);
        let executor = loaded.map_err(|refusal| unloaded(refusal, &control))?;
        let mut instance = Instance::start(control, executor);
        instance.control.fuel = self.fuel.or(instance.control.fuel);
        Ok(instance)
    }

    /// The same without generated code, so that it can note its changes and go back.
    pub fn interpret(self, engine: EngineChoice) -> Result<(Control, Interpreter), Failure> {
        let mut control = self.control;
        let loaded = self
            .target
            .interpret(&self.program, engine, self.host, &mut control);
        let mut engine = loaded.map_err(|refusal| unloaded(refusal, &control))?;
        control.start(&mut engine);
        control.fuel = self.fuel.or(control.fuel);
        Ok((control, engine))
    }
}

/// A program is not at fault if the time runs out in one of its On Load cells.
fn unloaded(refusal: BadFile, control: &Control) -> Failure {
    match control.pending_stop() {
        Some(reason) => Failure::failed(reason),
        None => Failure::refused(refusal),
    }
}
