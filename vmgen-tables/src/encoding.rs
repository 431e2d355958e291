//! Where an instruction's bits are.

use core::fmt;

use crate::{List, OpcodePart, Piece, Text};

/// The order of the bytes of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// Lowest byte first.
    Little,
    /// Highest byte first.
    Big,
}

/// What a code address counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    /// Each instruction takes one address.
    Instructions,
    /// Each byte takes one address.
    Bytes,
}

impl Addressing {
    /// How many addresses an instruction of this many bytes takes.
    #[inline]
    pub fn extent(self, bytes: usize) -> u64 {
        match self {
            Self::Instructions => 1,
            Self::Bytes => bytes as u64,
        }
    }

    /// An address as people read it: in hexadecimal if it counts bytes.
    pub fn show(self, address: impl Into<i128>) -> ShownAddress {
        ShownAddress(self, address.into())
    }
}

/// The text of an address. It can be padded like a number.
#[derive(Clone, Copy, Debug)]
pub struct ShownAddress(Addressing, i128);

impl fmt::Display for ShownAddress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(Addressing::Instructions, address) => address.fmt(formatter),
            Self(Addressing::Bytes, address) => {
                let digits = alloc::format!("0x{:x}", address.unsigned_abs());
                formatter.pad_integral(address >= 0, "", &digits)
            }
        }
    }
}

/// How code and data are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The byte order of words and appended fields.
    pub byte_order: ByteOrder,
    /// What a code address counts.
    pub addressing: Addressing,
    /// The address of the first instruction.
    pub first_address: u32,
    /// The address of the first data byte.
    pub data_address: u64,
    /// How many data bytes a program may have.
    pub data_capacity: u64,
    /// If the code is loaded into a memory, at the first address: how many bytes it may have.
    pub code_capacity: Option<u64>,
    /// Whether it is loaded through a bus, and then the capacity is that of the bus.
    pub code_is_on_bus: bool,
    /// Whether the data is loaded into a memory that does not hold the code.
    pub data_is_apart: bool,
    /// The processor's number in the header of an ELF file, if the spec gives it.
    pub elf_machine: Option<u16>,
    /// The same for the class of such a file: 32 or 64.
    pub elf_class: Option<u8>,
}

impl Layout {
    /// Whether the code is loaded into a memory that an image can make larger.
    pub fn has_growing_code_memory(&self) -> bool {
        self.code_capacity.is_some() && !self.code_is_on_bus
    }

    /// Whether an assembled program that does not fit makes the memory grow, as an executable does.
    pub fn grows_for_programs(&self) -> bool {
        self.has_growing_code_memory() && self.elf_machine.is_some() && !self.data_is_apart
    }

    /// If the code is loaded into a memory: how many bytes it may have, with or without data.
    pub fn room_for_code(&self, has_data: bool) -> Option<u64> {
        let capacity = self.code_capacity?;
        let gap = self.data_address.checked_sub(self.first_address.into());
        Some(
            gap.filter(|_| has_data)
                .map_or(capacity, |gap| gap.min(capacity)),
        )
    }
}

/// Bits of the instruction word that have a fixed value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    /// Which bits are fixed.
    pub mask: u64,
    /// Their value. It is zero outside the mask.
    pub bits: u64,
}

/// One instruction: a word, followed by what its operands append.
#[derive(Clone, Debug)]
pub struct Row {
    /// The name of its variant in Rust, which no other row has.
    pub name: Text,
    /// The size of its word, from 1 to 8.
    pub word_bytes: u8,
    /// Its opcode.
    pub pattern: Pattern,
    /// The parts of its word, or nothing if the spec writes it as one.
    pub parts: List<OpcodePart>,
    /// The rows that have the bytes which could be either theirs or this row's.
    pub overridden_by: List<usize>,
    /// Its operands, as indices into [`crate::Tables::operands`].
    pub operands: List<usize>,
    /// What the row calls each of them.
    pub operand_names: List<Text>,
    /// What follows the mnemonic. A [`Piece::Slot`] is an index into `operands`.
    pub syntax: List<Piece>,
}

/// A kind of operand.
#[derive(Clone, Debug)]
pub struct Operand {
    /// The first of its names.
    pub name: Text,
    /// Its addressing modes, whose encodings do not overlap.
    pub modes: List<Mode>,
}

/// An addressing mode.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Its spellings, the usual one first. A [`Piece::Slot`] is an index into `variables`.
    /// A variable that a spelling leaves out is zero.
    pub spellings: List<List<Piece>>,
    /// The values that it holds.
    pub variables: List<Variable>,
    /// The bits of the word that select it.
    pub pattern: Pattern,
    /// Where its variables lie in the word.
    pub segments: List<Segment>,
    /// What it appends to the instruction, in order.
    pub appended: List<Appended>,
}

impl Mode {
    /// The first spelling that leaves no variable out.
    pub fn full_spelling(&self) -> &[Piece] {
        let is_full = |spelling: &&List<Piece>| {
            (0..self.variables.len()).all(|index| spelling.contains(&Piece::Slot(index)))
        };
        let spelling = self.spellings.iter().find(is_full);
        spelling.or(self.spellings.first()).map_or(&[], |it| it)
    }
}

/// A run of a variable's bits inside the instruction word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// An index into [`Mode::variables`].
    pub variable: usize,
    /// The run's lowest bit in the variable.
    pub variable_bit: u8,
    /// The run's lowest bit in the word.
    pub word_bit: u8,
    /// The number of bits.
    pub width: u8,
}

/// A field that follows the instruction word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Appended {
    /// A fixed number.
    Constant {
        /// Its size.
        bytes: u8,
        /// Its value.
        value: u64,
    },
    /// An integer in two's complement, or the bits of a float.
    Number {
        /// Its size.
        bytes: u8,
        /// An index into [`Mode::variables`].
        variable: usize,
    },
    /// A length and that many bytes of UTF-8.
    Text {
        /// The size of the length. It is 0 only in data directives, which are never decoded.
        length_bytes: u8,
        /// An index into [`Mode::variables`].
        variable: usize,
    },
}

/// A value that an operand holds.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name in the spec.
    pub name: Text,
    /// Which values it takes.
    pub domain: Domain,
    /// How it is written.
    pub notation: Notation,
    /// Whether it names a place in the code, so that a listing should give it a label.
    pub names_code: bool,
}

impl Variable {
    /// Whether it can be negative, so that a `-` may stand for a `+` before it.
    pub fn is_displacement(&self) -> bool {
        matches!(self.domain, Domain::Integer(domain) if domain.min < 0)
    }
}

/// The values that a variable takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// An integer; a `bool` is one from 0 to 1.
    Integer(IntegerDomain),
    /// Any 32-bit float.
    Float32,
    /// Any 64-bit float.
    Float64,
    /// Any string.
    Text,
    /// The name of the label that the instruction defines. It is not encoded.
    Definition,
}

/// A range of integers, and how they are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntegerDomain {
    /// The lowest value.
    pub min: i128,
    /// The highest value.
    pub max: i128,
    /// How many bits the encoding has, unstored low ones included.
    pub bits: u8,
    /// How many low bits are always zero, and not stored.
    pub zero_bits: u8,
    /// Whether the highest of `bits` is a sign.
    pub signed: bool,
    /// Whether `0xFF..` may stand for the negative number with those bits.
    pub takes_bit_pattern: bool,
}

/// How a variable is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// As the token with this index.
    Token(usize),
    /// As an item of the pool with this index. The variable holds the item's index.
    Pool(usize),
}
