//! Fields, opcodes and the encodings of operands.

mod opcode;
mod overlap;
mod overrides;
mod shape;
mod variables;

pub(super) use opcode::Opcode;
pub(super) use variables::ModeEncoding;

use super::Checker;
use super::names::identifier;
use crate::diagnostic::{Result, error};
use crate::document::{Column, TableRow};
use crate::model::tables::{Pattern, Segment};
use crate::syntax;
use crate::syntax::ast::{BitRun, Integer};

/// Named bits of the instruction word.
#[derive(Clone)]
pub(super) struct WordField {
    /// Where the bits of a value go, for variable 0.
    segments: Vec<Segment>,
    /// The width of a value, with its unstored bits.
    bits: u8,
    zero_bits: u8,
}

/// A number whose lowest `width` bits are set.
fn ones(width: u8) -> u64 {
    u64::MAX.checked_shr(64 - u32::from(width)).unwrap_or(0)
}

pub(super) fn word_mask(segments: &[Segment]) -> u64 {
    let mask = |segment: &Segment| ones(segment.width) << segment.word_bit;
    segments.iter().map(mask).fold(0, |all, mask| all | mask)
}

impl WordField {
    fn whole_word(bytes: u8) -> Self {
        let segment = Segment {
            variable: 0,
            variable_bit: 0,
            word_bit: 0,
            width: bytes * 8,
        };
        WordField {
            segments: vec![segment],
            bits: segment.width,
            zero_bits: 0,
        }
    }

    /// The pattern in which the field has this value.
    fn holding(&self, value: &Integer) -> Result<Pattern> {
        let range = -(1 << (self.bits - 1))..1 << self.bits;
        if !range.contains(&value.value) || value.value as u64 & ones(self.zero_bits) != 0 {
            let message = format!("this does not fit in a field of {} bits", self.bits);
            let digits = value.value.to_string();
            let is_binary = digits.len() >= 4 && digits.chars().all(|digit| digit.is_digit(2));
            let help = if is_binary && digits.len() <= self.bits.into() {
                format!("it is read as decimal; write `0b{digits}` for binary")
            } else {
                "the `word size` setting and the Fields table give a field its width".into()
            };
            return Err(error(value.span, message).help(help));
        }
        let place = |segment: &Segment| {
            (value.value as u64 >> segment.variable_bit & ones(segment.width)) << segment.word_bit
        };
        Ok(Pattern {
            mask: word_mask(&self.segments),
            bits: self
                .segments
                .iter()
                .map(place)
                .fold(0, |all, bits| all | bits),
        })
    }
}

impl Checker {
    pub(super) fn field(&mut self, row: &TableRow) -> Result<()> {
        let name = identifier(&row.cell(Column::Field).required("a name")?)?;
        self.fields.reserve(&name)?;
        let cell = row.cell(Column::Bits);
        let mut runs = Vec::new();
        for item in cell.several("bits")? {
            runs.extend(syntax::bits(&item)?);
        }

        let mut field = WordField {
            segments: Vec::new(),
            bits: 0,
            zero_bits: 0,
        };
        for run in runs.into_iter().rev() {
            match run {
                BitRun::Zero if field.segments.is_empty() => {
                    field.zero_bits += 1;
                    field.bits += 1;
                }
                BitRun::Zero => return Err(error(cell.span, "only the lowest bits can be `zero`")),
                BitRun::Stored { high, low } if low > high || high > 63 => {
                    return Err(error(
                        cell.span,
                        "expected `high:low`, with bits from 63 to 0",
                    ));
                }
                BitRun::Stored { high, low } => {
                    let segment = Segment {
                        variable: 0,
                        variable_bit: field.bits,
                        word_bit: low as u8,
                        width: (high - low + 1) as u8,
                    };
                    if word_mask(&field.segments) & word_mask(&[segment]) != 0 {
                        return Err(error(cell.span, "this field has a bit twice"));
                    }
                    field.bits += segment.width;
                    field.segments.push(segment);
                }
            }
            if field.bits > 64 {
                return Err(error(cell.span, "this field has more than 64 bits"));
            }
        }
        if field.segments.is_empty() {
            return Err(error(cell.span, "this field stores no bits"));
        }
        self.fields.define(&name.text, field);
        Ok(())
    }
}
