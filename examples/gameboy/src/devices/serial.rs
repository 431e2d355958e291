//! The serial port, with nothing at the other end: ones come in, and no outside clock ever ticks.

use std::ops::Range;

use super::{Divider, SERIAL};

const SB: u16 = 0xFF01;

const BUSY: u8 = 0x80;
const OWN_CLOCK: u8 = 0x01;

/// That of the divider's bit which shifts SB.
const PERIOD: u64 = 512;

#[derive(Clone, Debug, Default)]
pub(super) struct Serial {
    /// Each byte whose transfer has begun. Programs that log to the port do not always wait for its
    /// end.
    pub output: Vec<u8>,
    data: u8,
    control: u8,
    bits_left: u64,
}

impl Serial {
    /// Gives the interrupt, if it is raised in this span.
    pub fn run(&mut self, span: Range<u64>, divider: Divider) -> u8 {
        self.shift(divider.falls_in(PERIOD, &span))
    }

    /// The same for a reset of the divider.
    pub fn before_reset(&mut self, now: u64, divider: Divider) -> u8 {
        self.shift(divider.is_high(PERIOD, now).into())
    }

    pub fn next_interrupt(&self, now: u64, divider: Divider) -> Option<u64> {
        (self.bits_left > 0).then(|| divider.after_falls(PERIOD, self.bits_left, now))
    }

    pub fn read(&self, at: u16) -> u8 {
        match at {
            SB => self.data,
            _ => self.control | !(BUSY | OWN_CLOCK),
        }
    }

    pub fn write(&mut self, at: u16, value: u8) {
        if at == SB {
            self.data = value;
            return;
        }
        self.control = value & (BUSY | OWN_CLOCK);
        self.bits_left = 0;
        if self.control == BUSY | OWN_CLOCK {
            self.bits_left = 8;
            self.output.push(self.data);
        }
    }

    fn shift(&mut self, ticks: u64) -> u8 {
        let bits = ticks.min(self.bits_left);
        self.data = !(u16::from(!self.data) << bits) as u8;
        self.bits_left -= bits;
        if bits == 0 || self.bits_left > 0 {
            return 0;
        }
        self.control &= !BUSY;
        SERIAL
    }
}
