//! Writes a value in one of a token's spellings. This is the inverse of scanning.

use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Dialect, Escapes, IntegerDomain, Scanner};

use super::cursor::Input;
use super::scan::scan_text;

/// Writes a spelling, with the text that `value` gives for the scanner that reads the value.
pub fn spell(
    spelling: &[Scanner],
    is_negative: bool,
    value: impl Fn(&Scanner) -> Option<String>,
) -> Option<String> {
    let mut text = String::new();
    for scanner in spelling {
        match scanner {
            Scanner::Literal(literal) => text.push_str(literal),
            Scanner::Sign => text.extend(is_negative.then_some('-')),
            Scanner::Slots(_) => {}
            scanner => text.push_str(&value(scanner)?),
        }
    }
    Some(text)
}

pub fn spell_integer(spelling: &[Scanner], value: i128, domain: IntegerDomain) -> Option<String> {
    let is_bit_pattern = value < 0 && !spelling.contains(&Scanner::Sign);
    let magnitude = if is_bit_pattern {
        let pattern = value + (1 << domain.bits.min(64));
        u128::try_from(pattern)
            .ok()
            .filter(|_| domain.takes_bit_pattern)?
    } else {
        value.unsigned_abs()
    };
    spell(spelling, value < 0, |scanner| match scanner {
        Scanner::Radix(10) | Scanner::Digits(_) if is_bit_pattern => None,
        Scanner::Radix(radix) => digits(magnitude, "0123456789abcdef".get(..*radix as usize)?),
        Scanner::Digits(alphabet) => digits(magnitude, alphabet),
        _ => None,
    })
}

fn digits(mut magnitude: u128, alphabet: &str) -> Option<String> {
    let base = Some(alphabet.chars().count() as u128).filter(|&base| base >= 2)?;
    let mut digits = Vec::new();
    while magnitude > 0 || digits.is_empty() {
        digits.push(alphabet.chars().nth((magnitude % base) as usize)?);
        magnitude /= base;
    }
    Some(digits.into_iter().rev().collect())
}

/// Writes text, if the spelling reads it back and an editor would leave it alone.
pub fn spell_text(dialect: &Dialect, spelling: &[Scanner], text: &str) -> Option<String> {
    let spelled = spell(spelling, false, |scanner| match scanner {
        Scanner::String => Some(escape(text, &dialect.escapes)),
        _ => Some(text.into()),
    })?;
    let input = Input::new(dialect, &spelled);
    let scan = scan_text(input.start(), spelling, None).ok()?;
    let reads_back = scan.text == text && scan.end.rest().is_empty();
    let is_control = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
    (reads_back && !spelled.contains(is_control)).then_some(spelled)
}

/// Writes any text as the built-in directives read it.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in escape(text, &Escapes::DEFAULT).chars() {
        if character.is_control() {
            quoted.extend(character.escape_unicode());
        } else {
            quoted.push(character);
        }
    }
    quoted + "\""
}

fn escape(text: &str, escapes: &Escapes) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match escapes.letter_for(character) {
            Some(letter) => escaped.extend(['\\', letter]),
            None if escapes.any && matches!(character, '\\' | '"') => {
                escaped.extend(['\\', character]);
            }
            None => escaped.push(character),
        }
    }
    escaped
}
