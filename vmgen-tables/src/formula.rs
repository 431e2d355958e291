//! The operators and functions of the assembler's expressions.

use crate::{BinaryOperator, List, Text};

/// A function of one integer, which the assembler's expressions may call.
#[derive(Clone, Debug)]
pub struct Formula {
    /// What stands before the parenthesis.
    pub name: Text,
    /// Its value, in postfix order. A second argument is the address of the statement.
    pub terms: List<FormulaTerm>,
    /// Whether it is an operator that stands before its argument, and needs no parentheses.
    pub is_prefix: bool,
    /// The index of another formula. The source then gives the address of a statement that calls
    /// that one, and both arguments are taken from there.
    pub partner: Option<usize>,
}

impl Formula {
    /// Whether its value depends on the address of the statement that calls it.
    pub fn needs_address(&self) -> bool {
        let is_address = |term: &FormulaTerm| matches!(term, FormulaTerm::Argument(1));
        self.partner.is_none() && self.terms.iter().any(is_address)
    }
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
