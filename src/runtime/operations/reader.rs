//! The bytes of an instruction, as a generated decoder takes them.

use alloc::string::String;

use vmgen_tables::Tables;

use crate::DecodeError;
use crate::assembly::overriding_row;

/// Decodes one row's instruction, given its word and what follows.
pub type RowDecoder<T> = fn(u64, &mut Reader<'_>) -> Option<T>;

/// A position in the bytes that are being decoded.
#[derive(Debug)]
pub struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
    is_big_endian: bool,
}

impl<'a> Reader<'a> {
    /// A reader at the start of an instruction.
    #[inline]
    pub fn new(bytes: &'a [u8], is_big_endian: bool) -> Self {
        Self {
            bytes,
            offset: 0,
            is_big_endian,
        }
    }

    /// Tries to read something, and goes back if that fails.
    #[inline]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let offset = self.offset;
        let result = read(self);
        if result.is_none() {
            self.offset = offset;
        }
        result
    }

    /// Another reader, at an offset among the bytes that have been read.
    #[inline]
    #[must_use]
    pub fn at(&self, offset: usize) -> Self {
        let offset = offset.min(self.offset);
        Self { offset, ..*self }
    }

    /// Whether the bytes that have been read belong to a row that overrides this one.
    #[inline]
    pub fn is_overridden(&self, row: usize, tables: &Tables) -> bool {
        overriding_row(tables, &tables.rows[row], &self.bytes[..self.offset]).is_some()
    }

    /// Reads an unsigned number of up to 8 bytes.
    #[inline]
    pub fn number(&mut self, size: usize) -> Option<u64> {
        let is_big_endian = self.is_big_endian;
        let bytes = self.take(size)?.iter();
        let shift_in = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        Some(if is_big_endian {
            bytes.fold(0, shift_in)
        } else {
            bytes.rfold(0, shift_in)
        })
    }

    /// Reads a length of this size, and then that many bytes of UTF-8.
    pub fn text(&mut self, length_size: usize) -> Option<String> {
        let length = self.number(length_size)?.try_into().unwrap_or(usize::MAX);
        str::from_utf8(self.take(length)?).ok().map(String::from)
    }

    /// The instruction with its length, or why there is none.
    #[inline]
    pub fn finish<T>(
        self,
        instruction: Option<T>,
        tables: &Tables,
    ) -> Result<(T, usize), DecodeError> {
        match instruction {
            Some(instruction) => Ok((instruction, self.offset)),
            None => Err(DecodeError::new(tables, self.bytes)),
        }
    }

    #[inline]
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken = self.bytes[self.offset..].get(..count)?;
        self.offset += count;
        Some(taken)
    }
}
