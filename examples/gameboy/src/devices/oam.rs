//! The sprites' attributes, and the DMA that fills them.

use std::ops::Range;

use super::ACCESS;

const FIRST_ADDRESS: u16 = 0xFE00;
const BYTES: usize = 160;

#[derive(Clone, Debug)]
pub(super) struct Oam {
    /// The register DMA.
    pub source_page: u8,
    bytes: [u8; BYTES],
    transfer: Range<u64>,
}

impl Default for Oam {
    fn default() -> Self {
        Self {
            source_page: 0xFF,
            bytes: [0; BYTES],
            transfer: 0..0,
        }
    }
}

impl Oam {
    pub fn read(&self, at: u16) -> u8 {
        let byte = self.bytes.get(usize::from(at - FIRST_ADDRESS));
        byte.copied().unwrap_or(0)
    }

    pub fn write(&mut self, at: u16, value: u8) {
        if let Some(byte) = self.bytes.get_mut(usize::from(at - FIRST_ADDRESS)) {
            *byte = value;
        }
    }

    /// The bytes are copied at once, since the processor cannot see them until the transfer ends.
    pub fn start_dma(&mut self, source: &[u8], now: u64) {
        for (byte, new) in self.bytes.iter_mut().zip(source) {
            *byte = *new;
        }
        // One access passes before the first byte, and an earlier transfer goes on through it.
        let first = now + 2 * ACCESS;
        let follows_another = self.is_being_filled(now + ACCESS);
        let start = if follows_another { now } else { first };
        self.transfer = start..first + BYTES as u64 * ACCESS;
    }

    pub fn is_being_filled(&self, now: u64) -> bool {
        self.transfer.contains(&now)
    }
}
