//! A position in assembly text, and a dialect's rules for blanks, words and comments.

use vmgen_tables::{Dialect, Piece};

/// The bits of the digits, and those of the letters and `_`.
const WORD_CHARACTERS: [u64; 2] = [0x03FF_0000_0000_0000, 0x07FF_FFFE_87FF_FFFE];

/// Text to parse, with the dialect that it is written in.
pub struct Input<'a> {
    dialect: &'a Dialect,
    text: &'a str,
    /// A bit for each ASCII character that may stand in a name.
    name_characters: [u64; 2],
}

impl<'a> Input<'a> {
    pub fn new(dialect: &'a Dialect, text: &'a str) -> Self {
        let mut name_characters = WORD_CHARACTERS;
        for byte in dialect.name_characters.bytes().filter(u8::is_ascii_graphic) {
            name_characters[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        Self {
            dialect,
            text,
            name_characters,
        }
    }

    pub fn start(&self) -> Cursor<'_> {
        Cursor {
            input: self,
            position: 0,
        }
    }
}

/// A position in an input. Its methods give a new cursor, so backtracking is keeping the old one.
///
/// Keep it two machine words: the parser is fast because cursors are passed in registers.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    input: &'a Input<'a>,
    pub position: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn dialect(self) -> &'a Dialect {
        self.input.dialect
    }

    #[inline]
    pub fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    #[inline]
    pub fn advanced(self, bytes: usize) -> Self {
        self.at(self.position + bytes)
    }

    #[inline]
    pub fn rest(self) -> &'a str {
        &self.input.text[self.position..]
    }

    /// The text from here to a later cursor.
    #[inline]
    pub fn up_to(self, end: Self) -> &'a str {
        &self.input.text[self.position..end.position]
    }

    #[inline]
    pub fn peek(self) -> Option<char> {
        match *self.input.text.as_bytes().get(self.position)? {
            byte if byte.is_ascii() => Some(byte.into()),
            _ => self.peek_beyond_ascii(),
        }
    }

    #[cold]
    fn peek_beyond_ascii(self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline]
    pub fn previous(self) -> Option<char> {
        match self.input.text.as_bytes()[self.position.checked_sub(1)?] {
            byte if byte.is_ascii() => Some(byte.into()),
            _ => self.input.text[..self.position].chars().next_back(),
        }
    }

    #[inline]
    pub fn skip_while(mut self, wanted: impl Fn(char) -> bool) -> Self {
        while let Some(character) = self.peek().filter(|&it| wanted(it)) {
            self.position += character.len_utf8();
        }
        self
    }

    #[inline]
    pub fn skip_blanks(mut self) -> Self {
        let bytes = self.input.text.as_bytes();
        loop {
            match bytes.get(self.position) {
                Some(b' ') => self.position += 1,
                Some(b'\n' | b'!'..=b'~') | None => return self,
                Some(_) => return self.skip_unusual_blanks(),
            }
        }
    }

    #[inline(never)]
    fn skip_unusual_blanks(self) -> Self {
        self.skip_while(is_blank)
    }

    pub fn skip_name(self) -> Self {
        self.skip_while(|character| self.is_name_character(character))
    }

    pub fn line_end(self) -> Self {
        let bytes = self.input.text.as_bytes()[self.position..].iter();
        self.advanced(bytes.take_while(|&&byte| byte != b'\n').count())
    }

    #[inline]
    pub fn is_name_character(self, character: char) -> bool {
        match u8::try_from(character) {
            Ok(byte) if byte.is_ascii() => {
                self.input.name_characters[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
            }
            _ => self.is_name_character_beyond_ascii(character),
        }
    }

    #[cold]
    fn is_name_character_beyond_ascii(self, character: char) -> bool {
        character.is_alphanumeric() || self.dialect().name_characters.contains(character)
    }

    /// Whether this is anywhere but inside a word.
    #[inline]
    pub fn at_boundary(self) -> bool {
        let in_name = |character| self.is_name_character(character);
        !(self.peek().is_some_and(in_name) && self.previous().is_some_and(in_name))
    }

    #[inline]
    pub fn at_comment(self) -> bool {
        let first = self.dialect().comment.as_bytes().first();
        first.is_some()
            && first == self.input.text.as_bytes().get(self.position)
            && self.at_marker()
    }

    /// Whether the comment's marker is here, with any blanks where it has one.
    fn at_marker(self) -> bool {
        let marker = &*self.dialect().comment;
        let end = marker
            .chars()
            .try_fold(self, |cursor, wanted| match (cursor.peek()?, wanted) {
                (found, ' ') if is_blank(found) => Some(cursor.skip_blanks()),
                (found, _) => (found == wanted).then(|| cursor.advanced(found.len_utf8())),
            });
        // A comment that starts with a word, such as `REM`, is not found in `PREMISE`.
        let is_word = marker.starts_with(char::is_alphanumeric);
        end.is_some_and(|end| !is_word || (self.at_boundary() && end.at_boundary()))
    }

    #[inline]
    fn at_statement_separator(self) -> bool {
        let separator = self.dialect().statement_separator;
        separator.is_some() && separator.as_ref() == self.input.text.as_bytes().get(self.position)
    }

    /// Skips blanks, if the line, a comment or a separator ends the statement after them.
    #[inline]
    pub fn statement_end(self) -> Option<Self> {
        let end = self.skip_blanks();
        end.at_statement_end().then_some(end)
    }

    #[inline]
    pub fn at_statement_end(self) -> bool {
        matches!(self.peek(), None | Some('\n'))
            || self.at_comment()
            || self.at_statement_separator()
    }

    /// From the end of a statement, skips to where the next one may start.
    #[inline]
    pub fn next_statement(self) -> Self {
        if self.at_statement_separator() && !self.at_comment() {
            return self.advanced(1);
        }
        let end = self.line_end();
        end.exact("\n").unwrap_or(end)
    }

    /// Skips one character, or all of a string or a character constant that starts here.
    pub fn skip_lexeme(self) -> Self {
        let step = |cursor: Self| {
            let next = cursor.peek().filter(|&it| it != '\n');
            cursor.advanced(next.map_or(0, char::len_utf8))
        };
        let step_escaped = |cursor: Self| step(cursor.exact("\\").unwrap_or(cursor));
        if let Some(mut inside) = self.exact("\"") {
            while !matches!(inside.peek(), None | Some('"' | '\n')) {
                inside = step_escaped(inside);
            }
            return step(inside);
        }
        let character = self
            .dialect()
            .character_quotes
            .iter()
            .find_map(|quotes| step_escaped(self.exact(&quotes.prefix)?).exact(&quotes.suffix));
        character.unwrap_or_else(|| step(self))
    }

    /// Skips to the end of the statement, without parsing it.
    pub fn skip_operands(mut self) -> Self {
        while !self.at_statement_end() {
            self = self.skip_lexeme();
        }
        self
    }

    /// Skips a name, with the `@` that a local label may have before it.
    pub fn skip_label(self) -> Self {
        let marked = self.exact("@").map(Self::skip_name);
        let marked = marked.filter(|end| end.position > self.position + 1);
        marked.unwrap_or_else(|| self.skip_name())
    }

    /// Skips this text.
    #[inline]
    pub fn literal(self, literal: &str, ignore_case: bool) -> Option<Self> {
        for (offset, wanted) in literal.bytes().enumerate() {
            let found = *self.input.text.as_bytes().get(self.position + offset)?;
            if found != wanted && !(ignore_case && found.eq_ignore_ascii_case(&wanted)) {
                return None;
            }
        }
        Some(self.advanced(literal.len()))
    }

    #[inline]
    pub fn exact(self, literal: &str) -> Option<Self> {
        self.literal(literal, false)
    }

    /// Skips text that belongs to an operand.
    #[inline]
    pub fn operand_literal(self, literal: &str) -> Option<Self> {
        self.literal(literal, self.dialect().operands_ignore_case)
    }

    /// Skips what separates two operands.
    pub fn separator(self) -> Option<Self> {
        let next = self.skip_blanks();
        if let Some(after_comma) = next.exact(",") {
            return Some(after_comma.skip_blanks());
        }
        let separated = self.dialect().blank_separates && next.previous().is_some_and(is_blank);
        (separated && next.statement_end().is_none()).then_some(next)
    }

    /// Skips a piece that is not a slot.
    #[inline(always)]
    pub fn piece(self, piece: &Piece) -> Option<Self> {
        match piece {
            Piece::Literal(text) if piece.is_delimiter() => {
                Some(self.skip_blanks().exact(text)?.skip_blanks())
            }
            Piece::Literal(text) => self.operand_literal(text),
            Piece::Comma => self.separator(),
            Piece::Blank => Some(self.skip_blanks()).filter(|next| next.at_boundary()),
            Piece::Slot(_) => None,
        }
    }

    /// The text here that a message should show: up to a blank, a comma or a comment.
    pub fn word(self) -> &'a str {
        let mut end = self;
        while let Some(character) = end.peek() {
            let ends_word = character == ',' && end.position > self.position;
            if ends_word || character.is_whitespace() || end.at_comment() {
                break;
            }
            end.position += character.len_utf8();
        }
        self.up_to(end)
    }

    /// The rest of the line, up to what looks like a comment.
    pub fn code_on_line(self) -> &'a str {
        let mut end = self;
        while let Some(character) = end.peek().filter(|&it| it != '\n' && !end.at_comment()) {
            end.position += character.len_utf8();
        }
        self.up_to(end)
    }
}

/// A byte-order mark counts, since joining files leaves one in the middle.
#[inline]
pub fn is_blank(character: char) -> bool {
    match character {
        ' ' => true,
        '\n' | '!'..='~' => false,
        _ => character.is_whitespace() || character == '\u{feff}',
    }
}
