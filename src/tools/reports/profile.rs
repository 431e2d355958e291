//! Counts of what a run has executed.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::string::String;
use std::vec::Vec;
use std::{format, mem};

use hashbrown::HashMap;
use serde::Serialize;
use vmgen_compiler::conformance::fusible_forms;
use vmgen_compiler::model::{Id, Machine};

use super::json::titled;
use super::native::{NativeReport, serialize_place};
use super::text::on_one_line;
use super::trace::brief;
use super::{End, Format, Instruction, Instructions, Step};
use crate::lib::tools::machines::Target;
use crate::runtime::control::{Burst, Control, Executor, Exit, Hook};
use crate::runtime::snapshot::{SnapshotReader, SnapshotWriter};
use crate::runtime::value::Value;
use crate::{BadFile, Code, Console, Location, Program, Status, Trap};

/// How many lines and pairs are reported.
const HOTTEST: usize = 10;

#[derive(Default)]
pub(crate) struct Profile {
    steps: u64,
    /// By the index of the form.
    forms: Vec<u64>,
    /// With the instruction that was there when the place first ran.
    places: HashMap<(Code, u32), (u64, Rc<Instruction>)>,
    /// The forms of two instructions, where the first went on to the one after it.
    pairs: HashMap<(usize, usize), u64>,
    /// The latest instruction's form, and the place after it.
    latest: Option<(usize, (Code, u32))>,
}

#[derive(Serialize)]
struct Report<'a> {
    steps: u64,
    instructions: Vec<Counted<Row<'a>>>,
    /// Only an executable has these.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    symbols: Vec<Counted<Symbol<'a>>>,
    lines: Vec<Counted<Line>>,
    pairs: Vec<Counted<Pair>>,
    /// A short run ends before anything is compiled.
    #[serde(skip_serializing_if = "Option::is_none")]
    native: Option<NativeReport>,
}

#[derive(Serialize)]
struct Counted<T> {
    count: u64,
    #[serde(flatten)]
    subject: T,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Row<'a> {
    instruction: &'a str,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Symbol<'a> {
    symbol: &'a str,
}

#[derive(Serialize)]
struct Line {
    #[serde(flatten, serialize_with = "serialize_place")]
    location: Location,
    text: String,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    forms: [String; 2],
}

/// An engine whose instructions are counted.
struct Counter<'a> {
    profile: &'a mut Profile,
    instructions: &'a mut Instructions,
    executor: &'a mut dyn Executor,
}

impl Executor for Counter<'_> {
    /// Native code tells afterwards what it has run. Anything else runs one instruction at a time.
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst {
        let first = self.instructions.upcoming(control, self.executor);
        let is_native = control.compilation.statistics.is_some();
        let burst = self
            .executor
            .execute(control, console, if is_native { budget } else { 1 });
        self.profile.count(&first);
        let statistics = control.compilation.statistics.as_mut();
        let addresses = statistics.map(|it| mem::take(&mut it.last_burst));
        for (number, address) in (first.number..).zip(addresses.unwrap_or_default()).skip(1) {
            self.profile.count(&Step {
                number,
                code: first.code,
                address,
                interrupt: None,
                instruction: self
                    .instructions
                    .at(first.code, address, control, self.executor),
            });
        }
        burst
    }

    fn call(
        &mut self,
        hook: Hook<'_>,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        if matches!(hook, Hook::TakeInterrupt) {
            self.profile.steps += 1;
            self.profile.latest = None;
        }
        self.executor.call(hook, control, console)
    }

    fn memory(&self, position: usize) -> &[u8] {
        self.executor.memory(position)
    }

    fn memory_mut(&mut self, position: usize) -> Option<&mut Vec<u8>> {
        self.executor.memory_mut(position)
    }

    fn cycles(&self) -> Option<u64> {
        self.executor.cycles()
    }

    fn set_cycles(&mut self, cycles: u64) {
        self.executor.set_cycles(cycles);
    }

    fn state(&self) -> Value {
        self.executor.state()
    }

    fn set_state(&mut self, state: Value) -> Option<()> {
        self.executor.set_state(state)
    }

    fn save_state(&self, writer: &mut SnapshotWriter) {
        self.executor.save_state(writer);
    }

    fn restore_state(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        self.executor.restore_state(reader)
    }

    fn load(&mut self, program: &Program, control: &mut Control) -> Result<(), BadFile> {
        self.executor.load(program, control)
    }

    fn measure(&mut self) -> u64 {
        self.executor.measure()
    }
}

impl Profile {
    /// Runs a program to its end, and counts each instruction.
    pub fn run(
        &mut self,
        instructions: &mut Instructions,
        control: &mut Control,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
        end: End,
    ) -> Result<Status, Trap> {
        let mut counter = Counter {
            profile: self,
            instructions,
            executor,
        };
        end.run(control, &mut counter, console, u64::MAX)
    }

    pub(super) fn count(&mut self, step: &Step) {
        self.steps += 1;
        let latest = self.latest.take();
        let Some(instruction) = &step.instruction else {
            return;
        };
        let (form, place) = (instruction.form, (step.code, step.address));
        if self.forms.len() <= form {
            self.forms.resize(form + 1, 0);
        }
        self.forms[form] += 1;
        let first_visit = || (0, Rc::clone(instruction));
        self.places.entry(place).or_insert_with(first_visit).0 += 1;
        if let Some((before, _)) = latest.filter(|(_, following)| *following == place) {
            *self.pairs.entry((before, form)).or_default() += 1;
        }
        self.latest = Some((form, (step.code, instruction.next)));
    }

