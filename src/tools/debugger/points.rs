//! Breakpoints and watchpoints.

use std::collections::BTreeMap;
use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{Machine, Type};

use super::labels::CodeAddress;
use super::query::Query;
use super::timeline::{Taken, Timeline};
use super::{Debugger, Result, refuse};
use crate::lib::tools::reports::{Notation, fingerprint};
use crate::runtime::value::Value;

#[derive(Default)]
pub(super) struct Points {
    breakpoints: BTreeMap<u32, Breakpoint>,
    watchpoints: BTreeMap<u32, Query>,
    /// What each watchpoint showed when it was last looked at.
    pub readings: BTreeMap<u32, Reading>,
    latest_number: u32,
    /// How many programs the waiting breakpoints have been sought in.
    programs_searched: usize,
}

struct Breakpoint {
    /// Absent while it waits for a program that has its label.
    place: Option<CodeAddress>,
    /// That label, or else a description of the place.
    name: String,
    condition: Option<Query>,
}

#[derive(Clone)]
pub(super) struct Reading {
    /// What is compared. All failures are alike.
    identity: Option<Value>,
    text: String,
}

impl Reading {
    fn of(query: &Query, machine: &Machine, timeline: &mut Timeline) -> Self {
        match query.evaluate(timeline) {
            Ok(value) => Self {
                text: Notation::decimal(machine).value(&value, query.ty()),
                identity: Some(fingerprint(value, query.ty(), machine)),
            },
            Err(reason) => Self {
                identity: None,
                text: format!("<{reason}>"),
            },
        }
    }
}

impl Points {
    pub fn is_empty(&self) -> bool {
        self.breakpoints.is_empty() && self.watchpoints.is_empty()
    }

    pub fn has_watchpoints(&self) -> bool {
        !self.watchpoints.is_empty()
    }

    pub fn delete(&mut self, argument: &str) -> Result<String> {
        let all = self.breakpoints.keys().chain(self.watchpoints.keys());
        let all: Vec<u32> = all.copied().collect();
        let known = |word: &str| match word.parse() {
            Ok(number) if all.contains(&number) => Ok(number),
            _ => refuse(format!("there is no point `{word}`; `info` lists them")),
        };
        let numbers = match argument {
            "" => all.clone(),
            _ => argument
                .split_whitespace()
                .map(known)
                .collect::<Result<_>>()?,
        };
        for number in &numbers {
            self.breakpoints.remove(number);
            self.watchpoints.remove(number);
            self.readings.remove(number);
        }
        Ok(String::new())
    }

    pub fn summary(&self) -> String {
        let numbers = self.breakpoints.keys().chain(self.watchpoints.keys());
        let lines: BTreeMap<_, _> = numbers.map(|it| (it, self.describe(*it))).collect();
        if lines.is_empty() {
            return "There are no breakpoints or watchpoints.".into();
        }
        lines.into_values().collect::<Vec<_>>().join("\n")
    }

    fn describe(&self, number: u32) -> String {
        let Some(breakpoint) = self.breakpoints.get(&number) else {
            let (query, reading) = (&self.watchpoints[&number], &self.readings[&number]);
            return format!("Watchpoint {number}: {} = {}", query.text, reading.text);
        };
        let name = &breakpoint.name;
        let condition = breakpoint.condition.as_ref();
        let condition = condition.map_or(String::new(), |it| format!(" if {}", it.text));
        match breakpoint.place {
            Some(_) => format!("Breakpoint {number}{condition} at {name}"),
            None => format!(
                "Breakpoint {number}{condition} waits for a program with the label `{name}`"
            ),
        }
    }

    fn new_number(&mut self) -> u32 {
        self.latest_number += 1;
        self.latest_number
    }
}

impl Debugger {
    pub(super) fn add_breakpoint(&mut self, argument: &str) -> Result<String> {
        let padded = format!(" {argument}");
        let (name, condition) = match padded.split_once(" if ") {
            Some((name, condition)) => (name.trim(), Some(self.query(condition.trim())?)),
            None => (argument, None),
        };
        if condition.as_ref().is_some_and(|it| *it.ty() != Type::Bool) {
            return refuse("a condition must be a `bool`, such as a comparison");
        }
        let place = match name {
            "" => Some(self.here()),
            _ => self.labels.resolve(name, &mut self.timeline)?,
        };
        let breakpoint = Breakpoint {
            place,
            name: place.map_or_else(|| name.into(), |place| self.describe(place)),
            condition,
        };
        let number = self.points.new_number();
        self.points.breakpoints.insert(number, breakpoint);
        Ok(self.points.describe(number))
    }

    pub(super) fn add_watchpoint(&mut self, expression: &str) -> Result<String> {
        let query = self.query(expression)?;
        let reading = Reading::of(&query, &self.machine, &mut self.timeline);
        let number = self.points.new_number();
        self.points.watchpoints.insert(number, query);
        self.points.readings.insert(number, reading);
        Ok(self.points.describe(number))
    }

    /// A line for each breakpoint that holds the run here. A condition that fails holds it too.
    pub(super) fn breakpoints_here(&mut self) -> Vec<String> {
        self.place_waiting_breakpoints();
        let here = self.timeline.is_running().then(|| self.here());
        let all = self.points.breakpoints.iter();
        let reached = all.filter(|(_, it)| here.is_some() && it.place == here);
        let lines = reached.filter_map(|(number, breakpoint)| {
            let condition = breakpoint.condition.as_ref();
            match condition.map(|it| it.evaluate(&mut self.timeline)) {
                Some(Ok(Value::Bool(false))) => None,
                Some(Err(reason)) => Some(format!(
                    "Breakpoint {number}, whose condition fails: {reason}"
                )),
                _ => Some(format!("Breakpoint {number}")),
            }
        });
        lines.collect()
    }

    /// A line for each watchpoint whose value is not what it was. After a step, only those are
    /// looked at that the step may have changed.
    pub(super) fn changed_watchpoints(&mut self, taken: Option<&Taken>) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, query) in &self.points.watchpoints {
            if taken.is_some_and(|taken| !query.may_feel(taken, &self.timeline)) {
                continue;
            }
            let new = Reading::of(query, &self.machine, &mut self.timeline);
            let old = &self.points.readings[number];
            if old.identity != new.identity {
                let (name, old, new) = (&query.text, &old.text, &new.text);
                lines.push(format!("Watchpoint {number}: {name} = {new}, was {old}"));
            }
            self.points.readings.insert(*number, new);
        }
        lines
    }

    fn place_waiting_breakpoints(&mut self) {
        let loaded = self.timeline.control.codes().len();
        if std::mem::replace(&mut self.points.programs_searched, loaded) == loaded {
            return;
        }
        let mut breakpoints = std::mem::take(&mut self.points.breakpoints);
        for breakpoint in breakpoints.values_mut().filter(|it| it.place.is_none()) {
            if let Some(place) = self.labels.find(&breakpoint.name, &mut self.timeline) {
                breakpoint.place = Some(place);
                breakpoint.name = self.describe(place);
            }
        }
        self.points.breakpoints = breakpoints;
    }
}
