//! The display's registers, timing and interrupts. Its line and its mode follow from the time since
//! it was turned on.

use super::background::{Background, HEIGHT, Screen, WIDTH};
use super::{ACCESS, STAT, VBLANK};

const LINE_CYCLES: u64 = 456;
const LINES: u64 = 154;
const LAST_LINE: u8 = LINES as u8 - 1;
const FIRST_BLANK_LINE: u8 = HEIGHT as u8;

/// The cycles from one picture to the next.
pub const FRAME_CYCLES: u64 = LINES * LINE_CYCLES;

// The cycles of a line at which something begins. LY changes at 0, one access before the mode.
const MODE_START: u64 = 4;
const DRAWING_START: u64 = 84;
const EARLIEST_HBLANK: u64 = 256;
/// LY is 0 for most of the last line, and from here on LYC is compared with that.
const EARLY_ZERO: u64 = 12;

const LCDC: u16 = 0xFF40;
const STATUS: u16 = 0xFF41;
const SCY: u16 = 0xFF42;
const SCX: u16 = 0xFF43;
const LY: u16 = 0xFF44;
const LYC: u16 = 0xFF45;
const BGP: u16 = 0xFF47;
const OBP0: u16 = 0xFF48;

const IS_ON: u8 = 0x80;

// The conditions that STAT can select for its interrupt.
const ON_HBLANK: u8 = 0x08;
const ON_VBLANK: u8 = 0x10;
const ON_SEARCH: u8 = 0x20;
const ON_MATCH: u8 = 0x40;

static WHITE: Screen = [[0; WIDTH]; HEIGHT];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    HBlank,
    VBlank,
    Search,
    Drawing,
}

#[derive(Clone, Debug)]
pub(super) struct Display {
    background: Background,
    selected: u8,
    wanted_line: u8,
    /// Whether LY matched LYC when the display was turned off, which STAT goes on saying.
    matched: bool,
    /// OBP0, OBP1, WY and WX, which are for the sprites and the window.
    unused: [u8; 4],
    /// The time at which the first line began.
    origin: u64,
    /// The time of the next interrupts, and their bits.
    upcoming: Option<(u64, u8)>,
    /// How many lines since the origin have been drawn, the blank ones included.
    drawn: u64,
    drawing: Box<Screen>,
    shown: Box<Screen>,
}

impl Display {
    /// The boot ROM ends late in the last line of a frame.
    pub fn after_boot(now: u64) -> Self {
        let mut display = Self {
            background: Background {
                control: 0x91,
                scroll_y: 0,
                scroll_x: 0,
                palette: 0xFC,
            },
            selected: 0,
            wanted_line: 0,
            matched: false,
            unused: [0xFF, 0xFF, 0, 0],
            origin: now - (FRAME_CYCLES - 60),
            upcoming: None,
            drawn: LINES,
            drawing: Box::new(WHITE),
            shown: Box::new(WHITE),
        };
        display.plan(now);
        display
    }

    pub fn screen(&self) -> &Screen {
        &self.shown
    }

    /// Gives the interrupts that have come due.
    pub fn run(&mut self, now: u64) -> u8 {
        let mut raised = 0;
        while let Some((time, lines)) = self.upcoming.filter(|(time, _)| *time <= now) {
            raised |= lines;
            self.plan(time);
        }
        raised
    }

    pub fn next_interrupt(&self) -> Option<u64> {
        self.upcoming.map(|(time, _)| time)
    }

    /// Draws each line whose turn has come, all at once.
    pub fn draw(&mut self, now: u64, video: &[u8]) {
        let Some(video) = video.first_chunk().filter(|_| self.is_on()) else {
            return;
        };
        while self.origin + self.drawn * LINE_CYCLES + DRAWING_START <= now {
            let line = (self.drawn % LINES) as u8;
            if let Some(pixels) = self.drawing.get_mut(usize::from(line)) {
                *pixels = self.background.line(line, video);
            }
            if line + 1 == FIRST_BLANK_LINE {
                std::mem::swap(&mut self.drawing, &mut self.shown);
            }
            self.drawn += 1;
        }
    }

    pub fn uses_oam(&self, now: u64) -> bool {
        matches!(self.mode(now), Mode::Search | Mode::Drawing)
    }

    pub fn read(&self, at: u16, now: u64) -> u8 {
        match at {
            LCDC => self.background.control,
            STATUS => {
                0x80 | self.selected | u8::from(self.matches(now)) << 2 | self.mode(now) as u8
            }
            SCY => self.background.scroll_y,
            SCX => self.background.scroll_x,
            LY => match self.position(now) {
                _ if !self.is_on() => 0,
                (LAST_LINE, MODE_START..) => 0,
                (line, _) => line,
            },
            LYC => self.wanted_line,
            BGP => self.background.palette,
            _ => self.unused[usize::from(at - OBP0)],
        }
    }

