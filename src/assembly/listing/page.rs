//! The layout of a listing: indentation and comments.

use alloc::format;
use alloc::string::String;

use vmgen_tables::{Affixes, BuiltIn, ShownAddress, Tables};

use crate::assembly::limits::MAX_SOURCE_BYTES;
use crate::assembly::source::visible;

const COMMENT_COLUMN: usize = 40;
const MAX_ANNOTATED_BYTES: usize = 16;

/// What a listing adds to each statement as a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotation {
    None,
    Addresses,
    AddressesAndBytes,
}

impl Annotation {
    pub(super) fn with_addresses(self) -> Self {
        match self {
            Self::None => Self::Addresses,
            _ => self,
        }
    }
}

pub struct Page<'t> {
    comment: &'t str,
    label_definition: Option<&'t Affixes>,
    annotation: Annotation,
    text: String,
}

impl<'t> Page<'t> {
    pub fn new(tables: &'t Tables, annotation: Annotation) -> Self {
        Self {
            comment: &tables.dialect.comment,
            label_definition: tables.dialect.label_definition.as_ref(),
            annotation,
            text: String::new(),
        }
    }

    /// Adds a line that is not indented.
    pub fn heading(&mut self, line: &str) {
        // The assembler refuses a longer listing, whatever else it holds.
        if self.text.len() <= MAX_SOURCE_BYTES {
            self.text.push_str(line);
            self.text.push('\n');
        }
    }

    /// Adds a line that is all comment.
    pub fn remark(&mut self, text: &str) {
        self.heading(&format!("{} {text}", self.comment));
    }

    /// Defines a label, or where the language has no way to, mentions it.
    pub fn label(&mut self, name: &str) {
        match self.label_definition {
            Some(Affixes { prefix, suffix }) => self.heading(&format!("{prefix}{name}{suffix}")),
            None => self.remark(name),
        }
    }

    /// Adds a directive that takes bytes, and belongs to no address.
    pub fn heading_with_bytes(&mut self, directive: BuiltIn, bytes: &[u8]) {
        self.heading(&format!("{}{}", directive.name(), hexadecimal(bytes)));
    }

    pub fn statement(&mut self, line: &str, address: ShownAddress, bytes: &[u8]) {
        let remark = match self.annotation {
            Annotation::None => String::new(),
            Annotation::Addresses => format!("{address:6}"),
            Annotation::AddressesAndBytes if bytes.len() > MAX_ANNOTATED_BYTES => {
                format!(
                    "{address:6}:{} ...",
                    hexadecimal(&bytes[..MAX_ANNOTATED_BYTES])
                )
            }
            Annotation::AddressesAndBytes => format!("{address:6}:{}", hexadecimal(bytes)),
        };
        self.indented(line, &remark);
    }

    /// Adds bytes that no statement of the machine's own gives, with what they mean.
    pub fn raw(&mut self, directive: BuiltIn, address: ShownAddress, bytes: &[u8], meaning: &str) {
        let mut remark = match self.annotation {
            Annotation::None => String::new(),
            _ => format!("{address:6}: "),
        };
        remark.extend(meaning.chars().map(visible));
        let line = format!("{}{}", directive.name(), hexadecimal(bytes));
        self.indented(&line, remark.trim_end());
    }

    pub fn append(&mut self, other: Self) {
        self.text.push_str(&other.text);
    }

    pub fn into_text(self) -> String {
        self.text
    }

    fn indented(&mut self, line: &str, remark: &str) {
        self.text.push_str("    ");
        if remark.is_empty() || self.comment.is_empty() {
            self.heading(line);
        } else {
            self.heading(&format!("{line:COMMENT_COLUMN$} {} {remark}", self.comment));
        }
    }
}

/// Each byte with a blank before it.
fn hexadecimal(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    let spell = |byte: &u8| [' ', digit(byte >> 4), digit(byte & 15)];
    bytes.iter().flat_map(spell).collect()
}
