//! `vmgen run`

use std::boxed::Box;
use std::format;
use std::io::{self, Write};
use std::path::PathBuf;
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

use super::Failure;
use super::guest::{GuestArguments, parse_size};
use super::snapshot;
use super::timeout::{TimedConsole, parse_seconds};
use crate::lib::tools::machines::{Definition, EngineChoice, Instance, Target};
use crate::lib::tools::reports::{
    End, Format, Instructions, Notation, Profile, Registers, State, Tracer, trap_as_json,
};
use crate::runtime::control::{Control, Executor, Statistics};
use crate::{Code, Console, StandardConsole, Status, Trap};

const EXAMPLES: &str = "\
A FILE of `-` is standard input. Reports go to standard error.

Examples:
  vmgen run ISA main.s library.s                 Join two sources and run them
  vmgen run ISA program.bin < input.txt          Run bytecode with input
  vmgen run ISA rom.bin --at 0 --until 0x3469    Run a ROM up to an address
  vmgen run ISA loop.s --fuel 1000 --memory 16M  Run within limits
  vmgen run ISA main.s --trace --json 2> trace   Save what each instruction changed
  vmgen run ISA main.s --profile                 See where the time goes";

/// Run a program, from source, bytecode, a ROM or an executable
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("reports").multiple(true))]
pub(super) struct Run {
    #[command(flatten)]
    guest: GuestArguments,
    /// Trap with Timeout after this many seconds, as in 10 or 0.5 [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// End the run normally after this many cycles, or without a clock instructions
    #[arg(long, value_name = "N")]
    cycles: Option<u64>,
    /// Write a snapshot when the run ends or runs out of fuel; give that as FILE to go on
    #[arg(long, value_name = "SNAPSHOT", value_parser = snapshot::parse_destination)]
    save: Option<PathBuf>,
    /// How to run it [default: native]
    #[arg(long)]
    engine: Option<EngineName>,
    /// Keep at most this many bytes of machine code, as in 64K or 16M [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    native_code_limit: Option<u64>,
    /// Print each region that was compiled: its instructions, Cranelift's IR and the machine code
    #[arg(long, conflicts_with = "json")]
    regions: bool,
    /// Print each instruction with what it changed; this always takes the reference engine
    #[arg(long, group = "reports")]
    trace: bool,
    /// Print the final state
    #[arg(long, group = "reports")]
    state: bool,
    /// Print counts by instruction, the hottest lines, pairs that are worth fusing, and how much
    /// ran as native code
    #[arg(long, group = "reports")]
    profile: bool,
    /// Print those reports, and any trap, as one JSON object a line
    #[arg(long, requires = "reports")]
    json: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum EngineName {
    /// Machine code for what runs often, and an interpreter for the rest
    Native,
    /// Generated, threaded code
    Fast,
    /// Safe Rust: generated, or for a spec's path an interpreter of its lowered form
    Portable,
    /// A slow interpreter of the spec as it is written
    Reference,
}

/// A run that has ended.
struct Ended {
    instance: Instance,
    status: Result<Status, Trap>,
}

impl Run {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = (self.guest.isa).target_with_warnings_as(self.format(), machines)?;
        if let Some(destination) = &self.save {
            snapshot::spare_inputs(
                destination,
                &self.guest.files,
                self.guest.isa.file(machines),
            )?;
        }
        let mut instructions = Instructions::new(target.toolchain().clone());
        let mut profile = self.profile.then(Profile::default);
        let mut console = StandardConsole::new();
        let mut ended = self.run(&target, &mut instructions, profile.as_mut(), &mut console)?;
        if console.is_output_closed() {
            return Err(Failure::PipeClosed);
        }
        if let Some(destination) = &self.save {
            snapshot::save(&ended.instance, destination)?;
        }
        let listings = ended.instance.control.compilation.listings.take();
        let mut reports = listings.unwrap_or_default();
        reports.extend(self.state.then(|| self.state_of(&ended.instance, &target)));
        reports.extend(profile.map(|profile| {
            let control = &ended.instance.control;
            profile.report(&target, &instructions, control, self.format())
        }));
        if !reports.is_empty() {
            let text = reports.join(if self.json { "\n" } else { "\n\n" });
            writeln!(io::stderr(), "{text}").map_err(unwritable)?;
        }
        match ended.status {
            Ok(_) => match ended.instance.control.exit_status() {
                // A process has only these bits.
                Some(status) => Err(Failure::Exited(status as u8)),
                None => Ok(()),
            },
            Err(trap) if self.json => Err(Failure::Failed(trap_as_json(&trap))),
            Err(trap) => Err(Failure::failed(trap)),
        }
    }

