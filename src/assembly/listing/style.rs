//! The kinds of listing, from the most readable to the most literal.

/// How much of a machine's own syntax a listing uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// As much as possible.
    Natural,
    /// No line's length depends on a label. This is for long jumps that are out of reach only
    /// because the others are long: each line is right, but the assembler would shorten them all.
    FixedLengths,
    /// Every instruction is given as bytes.
    Raw,
}
