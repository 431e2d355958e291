//! Why text that starts like a value is none.

use crate::assembly::statement::SymbolId;
use crate::assembly::syntax::Refusal;

/// A reason for a mismatch that says more than a list of what was expected.
#[derive(Clone, Copy)]
pub enum Obstacle {
    Unterminated,
    Unclosed,
    HugeNumber,
    TinyNumber,
    NotOctal,
    NotUtf8,
    DeepNesting,
    LongExpression,
    LoneOperator,
    NotALabel(SymbolId),
    Reserved(SymbolId),
}

impl From<Refusal> for Option<Obstacle> {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Different => None,
            Refusal::Unterminated => Some(Obstacle::Unterminated),
            Refusal::HugeNumber => Some(Obstacle::HugeNumber),
            Refusal::NotOctal => Some(Obstacle::NotOctal),
            Refusal::NotUtf8 => Some(Obstacle::NotUtf8),
        }
    }
}
