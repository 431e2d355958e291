//! The sound registers. They keep what is written, and no channel ever plays.

const FIRST_ADDRESS: u16 = 0xFF10;

/// The position of NR52, whose top bit turns on the registers before it.
const POWER: usize = 0x16;

/// The bits that read as 1, up to the wave RAM.
const UNREADABLE: [u8; 0x20] = [
    0x80, 0x3F, 0x00, 0xFF, 0xBF, 0xFF, 0x3F, 0x00, 0xFF, 0xBF, 0x7F, 0xFF, 0x9F, 0xFF, 0xBF, 0xFF,
    0xFF, 0x00, 0x00, 0xBF, 0x00, 0x00, 0x70, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF,
];

#[derive(Clone, Debug)]
pub(super) struct Sound([u8; 0x30]);

impl Default for Sound {
    /// As the boot ROM's chime leaves them.
    fn default() -> Self {
        let mut registers = [0; 0x30];
        registers[0x01..=0x02].copy_from_slice(&[0x80, 0xF3]);
        registers[0x14..=POWER].copy_from_slice(&[0x77, 0xF3, 0x80]);
        Self(registers)
    }
}

impl Sound {
    pub fn read(&self, at: u16) -> u8 {
        let position = usize::from(at - FIRST_ADDRESS);
        self.0[position] | UNREADABLE.get(position).unwrap_or(&0)
    }

    pub fn write(&mut self, at: u16, value: u8) {
        match usize::from(at - FIRST_ADDRESS) {
            POWER if value < 0x80 => self.0[..=POWER].fill(0),
            POWER => self.0[POWER] = 0x80,
            ..POWER if self.0[POWER] == 0 => {}
            position => self.0[position] = value,
        }
    }
}
