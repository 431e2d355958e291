//! Reading a ROM file, whose header says what else is on the cartridge.

use std::ops::Range;

use crate::sm83::State;

const LOGO: Range<usize> = 0x104..0x134;
const KIND: usize = 0x147;
const ROM_SIZE: usize = 0x148;
const RAM_SIZE: usize = 0x149;
const CHECKSUM: usize = 0x14D;
const HEADER_END: usize = 0x150;

const SMALLEST_ROM: usize = 32 << 10;

/// The size of each of the four games on a cartridge of several.
const GAME_BYTES: usize = 256 << 10;

/// A ROM, with no mapper or with an MBC1.
#[derive(Clone, Debug)]
pub struct Cartridge {
    rom: Vec<u8>,
    has_mapper: bool,
    save_banks: u8,
}

/// Why a file is not a cartridge that this console can run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadRom {
    /// It has this many bytes, and so no whole header.
    #[error("this is not a Game Boy ROM: it has {0} bytes, and a header alone takes {HEADER_END}")]
    NoHeader(usize),
    /// It has more than [`Cartridge::MOST_BYTES`].
    #[error("the file is larger than the 2 MiB that an MBC1 can address")]
    TooLarge,
    /// Its header names another mapper.
    #[error("the cartridge type is {0:#04x}, and only plain and MBC1 cartridges are supported")]
    Mapper(u8),
    /// Its header has this code for the size of the ROM.
    #[error("the header's ROM size, {0:#04x}, is none that an MBC1 can address")]
    RomSize(u8),
    /// Its header has this code for the size of the RAM.
    #[error("the header's RAM size, {0:#04x}, is none that an MBC1 can address")]
    RamSize(u8),
    /// It is shorter than its header says.
    #[error("the ROM is cut short: it has {found} bytes, and its header says {declared}")]
    Truncated {
        /// The size of the file.
        found: usize,
        /// The size in the header.
        declared: usize,
    },
}

impl Cartridge {
    /// The size of the largest ROM.
    pub const MOST_BYTES: usize = 2 << 20;

    /// The cartridge that a file's bytes came from.
    ///
    /// # Errors
    ///
    /// If they are damaged, or need other hardware.
    pub fn new(mut rom: Vec<u8>) -> Result<Self, BadRom> {
        let found = rom.len();
        if found < HEADER_END {
            return Err(BadRom::NoHeader(found));
        }
        let (has_mapper, has_ram) = match rom[KIND] {
            0x00 => (false, false),
            0x01 => (true, false),
            0x02 | 0x03 => (true, true),
            0x08 | 0x09 => (false, true),
            kind => return Err(BadRom::Mapper(kind)),
        };
        let declared = match rom[ROM_SIZE] {
            code @ 0..=6 => SMALLEST_ROM << code,
            code => return Err(BadRom::RomSize(code)),
        };
        let save_banks = match rom[RAM_SIZE] {
            _ if !has_ram => 0,
            // Some headers name a cartridge with RAM, and leave its size at 0.
            0..=2 => 1,
            3 => 4,
            code => return Err(BadRom::RamSize(code)),
        };
        if found > Self::MOST_BYTES {
            return Err(BadRom::TooLarge);
        }
        if found < declared {
            return Err(BadRom::Truncated { found, declared });
        }
        rom.resize(found.next_power_of_two(), 0xFF);
        Ok(Self {
            rom,
            has_mapper,
            save_banks,
        })
    }

    /// Whether the header's checksum is right. A real console starts no other cartridge.
    pub fn has_valid_checksum(&self) -> bool {
        let bytes = self.rom[LOGO.end..CHECKSUM].iter();
        bytes.fold(0u8, |sum, byte| sum.wrapping_add(!byte)) == self.rom[CHECKSUM]
    }

    /// No header tells of this wiring, but the second game has a logo of its own.
    fn has_several_games(&self) -> bool {
        let logo = &self.rom[LOGO];
        self.rom.len() == 4 * GAME_BYTES
            && logo.iter().any(|byte| *byte != logo[0])
            && self.rom[GAME_BYTES..][LOGO] == *logo
    }

    pub(crate) fn insert(self, state: &mut State) {
        state.has_mapper = self.has_mapper;
        state.low_lines = if self.has_several_games() { 4 } else { 5 };
        state.save_enabled = !self.has_mapper;
        state.save_banks = self.save_banks;
        state.save.fill(0xFF);
        state.rom = self.rom;
    }
}
