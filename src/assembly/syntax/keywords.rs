//! Finds a token's keywords in text, without trying each of them.

use alloc::vec::Vec;

use vmgen_tables::{Keyword, Token};

use super::cursor::Cursor;

/// A token's keywords in alphabetical order. Of equal ones, the spec's first comes last.
pub struct Keywords<'t> {
    sorted: Vec<(Key, &'t Keyword)>,
}

/// The first bytes of a text in lower case, as a number that sorts as they do.
type Key = u128;

fn key_of(text: &str) -> Key {
    let padded = || {
        let mut bytes = [0; size_of::<Key>()];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        bytes
    };
    let mut bytes = text.as_bytes().first_chunk().map_or_else(padded, |it| *it);
    bytes.make_ascii_lowercase();
    Key::from_be_bytes(bytes)
}

impl<'t> Keywords<'t> {
    pub fn of(token: &'t Token) -> Self {
        let keywords = token.keywords.iter().rev();
        let mut sorted: Vec<_> = keywords.map(|it| (key_of(&it.text), it)).collect();
        sorted.sort_by_key(|&(key, keyword)| (key, keyword.text.len()));
        Self { sorted }
    }

    /// The value of the longest keyword here that ends well, and the cursor after it.
    #[inline]
    pub fn longest<'a>(
        &self,
        start: Cursor<'a>,
        ends_well: impl Fn(Cursor<'a>) -> bool,
    ) -> Option<(i128, Cursor<'a>)> {
        if self.sorted.is_empty() {
            return None;
        }
        // What a text starts with sorts before it, and the longer the later.
        let here = key_of(start.rest());
        let count = self.sorted.partition_point(|&(key, _)| key <= here);
        let earlier = self.sorted[..count].iter().rev();
        earlier
            .take_while(|(key, _)| key.to_be_bytes()[0] == here.to_be_bytes()[0])
            .filter_map(|(_, it)| Some((it.value, start.operand_literal(&it.text)?)))
            .find(|&(_, end)| ends_well(end))
    }
}
