//! Decodes a file from whatever encoding an editor saved it in.

use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::TextEncoding;

/// Text with no byte-order mark, whose lines all end in a line feed.
#[derive(Clone, Debug, Default)]
pub struct DecodedText {
    pub text: String,
    /// The offsets in `text` of each U+FFFD that stands for bytes that did not decode.
    pub replaced: Vec<u32>,
}

impl DecodedText {
    /// Appends a run of text that does not end between a CR and its LF.
    pub fn push_text(&mut self, mut run: &str) {
        while let Some((line, rest)) = run.split_once('\r') {
            self.text.push_str(line);
            self.text.push('\n');
            run = rest.strip_prefix('\n').unwrap_or(rest);
        }
        self.text.push_str(run);
    }

    fn push_replacement(&mut self) {
        self.replaced.push(self.text.len() as u32);
        self.text.push(char::REPLACEMENT_CHARACTER);
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
pub fn decode_text(bytes: &[u8]) -> DecodedText {
    let (encoding, mark) = TextEncoding::of(bytes);
    let bytes = &bytes[mark..];
    match encoding {
        TextEncoding::Bytes => decode_utf8(bytes),
        TextEncoding::Utf16Little => decode_utf16(bytes, u16::from_le_bytes),
        TextEncoding::Utf16Big => decode_utf16(bytes, u16::from_be_bytes),
    }
}

fn decode_utf8(bytes: &[u8]) -> DecodedText {
    let mut decoded = DecodedText::default();
    for chunk in bytes.utf8_chunks() {
        decoded.push_text(chunk.valid());
        if !chunk.invalid().is_empty() {
            decoded.push_replacement();
        }
    }
    decoded
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> DecodedText {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut decoded = DecodedText::default();
    let mut run = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        if let Ok(character) = character {
            run.push(character);
        } else {
            decoded.push_text(&run);
            decoded.push_replacement();
            run.clear();
        }
    }
    decoded.push_text(&run);
    if !odd_byte.is_empty() {
        decoded.push_replacement();
    }
    decoded
}
