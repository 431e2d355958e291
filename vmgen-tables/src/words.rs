//! Opcodes of several words.
//!
//! Such an opcode is read and matched as one wide word, in the machine's byte order. A spec's fields
//! count bits differently: over the words as they are written, with the last word lowest.

use crate::{ByteOrder, Row};

/// An item of an opcode that has several, in the order of the bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpcodePart {
    /// A word.
    Word {
        /// Its size.
        bytes: u8,
    },
    /// The fields that an operand would otherwise append.
    Operand {
        /// Their size, which is the same in every mode.
        bytes: u8,
        /// An index into [`Row::operands`].
        position: usize,
    },
}

impl OpcodePart {
    /// Its size.
    pub fn bytes(self) -> u8 {
        let (Self::Word { bytes } | Self::Operand { bytes, .. }) = self;
        bytes
    }
}

/// Where one of an opcode's words lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordPlace {
    /// Its lowest bit in the wide word.
    pub stored_bit: u8,
    /// Its lowest bit as fields count it.
    pub field_bit: u8,
    /// As many low bits as it has.
    pub mask: u64,
}

impl Row {
    /// The words of its opcode, from the last to the first.
    pub fn words(&self, order: ByteOrder) -> impl Iterator<Item = WordPlace> {
        let whole = self.parts.is_empty().then_some(OpcodePart::Word {
            bytes: self.word_bytes,
        });
        let (mut bytes_after, mut field_bytes) = (0, 0);
        let parts = self.parts.iter().rev().copied().chain(whole);
        parts.filter_map(move |part| {
            let stored_byte = match order {
                ByteOrder::Little => self.word_bytes - bytes_after - part.bytes(),
                ByteOrder::Big => bytes_after,
            };
            bytes_after += part.bytes();
            let OpcodePart::Word { bytes } = part else {
                return None;
            };
            field_bytes += bytes;
            Some(WordPlace {
                stored_bit: 8 * stored_byte,
                field_bit: 8 * (field_bytes - bytes),
                mask: u64::MAX >> (64 - 8 * bytes),
            })
        })
    }

    /// The bits of the wide word, as fields count them.
    #[inline]
    pub fn field_bits(&self, order: ByteOrder, stored: u64) -> u64 {
        if self.parts.is_empty() {
            return stored;
        }
        let moved = |word: WordPlace| (stored >> word.stored_bit & word.mask) << word.field_bit;
        self.words(order).map(moved).sum()
    }

    /// The reverse of [`Self::field_bits`].
    #[inline]
    pub fn stored_bits(&self, order: ByteOrder, fields: u64) -> u64 {
        if self.parts.is_empty() {
            return fields;
        }
        let moved = |word: WordPlace| (fields >> word.field_bit & word.mask) << word.stored_bit;
        self.words(order).map(moved).sum()
    }

    /// The offset of an operand's appended fields, if they lie inside the opcode.
    #[inline]
    pub fn inner_offset(&self, operand: usize) -> Option<usize> {
        let mut offset = 0;
        for part in self.parts.iter() {
            if matches!(*part, OpcodePart::Operand { position, .. } if position == operand) {
                return Some(offset);
            }
            offset += usize::from(part.bytes());
        }
        None
    }
}
