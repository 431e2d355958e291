//! From assembly text to statements.
//!
//! There is no tokenizer, since machines disagree on what a token is. The parser finds a
//! statement's mnemonic, and matches each form that the tables list for it against the characters.

mod alias;
mod cursor;
mod directive;
mod expression;
mod keywords;
mod matcher;
mod mismatch;
mod scan;
mod statement;
mod token;
mod vocabulary;
mod warnings;

pub(super) use cursor::{Cursor, Passage};
pub(super) use mismatch::outline;
pub(super) use scan::scan_text;
pub(super) use statement::{Parser, Statement};
pub(super) use token::{integer_in, label_usage, reads_as_value};
pub(super) use vocabulary::{BuiltIn, Vocabulary};
pub(super) use warnings::needless_escape;
