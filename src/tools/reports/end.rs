//! Ending a run after a number of cycles.

use crate::runtime::control::{Control, Executor};
use crate::{Console, Status, Trap};

/// The step and the cycle from which on a run begins no instruction.
#[derive(Clone, Copy)]
pub(crate) struct End {
    step: u64,
    cycle: u64,
}

impl End {
    /// Without a clock, each instruction is one cycle.
    pub fn after(cycles: u64, control: &Control, executor: &dyn Executor) -> Self {
        let (step, cycle) = match executor.cycles() {
            Some(now) => (u64::MAX, now.saturating_add(cycles)),
            None => (control.fuel_used.saturating_add(cycles), u64::MAX),
        };
        Self { step, cycle }
    }

    pub fn is_reached(self, control: &Control, executor: &dyn Executor) -> bool {
        control.fuel_used >= self.step || executor.cycles().is_some_and(|now| now >= self.cycle)
    }

    /// Runs at most `count` instructions before the end.
    pub fn run(
        self,
        control: &mut Control,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
        count: u64,
    ) -> Result<Status, Trap> {
        let count = count.min(self.step.saturating_sub(control.fuel_used));
        control.run_until(executor, console, count, self.cycle)
    }
}
