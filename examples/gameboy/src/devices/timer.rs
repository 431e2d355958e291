//! The timer. TIMA counts the falls of one signal: a bit of the divider, and the enable bit of TAC.
//! So a write to DIV or TAC that makes that signal fall counts too.

use std::ops::Range;

use super::{ACCESS, Divider, TIMER};

const TIMA: u16 = 0xFF05;
const TMA: u16 = 0xFF06;

#[derive(Clone, Debug, Default)]
pub(super) struct Timer {
    counter: u8,
    modulo: u8,
    control: u8,
    /// After an overflow TIMA is 0 for one access. Only then is it reloaded, with an interrupt.
    reload_at: Option<u64>,
    reloaded_at: Option<u64>,
}

impl Timer {
    /// Gives the interrupt, if it is raised in this span.
    pub fn run(&mut self, mut span: Range<u64>, divider: Divider) -> u8 {
        let mut raised = 0;
        while let Some(reload) = self.next_interrupt(span.start, divider) {
            if reload > span.end {
                self.count(span, divider);
                break;
            }
            (self.reload_at, self.reloaded_at) = (None, Some(reload));
            self.counter = self.modulo;
            raised = TIMER;
            span.start = reload;
        }
        raised
    }

    pub fn next_interrupt(&self, now: u64, divider: Divider) -> Option<u64> {
        let falls = 0x100 - u64::from(self.counter);
        let overflow = || Some(divider.after_falls(self.period()?, falls, now));
        self.reload_at.or_else(|| Some(overflow()? + ACCESS))
    }

    pub fn read(&self, at: u16) -> u8 {
        match at {
            TIMA => self.counter,
            TMA => self.modulo,
            _ => self.control | 0xF8,
        }
    }

    pub fn write(&mut self, at: u16, value: u8, now: u64, divider: Divider) {
        // In the access in which it is reloaded, TIMA follows TMA and nothing else.
        let is_reloading = self.reloaded_at == Some(now);
        match at {
            TIMA if is_reloading => {}
            TIMA => (self.counter, self.reload_at) = (value, None),
            TMA if is_reloading => (self.modulo, self.counter) = (value, value),
            TMA => self.modulo = value,
            _ => {
                let was_high = self.signal(now, divider);
                self.control = value & 7;
                if was_high && !self.signal(now, divider) {
                    self.add(1, now);
                }
            }
        }
    }

    pub fn before_reset(&mut self, now: u64, divider: Divider) {
        if self.signal(now, divider) {
            self.add(1, now);
        }
    }

    /// The period of the chosen bit, unless the timer is off.
    fn period(&self) -> Option<u64> {
        let period = [1024, 16, 64, 256][usize::from(self.control & 3)];
        (self.control & 4 != 0).then_some(period)
    }

    fn signal(&self, now: u64, divider: Divider) -> bool {
        self.period().is_some_and(|it| divider.is_high(it, now))
    }

    /// Counts through a span that has no reload.
    fn count(&mut self, span: Range<u64>, divider: Divider) {
        if let Some(period) = self.period() {
            self.add(divider.falls_in(period, &span), span.end);
        }
    }

    fn add(&mut self, falls: u64, now: u64) {
        let sum = u64::from(self.counter) + falls;
        self.counter = sum as u8;
        if sum > 0xFF {
            self.reload_at = Some(now + ACCESS);
        }
    }
}
