//! Going back to an earlier point of a run.

use super::{Code, Control, Executor, Phase};

/// All that a [`Control`] carries from one instruction to the next. Programs stay loaded.
#[derive(Debug)]
pub(crate) struct Bookmark {
    code: Code,
    here: u32,
    fuel: Option<u64>,
    fuel_used: u64,
    phase: Phase,
    state_bytes: u64,
    interrupt_at: Option<u64>,
    earliest_interrupt: u64,
    exit_status: Option<i32>,
}

impl Control {
    /// Marks the point between two calls of `run`.
    pub(crate) fn bookmark(&self) -> Bookmark {
        Bookmark {
            code: self.code(),
            here: self.here,
            fuel: self.fuel,
            fuel_used: self.fuel_used,
            phase: self.phase.clone(),
            state_bytes: self.memory.state,
            interrupt_at: self.interrupt_at,
            earliest_interrupt: self.earliest_interrupt,
            exit_status: self.exit_status,
        }
    }

    /// Goes to a marked point. The engine must have the state that it had there.
    pub(crate) fn return_to(&mut self, bookmark: &Bookmark, executor: &mut dyn Executor) {
        self.switch_to(bookmark.code);
        self.here = bookmark.here;
        self.fuel = bookmark.fuel;
        self.fuel_used = bookmark.fuel_used;
        self.phase = bookmark.phase.clone();
        self.memory.state = bookmark.state_bytes;
        self.interrupt_at = bookmark.interrupt_at;
        self.earliest_interrupt = bookmark.earliest_interrupt;
        self.exit_status = bookmark.exit_status;
        self.refresh(executor);
    }
}
