//! Warnings for statements that assemble, but probably not as their author meant.

use alloc::format;
use core::ops::Range;

use crate::assembly::source::{Problem, quoted};
use crate::assembly::syntax::Cursor;

/// Warns of `(18)` in `LDA (18),X`, given that another mode has a parenthesis of its own there.
pub fn grouping(text: Cursor<'_>, expression: Range<usize>) -> Option<Problem> {
    let (start, end) = (text.at(expression.start), text.at(expression.end));
    let inside = start.up_to(end).strip_prefix('(')?.strip_suffix(')')?;
    // In `(1 + 2) * (3 + 4)` and in `(N + 4)(sp)`, the first parentheses can only be grouping.
    if closes_early(inside) || end.skip_blanks().peek() == Some('(') {
        return None;
    }
    let message = "these parentheses are read as grouping, not as an addressing mode";
    let notes = [
        "another mode has parentheses here, but the operands do not match it".into(),
        format!(
            "if the value {} is meant, write it without them",
            quoted(inside.trim())
        ),
    ];
    Some(Problem::new("GroupingParentheses", start.position, message).with_notes(notes))
}

fn closes_early(inside: &str) -> bool {
    let mut depth = 0_isize;
    inside.chars().any(|character| {
        depth += isize::from(character == '(') - isize::from(character == ')');
        depth < 0
    })
}

/// Warns of a bare word that has taken in punctuation, as in `JMP(f)` and `JMPs yes, no`.
pub fn punctuated_word(statement: Cursor<'_>, word: Range<usize>) -> Option<Problem> {
    let (start, end) = (statement.at(word.start), statement.at(word.end));
    let (before, text) = (statement.up_to(start), start.up_to(end));
    let is_first = !before.trim_end().contains(char::is_whitespace)
        && before.trim_end().ends_with(char::is_alphanumeric);
    let touches_mnemonic = before.ends_with(char::is_alphanumeric)
        && !text.starts_with(|it| start.is_name_character(it));
    let is_call = is_first && (touches_mnemonic || text.starts_with('('));
    let has_comma = text.ends_with(',') && end.statement_end().is_none();
    if !is_call && !has_comma {
        return None;
    }
    let bare = text.trim_matches(|it: char| !start.is_name_character(it));
    let message = format!("{} is read as one word, punctuation included", quoted(text));
    let note = format!(
        "if {} is meant, write it with only blanks around it",
        quoted(bare)
    );
    let note = Some(note).filter(|_| !bare.is_empty());
    Some(Problem::new("PunctuatedWord", start.position, message).with_notes(note))
}

/// Warns of `'\0'` in a dialect that reads it as `'0'`.
pub fn needless_escape(start: Cursor<'_>, end: Cursor<'_>) -> Option<Problem> {
    let dialect = start.dialect();
    let escapes = Some(&dialect.character_escapes).filter(|it| it.any)?;
    let (before, after) = start.up_to(end).split_once('\\')?;
    let letter = after.chars().next().filter(char::is_ascii_alphanumeric)?;
    let mut quotes = dialect.character_quotes.iter();
    let is_character = quotes.any(|it| before.ends_with(&*it.prefix)) && !before.contains('"');
    let is_escape = escapes.meaning_of(letter).is_some()
        || (escapes.octal && letter.is_ascii_digit())
        || (escapes.hexadecimal && matches!(letter, 'x' | 'X'));
    if !is_character || is_escape {
        return None;
    }
    let message = format!("`\\{letter}` is no escape in a character constant");
    let note = format!(
        "this is the character `{letter}`, which is {}; write the number that is meant",
        u32::from(letter)
    );
    Some(Problem::new("UnknownEscape", start.position + before.len(), message).with_notes([note]))
}
