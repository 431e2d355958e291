//! Sizes, and points in a section whose addresses are not known yet.

use core::ops::Add;

use vmgen_tables::Addressing;

/// How much room something takes. Sizes are ordered by their bytes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub bytes: usize,
    pub instructions: usize,
}

impl Size {
    pub fn in_addresses(self, addressing: Addressing) -> i128 {
        match addressing {
            Addressing::Instructions => self.instructions as i128,
            Addressing::Bytes => self.bytes as i128,
        }
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.saturating_add(other.bytes),
            instructions: self.instructions + other.instructions,
        }
    }
}

/// A point between two statements of a block. It stays valid when earlier statements grow.
#[derive(Clone, Copy)]
pub struct Anchor {
    /// The size of the statements before it that are already encoded.
    pub fixed: Size,
    /// How many statements before it wait for the values of labels.
    pub pending: u32,
    /// The index of the block that it is in.
    pub block: u32,
}

impl Anchor {
    pub fn advanced(self, size: Size) -> Self {
        Self {
            fixed: self.fixed + size,
            ..self
        }
    }
}
