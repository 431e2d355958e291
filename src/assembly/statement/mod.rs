//! Statements as the parser gives them and the layout takes them.
//!
//! A statement that gives bytes is a list of candidates, of which the layout chooses one. A candidate
//! is a sequence of chunks, one for each instruction or datum, and a chunk holds values and references.

mod anchor;
mod candidate;
mod chunk;
mod directive;
mod expression;
mod locals;
mod range;
mod reference;
mod rejection;
mod symbols;
mod value;

pub use anchor::{Anchor, Size};
pub use candidate::{Candidate, CandidateList, Candidates};
pub use chunk::{Chunk, Purpose};
pub use directive::{Assertion, Condition, Declaration, Flow, Parameter, Placement};
pub use expression::{Expression, SymbolId, Term};
pub use range::{OutOfRange, explain_ranges};
pub use reference::{Environment, LabelUsage, Reference, slot_size};
pub use rejection::{NEEDS_PARENTHESES, Rejection, explain_no_value};
pub use symbols::{Definition, NameKind, NoValue, Symbol, Symbols};
pub use value::Value;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

/// A parsed line. Each `position` is that of the operand that an error would be about.
pub enum Statement<'t> {
    /// An instruction or an alias.
    Code(Candidates<'t>),
    /// The items of one of the machine's data directives.
    Data(Vec<Candidates<'t>>),
    /// `.insn`
    RawInstruction(Vec<u8>),
    /// `.databytes`
    RawData(Vec<u8>),
    /// `.framing`
    Framing(Vec<u8>),
    CodeSection,
    DataSection,
    /// The machine's own directive for the label at which the run begins.
    Start {
        label: SymbolId,
        forgiving: bool,
        position: usize,
    },
    /// `.entry`
    Entry {
        address: Expression,
        position: usize,
    },
    /// `.equ`
    Constant {
        name: SymbolId,
        value: Expression,
        position: usize,
    },
    /// `.pool` or `.pooltext`
    PoolItem {
        pool: usize,
        item: String,
        position: usize,
    },
    Title(String),
    Placement(Box<Placement>),
    Declaration(Box<Declaration>),
    Flow(Box<Flow>),
    /// A directive that has no effect.
    Nothing,
}

impl From<Placement> for Statement<'_> {
    fn from(placement: Placement) -> Self {
        Self::Placement(Box::new(placement))
    }
}

impl From<Declaration> for Statement<'_> {
    fn from(declaration: Declaration) -> Self {
        Self::Declaration(Box::new(declaration))
    }
}

impl From<Flow> for Statement<'_> {
    fn from(flow: Flow) -> Self {
        Self::Flow(Box::new(flow))
    }
}
