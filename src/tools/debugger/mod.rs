//! A debugger for any machine. It needs no generated code.
//!
//! It goes backwards by restoring a checkpoint and running forwards from there. Such a replay takes
//! its input and the host's answers from tapes, and its output is dropped, so the world outside
//! sees each instruction once. A change by the user drops the steps that had followed, and is kept
//! as a checkpoint, which a replay takes up when it gets there.

mod calls;
mod commands;
mod depth;
mod dump;
mod edits;
mod history;
mod labels;
mod listing;
mod motion;
mod points;
mod query;
mod recording;
mod timeline;

use std::format;
use std::string::String;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use vmgen_compiler::model::Machine;

pub(crate) use self::commands::repeats;
use self::commands::{Command, Verb};
use self::labels::Labels;
use self::listing::Page;
use self::points::Points;
use self::query::Queries;
use self::timeline::Timeline;
use crate::Console;
use crate::lib::engines::Interpreter;
use crate::lib::tools::machines::Target;
use crate::lib::tools::reports::{Notation, State};
use crate::runtime::control::Control;

pub(crate) struct Debugger {
    machine: Arc<Machine>,
    timeline: Timeline,
    points: Points,
    queries: Queries,
    labels: Labels,
    /// Where a second `list` goes on.
    next_page: Option<Page>,
    /// Raised from outside to stop the guest.
    interrupt: Arc<AtomicBool>,
    has_warned_of_host: bool,
}

/// What comes of a command.
pub(crate) enum Reply {
    Answer(String),
    /// The whole report of why it could not be done.
    Refusal(String),
    Quit,
}

struct Refusal(String);

type Result<T> = std::result::Result<T, Refusal>;

fn refuse<T>(reason: impl std::fmt::Display) -> Result<T> {
    Err(Refusal(format!("error: {reason}")))
}

impl Debugger {
    /// Takes over a machine that has been started.
    pub fn new(
        target: &Target,
        control: Control,
        engine: Interpreter,
        interrupt: Arc<AtomicBool>,
        console: &mut dyn Console,
    ) -> Self {
        let machine = target.model();
        Self {
            machine: Arc::clone(machine),
            timeline: Timeline::new(target, control, engine, console),
            points: Points::default(),
            queries: Queries::new(target),
            labels: Labels::new(Arc::clone(machine)),
            next_page: None,
            interrupt,
            has_warned_of_host: false,
        }
    }

    /// Carries out a line. The console is the guest's.
    pub fn execute(&mut self, line: &str, console: &mut dyn Console) -> Reply {
        self.interrupt.store(false, Ordering::Relaxed);
        let answer = match Command::parse(line) {
            Ok(None) => Ok(String::new()),
            Ok(Some(command)) if command.verb == Verb::Quit => return Reply::Quit,
            Ok(Some(command)) => self.answer(&command, console),
            Err(refusal) => Err(refusal),
        };
        answer.map_or_else(|Refusal(text)| Reply::Refusal(text), Reply::Answer)
    }

    fn answer(&mut self, command: &Command<'_>, console: &mut dyn Console) -> Result<String> {
        let argument = command.argument;
        match command.verb {
            Verb::Break => self.add_breakpoint(argument),
            Verb::Watch => self.add_watchpoint(argument),
            Verb::Delete => self.points.delete(argument),
            Verb::Info => self.info(command),
            Verb::Step => self.step(command.count()?, console),
            Verb::Next => self.next(command.count()?, console),
            Verb::Finish => self.finish(console),
            Verb::Continue => self.resume(console),
            Verb::Back => self.back(command.count()?),
            Verb::ReverseContinue => self.resume_backwards(),
            Verb::Print => self.print(command),
            Verb::Dump => self.dump(argument, command.byte_count),
            Verb::Set => self.set(argument),
            Verb::Jump => self.jump(argument),
            Verb::State => self.state(command),
            Verb::List => self.list(argument),
            Verb::Backtrace => Ok(self.backtrace()),
            Verb::Help => commands::help(argument),
            Verb::Quit => Ok(String::new()),
        }
    }

    fn info(&mut self, command: &Command<'_>) -> Result<String> {
        let asks_for = |topic: &str| topic.starts_with(command.argument);
        if asks_for("breakpoints") || asks_for("watchpoints") {
            Ok(self.points.summary())
        } else if asks_for("registers") {
            self.state(command)
        } else {
            refuse("expected `breakpoints` or `registers`")
        }
    }

    fn print(&mut self, command: &Command<'_>) -> Result<String> {
        let query = self.query(command.argument)?;
        match query.evaluate(&mut self.timeline) {
            Ok(value) => Ok(query.in_full(&value, self.notation(command))),
            Err(reason) => refuse(reason),
        }
    }

    fn state(&mut self, command: &Command<'_>) -> Result<String> {
        let Timeline {
            control, engine, ..
        } = &self.timeline;
        let state = State::of(&self.machine, control, engine).or_else(refuse)?;
        Ok(state.text(self.notation(command), &self.queries.registers(control)))
    }

    fn notation(&self, command: &Command<'_>) -> Notation<'_> {
        Notation {
            machine: &self.machine,
            is_hexadecimal: command.is_hexadecimal,
        }
    }
}
