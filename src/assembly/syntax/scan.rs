//! Reads a number or a text in one of a token's spellings.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::Scanner;

use super::cursor::Cursor;
use super::escape::{Escaped, escape};

/// What a spelling read.
pub struct Scan<'a> {
    pub reading: Reading,
    /// The text, or the digits of a number without its sign.
    pub text: Cow<'a, str>,
    pub end: Cursor<'a>,
}

pub enum Reading {
    Integer {
        number: i128,
        /// Whether it is unsigned hexadecimal, octal or binary, and so may give a negative number's bits.
        is_bit_pattern: bool,
    },
    Real {
        negated: bool,
    },
    Text,
    /// A string whose escapes give bytes that are not UTF-8.
    Bytes(Vec<u8>),
    /// Text from which characters may have been dropped.
    Word,
    NewLabel,
}

/// Why a spelling read nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// The text is not written in this spelling.
    Different,
    Unterminated,
    HugeNumber,
    /// A leading zero makes the number octal, and it has an 8 or a 9.
    NotOctal,
    NotUtf8,
}

/// Reads a spelling that has no label in it. `follower` is the literal that comes after it.
#[inline]
pub fn scan<'a>(
    start: Cursor<'a>,
    spelling: &[Scanner],
    follower: Option<&str>,
) -> Result<Scan<'a>, Refusal> {
    // Most spellings that are tried fail at their first character.
    let unsigned = match (spelling, start.peek()) {
        ([Scanner::Sign, ..], Some('+' | '-')) => &[],
        ([Scanner::Sign, unsigned @ ..], _) => unsigned,
        _ => spelling,
    };
    let may_match = match unsigned.first() {
        Some(Scanner::Literal(literal)) => start.operand_literal(literal).is_some(),
        Some(Scanner::Radix(radix)) => start.peek().is_some_and(|it| it.is_digit(*radix)),
        Some(Scanner::Label | Scanner::RelativeLabel(_)) => false,
        _ => true,
    };
    if may_match {
        run_scanners(start, spelling, follower)
    } else {
        Err(Refusal::Different)
    }
}

fn run_scanners<'a>(
    start: Cursor<'a>,
    spelling: &[Scanner],
    follower: Option<&str>,
) -> Result<Scan<'a>, Refusal> {
    let mut cursor = start;
    let mut sign = None;
    let mut found = None;
    for (index, scanner) in spelling.iter().enumerate() {
        let terminator = || match spelling.get(index + 1) {
            Some(Scanner::Literal(literal)) => Some(&**literal),
            _ => follower.filter(|literal| !literal.is_empty()),
        };
        let scan = match scanner {
            Scanner::Literal(literal) => {
                cursor = cursor.operand_literal(literal).ok_or(Refusal::Different)?;
                continue;
            }
            Scanner::Sign => {
                sign = cursor.peek().filter(|sign| matches!(sign, '+' | '-'));
                cursor = cursor.advanced(sign.map_or(0, char::len_utf8));
                continue;
            }
            Scanner::Radix(10) if has_octal_prefix(cursor) => octal(cursor, sign.is_none()),
            Scanner::Radix(radix) => {
                let is_pattern = *radix != 10 && sign.is_none();
                if *radix != 10 && cursor.position > start.position {
                    cursor = skip_separators(cursor);
                }
                integer(cursor, *radix, is_pattern, |digit| digit.to_digit(*radix))
            }
            Scanner::Digits(alphabet) => {
                let value_of = |digit| alphabet.chars().position(|it| it == digit);
                let base = alphabet.chars().count() as u32;
                integer(cursor, base, false, |it| value_of(it).map(|it| it as u32))
            }
            Scanner::Real => real(cursor),
            Scanner::String => string(cursor, terminator()),
            Scanner::Verbatim => verbatim(cursor, terminator()),
            Scanner::Word { without } => word(cursor, terminator(), without),
            Scanner::NewLabel => slice(cursor, cursor.skip_name(), Reading::NewLabel),
            Scanner::Label | Scanner::RelativeLabel(_) | Scanner::Slots(_) => {
                Err(Refusal::Different)
            }
        }?;
        cursor = scan.end;
        found = Some(scan);
    }
    let mut scan = found.ok_or(Refusal::Different)?;
    scan.end = cursor;
    match &mut scan.reading {
        Reading::Integer { number, .. } if sign == Some('-') => *number = -*number,
        Reading::Real { negated } => *negated = sign == Some('-'),
        _ => {}
    }
    Ok(scan)
}

/// Reads a spelling of text, which must be UTF-8.
pub fn scan_text<'a>(
    start: Cursor<'a>,
    spelling: &[Scanner],
    follower: Option<&str>,
) -> Result<Scan<'a>, Refusal> {
    let scan = scan(start, spelling, follower)?;
    match scan.reading {
        Reading::Bytes(_) => Err(Refusal::NotUtf8),
        _ => Ok(scan),
    }
}

#[inline]
fn slice<'a>(start: Cursor<'a>, end: Cursor<'a>, reading: Reading) -> Result<Scan<'a>, Refusal> {
    match start.up_to(end) {
        "" => Err(Refusal::Different),
        text => Ok(Scan {
            reading,
            text: text.into(),
            end,
        }),
    }
}

