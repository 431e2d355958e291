//! How reports write an address.

use core::fmt;

use vmgen_tables::Addressing;

/// An address for a person to read: hexadecimal if it counts bytes, and otherwise decimal. It is
/// wide, since a guest may compute one that is out of any range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Address(i128, Addressing);

impl Address {
    pub fn new(address: impl Into<i128>, addressing: Addressing) -> Self {
        Self(address.into(), addressing)
    }

    /// An address in a memory, which always counts bytes.
    pub fn in_memory(address: impl Into<i128>) -> Self {
        Self::new(address, Addressing::Bytes)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(address, Addressing::Instructions) => write!(formatter, "{address}"),
            Self(address @ 0.., Addressing::Bytes) => write!(formatter, "{address:#x}"),
            Self(address, Addressing::Bytes) => write!(formatter, "-{:#x}", address.unsigned_abs()),
        }
    }
}
