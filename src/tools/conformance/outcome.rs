//! What the engines must agree on.

use std::vec::Vec;

use crate::runtime::value::Value;
use crate::{Code, MemoryConsole, Trap};

/// All that can be seen of a run.
pub(super) struct Outcome {
    pub endings: Vec<Ending>,
    pub console: MemoryConsole,
    pub state: Value,
    /// What the state counts for against the memory limit.
    pub memory: u64,
}

impl Outcome {
    /// How many instructions ran in all of its legs.
    pub fn steps(&self) -> u64 {
        self.endings.last().map_or(0, |last| last.fuel_used)
    }
}

/// How a leg of a run ended.
#[derive(Debug, PartialEq)]
pub(super) struct Ending {
    pub trap: Option<Trap>,
    pub halted: bool,
    pub code: Code,
    pub address: u32,
    pub fuel_used: u64,
}

impl Ending {
    pub fn is_out_of_fuel(&self) -> bool {
        self.trap
            .as_ref()
            .is_some_and(|trap| trap.name() == "OutOfFuel")
    }
}
