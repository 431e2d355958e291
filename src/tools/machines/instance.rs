//! A machine on any engine.

use std::boxed::Box;

use crate::runtime::control::{Control, Executor};
#[cfg(test)]
use crate::runtime::value::Value;
#[cfg(test)]
use crate::{Console, Status, Trap};

/// A program that is ready to run, on an engine that has loaded it.
pub(crate) struct Instance {
    pub control: Control,
    pub executor: Box<dyn Executor>,
}

impl Instance {
    /// Starts the program that `executor` has loaded into `control`.
    #[cfg(test)]
    pub fn start(mut control: Control, mut executor: Box<dyn Executor>) -> Self {
        control.start(&mut *executor);
        Self { control, executor }
    }

    /// Runs until the program ends or traps, or until `count` instructions have run.
    #[cfg(test)]
    pub fn run(&mut self, count: u64, console: &mut dyn Console) -> Result<Status, Trap> {
        self.control.run(&mut *self.executor, console, count)
    }

    /// Replaces the state, unless the value does not fit.
    #[cfg(test)]
    pub fn set_state(&mut self, state: Value) -> Option<()> {
        self.executor.set_state(state)?;
        self.control.recount(&mut *self.executor);
        Some(())
    }
}
