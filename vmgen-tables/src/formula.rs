//! The operators and functions of the assembler's expressions.

use crate::{BinaryOperator, List, Text};

/// A function of one integer, which the assembler's expressions may call.
#[derive(Clone, Debug)]
pub struct Formula {
    /// What stands before the parenthesis.
    pub name: Text,
    /// Its value, in postfix order.
    pub terms: List<FormulaTerm>,
}

/// A part of a formula.
#[derive(Clone, Copy, Debug)]
pub enum FormulaTerm {
    /// The argument with this index.
    Argument(usize),
    /// This number.
    Number(i128),
    /// An operation on the two values before it. A truth is 1 or 0.
    Binary(BinaryOperator),
}

/// An operator that stands between two operands in the assembler's expressions.
#[derive(Clone, Debug)]
pub struct Infix {
    /// How it is written.
    pub symbol: Text,
    /// How tightly it binds. The highest binds first.
    pub precedence: u8,
    /// What it computes.
    pub meaning: InfixMeaning,
}

/// What an [`Infix`] computes.
#[derive(Clone, Debug)]
pub enum InfixMeaning {
    /// What this operator does.
    BuiltIn(BinaryOperator),
    /// A formula of two arguments, in postfix order.
    Formula(List<FormulaTerm>),
}

/// Whether the symbol of an operator may hold this character.
#[inline]
pub fn is_operator_character(character: char) -> bool {
    matches!(
        character,
        '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '~' | '!' | '<' | '>' | '='
    )
}
