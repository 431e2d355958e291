//! A line for each instruction that runs, with what it changed.

use std::format;
use std::io::{self, BufWriter, Write};
use std::string::String;
use std::vec::Vec;

use serde::Serialize;
use vmgen_compiler::model::{Machine, Type};

use super::json::{Place, Typed};
use super::text::on_one_line;
use super::{End, Format, Instructions, Notation, Profile, Registers, Step};
use crate::lib::engines::Interpreter;
use crate::lib::engines::reference::{Change, ChangeKind, Journal};
use crate::runtime::control::Control;
use crate::{Console, ConsoleError, Location, Status, Trap};

/// Runs a program one instruction at a time, and reports each.
pub(crate) struct Tracer<'a> {
    pub machine: &'a Machine,
    pub registers: &'a Registers,
    pub instructions: &'a mut Instructions,
    pub profile: Option<&'a mut Profile>,
    pub format: Format,
    pub end: End,
}

impl Tracer<'_> {
    /// Gives how the run ended, unless the trace could not be written.
    pub fn run(
        mut self,
        control: &mut Control,
        engine: &mut Interpreter,
        console: &mut dyn Console,
        output: impl Write,
    ) -> io::Result<Result<Status, Trap>> {
        let trace = BufWriter::new(output);
        let mut streams = Interleaved { trace, console };
        let mut status = control.run(engine, &mut streams, 0);
        while status == Ok(Status::Running) && !self.end.is_reached(control, engine) {
            let step = self.instructions.upcoming(control, engine);
            engine.reference.journal = Some(Journal::default());
            status = self.end.run(control, engine, &mut streams, 1);
            let step = step.taken(control);
            let journal = engine.reference.journal.take().unwrap_or_default();
            if control.fuel_used == step.number {
                self.report(&step, &journal, control, &mut streams.trace)?;
                if let Some(profile) = &mut self.profile {
                    profile.count(&step);
                }
            }
        }
        streams.trace.flush()?;
        Ok(status)
    }

    fn report(
        &self,
        step: &Step,
        journal: &Journal,
        control: &Control,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let location = control.locate(step.code, step.address);
        let text = |it| {
            self.instructions
                .text(it, (step.code, step.address), control)
        };
        let instruction = step.instruction.as_deref().map(text);
        if self.format == Format::Text {
            let (number, place) = (step.number, brief(&location));
            let instruction = match &step.interrupt {
                Some(name) => format!("(interrupt {name})"),
                None => on_one_line(instruction.unwrap_or("(no instruction)")),
            };
            let changes = self.statements(journal);
            let line = format!("{number:>6}  {place:<20}  {instruction:<24}  {changes}");
            return writeln!(output, "{}", line.trim_end());
        }
        let record = Record {
            step: step.number,
            place: (&location).into(),
            instruction,
            interrupt: step.interrupt.as_deref(),
            changes: journal.changes.iter().map(|it| self.entry(it)).collect(),
            omitted_changes: Some(journal.omitted).filter(|count| *count > 0),
        };
        serde_json::to_writer(&mut *output, &record)?;
        writeln!(output)
    }

    fn statements(&self, journal: &Journal) -> String {
        let notation = Notation::decimal(self.machine);
        let statement = |change| notation.change(change, self.registers);
        let mut statements: Vec<String> = journal.changes.iter().map(statement).collect();
        if journal.omitted > 0 {
            statements.push(format!("... {} more", journal.omitted));
        }
        statements.join("; ")
    }

    fn entry<'c>(&'c self, change: &'c Change) -> Entry<'c> {
        let machine = self.machine;
        let typed = |value, ty| Typed { machine, value, ty };
        let action = match (&change.kind, &change.ty) {
            (ChangeKind::Set(value), ty) => Action::Set(typed(value, ty)),
            (ChangeKind::Pushed(items), ty) => Action::Push(typed(items, ty)),
            (ChangeKind::Popped(count), _) => Action::Pop(*count),
            (ChangeKind::Resized(length), _) => Action::Resize(*length),
            (ChangeKind::Removed(key), Type::Map(ty, _)) => Action::Remove(typed(key, ty)),
            (ChangeKind::Removed(_), _) => unreachable!("only a map has keys"),
        };
        let place = Notation::decimal(machine).place_for_scripts(change);
        Entry { place, action }
    }
}

/// An address, with its line, its program or its symbol.
pub(super) fn brief(location: &Location) -> String {
    let address = location.shown_address();
    match (&location.source, &location.program) {
        (Some(source), _) => format!("pc {address} {}:{}", source.file, source.line),
        (None, Some(program)) => format!("pc {address} of {program}"),
        (None, None) => match &location.label {
            Some(label) => format!("pc {address} in {label}"),
            None => format!("pc {address}"),
        },
    }
}

#[derive(Serialize)]
struct Record<'a> {
    step: u64,
    #[serde(flatten)]
    place: Place<'a>,
    instruction: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interrupt: Option<&'a str>,
    changes: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted_changes: Option<u64>,
}

#[derive(Serialize)]
struct Entry<'a> {
    place: String,
    #[serde(flatten)]
    action: Action<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Action<'a> {
    Set(Typed<'a>),
    Push(Typed<'a>),
    Pop(u64),
    Resize(u64),
    Remove(Typed<'a>),
}

/// A console that keeps the buffered trace in order with the guest's input and output.
struct Interleaved<'c, W: Write> {
    trace: BufWriter<W>,
    console: &'c mut dyn Console,
}

impl<W: Write> Interleaved<'_, W> {
    fn caught_up(&mut self) -> &mut dyn Console {
        // A failure comes again with a later line, and is reported there.
        let _ = self.trace.flush();
        self.console
    }
}

impl<W: Write> Console for Interleaved<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), ConsoleError> {
        self.caught_up().write(bytes)
    }

    fn write_error(&mut self, bytes: &[u8]) -> Result<(), ConsoleError> {
        self.caught_up().write_error(bytes)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        self.caught_up().read_byte()
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ConsoleError> {
        self.caught_up().read(buffer)
    }
}
