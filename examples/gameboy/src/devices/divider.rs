//! The counter of cycles whose bits clock the timer and the serial port as they fall.

use std::ops::Range;

/// A bit of the counter is known here by its period, which is a power of two.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Divider {
    reset_at: u64,
}

impl Divider {
    pub fn reset(&mut self, now: u64) {
        self.reset_at = now;
    }

    /// DIV
    pub fn register(self, now: u64) -> u8 {
        (self.count(now) >> 8) as u8
    }

    pub fn is_high(self, period: u64, now: u64) -> bool {
        self.count(now) & (period / 2) != 0
    }

    /// How often a bit falls after the start of a span, up to and including its end.
    pub fn falls_in(self, period: u64, span: &Range<u64>) -> u64 {
        let bit = period.trailing_zeros();
        (self.count(span.end) >> bit) - (self.count(span.start) >> bit)
    }

    /// The time by which a bit has fallen so many more times.
    pub fn after_falls(self, period: u64, falls: u64, now: u64) -> u64 {
        now - (self.count(now) & (period - 1)) + falls * period
    }

    fn count(self, now: u64) -> u64 {
        now - self.reset_at
    }
}
