//! Arithmetic that the assembler does.

use crate::{List, Text};

/// A function of one integer, which the assembler's expressions may call.
#[derive(Clone, Debug)]
pub struct Formula {
    /// What stands before the parenthesis.
    pub name: Text,
    /// Its value, in postfix order.
    pub steps: List<FormulaStep>,
}

/// A part of a formula.
#[derive(Clone, Copy, Debug)]
pub enum FormulaStep {
    /// The formula's argument.
    Argument,
    /// This number.
    Number(i128),
    /// An operation on the two values before it.
    Binary(Binary),
}

/// An operation on two integers. A truth is 1 or 0.
#[derive(Clone, Copy, Debug)]
pub enum Binary {
    /// `||`
    Or,
    /// `&&`
    And,
    /// `|`
    BitOr,
    /// `^`
    BitXor,
    /// `&`
    BitAnd,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `<<`
    ShiftLeft,
    /// `>>`
    ShiftRight,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
}
