//! The part of a profile that tells how much ran as native code, and why that was left.

use std::cmp::Reverse;
use std::format;
use std::string::String;
use std::vec::Vec;

use serde::Serialize;

use super::json::Place;
use super::trace::brief;
use crate::Location;
use crate::runtime::control::{Control, ExitCause, Statistics};

/// How many of the most frequent exits are reported.
const MOST_EXITS: usize = 10;

#[derive(Serialize)]
pub(super) struct NativeReport {
    steps: u64,
    regions: u64,
    compiled_instructions: u64,
    exits: Vec<Exit>,
}

#[derive(Serialize)]
struct Exit {
    count: u64,
    cause: &'static str,
    #[serde(flatten, serialize_with = "serialize_place")]
    location: Location,
}

pub(super) fn serialize_place<S: serde::Serializer>(
    location: &Location,
    to: S,
) -> Result<S::Ok, S::Error> {
    Place::from(location).serialize(to)
}

impl NativeReport {
    pub fn new(statistics: &Statistics, control: &Control) -> Self {
        let mut exits: Vec<_> = statistics.exits.iter().collect();
        exits.sort_by_key(|(_, count)| Reverse(**count));
        let exits = exits.into_iter().take(MOST_EXITS);
        let exits = exits.map(|(&(cause, code, address), &count)| Exit {
            count,
            cause: match cause {
                ExitCause::NeedsRuntime => "needs the runtime",
                ExitCause::NotCompiled => "not compiled",
                ExitCause::FailedCheck => "failed a check",
                ExitCause::Budget => "paused for limits",
            },
            location: control.locate(code, address),
        });
        Self {
            steps: statistics.native_steps,
            regions: statistics.regions,
            compiled_instructions: statistics.compiled_instructions,
            exits: exits.collect(),
        }
    }

    /// Its lines, given how to show a count as a share of all steps.
    pub fn text(&self, share: impl Fn(u64) -> String) -> Vec<String> {
        let mut lines = Vec::from([format!(
            "\n{} of the steps ran as native code: {} instructions, in {} {}",
            share(self.steps),
            self.compiled_instructions,
            self.regions,
            if self.regions == 1 {
                "region"
            } else {
                "regions"
            },
        )]);
        if !self.exits.is_empty() {
            lines.push(format!(
                "\n{:>12}  {:<18}  Left native code at",
                "Count", "Cause"
            ));
        }
        for Exit {
            count,
            cause,
            location,
        } in &self.exits
        {
            lines.push(format!("{count:>12}  {cause:<18}  {}", brief(location)));
        }
        lines
    }
}
