//! The four ways to write bytes.

use std::sync::LazyLock;

use data_encoding::Specification;

const LINE_WIDTH: usize = 60;

#[derive(Clone, Copy, Default)]
pub(crate) enum Encoding {
    Base2,
    Base16,
    #[default]
    Base32,
    Base64,
}

/// Indexed by `Encoding`. Base 32 leaves out E, I, O and U.
static CODECS: LazyLock<[data_encoding::Encoding; 4]> = LazyLock::new(|| {
    let alphabets = [
        "01",
        "0123456789ABCDEF",
        "0123456789ABCDFGHJKLMNPQRSTVWXYZ",
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    ];
    alphabets.map(|alphabet| {
        let mut specification = Specification::new();
        specification.symbols.push_str(alphabet);
        specification.check_trailing_bits = false;
        specification
            .encoding()
            .expect("each alphabet is a power of two of distinct symbols")
    })
});

impl Encoding {
    pub(crate) fn named(symbol: &str) -> Option<Self> {
        match symbol {
            "$base2" => Some(Self::Base2),
            "$base16" => Some(Self::Base16),
            "$base32" => Some(Self::Base32),
            "$base64" => Some(Self::Base64),
            _ => None,
        }
    }

    pub(crate) fn encode(self, bytes: &[u8]) -> String {
        let mut digits = CODECS[self as usize].encode(bytes);
        if matches!(self, Self::Base64) {
            digits.push_str(&"=".repeat(digits.len().next_multiple_of(4) - digits.len()));
        }
        digits
    }

    /// Ignores white space, padding, and bits of base 32 or 64 that do not fill a byte.
    pub(crate) fn decode(self, source: &str) -> Option<Vec<u8>> {
        let codec = &CODECS[self as usize];
        let mut digits: Vec<u8> = source
            .bytes()
            .filter(|digit| !digit.is_ascii_whitespace())
            .collect();
        match self {
            Self::Base64 => digits.retain(|digit| *digit != b'='),
            _ => digits.make_ascii_uppercase(),
        }
        let is_unaligned = matches!(self, Self::Base32 | Self::Base64);
        if is_unaligned && codec.decode_len(digits.len()).is_err() {
            codec.decode(&[digits.pop()?; 2]).ok()?;
        }
        codec.decode(&digits).ok()
    }
}

/// The bytes of a tag, whose digits the grammar has checked.
pub(crate) fn tag_bytes(digits: &str) -> Vec<u8> {
    Encoding::Base32.decode(digits).unwrap_or_default()
}

/// Puts digits that do not fit on one line on lines of their own, each `levels` in.
pub(crate) fn wrap(digits: &str, levels: usize) -> String {
    if digits.len() <= LINE_WIDTH {
        return digits.to_owned();
    }
    let newline = format!("\n{}", "    ".repeat(levels));
    let starts = (0..digits.len()).step_by(LINE_WIDTH);
    let lines = starts.map(|start| &digits[start..digits.len().min(start + LINE_WIDTH)]);
    lines
        .flat_map(|line| [&newline, line])
        .chain(["\n"])
        .collect()
}
