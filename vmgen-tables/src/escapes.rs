//! What a backslash means in a string or a character constant.

use crate::Text;

/// The escapes that an assembly language has. Any other backslash stands for itself.
#[derive(Clone, Debug, Default)]
pub struct Escapes {
    /// The letters of [`Escapes::LETTERS`] that make an escape.
    pub letters: Text,
    /// Whether up to three digits give a byte, in base 8.
    pub octal: bool,
    /// Whether `x` and any number of hexadecimal digits give a byte.
    pub hexadecimal: bool,
    /// Whether any other character stands for itself, without the backslash.
    pub any: bool,
}

impl Escapes {
    /// Each letter that can follow a backslash, and the character that the two stand for.
    pub const LETTERS: [(char, char); 12] = [
        ('a', '\x07'),
        ('b', '\x08'),
        ('e', '\x1b'),
        ('f', '\x0c'),
        ('n', '\n'),
        ('r', '\r'),
        ('t', '\t'),
        ('v', '\x0b'),
        ('0', '\0'),
        ('\\', '\\'),
        ('"', '"'),
        ('\'', '\''),
    ];

    /// Those of a spec that chooses none, and of the built-in directives.
    pub const DEFAULT: Self = Self::of_letters("ntr0\\\"");

    /// Escapes that are all single letters.
    pub const fn of_letters(letters: &'static str) -> Self {
        Self {
            letters: Text::Borrowed(letters),
            octal: false,
            hexadecimal: false,
            any: false,
        }
    }

    /// The character that a backslash and this letter stand for.
    pub fn meaning_of(&self, letter: char) -> Option<char> {
        let (_, meaning) = Self::LETTERS.into_iter().find(|it| it.0 == letter)?;
        self.letters.contains(letter).then_some(meaning)
    }

    /// The letter that stands for this character after a backslash.
    pub fn letter_for(&self, meaning: char) -> Option<char> {
        let (letter, _) = Self::LETTERS.into_iter().find(|it| it.1 == meaning)?;
        self.letters.contains(letter).then_some(letter)
    }
}
