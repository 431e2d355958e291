//! Showing where a run is: its position, its calls and the code around it.

use std::fmt::Display;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::labels::{CodeAddress, find_file};
use super::{Debugger, Result, refuse};
use crate::{Code, Location, Status};

const PAGE_LINES: usize = 10;
const LINES_BEFORE: usize = 4;

/// Where a listing begins.
pub(super) enum Page {
    Source {
        code: Code,
        file: String,
        line: usize,
    },
    Disassembly(CodeAddress),
}

impl Debugger {
    /// The instruction that is next, or how the run has ended.
    pub fn position(&mut self) -> String {
        let steps = self.timeline.now();
        match self.timeline.status.clone() {
            Ok(Status::Running) => {
                let due = self.timeline.control.pending_interrupt();
                let due = due.map(|name| format!("The interrupt {name} comes first.\n"));
                due.unwrap_or_default() + &self.describe(self.here())
            }
            Ok(Status::Asleep) => {
                let place = self.describe(self.here());
                format!("The processor sleeps, and nothing is due to wake it.\n{place}")
            }
            Ok(_) => {
                let status = self.timeline.control.exit_status();
                let status = status.map(|status| format!(" with the status {status}"));
                let status = status.unwrap_or_default();
                format!("The program has ended{status}, after {steps} steps.")
            }
            Err(trap) => {
                let (name, message) = (trap.name(), trap.message());
                format!("Trap: {name}: {message}\n{}", self.describe(self.here()))
            }
        }
    }

    pub(super) fn here(&self) -> CodeAddress {
        (self.timeline.control.code(), self.timeline.control.here)
    }

    /// A place and its instruction.
    pub(super) fn describe(&mut self, place: CodeAddress) -> String {
        let location = self.locate(place);
        match self.instruction_at(place) {
            Some((text, _)) => format!("{location}: {text}"),
            None => format!("{location}"),
        }
    }

    pub(super) fn backtrace(&mut self) -> String {
        let location = self.locate(self.here());
        let mut stack = self.timeline.call_stack();
        let calls = stack.newest.iter_mut().chain(&mut stack.oldest);
        for call in calls.filter(|call| call.program.is_none()) {
            self.labels.complete(call, Code::FIRST, &mut self.timeline);
        }
        format!("{location}{stack}")
    }

    pub(super) fn list(&mut self, argument: &str) -> Result<String> {
        let page = match self.next_page.take() {
            Some(page) if argument.is_empty() => page,
            _ => self.page_around(argument)?,
        };
        let lines = match page {
            Page::Source { code, file, line } => self.source_page(code, file, line),
            Page::Disassembly(place) => self.disassembly_page(place),
        };
        if lines.is_empty() {
            return Ok("There is nothing more to list.".into());
        }
        Ok(lines.join("\n"))
    }

    fn page_around(&mut self, argument: &str) -> Result<Page> {
        let around = |code, file, line: usize| {
            let line = line.saturating_sub(LINES_BEFORE).max(1);
            Page::Source { code, file, line }
        };
        // Any line can be listed, even one that no instruction follows.
        let (file, line) = argument.rsplit_once(':').unwrap_or(("", argument));
        if let Ok(line) = line.parse() {
            return find_file(file, &self.timeline).map(|(code, file)| around(code, file, line));
        }
        let place = match argument {
            "" => Some(self.here()),
            _ => self.labels.resolve(argument, &mut self.timeline)?,
        };
        let Some((code, address)) = place else {
            return refuse(self.labels.unknown(argument, &mut self.timeline));
        };
        let control = &self.timeline.control;
        let (program, map) = (control.program(code), control.code_map_of(code));
        let shown = if address == map.end() {
            map.before(address)
        } else {
            address
        };
        Ok(match program.source_line(shown) {
            Some(source) => around(code, source.file, source.line),
            // There is no telling where an earlier instruction begins.
            None if map.is_in_memory() => Page::Disassembly((code, address)),
            None => {
                let start = (0..LINES_BEFORE).fold(address, |at, _| map.before(at));
                Page::Disassembly((code, start))
            }
        })
    }

    fn source_page(&mut self, code: Code, file: String, first: usize) -> Vec<String> {
        let control = &self.timeline.control;
        let program = control.program(code);
        let current = program
            .source_line(control.here)
            .filter(|source| code == control.code() && source.file == file)
            .map(|source| source.line);
        let found = program.source_map().files().find(|each| each.0 == file);
        let lines = found.map(|(_, lines)| lines).unwrap_or_default();
        let numbered = (1..).zip(lines).skip(first - 1).take(PAGE_LINES);
        let page = numbered.map(|(number, text)| row(current == Some(number), number, text));
        let page = page.collect();
        let line = first.saturating_add(PAGE_LINES);
        self.next_page = Some(Page::Source { code, file, line });
        page
    }

    fn disassembly_page(&mut self, (code, mut address): CodeAddress) -> Vec<String> {
        let mut page = Vec::new();
        while page.len() < PAGE_LINES {
            let map = self.timeline.control.code_map_of(code);
            let skipped = map.is_in_memory().then(|| ("?".into(), map.after(address)));
            let Some((text, next)) = self.instruction_at((code, address)).or(skipped) else {
                break;
            };
            let shown = self.timeline.control.shown(address).to_string();
            page.push(row(self.here() == (code, address), shown, &text));
            address = next;
        }
        self.next_page = Some(Page::Disassembly((code, address)));
        page
    }

    fn locate(&mut self, (code, address): CodeAddress) -> Location {
        let mut location = self.timeline.control.locate(code, address);
        self.labels
            .complete(&mut location, code, &mut self.timeline);
        location
    }

    /// An instruction's text, and the address after it.
    fn instruction_at(&mut self, (code, address): CodeAddress) -> Option<(String, u32)> {
        let (control, engine) = (&self.timeline.control, &self.timeline.engine);
        let instructions = &mut self.timeline.instructions;
        let instruction = instructions.at(code, address, control, engine)?;
        let text = instructions.text(&instruction, (code, address), control);
        Some((text.into(), instruction.next))
    }
}

fn row(is_current: bool, number: impl Display, text: &str) -> String {
    let marker = if is_current { "=>" } else { "  " };
    let line = format!("{marker} {number:>4}  {text}");
    line.trim_end().into()
}
