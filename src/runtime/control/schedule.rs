//! Interrupts, sleep and deadlines, for a machine with a clock.
//!
//! The driver asks the spec what is due before each burst, and a burst ends at the next cycle at
//! which that answer may change. An instruction that changes it sooner ends its burst itself.

use super::Control;

/// What the spec's Interrupts table says between two instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    /// The position of the first interrupt whose condition holds.
    pub pending: Option<usize>,
    /// The next cycle at which a condition may change by itself, or `u64::MAX`.
    pub deadline: u64,
    pub is_asleep: bool,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            pending: None,
            deadline: u64::MAX,
            is_asleep: false,
        }
    }
}

impl Control {
    /// Gives the driver the number of the pending interrupt counted from 1, or 0 for none, the next
    /// deadline, and whether the processor sleeps.
    #[inline]
    pub fn schedule(&mut self, pending: u64, deadline: u64, is_asleep: bool) {
        self.schedule = Schedule {
            pending: (pending as usize).checked_sub(1),
            deadline,
            is_asleep,
        };
    }

    /// Ends the burst after this instruction.
    pub fn reschedule(&mut self) {
        self.needs_attention = true;
    }

    /// The cycle from which on no instruction of this burst may begin.
    #[inline]
    pub(crate) fn cycle_limit(&self) -> u64 {
        self.cycle_limit
    }

    /// The name of the interrupt that has been taken since the last call, if any.
    #[cfg(feature = "command")]
    pub(crate) fn taken_interrupt(&mut self) -> Option<&str> {
        Some(&self.hardware.interrupts[self.latest_interrupt.take()?])
    }

    /// The name of the interrupt that the next step takes instead of an instruction, if any.
    #[cfg(feature = "command")]
    pub(crate) fn pending_interrupt(&self) -> Option<&str> {
        Some(&self.hardware.interrupts[self.schedule.pending?])
    }
}
