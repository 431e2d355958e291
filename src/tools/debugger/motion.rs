//! The commands that run the guest, forwards and backwards.

use std::format;
use std::string::String;
use std::sync::atomic::Ordering;
use std::vec::Vec;

use super::depth::Return;
use super::{Debugger, Result, refuse};
use crate::{Console, Status};

const INTERRUPTED: &str = "Interrupted";

const HOST_NOTE: &str = "\
Note: the host does not go back. A value that it changes in place shows its latest contents.";

/// How far to go, unless something stops the run sooner.
enum Goal {
    Time(u64),
    Return(Return),
    End,
}

/// Why a run has stopped short of its goal, a line for each reason.
type Reasons = Vec<String>;

impl Debugger {
    pub(super) fn step(&mut self, count: u64, console: &mut dyn Console) -> Result<String> {
        self.require_running()?;
        let goal = Goal::Time(self.timeline.now().saturating_add(count));
        let reasons = self.advance(goal, console)?;
        Ok(self.arrive(reasons))
    }

    pub(super) fn next(&mut self, count: u64, console: &mut dyn Console) -> Result<String> {
        self.require_running()?;
        let mut reasons = Reasons::new();
        for _ in 0..count {
            let before = self.timeline.depth();
            reasons = self.advance(Goal::Time(self.timeline.now() + 1), console)?;
            let after = self.timeline.depth();
            if reasons.is_empty() && after > before {
                reasons = self.advance(Goal::Return(Return::new(after, before)), console)?;
            }
            if !(reasons.is_empty() && self.timeline.is_running()) {
                break;
            }
        }
        Ok(self.arrive(reasons))
    }

    pub(super) fn finish(&mut self, console: &mut dyn Console) -> Result<String> {
        self.require_running()?;
        let depth @ 1.. = self.timeline.depth() else {
            return refuse("no call is in progress");
        };
        let reasons = self.advance(Goal::Return(Return::new(depth, depth - 1)), console)?;
        Ok(self.arrive(reasons))
    }

    pub(super) fn resume(&mut self, console: &mut dyn Console) -> Result<String> {
        self.require_running()?;
        let reasons = self.advance(Goal::End, console)?;
        Ok(self.arrive(reasons))
    }

    pub(super) fn back(&mut self, count: u64) -> Result<String> {
        let (now, earliest) = (self.timeline.now(), self.timeline.earliest());
        self.timeline.seek(now.saturating_sub(count).max(earliest));
        let mut reasons = self.changed_watchpoints(None);
        if count > now - earliest {
            reasons.push(self.end_of_history());
        }
        Ok(self.arrive_in_the_past(reasons))
    }

    /// Replays the stretches between checkpoints, the latest first, until one has a point in it.
    pub(super) fn resume_backwards(&mut self) -> Result<String> {
        let (readings, earliest) = (self.points.readings.clone(), self.timeline.earliest());
        let mut end = self.timeline.now();
        let (time, reason) = loop {
            if end == earliest || self.points.is_empty() {
                break (earliest, Some(self.end_of_history()));
            }
            let start = self.timeline.checkpoint_before(end);
            match self.last_stop_between(start, end) {
                Search::Found(time) => break (time, None),
                Search::Interrupted => break (end, Some(INTERRUPTED.into())),
                Search::Nothing => end = start,
            }
        };
        self.timeline.seek(time);
        self.points.readings = readings;
        let mut reasons = self.changed_watchpoints(None);
        match reason {
            Some(reason) => reasons.push(reason),
            None => reasons.extend(self.breakpoints_here()),
        }
        Ok(self.arrive_in_the_past(reasons))
    }

    /// Looks for a time at a breakpoint, or just before a step that changes a watched value.
    fn last_stop_between(&mut self, start: u64, end: u64) -> Search {
        self.timeline.seek(start);
        self.changed_watchpoints(None);
        let mut found = Search::Nothing;
        while self.timeline.now() < end && self.timeline.is_running() {
            if self.take_interrupt() {
                return Search::Interrupted;
            }
            let time = self.timeline.now();
            let is_held = !self.breakpoints_here().is_empty();
            let taken = self.timeline.replay_step(self.points.has_watchpoints());
            if !self.changed_watchpoints(Some(&taken)).is_empty() || is_held {
                found = Search::Found(time);
            }
        }
        found
    }

    fn advance(&mut self, mut goal: Goal, console: &mut dyn Console) -> Result<Reasons> {
        let notes_changes = self.points.has_watchpoints() || matches!(goal, Goal::Return(_));
        while self.timeline.is_running() {
            let taken = match self.timeline.step(console, notes_changes) {
                Ok(taken) => taken,
                Err(_) if self.take_interrupt() => return Ok([INTERRUPTED.into()].into()),
                Err(failure) => return refuse(format!("the program's console failed: {failure}")),
            };
            let mut reasons = self.changed_watchpoints(Some(&taken));
            reasons.extend(self.breakpoints_here());
            if self.take_interrupt() {
                reasons.push(INTERRUPTED.into());
            }
            let has_arrived = match &mut goal {
                Goal::Time(time) => self.timeline.now() >= *time,
                Goal::Return(wait) => wait.is_over(&taken, &mut self.timeline),
                Goal::End => false,
            };
            if has_arrived || !reasons.is_empty() {
                return Ok(reasons);
            }
        }
        Ok(Reasons::new())
    }

    fn take_interrupt(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) && self.interrupt.swap(false, Ordering::Relaxed)
    }

    fn require_running(&self) -> Result<()> {
        match &self.timeline.status {
            _ if self.timeline.is_running() => Ok(()),
            Ok(Status::Asleep) => refuse("the processor sleeps; `set` may wake it"),
            Ok(_) => refuse("the program has ended; `back` and `reverse-continue` still work"),
            Err(_) => refuse("the program has trapped; `back` and `reverse-continue` still work"),
        }
    }

    fn end_of_history(&self) -> String {
        match self.timeline.earliest() {
            0 => "This is the start of the run.".into(),
            steps => format!("The first {steps} steps have been forgotten."),
        }
    }

    pub(super) fn arrive(&mut self, mut lines: Reasons) -> String {
        self.next_page = None;
        lines.push(self.position());
        lines.join("\n")
    }

    fn arrive_in_the_past(&mut self, mut lines: Reasons) -> String {
        let may_differ =
            !self.machine.host_types.is_empty() && self.timeline.engine.store.has_answers_ahead();
        if may_differ && !self.has_warned_of_host {
            self.has_warned_of_host = true;
            lines.insert(0, HOST_NOTE.into());
        }
        self.arrive(lines)
    }
}

enum Search {
    Found(u64),
    Nothing,
    Interrupted,
}
