//! Stopping a run from another thread.
//!
//! The request is a flag that is only polled, so it costs a handler nothing. The driver looks at it
//! between bursts, which it keeps short. Whatever can make an instruction slow looks too: a turn of
//! a loop, a large allocation, and the console.

use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering};

use super::{Control, Exit};
use crate::Fault;

/// Stops a [`Machine`](crate::Machine) from another thread, or from an interrupt handler.
#[derive(Clone, Debug)]
pub struct StopHandle(Arc<AtomicBool>);

impl StopHandle {
    /// Makes the machine trap with `Stopped`: at once if it is running, and otherwise before its
    /// next instruction. That trap uses the request up.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Debug)]
pub(super) struct Stop {
    is_requested: Arc<AtomicBool>,
    /// What the trap says.
    pub reason: Fault,
}

impl Default for Stop {
    fn default() -> Self {
        Self {
            is_requested: Arc::default(),
            reason: Fault::new("Stopped", "the host stopped the run".into()),
        }
    }
}

impl Stop {
    #[inline]
    pub fn is_requested(&self) -> bool {
        self.is_requested.load(Ordering::Relaxed)
    }

    pub fn acknowledge(&self) {
        self.is_requested.store(false, Ordering::Relaxed);
    }
}

impl Control {
    pub(crate) fn stop_handle(&self) -> StopHandle {
        StopHandle(Arc::clone(&self.stop.is_requested))
    }

    /// Gives the trap for a stop another name and message.
    pub(crate) fn set_stop_reason(&mut self, reason: Fault) {
        self.stop.reason = reason;
    }

    /// The reason for a request that no trap has answered yet.
    pub(crate) fn pending_stop(&self) -> Option<&Fault> {
        self.stop.is_requested().then_some(&self.stop.reason)
    }

    /// Whether the running instruction must be the last of its burst.
    #[inline]
    pub(crate) fn ends_burst(&self) -> bool {
        self.needs_attention || self.stop.is_requested()
    }

    /// Abandons the running instruction, if a stop has been requested.
    #[inline]
    pub(super) fn poll_stop(&mut self) -> Result<(), Exit> {
        if self.stop.is_requested() {
            return Err(self.stopped());
        }
        Ok(())
    }

    /// Runs code that is no part of the guest's run, and that a request must not cut short.
    pub(super) fn without_stop<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let is_requested = core::mem::take(&mut self.stop.is_requested);
        let result = action(self);
        self.stop.is_requested = is_requested;
        result
    }
}
