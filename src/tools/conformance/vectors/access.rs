//! The reads and writes of a bus, and how two lists of them differ.

use std::string::{String, ToString};
use std::{fmt, format};

/// A read or a write. A vector may leave its address or its byte open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Access {
    pub is_write: bool,
    pub address: Option<u32>,
    pub byte: Option<u8>,
}

impl Access {
    fn fits(&self, expected: &Self) -> bool {
        self.is_write == expected.is_write
            && (expected.address.is_none() || self.address == expected.address)
            && (expected.byte.is_none() || self.byte == expected.byte)
    }
}

impl fmt::Display for Access {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.is_write { "a write" } else { "a read" })?;
        if let Some(byte) = self.byte {
            write!(formatter, " of {byte:#04x}")?;
        }
        if let Some(address) = self.address {
            write!(formatter, " at {address:#06x}")?;
        }
        Ok(())
    }
}

/// Describes the first access that is not as expected.
pub(super) fn first_difference(
    found: &[Access],
    expected: impl IntoIterator<Item = Access>,
) -> Option<String> {
    let mut expected = expected.into_iter();
    (0..=found.len()).find_map(|position| {
        let complaint = match (found.get(position), expected.next()) {
            (None, None) => return None,
            (Some(found), Some(expected)) if found.fits(&expected) => return None,
            (Some(found), Some(expected)) => format!("{found}, not {expected}"),
            (Some(found), None) => found.to_string() + ", which the vector does not have",
            (None, Some(expected)) => format!("missing: {expected}"),
        };
        Some(format!("access {} is {complaint}", position + 1))
    })
}
