//! Drawing a line of the background from its tiles.

/// The pixels in a line.
pub const WIDTH: usize = 160;

/// The lines of the screen.
pub const HEIGHT: usize = 144;

/// A shade for each pixel, from 0 for white to 3 for black.
pub type Screen = [[u8; WIDTH]; HEIGHT];

pub(super) type VideoRam = [u8; 0x2000];

const SHOWS_BACKGROUND: u8 = 0x01;
const SECOND_MAP: u8 = 0x08;
const UNSIGNED_TILES: u8 = 0x10;

/// The registers that say what a line shows.
#[derive(Clone, Debug)]
pub(super) struct Background {
    /// LCDC
    pub control: u8,
    pub scroll_y: u8,
    pub scroll_x: u8,
    pub palette: u8,
}

impl Background {
    pub fn line(&self, line: u8, video: &VideoRam) -> [u8; WIDTH] {
        if self.control & SHOWS_BACKGROUND == 0 {
            return [self.palette & 3; WIDTH];
        }
        let (x, y) = (self.scroll_x, line.wrapping_add(self.scroll_y));
        let (x, y) = (usize::from(x), usize::from(y));
        let map = match self.control & SECOND_MAP {
            0 => 0x1800,
            _ => 0x1C00,
        };
        let mut tiles = [[0; 8]; WIDTH / 8 + 1];
        for (column, pixels) in (x / 8..).zip(&mut tiles) {
            let row = self.tile_start(video[map + y / 8 * 32 + column % 32]) + y % 8 * 2;
            *pixels = self.shades(video[row], video[row + 1]);
        }
        let mut shown = [0; WIDTH];
        shown.copy_from_slice(&tiles.as_flattened()[x % 8..][..WIDTH]);
        shown
    }

    fn tile_start(&self, number: u8) -> usize {
        match self.control & UNSIGNED_TILES {
            0 if number < 0x80 => 0x1000 + usize::from(number) * 16,
            _ => usize::from(number) * 16,
        }
    }

    /// The eight pixels whose colours have these low and high bits. They go through the palette
    /// together, one bit of their shades at a time.
    fn shades(&self, low: u8, high: u8) -> [u8; 8] {
        let colours = [!high & !low, !high & low, high & !low, high & low];
        let plane = |bit: usize| {
            let kept = |colour: usize| (self.palette >> (2 * colour + bit) & 1).wrapping_neg();
            (0..4).fold(0, |all, colour| all | colours[colour] & kept(colour))
        };
        (spread(plane(1)) << 1 | spread(plane(0))).to_le_bytes()
    }
}

/// A byte of 0 or 1 for each bit, with the top bit in the lowest byte.
fn spread(bits: u8) -> u64 {
    u64::from(bits).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101
}
