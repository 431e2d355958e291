//! The devices behind the addresses from `0xFE00`. None is ticked: each works out what has happened
//! since its last turn, and when it will next raise an interrupt.

mod background;
mod display;
mod divider;
mod oam;
mod serial;
mod sound;
mod timer;

pub use background::{HEIGHT, Screen, WIDTH};
use display::Display;
pub use display::FRAME_CYCLES;
use divider::Divider;
use oam::Oam;
use serial::Serial;
use sound::Sound;
use timer::Timer;

use crate::sm83::{Host, Signals};

pub(crate) const VBLANK: u8 = 0x01;
const STAT: u8 = 0x02;
const TIMER: u8 = 0x04;
const SERIAL: u8 = 0x08;

/// The cycles of one access to the bus. Nothing happens between their multiples.
const ACCESS: u64 = 4;

/// The devices' time when the boot ROM ends. Its low 16 bits are what the divider then holds.
const BOOT_TIME: u64 = 0x1_ABC8;

/// The timer, the serial port, the display, and a joypad that nobody touches.
#[derive(Clone, Debug)]
pub struct Devices {
    /// The latest value of the processor's clock.
    clock: u64,
    /// The devices' own clock, which follows that one but never leaps or runs backwards.
    time: u64,
    /// The interrupts that the processor has yet to hear of.
    raised: u8,
    divider: Divider,
    timer: Timer,
    serial: Serial,
    display: Display,
    oam: Oam,
    sound: Sound,
    /// The two bits of P1 that choose a row of buttons.
    button_rows: u8,
}

impl Default for Devices {
    fn default() -> Self {
        Self {
            clock: 0,
            time: BOOT_TIME,
            raised: 0,
            divider: Divider::default(),
            timer: Timer::default(),
            serial: Serial::default(),
            display: Display::after_boot(BOOT_TIME),
            oam: Oam::default(),
            sound: Sound::default(),
            button_rows: 0,
        }
    }
}

impl Devices {
    /// The last whole picture. It is white while the display is off.
    pub fn screen(&self) -> &Screen {
        self.display.screen()
    }

    /// The bytes that have been sent to the serial port since the last call.
    pub fn take_serial_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.serial.output)
    }

    fn catch_up(&mut self, clock: u64) {
        // The devices ask for a turn in each frame, so only an edit of the clock meets this limit.
        let elapsed = clock.saturating_sub(self.clock).min(2 * FRAME_CYCLES);
        let span = self.time..self.time + elapsed;
        (self.clock, self.time) = (clock, span.end);
        self.raised |= self.timer.run(span.clone(), self.divider)
            | self.serial.run(span, self.divider)
            | self.display.run(self.time);
    }

    fn signals(&mut self) -> Signals {
        let events = [
            self.timer.next_interrupt(self.time, self.divider),
            self.serial.next_interrupt(self.time, self.divider),
            self.display.next_interrupt(),
        ];
        let latest = self.time + FRAME_CYCLES;
        let next = events.into_iter().flatten().fold(latest, u64::min);
        Signals {
            lines: std::mem::take(&mut self.raised),
            next_at: self.clock.saturating_add(next - self.time),
        }
    }

    fn is_oam_busy(&self) -> bool {
        self.oam.is_being_filled(self.time) || self.display.uses_oam(self.time)
    }

    /// Each bit of the divider that was set falls, and so clocks whatever it drives.
    fn reset_divider(&mut self) {
        self.timer.before_reset(self.time, self.divider);
        self.raised |= self.serial.before_reset(self.time, self.divider);
        self.divider.reset(self.time);
    }
}

impl Host for Devices {
    fn run_devices(&mut self, now: u64, video: &[u8]) -> Signals {
        self.draw(now, video);
        self.signals()
    }

    fn draw(&mut self, now: u64, video: &[u8]) {
        self.catch_up(now);
        self.display.draw(self.time, video);
    }

    fn read_device(&mut self, now: u64, at: u16) -> u8 {
        self.catch_up(now);
        match at {
            0xFE00..0xFF00 if !self.is_oam_busy() => self.oam.read(at),
            0xFF00 => 0xCF | self.button_rows,
            0xFF01..=0xFF02 => self.serial.read(at),
            0xFF04 => self.divider.register(self.time),
            0xFF05..=0xFF07 => self.timer.read(at),
            0xFF10..0xFF40 => self.sound.read(at),
            0xFF46 => self.oam.source_page,
            0xFF40..=0xFF4B => self.display.read(at, self.time),
            _ => 0xFF,
        }
    }

    fn write_device(&mut self, now: u64, at: u16, value: u8, video: &[u8]) -> Signals {
        self.draw(now, video);
        match at {
            0xFE00..0xFF00 if !self.is_oam_busy() => self.oam.write(at, value),
            0xFF00 => self.button_rows = value & 0x30,
            0xFF01..=0xFF02 => self.serial.write(at, value),
            0xFF04 => self.reset_divider(),
            0xFF05..=0xFF07 => self.timer.write(at, value, self.time, self.divider),
            0xFF10..0xFF40 => self.sound.write(at, value),
            0xFF46 => self.oam.source_page = value,
            0xFF40..=0xFF4B => self.raised |= self.display.write(at, value, self.time),
            _ => {}
        }
        self.signals()
    }

    fn start_dma(&mut self, now: u64, source: &[u8], start: u32) {
        self.catch_up(now);
        let bytes = source.get(start as usize..).unwrap_or_default();
        self.oam.start_dma(bytes, self.time);
    }
}

#[cfg(test)]
impl vmgen::Launch for Devices {
    fn launch(invocation: &vmgen::Invocation) -> Result<Self, String> {
        <() as vmgen::Launch>::launch(invocation).map(|()| Self::default())
    }

    /// The display starts off, since drawing would take most of the tests' time.
    fn for_tests() -> Self {
        let mut devices = Self::default();
        devices.write_device(0, 0xFF40, 0, &[]);
        devices
    }
}
