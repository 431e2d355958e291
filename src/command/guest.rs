//! The arguments that say what to run and within which limits, for `run` and `debug`.

use std::boxed::Box;
use std::format;
use std::path::PathBuf;
use std::string::String;
use std::vec::Vec;

use super::Failure;
use super::format::{FormatArguments, address_in};
use super::input::{self, InputFile};
use super::isa::IsaArgument;
use super::snapshot::SnapshotFile;
use super::sources::SourceArguments;
use crate::lib::engines::Interpreter;
use crate::lib::tools::machines::{DynamicHost, EngineChoice, Instance, Target};
use crate::runtime::control::{Control, Executor};
use crate::{BadFile, DEFAULT_MEMORY_LIMIT, Invocation, Program, Segment};

/// The memory's size is then an address too, at which a stack can begin.
const LARGEST_MEMORY: u64 = (1 << 32) - 4096;
const SMALLEST_STACK: u64 = 64 << 10;
const USUAL_STACK: u64 = 16 << 20;

#[derive(Debug, clap::Args)]
pub(super) struct GuestArguments {
    #[command(flatten)]
    pub isa: IsaArgument,
    /// Source files to be joined, or one bytecode file, ROM, executable or snapshot
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArguments,
    #[command(flatten)]
    sources: SourceArguments,
    /// End the run normally on reaching this address or symbol
    #[arg(long, value_name = "ADDRESS")]
    until: Option<String>,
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
        let Opened {
            program,
            host,
            snapshot,
        } = self.open(target)?;
        let mut control = target.control(self.memory.unwrap_or(DEFAULT_MEMORY_LIMIT));
        if let Some(until) = &self.until {
            let address = address_in(&program, "--until", until)?;
            if target.toolchain().with_entry(&program, address).is_err() {
                let reason = format!("`--until`: no instruction can begin at {until}");
                return Err(Failure::refused(reason));
            }
            control.set_end_address(address);
        }
        Ok(Guest {
            target,
            program,
            host,
            control,
            beginning: Beginning {
                snapshot,
                fuel: self.fuel,
                memory: self.memory,
            },
        })
    }

    fn open(&self, target: &Target) -> Result<Opened, Failure> {
        let invocation = Invocation {
            files: self.files.clone(),
            seed: self.seed,
            arguments: self.arguments.clone(),
        };
        let mut host = target.launch(&invocation).map_err(Failure::refused)?;
        let program = if let [file] = &self.files[..]
            && self.format.are_silent()
            && !input::is_standard_stream(file)
            && let Some(opened) = host.open(file)
        {
            opened.map_err(Failure::refused)?
        } else {
            let (mut files, toolchain) = (InputFile::read_all(&self.files)?, target.toolchain());
            if let Some(snapshot) = SnapshotFile::among(&mut files) {
                self.format.refuse_for_snapshot()?;
                return Ok(Opened {
                    program: snapshot.program(target)?,
                    host,
                    snapshot: Some(snapshot),
                });
            }
            match self.format.read(&files, toolchain)? {
                Some(program) => program,
                None => input::load(&files, toolchain, &self.sources)?,
            }
        };
        let program = self.format.enter(program, target.toolchain())?;
        Ok(Opened {
            program: self.within_memory(program, target)?,
            host,
            snapshot: None,
        })
    }

    /// A program that asks for memory gets all of `--memory`, or without that what it asks for.
    fn within_memory(&self, program: Program, target: &Target) -> Result<Program, Failure> {
        let wanted = program.image().memory_size;
        if wanted == 0 {
            return Ok(program);
        }
        let mut image = program.image().clone();
        let size = self.memory.unwrap_or(wanted.min(DEFAULT_MEMORY_LIMIT));
        image.memory_size = size.min(LARGEST_MEMORY);
        let first_address = target.toolchain().tables().layout.first_address;
        let ends = image.segments.iter().map(Segment::end);
        let code_end = u64::from(first_address) + image.code.len() as u64;
        let needed = ends.fold(code_end, u64::max) + SMALLEST_STACK;
        if needed > image.memory_size {
            let (file, size) = (self.files[0].display(), image.memory_size);
            let mut reason = format!(
                "{file} needs {needed} bytes of memory with its stack, and the limit is {size}"
            );
            if needed <= LARGEST_MEMORY {
                let help = (needed + USUAL_STACK).div_ceil(1 << 20);
                reason += &format!("\n  = help: give it more, as with `--memory {help}M`");
            }
            return Err(Failure::refused(reason));
        }
        Ok(program.with_image(image))
    }
}

struct Opened {
    program: Program,
    host: Box<dyn DynamicHost>,
    snapshot: Option<SnapshotFile>,
}

/// How a run begins, once its program is loaded.
struct Beginning {
    snapshot: Option<SnapshotFile>,
    fuel: Option<u64>,
    memory: Option<u64>,
}

impl Beginning {
    fn apply(
        &self,
        target: &Target,
        control: &mut Control,
        executor: &mut dyn Executor,
    ) -> Result<(), Failure> {
        match &self.snapshot {
            Some(snapshot) => snapshot.restore(target, self.memory, control, executor)?,
            None => control.start(executor),
        }
        control.fuel = self.fuel.or(control.fuel);
        Ok(())
    }
}

/// A program that has yet to be loaded.
pub(super) struct Guest<'a> {
    target: &'a Target,
    program: Program,
    host: Box<dyn DynamicHost>,
    pub control: Control,
    beginning: Beginning,
}

impl Guest<'_> {
    /// The program on an engine, ready for its first instruction.
    pub fn start(self, engine: EngineChoice) -> Result<Instance, Failure> {
        let mut control = self.control;
        let loaded = self
            .target
            .load(&self.program, engine, self.host, &mut control);
        let mut executor = loaded.map_err(|refusal| unloaded(refusal, &control))?;
        (self.beginning).apply(self.target, &mut control, &mut *executor)?;
        Ok(Instance { control, executor })
    }

    /// The same without generated code, so that it can note its changes and go back.
    pub fn interpret(self, engine: EngineChoice) -> Result<(Control, Interpreter), Failure> {
        let mut control = self.control;
        let loaded = self
            .target
            .interpret(&self.program, engine, self.host, &mut control);
        let mut engine = loaded.map_err(|refusal| unloaded(refusal, &control))?;
        (self.beginning).apply(self.target, &mut control, &mut engine)?;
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
