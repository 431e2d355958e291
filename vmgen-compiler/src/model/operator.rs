//! The operators of the semantics language.

pub use vmgen_tables::BinaryOperator;

/// An operator before one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    /// `-`
    Negate,
    /// `!`
    Invert,
    /// `not`
    Not,
}