    pub fn report(
        &self,
        target: &Target,
        instructions: &Instructions,
        control: &Control,
        format: Format,
    ) -> String {
        let statistics = control.compilation.statistics.as_ref();
        let compiled = statistics.filter(|statistics| statistics.regions > 0);
        let report = Report {
            steps: self.steps,
            instructions: self.rows(target.model(), instructions),
            symbols: self.symbols(control),
            lines: self.lines(instructions, control),
            pairs: self.fusible_pairs(target, instructions),
            native: compiled.map(|statistics| NativeReport::new(statistics, control)),
        };
        match format {
            Format::Text => report.text(),
            Format::Json => titled("profile", &report),
        }
    }

    fn rows<'m>(&self, machine: &'m Machine, known: &Instructions) -> Vec<Counted<Row<'m>>> {
        let counts = known
            .forms
            .iter()
            .zip(&self.forms)
            .map(|((row, _), count)| {
                let instruction = &machine.rows[Id::new(*row)].syntax;
                (Row { instruction }, *count)
            });
        ranked(counts, usize::MAX)
    }

    fn symbols<'c>(&self, control: &'c Control) -> Vec<Counted<Symbol<'c>>> {
        let counts = self.places.iter().filter_map(|(&(code, address), it)| {
            let names = control.program(code).source_map();
            let (symbol, _) = names.label_before(address)?;
            let is_executable = names.code_ranges.is_some();
            is_executable.then_some((Symbol { symbol }, it.0))
        });
        ranked(counts, HOTTEST)
    }

    /// An instruction without source is a line of its own.
    fn lines(&self, instructions: &Instructions, control: &Control) -> Vec<Counted<Line>> {
        let mut places: Vec<_> = self.places.iter().collect();
        places.sort_unstable_by_key(|(place, _)| **place);
        let mut lines: Vec<Counted<Line>> = Vec::new();
        for (&(code, address), (count, instruction)) in places {
            let location = control.locate(code, address);
            if let Some(last) = lines.last_mut()
                && location.source.is_some()
                && last.subject.location.source == location.source
            {
                last.count += count;
                continue;
            }
            let text = on_one_line(match &location.source {
                Some(source) => &source.text,
                None => instructions.text(instruction, (code, address), control),
            });
            lines.push(Counted {
                count: *count,
                subject: Line { location, text },
            });
        }
        lines.sort_by_key(|line| Reverse(line.count));
        lines.truncate(HOTTEST);
        lines
    }

    fn fusible_pairs(&self, target: &Target, known: &Instructions) -> Vec<Counted<Pair>> {
        let machine = target.model();
        let fusible = fusible_forms(machine, target.lowered());
        let counts = self.pairs.iter().filter_map(|(&(first, second), count)| {
            let pair = [first, second].map(|index| &known.forms[index]);
            let can_fuse = fusible.get(pair[0]) == Some(&true) && fusible.contains_key(pair[1]);
            let forms = pair.map(|(row, modes)| machine.form_name(Id::new(*row), modes));
            can_fuse.then_some((Pair { forms }, *count))
        });
        ranked(counts, HOTTEST)
    }
}

/// The subjects with the highest sums, and among equals in their own order.
fn ranked<T: Ord>(counts: impl Iterator<Item = (T, u64)>, most: usize) -> Vec<Counted<T>> {
    let mut sums = BTreeMap::<T, u64>::new();
    for (subject, count) in counts.filter(|(_, count)| *count > 0) {
        *sums.entry(subject).or_default() += count;
    }
    let counted = |(subject, count)| Counted { count, subject };
    let mut ranking: Vec<_> = sums.into_iter().map(counted).collect();
    ranking.sort_by_key(|each| Reverse(each.count));
    ranking.truncate(most);
    ranking
}

impl Report<'_> {
    fn text(&self) -> String {
        let mut lines = Vec::from([format!("{} steps", self.steps)]);
        let heading = |subject| format!("\n{:>12}  {:>6}  {subject}", "Count", "Share");
        let figures = |count| format!("{count:>12}  {:>6}", self.share(count));
        lines.push(heading("Instruction"));
        for Counted { count, subject } in &self.instructions {
            lines.push(format!("{}  {}", figures(*count), subject.instruction));
        }
        lines.extend((!self.symbols.is_empty()).then(|| heading("Symbol")));
        for Counted { count, subject } in &self.symbols {
            lines.push(format!("{}  {}", figures(*count), subject.symbol));
        }
        lines.push(heading("Line"));
        for Counted { count, subject } in &self.lines {
            let place = brief(&subject.location);
            lines.push(format!(
                "{}  {place:<20}  {}",
                figures(*count),
                subject.text
            ));
        }
        if !self.pairs.is_empty() {
            lines.push(String::new());
            lines.extend(self.superinstruction_table());
        }
        if let Some(native) = &self.native {
            lines.extend(native.text(|count| self.share(count)));
        }
        lines.join("\n")
    }

    fn superinstruction_table(&self) -> Vec<String> {
        let mut rows = Vec::from([["Superinstruction", "Count", "Share"].map(String::from)]);
        for Counted { count, subject } in &self.pairs {
            let [first, second] = &subject.forms;
            let cell = format!("`{first}`, `{second}`");
            rows.push([cell, format!("{count}"), self.share(*count)]);
        }
        let widest = |column: usize| rows.iter().map(|row| row[column].len()).max();
        let widths = [0, 1, 2].map(|column| widest(column).unwrap_or(0));
        rows.insert(1, widths.map(|width| "-".repeat(width)));
        let line = |row: [String; 3]| {
            let cells = row.iter().zip(widths);
            let cells = cells.map(|(cell, width)| format!("| {cell:width$} "));
            cells.collect::<String>() + "|"
        };
        rows.into_iter().map(line).collect()
    }

    fn share(&self, count: u64) -> String {
        format!("{:.1}%", 100.0 * count as f64 / self.steps as f64)
    }
}
