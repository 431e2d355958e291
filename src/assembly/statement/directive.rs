//! The statements that place code, declare names, or choose which text is read.

use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{BuiltIn, SectionKind};

use super::expression::{Expression, SymbolId};

/// A statement about where bytes go.
pub enum Placement {
    Origin(Expression),
    Align {
        boundary: Expression,
        is_exponent: bool,
        fill: Option<Expression>,
    },
    /// `count` times the `size` low bytes of `value`.
    Fill {
        count: Expression,
        size: Option<Expression>,
        value: Option<Expression>,
    },
    Section {
        name: String,
        kind: Option<SectionKind>,
        is_pushed: bool,
    },
    PopSection,
    Common {
        name: SymbolId,
        size: Expression,
        alignment: Option<Expression>,
    },
    Run(Expression),
    Memory(Expression),
}

/// A statement about names, or a claim about their values.
pub enum Declaration {
    Variable {
        name: SymbolId,
        value: Expression,
    },
    Global(Vec<SymbolId>),
    Weak(Vec<SymbolId>),
    /// The start of a scope, with the label that comes before it.
    Scope(Option<String>),
    EndScope,
    Assertion(Assertion),
}

/// A value that must not be zero in the final layout.
pub struct Assertion {
    pub condition: Expression,
    pub message: Option<String>,
    pub is_warning: bool,
}

/// A statement that decides which text is read next.
pub enum Flow {
    Include(String),
    IncludeBytes {
        file: String,
        skip: Option<Expression>,
        count: Option<Expression>,
    },
    Macro {
        name: String,
        parameters: Vec<Parameter>,
    },
    Repeat {
        count: Expression,
        counter: Option<String>,
    },
    RepeatEach {
        name: String,
        items: Vec<String>,
    },
    If(Condition),
    ElseIf(Condition),
    Else,
    EndIf,
    ExitMacro,
    /// The end of a macro or a repetition, where none has begun.
    StrayEnd(BuiltIn),
    Error(String),
}

/// A parameter of a macro.
pub struct Parameter {
    pub name: String,
    pub default: String,
    pub is_required: bool,
    /// Whether it takes all the arguments that are left.
    pub takes_rest: bool,
}

/// What decides whether a branch is assembled.
pub enum Condition {
    NotZero(Expression),
    Known(bool),
}