    fn run(
        &self,
        target: &Target,
        instructions: &mut Instructions,
        profile: Option<&mut Profile>,
        console: &mut StandardConsole,
    ) -> Result<Ended, Failure> {
        let engine = self.choose_engine(target)?;
        let mut guest = self.guest.prepare(target)?;
        let compilation = &mut guest.control.compilation;
        compilation.code_limit = self.native_code_limit.unwrap_or(compilation.code_limit);
        compilation.listings = self.regions.then(Vec::new);
        let counts_native = self.profile && !self.trace && engine == EngineChoice::Native;
        compilation.statistics = counts_native.then(Statistics::default);
        // A spec is checked and lowered on first use, which must not take the guest's time.
        if self.trace || engine == EngineChoice::Reference {
            target.model();
        } else if target.generated_definition().is_none() {
            target.lowered();
        }
        let console: &mut dyn Console = match self.timeout {
            Some(limit) => &mut TimedConsole::start(limit, &mut guest.control, console)?,
            None => console,
        };
        if !self.trace {
            let mut instance = guest.start(engine)?;
            let Instance { control, executor } = &mut instance;
            let end = self.end(control, &**executor);
            let status = match profile {
                Some(profile) => profile.run(instructions, control, &mut **executor, console, end),
                None => end.run(control, &mut **executor, console, u64::MAX),
            };
            return Ok(Ended { instance, status });
        }
        let (mut control, mut engine) = guest.interpret(EngineChoice::Reference)?;
        let tracer = Tracer {
            machine: target.model(),
            registers: &registers(target, &control),
            instructions,
            profile,
            format: self.format(),
            end: self.end(&control, &engine),
        };
        let status = tracer.run(&mut control, &mut engine, console, io::stderr());
        let executor = Box::new(engine);
        Ok(Ended {
            instance: Instance { control, executor },
            status: status.map_err(unwritable)?,
        })
    }

    fn end(&self, control: &Control, executor: &dyn Executor) -> End {
        End::after(self.cycles.unwrap_or(u64::MAX), control, executor)
    }

    fn state_of(&self, instance: &Instance, target: &Target) -> String {
        let (machine, control) = (target.model(), &instance.control);
        match State::of(machine, control, &*instance.executor) {
            Ok(state) if self.json => state.json(),
            Ok(state) => state.text(Notation::decimal(machine), &registers(target, control)),
            Err(reason) if self.json => format!("{}", serde_json::json!({ "warning": reason })),
            Err(reason) => format!("warning: {reason}"),
        }
    }

    fn format(&self) -> Format {
        if self.json {
            Format::Json
        } else {
            Format::Text
        }
    }

    fn choose_engine(&self, target: &Target) -> Result<EngineChoice, Failure> {
        let engines = target.engines();
        let engine = match self.engine {
            None => engines[0],
            Some(EngineName::Native) => {
                let refusal =
                    |cause| Failure::refused(format!("the native engine cannot run: {cause}"));
                native_availability().map_err(refusal)?;
                EngineChoice::Native
            }
            Some(EngineName::Fast) => EngineChoice::Fast,
            Some(EngineName::Portable) => EngineChoice::Portable,
            Some(EngineName::Reference) => EngineChoice::Reference,
        };
        if engines.contains(&engine) {
            return Ok(engine);
        }
        let name = target.name();
        Err(Failure::refused(format!(
            "a spec that is given by its path does not run on the fast engine\n  \
             = help: to generate it, build `{name}` in with `vmgen::isa!` or isa-specs/"
        )))
    }
}

#[cfg(feature = "native")]
fn native_availability() -> Result<(), vmgen_native::Unavailable> {
    vmgen_native::check_availability()
}

#[cfg(not(feature = "native"))]
fn native_availability() -> Result<(), &'static str> {
    Err("this command was built without vmgen's feature `native`")
}

fn registers(target: &Target, control: &Control) -> Registers {
    let program = control.program(Code::FIRST);
    Registers::new(target.model(), target.toolchain(), program)
}

fn unwritable(cause: io::Error) -> Failure {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::PipeClosed,
        _ => Failure::refused(format!("cannot write to standard error: {cause}")),
    }
}