fn skip_separators(cursor: Cursor<'_>) -> Cursor<'_> {
    cursor.skip_while(|character| is_separator(cursor, character))
}

#[inline]
fn is_separator(cursor: Cursor<'_>, character: char) -> bool {
    let mut separators = cursor.dialect().digit_separators.chars();
    separators.any(|separator| separator == character)
}

/// Skips digits, and the separators that stand between two of them.
fn skip_digits(start: Cursor<'_>, is_digit: impl Fn(char) -> bool + Copy) -> Cursor<'_> {
    let mut end = start.skip_while(is_digit);
    while end.position > start.position && skip_separators(end).peek().is_some_and(is_digit) {
        end = skip_separators(end).skip_while(is_digit);
    }
    end
}

/// The digits of a name such as `r01` are decimal in every dialect.
#[inline]
fn has_octal_prefix(start: Cursor<'_>) -> bool {
    start.dialect().leading_zero_is_octal
        && start.peek() == Some('0')
        && !start.previous().is_some_and(char::is_alphabetic)
}

fn octal(start: Cursor<'_>, is_bit_pattern: bool) -> Result<Scan<'_>, Refusal> {
    let scan = integer(start, 8, is_bit_pattern, |digit| digit.to_digit(8))?;
    match skip_separators(scan.end).peek() {
        Some('8' | '9') => Err(Refusal::NotOctal),
        _ => Ok(scan),
    }
}

fn integer(
    start: Cursor<'_>,
    base: u32,
    is_bit_pattern: bool,
    value_of: impl Fn(char) -> Option<u32> + Copy,
) -> Result<Scan<'_>, Refusal> {
    let mut value = 0_u128;
    let (mut cursor, mut end) = (start, start);
    while let Some(character) = cursor.peek() {
        cursor = cursor.advanced(character.len_utf8());
        if let Some(digit) = value_of(character) {
            value = value
                .saturating_mul(base.into())
                .saturating_add(digit.into());
            end = cursor;
        } else if end.position == start.position || !is_separator(start, character) {
            break;
        }
    }
    let reading = Reading::Integer {
        number: value.try_into().map_err(|_| Refusal::HugeNumber)?,
        is_bit_pattern,
    };
    slice(start, end, reading)
}

fn real(start: Cursor<'_>) -> Result<Scan<'_>, Refusal> {
    fn skip_sign(cursor: Cursor<'_>) -> Cursor<'_> {
        cursor.exact("-").or(cursor.exact("+")).unwrap_or(cursor)
    }
    let skip_decimal = |cursor| skip_digits(cursor, |digit| digit.is_ascii_digit());
    let reading = Reading::Real { negated: false };
    let unsigned = skip_sign(start);
    let mut names = ["inf", "NaN"].into_iter();
    if let Some(end) = names.find_map(|name| unsigned.operand_literal(name)) {
        return slice(start, end, reading);
    }
    let mut end = skip_decimal(unsigned);
    end = end.exact(".").map_or(end, skip_decimal);
    if matches!(unsigned.up_to(end), "" | ".") {
        return Err(Refusal::Different);
    }
    if let Some(exponent) = end.literal("e", true).map(skip_sign)
        && exponent.peek().is_some_and(|digit| digit.is_ascii_digit())
    {
        end = skip_decimal(exponent);
    }
    let mut scan = slice(start, end, reading)?;
    let is_separator = |it: char| !it.is_ascii_digit() && !"+-.eE".contains(it);
    if scan.text.contains(is_separator) {
        scan.text.to_mut().retain(|it| !is_separator(it));
    }
    Ok(scan)
}

/// Reads text with the dialect's escapes, up to the terminator.
fn string<'a>(mut cursor: Cursor<'a>, terminator: Option<&str>) -> Result<Scan<'a>, Refusal> {
    let mut bytes = Vec::new();
    while terminator.is_none_or(|literal| cursor.exact(literal).is_none()) {
        let character = match cursor.peek() {
            Some('\n') | None if terminator.is_some() => return Err(Refusal::Unterminated),
            Some('\n') | None => break,
            Some(character) => character,
        };
        let plain = (
            Escaped::Character(character),
            cursor.advanced(character.len_utf8()),
        );
        let meaning;
        (meaning, cursor) = escape(cursor, &cursor.dialect().escapes).unwrap_or(plain);
        match meaning {
            Escaped::Byte(byte) => bytes.push(byte),
            Escaped::Character(it) => bytes.extend(it.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    let (reading, text) = match String::from_utf8(bytes) {
        Ok(text) => (Reading::Text, text),
        Err(error) => (Reading::Bytes(error.into_bytes()), String::new()),
    };
    Ok(Scan {
        reading,
        text: text.into(),
        end: cursor,
    })
}

fn verbatim<'a>(start: Cursor<'a>, terminator: Option<&str>) -> Result<Scan<'a>, Refusal> {
    let rest = start.rest();
    let end = match terminator {
        None => start.line_end(),
        Some(literal) => {
            let mut offsets = rest.match_indices(literal).map(|(offset, _)| offset);
            let length = offsets.find(|&offset| !rest[..offset].ends_with('\\'));
            start.advanced(length.ok_or(Refusal::Unterminated)?)
        }
    };
    Ok(Scan {
        reading: Reading::Text,
        text: start.up_to(end).into(),
        end,
    })
}

fn word<'a>(
    start: Cursor<'a>,
    terminator: Option<&str>,
    without: &str,
) -> Result<Scan<'a>, Refusal> {
    // A comment that starts with a letter needs a blank before it.
    let stops_at_comment = !start.dialect().comment.starts_with(char::is_alphanumeric);
    let mut end = start;
    while let Some(character) = end.peek()
        && !character.is_whitespace()
        && !(stops_at_comment && end.at_comment())
        && terminator.is_none_or(|literal| end.exact(literal).is_none())
    {
        end = end.advanced(character.len_utf8());
    }
    let mut scan = slice(start, end, Reading::Word)?;
    if !without.is_empty() && scan.text.contains(|it| without.contains(it)) {
        scan.text.to_mut().retain(|it| !without.contains(it));
    }
    Ok(scan)
}
