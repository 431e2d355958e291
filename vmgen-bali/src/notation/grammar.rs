//! The parser that pest makes from the grammar, and its errors.

use crate::{Exception, ExceptionKind};

#[derive(pest_derive::Parser)]
#[grammar = "src/notation/notation.pest"]
pub(super) struct Grammar;

pub(super) type Pair<'a> = pest::iterators::Pair<'a, Rule>;

pub(super) const PROCEDURE: &str = "$component";

pub(super) fn syntax_error(problem: &str, (line, column): (usize, usize)) -> Exception {
    ExceptionKind::SyntaxError
        .raised_by(
            PROCEDURE,
            &format!("{problem}: see line {line}, column {column}."),
        )
        .with("$line", line)
        .with("$column", column)
}

/// Takes a part that the grammar guarantees.
pub(super) fn required<T>(part: Option<T>) -> Result<T, Exception> {
    part.ok_or_else(|| ExceptionKind::SyntaxError.raised_by(PROCEDURE, "The source is incomplete."))
}
