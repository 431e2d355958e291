//! The built-in functions that read or limit the fuel, which counts instructions.

use super::Control;

impl Control {
    /// `fuel_used()`
    pub fn fuel_used(&self) -> u64 {
        self.fuel_used + self.progress
    }

    /// `fuel_left()`
    pub fn fuel_left(&self) -> u64 {
        let left = self.fuel.map_or(u64::MAX, |fuel| fuel - self.progress);
        left.min(self.fuel_request.unwrap_or(u64::MAX))
    }

    /// `limit_fuel(count)`
    pub fn limit_fuel(&mut self, count: u64) {
        if count < self.fuel_left() {
            self.fuel_request = Some(count);
            self.needs_attention = true;
        }
    }

    /// `interrupt_after(count)`
    pub fn interrupt_after(&mut self, count: u64) {
        self.interrupt_request = Some(count);
        self.needs_attention = true;
    }

    /// Counts the instructions of a burst, and then grants what the last of them asked for.
    #[inline]
    pub(super) fn spend_fuel(&mut self, executed: u64) {
        self.progress = 0;
        self.fuel_used += executed;
        if let Some(fuel) = &mut self.fuel {
            *fuel -= executed;
        }
        if self.needs_attention {
            self.grant_requests();
        }
    }

    fn grant_requests(&mut self) {
        self.needs_attention = false;
        self.fuel = self.fuel_request.take().or(self.fuel);
        if let Some(count) = self.interrupt_request.take() {
            let due = self.fuel_used.saturating_add(count);
            self.interrupt_at = Some(due.max(self.earliest_interrupt));
        }
    }
}
