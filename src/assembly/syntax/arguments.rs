//! Cuts the arguments of a macro apart, as text.

use alloc::vec::Vec;

use super::cursor::{Cursor, is_blank};

/// An argument of a macro.
pub struct WrittenArgument<'a> {
    pub start: Cursor<'a>,
    /// The text, without any braces round it.
    pub text: &'a str,
}

/// Skips the name of a parameter.
pub fn skip_identifier(start: Cursor<'_>) -> Cursor<'_> {
    start.skip_while(|it| it.is_alphanumeric() || it == '_')
}

/// Skips to the comma, or perhaps the blank, that is outside all brackets and quotes.
pub fn skip_argument(mut cursor: Cursor<'_>, ends_at_blank: bool) -> Cursor<'_> {
    let mut depth = 0_usize;
    while let Some(character) = cursor.peek().filter(|_| !cursor.at_statement_end()) {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => break,
            _ if depth == 0 && ends_at_blank && is_blank(character) => break,
            _ => {}
        }
        cursor = cursor.skip_lexeme();
    }
    cursor
}

/// The arguments up to the end of the statement, which are separated as operands are.
pub fn arguments(start: Cursor<'_>) -> (Vec<WrittenArgument<'_>>, Cursor<'_>) {
    let mut arguments = Vec::new();
    let mut start = start.skip_blanks();
    if start.at_statement_end() {
        return (arguments, start);
    }
    loop {
        let end = skip_argument(start, start.dialect().blank_separates);
        let text = start.up_to(end).trim_end_matches(is_blank);
        let inside = text.strip_prefix('{').and_then(|it| it.strip_suffix('}'));
        let text = inside.unwrap_or(text);
        arguments.push(WrittenArgument { start, text });
        match end.separator() {
            Some(next) => start = next,
            None => return (arguments, end.skip_blanks()),
        }
    }
}
