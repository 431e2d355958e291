//! Turns a failure to parse into advice.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use super::node::too_deep;
use crate::diagnostic::{Diagnostic, Result, error};
use crate::document::Fragment;
use crate::limits;

/// Finds unbalanced brackets, and nesting that would exhaust the parser's stack.
pub(super) fn check_brackets(fragment: &Fragment) -> Result<()> {
    let text = fragment.text.as_str();
    let mut open: Vec<(usize, u8)> = Vec::new();
    // `if if if` and `list<list<` nest without brackets, until a block or a statement's end.
    let mut pending = 0;
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        let span = || fragment.locate(at..at + 1);
        let length = token_length(&text[at..]);
        match (byte, &text[at..at + length]) {
            (b'(' | b'[' | b'{', _) => {
                pending -= usize::from(byte == b'{' && pending > 0);
                open.push((at, byte));
            }
            (b')' | b']' | b'}', closing) => {
                let pair = open.pop().map(|(_, opening)| [opening, byte]);
                if !matches!(pair.as_ref(), Some(b"()" | b"[]" | b"{}")) {
                    return Err(error(span(), format!("this `{closing}` closes nothing")));
                }
            }
            (_, "if" | "match" | "while" | "for" | "<") => pending += 1,
            (_, ">") => pending -= usize::from(pending > 0),
            (_, "}" | ";") if open.len() <= 1 => pending = 0,
            _ => {}
        }
        if open.len() > limits::NESTING || pending > 4 * limits::NESTING {
            return Err(too_deep(span()));
        }
        at += length;
    }
    match open.pop() {
        Some((at, _)) => Err(error(fragment.locate(at..at + 1), "this is never closed")),
        None => Ok(()),
    }
}

/// The length of the comment, literal, word or single character that `text` starts with.
fn token_length(text: &str) -> usize {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut characters = text.char_indices();
    match characters.next() {
        _ if text.starts_with("//") => text.find('\n').unwrap_or(text.len()),
        Some((_, quote @ ('"' | '\''))) => {
            while let Some((at, character)) = characters.next() {
                if character == quote {
                    return at + 1;
                } else if character == '\\' {
                    characters.next();
                }
            }
            text.len()
        }
        Some((_, first)) if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
        Some((_, first)) => first.len_utf8(),
        None => 0,
    }
}

pub(super) fn explain(failure: &Error<Rule>, cell: Rule, fragment: &Fragment) -> Box<Diagnostic> {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = failure.location;
    let rest = &fragment.text[at..];
    let found = &rest[..token_length(rest)];
    let span = fragment.locate(at..at + found.len());
    let ErrorVariant::ParsingError { positives, .. } = &failure.variant else {
        return too_deep(span);
    };
    let message = match (expectation(positives), found.lines().next()) {
        (Some(expected), Some(found)) => format!("expected {expected}, found `{found}`"),
        (Some(expected), None) => format!("expected {expected} after this"),
        (None, _) => "what starts here is malformed".into(),
    };
    match advice(cell, &fragment.text[..at], rest) {
        Some(advice) => error(span, message).help(advice),
        None => error(span, message),
    }
}

/// The likely fix for a failure between `before` and `rest`.
fn advice(cell: Rule, before: &str, rest: &str) -> Option<&'static str> {
    let statement = before
        .rsplit(['{', '}', ';', '\n'])
        .next()
        .unwrap_or_default();
    let statement = statement.trim_start();
    let is_in_test = statement.starts_with("if ") || statement.starts_with("while ");
    let is_one_expression = matches!(cell, Rule::expression_cell | Rule::conditions_cell);
    Some(match cell {
        _ if rest.starts_with(['‘', '’', '“', '”']) => {
            "this is a typographic quote; write `'` or `\"`"
        }
        _ if rest.starts_with(['–', '—', '−']) => "this is a typographic dash; write `-`",
        Rule::type_cell => "a type is written as in `u8`, `[i32; 8]` or `stack<i32>`",
        Rule::view_cell => {
            "a view is written as in `view<h, l>`, `view<f[7]>` or `view<f[7:4], 0, 1>`"
        }
        Rule::encoding_cell => "an item is written as in `0x1C`, `n: u8` or `field = n`",
        Rule::conditions_cell if !before.contains(" if ") => {
            "write `Name`, `Name if condition` or `never Name`"
        }
        _ if rest.starts_with("let mut ") => "leave out `mut`: every local may be assigned",
        _ if rest.starts_with('?') => "write `if condition { a } else { b }`",
        _ if rest.starts_with('+') && before.ends_with('+') => "write `+= 1`",
        _ if before.ends_with("halt(") => "write `halt`, without parentheses",
        _ if statement.starts_with("print") => "write output with `write`",
        _ if rest.starts_with('=') && (is_in_test || is_one_expression) => "compare with `==`",
        _ if is_in_test && rest.starts_with(char::is_alphabetic) => "put the body in braces",
        _ if statement.contains("fn ") => "write `fn name(parameter: Type) -> Type { }`",
        _ => return None,
    })
}

/// The most telling of the things that could have stood here.
fn expectation(rules: &[Rule]) -> Option<&'static str> {
    const DESCRIPTIONS: [(Rule, &str); 13] = [
        (Rule::operator, "an operator or the end of the expression"),
        (Rule::term, "an expression"),
        (Rule::expression, "an expression"),
        (Rule::semicolon, "a statement"),
        (Rule::type_name, "a type"),
        (Rule::declaration, "`fn`, `const`, `struct` or `extern`"),
        (Rule::block, "a block in braces"),
        (Rule::arm, "a pattern and `=>`"),
        (Rule::name, "a name"),
        (Rule::signed_integer, "a number"),
        (Rule::integer_digits, "a number"),
        (Rule::bit_run, "a bit number, `high:low` or `zero`"),
        (Rule::EOI, "a comma or the end"),
    ];
    let described = DESCRIPTIONS.iter().find(|(rule, _)| rules.contains(rule));
    described.map(|(_, description)| *description)
}
