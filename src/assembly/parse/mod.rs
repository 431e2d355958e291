//! From assembly text to statements.
//!
//! There is no tokenizer, since machines disagree on what a token is. The parser finds a
//! statement's mnemonic, and matches each form that the tables list for it against the characters.

mod alias;
mod argument;
mod directive;
mod expression;
mod general;
mod lookalikes;
mod matcher;
mod matches;
mod mismatch;
mod obstacle;
mod parser;
mod vocabulary;
mod warnings;

pub use lookalikes::{blame_lookalike, typographic_quote};
pub use parser::Parser;
pub use vocabulary::Vocabulary;
pub use warnings::needless_escape;