    /// Gives the interrupt, if the write raises it.
    pub fn write(&mut self, at: u16, value: u8, now: u64) -> u8 {
        let was_active = self.conditions(now) & self.selected != 0;
        match at {
            LCDC => self.set_control(value, now),
            STATUS => self.selected = value & (ON_HBLANK | ON_VBLANK | ON_SEARCH | ON_MATCH),
            SCY => self.background.scroll_y = value,
            SCX => self.background.scroll_x = value,
            LY => {}
            LYC => self.wanted_line = value,
            BGP => self.background.palette = value,
            _ => self.unused[usize::from(at - OBP0)] = value,
        }
        if matches!(at, LCDC | STATUS | SCX | LYC) {
            self.plan(now);
        }
        // On the first model, any write to STAT selects these conditions for a moment.
        let selected = match at {
            STATUS if self.is_on() => self.selected | ON_HBLANK | ON_VBLANK | ON_MATCH,
            _ => self.selected,
        };
        let is_active = self.conditions(now) & selected != 0;
        if is_active && !was_active { STAT } else { 0 }
    }

    fn set_control(&mut self, value: u8, now: u64) {
        if !self.is_on() {
            (self.origin, self.drawn) = (now - MODE_START, 0);
        } else if value & IS_ON == 0 {
            self.matched = self.matches(now);
            *self.shown = WHITE;
        }
        self.background.control = value;
    }

    fn is_on(&self) -> bool {
        self.background.control & IS_ON != 0
    }

    /// The line, and the cycle within it.
    fn position(&self, now: u64) -> (u8, u64) {
        let elapsed = now - self.origin;
        ((elapsed / LINE_CYCLES % LINES) as u8, elapsed % LINE_CYCLES)
    }

    /// The pixels that are scrolled out of the first tile take time too.
    fn hblank_start(&self) -> u64 {
        EARLIEST_HBLANK + u64::from(self.background.scroll_x % 8).next_multiple_of(ACCESS)
    }

    fn mode(&self, now: u64) -> Mode {
        match self.position(now) {
            _ if !self.is_on() => Mode::HBlank,
            (line, ..MODE_START) if line <= FIRST_BLANK_LINE => Mode::HBlank,
            (FIRST_BLANK_LINE.., _) => Mode::VBlank,
            // The first line after the display is turned on has no search for sprites.
            _ if now - self.origin < DRAWING_START => Mode::HBlank,
            (_, ..DRAWING_START) => Mode::Search,
            (_, cycle) if cycle < self.hblank_start() => Mode::Drawing,
            _ => Mode::HBlank,
        }
    }

    /// What LYC is compared with. For one access after LY has changed, that is nothing.
    fn compared_line(&self, now: u64) -> Option<u8> {
        match self.position(now) {
            (0, _) | (LAST_LINE, EARLY_ZERO..) => Some(0),
            (_, ..MODE_START) => None,
            (LAST_LINE, cycle) if cycle >= MODE_START + ACCESS => None,
            (line, _) => Some(line),
        }
    }

    fn matches(&self, now: u64) -> bool {
        match self.is_on() {
            true => self.compared_line(now) == Some(self.wanted_line),
            false => self.matched,
        }
    }

    /// The conditions that hold. The interrupt comes only when the first of the selected ones does,
    /// so one that begins as another ends is lost.
    fn conditions(&self, now: u64) -> u8 {
        if !self.is_on() {
            return if self.matched { ON_MATCH } else { 0 };
        }
        let of_mode = match (self.mode(now), self.position(now)) {
            (Mode::HBlank, (0, ..MODE_START)) => ON_VBLANK,
            (Mode::HBlank, (0, ..DRAWING_START)) | (Mode::Drawing, _) => 0,
            (Mode::HBlank, _) => ON_HBLANK,
            (Mode::VBlank, (FIRST_BLANK_LINE, MODE_START)) => ON_VBLANK | ON_SEARCH,
            (Mode::VBlank, _) => ON_VBLANK,
            (Mode::Search, _) => ON_SEARCH,
        };
        let compared = self.compared_line(now);
        match compared.or_else(|| self.compared_line(now - ACCESS)) == Some(self.wanted_line) {
            true => of_mode | ON_MATCH,
            false => of_mode,
        }
    }

    /// Finds the next interrupt after a time. There is one in each frame, at least.
    fn plan(&mut self, now: u64) {
        self.upcoming = None;
        if !self.is_on() {
            return;
        }
        if self.selected == 0 {
            let first = self.origin + u64::from(FIRST_BLANK_LINE) * LINE_CYCLES + MODE_START;
            let wait = (now + 1)
                .saturating_sub(first)
                .next_multiple_of(FRAME_CYCLES);
            self.upcoming = Some((first + wait, VBLANK));
            return;
        }
        let line_starts = (now - self.position(now).1..).step_by(LINE_CYCLES as usize);
        let cycles = [MODE_START, EARLY_ZERO, self.hblank_start()];
        let times = line_starts.flat_map(|start| cycles.map(|cycle| start + cycle));
        let mut events = times
            .filter(|time| *time > now)
            .map(|time| (time, self.raised_at(time)));
        self.upcoming = events.find(|(_, lines)| *lines != 0);
    }

    fn raised_at(&self, time: u64) -> u8 {
        let is_active = |time| self.conditions(time) & self.selected != 0;
        let rises = is_active(time) && !is_active(time - ACCESS);
        let ends_picture = self.position(time) == (FIRST_BLANK_LINE, MODE_START);
        (u8::from(rises) * STAT) | (u8::from(ends_picture) * VBLANK)
    }
}
