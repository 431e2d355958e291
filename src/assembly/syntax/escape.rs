//! Reads the backslash escapes of strings and character constants.

use alloc::string::String;

use vmgen_tables::Escapes;

use super::cursor::Cursor;

/// What an escape stands for.
pub enum Escaped {
    Character(char),
    Byte(u8),
}

/// Reads the escape that starts here with its backslash. A number gives its low eight bits.
pub fn escape<'a>(start: Cursor<'a>, escapes: &Escapes) -> Option<(Escaped, Cursor<'a>)> {
    let start = start.exact("\\")?;
    let letter = start.peek().filter(|&it| it != '\n')?;
    let next = start.advanced(letter.len_utf8());
    let byte = |digits: Cursor<'a>, most: usize, is_digit: fn(&char) -> bool, radix: u8| {
        let values = digits.rest().chars().take(most).take_while(is_digit);
        let (mut byte, mut end) = (0_u8, digits);
        for value in values.filter_map(|digit| digit.to_digit(16)) {
            byte = byte.wrapping_mul(radix).wrapping_add(value as u8);
            end = end.advanced(1);
        }
        (Escaped::Byte(byte), end)
    };
    Some(match letter {
        // Unix assemblers take 8 and 9 for octal digits here.
        '0'..='9' if escapes.octal => byte(start, 3, char::is_ascii_digit, 8),
        'x' | 'X' if escapes.hexadecimal => byte(next, usize::MAX, char::is_ascii_hexdigit, 16),
        _ => {
            let meaning = escapes
                .meaning_of(letter)
                .or(escapes.any.then_some(letter))?;
            (Escaped::Character(meaning), next)
        }
    })
}

/// Reads text in double quotes, with the default escapes and with `\u{1b}` for any character.
pub fn quotation(start: Cursor<'_>) -> Option<(String, Cursor<'_>)> {
    let mut cursor = start.exact("\"")?;
    let mut text = String::new();
    while cursor.exact("\"").is_none() {
        let character = cursor.peek().filter(|&it| it != '\n')?;
        let meaning;
        (meaning, cursor) = match escape(cursor, &Escapes::DEFAULT) {
            Some((Escaped::Character(meaning), end)) => (meaning, end),
            _ => code_point(cursor).unwrap_or((character, cursor.advanced(character.len_utf8()))),
        };
        text.push(meaning);
    }
    Some((text, cursor.advanced(1)))
}

fn code_point(start: Cursor<'_>) -> Option<(char, Cursor<'_>)> {
    let digits = start.exact("\\u{")?;
    let end = digits.skip_while(|digit| digit.is_ascii_hexdigit());
    let code_point = u32::from_str_radix(digits.up_to(end), 16).ok()?;
    Some((char::from_u32(code_point)?, end.exact("}")?))
}
