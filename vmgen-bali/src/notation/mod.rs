//! Bali Document Notation: reading it, and printing components in its canonical form.

mod grammar;
mod html;
mod literals;
mod phrases;
mod printer;
mod reader;
mod statements;

pub(crate) use html::page;

/// One level of indentation.
const INDENT: &str = "    ";
