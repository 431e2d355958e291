//! Characters that word processors and web pages put in place of plain ones, or between them.

use alloc::format;
use alloc::string::String;

use crate::assembly::source::Problem;

const QUOTES: [char; 8] = ['“', '”', '„', '‘', '’', '‚', '«', '»'];
const DASHES: [char; 5] = ['‐', '‑', '–', '—', '−'];
const INVISIBLE: [char; 7] = [
    '\u{ad}', '\u{200b}', '\u{200c}', '\u{200d}', '\u{200e}', '\u{200f}', '\u{2060}',
];

/// Names the first such character in a statement, as the likely cause of its error.
pub fn blame_lookalike(mut problem: Problem, statement: &str) -> Problem {
    if let Some(note) = statement.chars().find_map(describe) {
        problem.notes.insert(0, note);
    }
    problem
}

/// A warning for a typographic quote that starts a bare word, and so becomes part of it.
pub fn typographic_quote(statement: &str, position: usize) -> Option<Problem> {
    let is_quote = |it: char| QUOTES.contains(&it) || matches!(it, '"' | '\'' | '`');
    let (before, rest) = statement.split_at(statement.find(is_quote)?);
    let note = describe(rest.chars().next()?).filter(|_| before.ends_with(char::is_whitespace))?;
    let message = "this quote becomes part of the text";
    Some(Problem::new("TypographicQuote", position + before.len(), message).with_notes([note]))
}

fn describe(character: char) -> Option<String> {
    let is_control = character.is_control() && !character.is_whitespace();
    if QUOTES.contains(&character) {
        Some(format!(
            "`{character}` is a typographic quote; write a plain `\"` or `'`"
        ))
    } else if DASHES.contains(&character) {
        Some(format!(
            "`{character}` is a typographic dash; write a plain `-`"
        ))
    } else if is_control || INVISIBLE.contains(&character) {
        let code_point = u32::from(character);
        Some(format!(
            "the statement holds the invisible character U+{code_point:04X}"
        ))
    } else {
        None
    }
}
