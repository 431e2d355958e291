//! From bytes to an instruction's fields.

use alloc::vec::Vec;
use core::fmt;

use vmgen_tables::{Appended, ByteOrder, Domain, Mode, Pattern, Row, Tables};

use super::fields::{Atom, Fields};
use super::operands::{count_atoms, low_bits};

const MAX_SHOWN_BYTES: usize = 16;

/// Why bytes are no instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    cause: Cause,
    offset: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    CutOff,
    Unknown(Vec<u8>),
}

impl DecodeError {
    /// Why bytes that do not decode are no instruction of a machine.
    #[cold]
    pub(crate) fn new(tables: &Tables, bytes: &[u8]) -> Self {
        let mut decoder = Decoder::new(tables);
        let mut length = tables.shortest_word();
        let mut is_cut_off = bytes.len() < length;
        for row in tables.rows.iter() {
            let size = usize::from(row.word_bytes);
            let agreeing = agreeing_bytes(row, tables.layout.byte_order, bytes);
            if agreeing == bytes.len() && agreeing < size {
                is_cut_off = true;
            } else if agreeing == size {
                decoder.least_left = bytes.len();
                decoder.row(row, bytes);
                length = length.max(bytes.len() - decoder.least_left);
            } else if agreeing > 0 && fixes_first_byte(row, tables.layout.byte_order) {
                // The first byte is a prefix, so the rest of the word belongs to it.
                length = length.max(size);
            }
        }
        let cause = match is_cut_off || decoder.ran_out {
            true => Cause::CutOff,
            false => Cause::Unknown(bytes[..length.min(bytes.len())].into()),
        };
        Self {
            cause,
            offset: None,
        }
    }

    /// The same error, for an instruction at this offset in the code.
    #[doc(hidden)]
    #[must_use]
    pub fn at(mut self, offset: usize) -> Self {
        self.offset = Some(offset);
        self
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::CutOff => formatter.write_str("an instruction is cut off")?,
            Cause::Unknown(bytes) => {
                formatter.write_str("no instruction is encoded as")?;
                for byte in bytes.iter().take(MAX_SHOWN_BYTES) {
                    write!(formatter, " {byte:02x}")?;
                }
                if bytes.len() > MAX_SHOWN_BYTES {
                    formatter.write_str(" ...")?;
                }
            }
        }
        match self.offset {
            Some(offset) => write!(formatter, " at byte {offset:#x} of the code"),
            None => Ok(()),
        }
    }
}

impl core::error::Error for DecodeError {}

/// The instruction at the start of the bytes, and its length.
pub fn decode(tables: &Tables, bytes: &[u8]) -> Result<(Fields, usize), DecodeError> {
    let mut decoder = Decoder::new(tables);
    for group in tables.index.opcodes.iter() {
        let Some((word, _)) = decoder.number(bytes, group.word_bytes) else {
            break;
        };
        for row in tables.rows_for(group, word) {
            if let Some(length) = decoder.row(&tables.rows[row], bytes)
                && overriding_row(tables, &tables.rows[row], &bytes[..length]).is_none()
            {
                let (modes, atoms) = (decoder.modes, decoder.atoms);
                return Ok((Fields { row, modes, atoms }, length));
            }
        }
    }
    Err(DecodeError::new(tables, bytes))
}

/// The row that overrides one whose instruction has just these bytes.
///
/// A longer row wins if it could start with them, so what follows an instruction never changes it.
pub fn overriding_row(tables: &Tables, row: &Row, bytes: &[u8]) -> Option<usize> {
    row.overridden_by.iter().copied().find(|&winner| {
        let winner = &tables.rows[winner];
        let known = bytes.len().min(winner.word_bytes.into());
        let mut decoder = Decoder::new(tables);
        agreeing_bytes(winner, tables.layout.byte_order, bytes) == known
            && (decoder.row(winner, bytes).is_some() || decoder.ran_out)
    })
}

fn matches(pattern: Pattern, word: u64) -> bool {
    word & pattern.mask == pattern.bits
}

/// The part of a row's opcode that lies in the byte at this offset.
fn byte_pattern(row: &Row, order: ByteOrder, offset: u8) -> Pattern {
    let shift = match order {
        ByteOrder::Little => 8 * offset,
        ByteOrder::Big => 8 * (row.word_bytes - 1 - offset),
    };
    Pattern {
        mask: row.pattern.mask >> shift & 0xFF,
        bits: row.pattern.bits >> shift & 0xFF,
    }
}

/// How many of the first bytes agree with a row's opcode.
fn agreeing_bytes(row: &Row, order: ByteOrder, bytes: &[u8]) -> usize {
    let pairs = (0..row.word_bytes).zip(bytes);
    pairs
        .take_while(|&(offset, &byte)| matches(byte_pattern(row, order, offset), byte.into()))
        .count()
}

