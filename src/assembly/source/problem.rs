//! An error or a warning as the assembler raises it, before its line is looked up.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::assembly::limits::{self, Limit};

/// The assembler gives up after this many errors, and keeps this many warnings.
pub const MAX_DIAGNOSTICS: usize = 100;

/// How many characters of the user's text a message repeats.
const MAX_QUOTED: usize = 60;

/// A diagnostic at a position, which is a byte offset in the joined sources.
#[derive(Debug)]
pub struct Problem {
    pub position: usize,
    pub name: String,
    pub message: String,
    pub notes: Vec<String>,
    /// A further note, which ends with the file and the line of this position.
    pub other_place: Option<(&'static str, usize)>,
}

impl Problem {
    pub fn new(name: &str, position: usize, message: impl Into<String>) -> Self {
        Self {
            position,
            name: name.into(),
            message: message.into(),
            notes: Vec::new(),
            other_place: None,
        }
    }

    pub fn syntax(position: usize, message: impl Into<String>) -> Self {
        Self::new("SyntaxError", position, message)
    }

    pub fn too_large(position: usize, limit: Limit) -> Self {
        Self::new(limits::TOO_LARGE, position, limit.to_string())
    }

    pub fn with_place(mut self, note: &'static str, position: usize) -> Self {
        self.other_place = Some((note, position));
        self
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }
}

/// The user's text as a message shows it: in backticks, on one line, and short.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MAX_QUOTED).map(visible).collect();
    let ellipsis = if text.chars().nth(MAX_QUOTED).is_some() {
        "..."
    } else {
        ""
    };
    format!("`{shown}{ellipsis}`")
}

/// Keeps control characters away from the terminal, and the caret under its column.
pub fn visible(character: char) -> char {
    match character {
        _ if character.is_whitespace() => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
