//! Reserved space and alignment, and amounts that depend on the layout.

use alloc::vec::Vec;
use core::iter;

use smallvec::SmallVec;

use crate::assembly::image::ADDRESS_SPACE;
use crate::assembly::statement::{Expression, Symbols};

/// An address or a count that may depend on labels.
pub struct Amount {
    pub expression: Expression,
    pub position: usize,
    /// Its value in the current layout, if it has one.
    pub value: Option<i128>,
}

impl Amount {
    pub fn new(expression: Expression, position: usize) -> Self {
        Self {
            expression,
            position,
            value: None,
        }
    }

    pub(super) fn evaluate(&self, symbols: &Symbols<'_>) -> Option<i128> {
        let value = symbols.evaluate(&self.expression, 0);
        value.ok().map(|it| it.number)
    }
}

/// Bytes that no instruction or datum gives.
pub struct Gap {
    pub size: GapSize,
    pub fill: Fill,
}

/// How many times a gap holds its pattern.
pub enum GapSize {
    Known(i128),
    Computed(Amount),
    /// As many as lead to a multiple of this number.
    Align(u32),
}

/// What a gap holds.
pub enum Fill {
    Pattern(SmallVec<[u8; 8]>),
    /// Instructions that do nothing.
    Padding,
}

impl Gap {
    /// Its bytes at an address. A size that is out of range is refused once the layout is final.
    pub fn bytes_at(&self, address: i128) -> usize {
        let count = match &self.size {
            GapSize::Known(count) => *count,
            GapSize::Computed(amount) => amount.value.unwrap_or(0),
            GapSize::Align(boundary) => (-address).rem_euclid((*boundary).into()),
        };
        let unit = match &self.fill {
            Fill::Pattern(pattern) => pattern.len() as i128,
            Fill::Padding => 1,
        };
        let bytes = count
            .saturating_mul(unit)
            .clamp(0, 2 * i128::from(ADDRESS_SPACE));
        bytes.try_into().unwrap_or(usize::MAX)
    }

    /// Appends its bytes. `padding` holds the spec's instructions for that, the longest first.
    pub fn write(&self, mut bytes: usize, padding: &[Vec<u8>], output: &mut Vec<u8>) {
        let end = output.len() + bytes;
        match &self.fill {
            Fill::Pattern(pattern) if pattern.len() == 1 => output.resize(end, pattern[0]),
            Fill::Pattern(pattern) => output.extend(pattern.iter().cycle().take(bytes)),
            Fill::Padding => {
                // The short ones come first, so that each long one is aligned.
                let mut counts = Vec::new();
                for instruction in padding {
                    counts.push((instruction, bytes / instruction.len()));
                    bytes %= instruction.len();
                }
                output.resize(output.len() + bytes, 0);
                for (instruction, count) in counts.into_iter().rev() {
                    output.extend(iter::repeat_n(instruction, count).flatten());
                }
            }
        }
    }
}
