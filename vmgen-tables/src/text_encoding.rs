//! How a text file is encoded. Specs and programs are told apart in the same way.

/// What a text file's characters are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEncoding {
    /// UTF-8, or some code page.
    Bytes,
    /// UTF-16, with the low byte first.
    Utf16Little,
    /// UTF-16, with the high byte first.
    Utf16Big,
}

impl TextEncoding {
    /// A file's encoding, and the length of its byte-order mark.
    pub fn of(bytes: &[u8]) -> (Self, usize) {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Bytes, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16Little, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Big, 2),
            _ if looks_like_utf16(bytes, u16::from_le_bytes) => (Self::Utf16Little, 0),
            _ if looks_like_utf16(bytes, u16::from_be_bytes) => (Self::Utf16Big, 0),
            _ => (Self::Bytes, 0),
        }
    }
}

/// Source text has much ASCII in any language, and in UTF-8 no ASCII comes with a zero byte.
fn looks_like_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, _) = bytes.as_chunks();
    let sample = pairs.iter().take(4096).copied().map(unit);
    let ascii = sample.clone().filter(|unit| (1..0x80).contains(unit));
    !sample.clone().any(|unit| unit == 0) && ascii.count() * 4 > sample.len()
}
