//! Noticing that a run keeps stopping at deadlines.
//!
//! Native code usually tests the clock once for several instructions, and can only be entered in a
//! few places. The interpreter then runs the instructions on both sides of each deadline. Where
//! deadlines are close together, it pays to compile code that can stop and go on anywhere.

use crate::runtime::control::Control;

/// Deadlines are close if fewer instructions than this lie between them.
const SHORT_RUN: u64 = 2000;

/// How many more short runs than long ones make deadlines frequent.
const MOST_SHORT_RUNS: u32 = 64;

#[derive(Default)]
pub(super) struct Pauses {
    cycle_limit: u64,
    /// How many instructions had run when that limit was set.
    fuel_used: u64,
    short_runs: u32,
}

impl Pauses {
    pub fn are_frequent(&self) -> bool {
        self.short_runs >= MOST_SHORT_RUNS
    }

    /// Notes the start of a burst, and tells whether deadlines have just become frequent.
    #[inline]
    pub fn have_become_frequent(&mut self, control: &Control) -> bool {
        if self.are_frequent() || self.cycle_limit == control.cycle_limit() {
            return false;
        }
        self.short_runs = match control.fuel_used.saturating_sub(self.fuel_used) {
            ..SHORT_RUN => self.short_runs + 1,
            _ => self.short_runs.saturating_sub(1),
        };
        (self.cycle_limit, self.fuel_used) = (control.cycle_limit(), control.fuel_used);
        self.are_frequent()
    }
}
