//! `vmgen debug`

use std::path::PathBuf;
use std::string::String;
use std::sync::Arc;

use super::guest::GuestArguments;
use super::terminal::Terminal;
use super::{Failure, input, report};
use crate::lib::tools::debugger::{Debugger, Reply, repeats};
use crate::lib::tools::machines::{Definition, EngineChoice};

const EXAMPLES: &str = "\
Commands are read from standard input, and `help` lists them.

Examples:
  vmgen debug ISA main.s                        Start before the first instruction
  vmgen debug ISA main.s --input numbers.txt    Give the program its input
  vmgen debug ISA main.s < commands.txt         Follow a script";

/// Step through a program, forwards and backwards
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Debug {
    #[command(flatten)]
    guest: GuestArguments,
    /// The program's input [default: the terminal, or none if commands are piped]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The engine for the steps whose changes are not shown
    #[arg(long, value_enum, default_value = "portable")]
    engine: Engine,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Engine {
    Portable,
    Reference,
}

impl Debug {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = self.guest.isa.target(machines)?;
        let mut files = self.guest.files.iter().chain(&self.input);
        if files.any(|file| input::is_standard_stream(file)) {
            return Err(Failure::refused(
                "standard input carries the debugger's commands, so no file can be `-`",
            ));
        }
        let mut terminal = Terminal::open(self.input.as_deref())?;
        // Only the reference engine records what it learns of a host's values, for going back.
        let engine = match self.engine {
            Engine::Portable if target.model().host_types.is_empty() => EngineChoice::Portable,
            _ => EngineChoice::Reference,
        };
        let (control, engine) = self.guest.prepare(&target)?.interpret(engine)?;
        terminal.catch_interrupts()?;
        let interrupt = Arc::clone(&terminal.interrupt);
        let mut debugger = Debugger::new(&target, control, engine, interrupt, &mut terminal);
        terminal.say(&debugger.position())?;
        converse(&mut debugger, &mut terminal)
    }
}

fn converse(debugger: &mut Debugger, terminal: &mut Terminal) -> Result<(), Failure> {
    let (mut latest, mut has_refused) = (String::new(), false);
    while let Some(line) = terminal.read_command()? {
        if !(line.trim().is_empty() && terminal.is_attended() && repeats(&latest)) {
            latest = line;
        }
        match debugger.execute(&latest, terminal) {
            Reply::Quit => break,
            Reply::Answer(text) => terminal.say(&text)?,
            Reply::Refusal(text) => {
                terminal.say("")?;
                report::show(&text);
                has_refused = true;
            }
        }
    }
    if has_refused && !terminal.is_attended() {
        // Each has had its report.
        return Err(Failure::Refused(String::new()));
    }
    Ok(())
}
