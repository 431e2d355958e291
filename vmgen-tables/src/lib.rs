//! A machine's encodings and assembly syntax, as plain data.
//!
//! The compiler builds these tables from a spec, and one assembler in the runtime reads them for
//! every machine. Lists are [`Cow`]s so that generated code can hold them in a `static`, while a
//! spec that is loaded at run time owns them.
//!
//! This crate is internal to vmgen, and changes with it.

#![no_std]

extern crate alloc;

mod built_in;
mod encoding;
mod escapes;
mod formula;
mod hardware;
mod index;
mod operator;
mod syntax;
mod text_encoding;
mod words;

pub use alloc::borrow::Cow;

pub use built_in::BuiltIn;
pub use encoding::*;
pub use escapes::Escapes;
pub use formula::*;
pub use hardware::*;
pub use index::*;
pub use operator::BinaryOperator;
pub use syntax::*;
pub use text_encoding::TextEncoding;
pub use words::*;

/// A list that is either static or owned.
pub type List<T> = Cow<'static, [T]>;

/// A string that is either static or owned.
pub type Text = Cow<'static, str>;

/// Everything that assembling, encoding and decoding need to know about a machine.
#[derive(Clone, Debug)]
pub struct Tables {
    /// The machine's name, as recorded in its bytecode files.
    pub machine: Text,
    /// Its State table and the structs in that, a line for each, as recorded in its snapshots.
    pub state: List<Text>,
    /// How code and data are laid out.
    pub layout: Layout,
    /// The lexical rules of its assembly language.
    pub dialect: Dialect,
    /// The ways to write a value.
    pub tokens: List<Token>,
    /// The pools of a program, in the order in which its image holds them.
    pub pools: List<Pool>,
    /// The kinds of operand.
    pub operands: List<Operand>,
    /// The instructions, in the spec's order.
    pub rows: List<Row>,
    /// Every spelling of every mnemonic, in the spec's order.
    pub mnemonics: List<Mnemonic>,
    /// The pseudo-instructions.
    pub aliases: List<Alias>,
    /// The functions that expressions may call.
    pub formulas: List<Formula>,
    /// The directives.
    pub directives: List<Directive>,
    /// Quick ways into the rest.
    pub index: Index,
}