fn fixes_first_byte(row: &Row, order: ByteOrder) -> bool {
    byte_pattern(row, order, 0).mask != 0
}

/// Its methods give the bytes that follow what they have read.
struct Decoder<'t> {
    tables: &'t Tables,
    modes: Vec<usize>,
    atoms: Vec<Atom>,
    /// Whether some form might have matched, had there been more bytes.
    ran_out: bool,
    /// The fewest bytes that any attempt has left unread.
    least_left: usize,
}

impl<'t> Decoder<'t> {
    fn new(tables: &'t Tables) -> Self {
        Self {
            tables,
            modes: Vec::new(),
            atoms: Vec::new(),
            ran_out: false,
            least_left: usize::MAX,
        }
    }

    /// Reads the operands of a row whose opcode the bytes have, and gives the instruction's length.
    fn row(&mut self, row: &Row, bytes: &[u8]) -> Option<usize> {
        self.modes.clear();
        self.atoms.clear();
        let (word, mut rest) = self.number(bytes, row.word_bytes)?;
        let word = row.field_bits(self.tables.layout.byte_order, word);
        for (position, &kind) in row.operands.iter().enumerate() {
            match row.inner_offset(position) {
                Some(offset) => _ = self.operand(kind, word, &bytes[offset..])?,
                None => rest = self.operand(kind, word, rest)?,
            }
        }
        Some(bytes.len() - rest.len())
    }

    /// No two modes of an operand overlap, so the first that fits is the only one.
    fn operand<'b>(&mut self, kind: usize, word: u64, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let atom_count = self.atoms.len();
        for (index, mode) in self.tables.operands[kind].modes.iter().enumerate() {
            if matches(mode.pattern, word)
                && let Some(rest) = self.mode(mode, word, bytes)
            {
                self.modes.push(index);
                return Some(rest);
            }
            self.atoms.truncate(atom_count);
        }
        None
    }

    fn mode<'b>(&mut self, mode: &Mode, word: u64, mut bytes: &'b [u8]) -> Option<&'b [u8]> {
        let first_atom = self.atoms.len();
        let atom_of = |variable: usize| first_atom + count_atoms(&mode.variables[..variable]);
        self.atoms
            .resize(atom_of(mode.variables.len()), Atom::Number(0));
        for segment in mode.segments.iter() {
            let run = word.unbounded_shr(segment.word_bit.into()) & low_bits(segment.width);
            if let Atom::Number(bits) = self.atoms.get_mut(atom_of(segment.variable))? {
                *bits |= i128::from(run.unbounded_shl(segment.variable_bit.into()));
            }
        }
        for appended in mode.appended.iter() {
            let (Appended::Constant { bytes: size, .. }
            | Appended::Number { bytes: size, .. }
            | Appended::Text {
                length_bytes: size, ..
            }) = *appended;
            let number;
            (number, bytes) = self.number(bytes, size)?;
            let (variable, atom) = match *appended {
                Appended::Constant { value, .. } if value & low_bits(size * 8) == number => {
                    continue;
                }
                Appended::Constant { .. } => return None,
                Appended::Number { variable, .. } => (variable, Atom::Number(number.into())),
                Appended::Text { variable, .. } => {
                    let text;
                    (text, bytes) = self.split(bytes, number)?;
                    (variable, Atom::Text(str::from_utf8(text).ok()?.into()))
                }
            };
            *self.atoms.get_mut(atom_of(variable))? = atom;
        }
        for (index, variable) in mode.variables.iter().enumerate() {
            if let Domain::Integer(domain) = variable.domain
                && let Atom::Number(value) = &mut self.atoms[atom_of(index)]
            {
                let highest = i128::from(low_bits(domain.bits));
                if domain.signed && *value > highest / 2 {
                    *value -= highest + 1;
                }
                if *value < domain.min || *value > domain.max {
                    return None;
                }
            }
        }
        Some(bytes)
    }

    fn number<'b>(&mut self, bytes: &'b [u8], size: u8) -> Option<(u64, &'b [u8])> {
        let (field, rest) = self.split(bytes, size.into())?;
        let shift_in = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        let number = match self.tables.layout.byte_order {
            ByteOrder::Little => field.iter().rfold(0, shift_in),
            ByteOrder::Big => field.iter().fold(0, shift_in),
        };
        Some((number, rest))
    }

    fn split<'b>(&mut self, bytes: &'b [u8], count: u64) -> Option<(&'b [u8], &'b [u8])> {
        let halves = bytes.split_at_checked(usize::try_from(count).unwrap_or(usize::MAX));
        match halves {
            Some((_, rest)) => self.least_left = self.least_left.min(rest.len()),
            None => self.ran_out = true,
        }
        halves
    }
}
