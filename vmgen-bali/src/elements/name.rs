//! Names and symbols.

use std::ops::Range;

use crate::{Exception, ExceptionKind};

/// A name such as `/a/b/v1`, with at least one part.
#[derive(Clone)]
pub(crate) struct Path {
    source: Box<str>,
    /// Where each part's slash is, and then where the source ends.
    boundaries: Box<[usize]>,
}

impl Path {
    pub(crate) fn new(source: &str) -> Self {
        let slashes = source.match_indices('/').map(|(offset, _)| offset);
        Self {
            source: source.into(),
            boundaries: slashes.chain([source.len()]).collect(),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.source
    }

    pub(crate) fn len(&self) -> usize {
        self.boundaries.len() - 1
    }

    pub(crate) fn part(&self, index: usize) -> Option<&str> {
        let start = *self.boundaries.get(index)?;
        self.source.get(start + 1..*self.boundaries.get(index + 1)?)
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &str> {
        self.source.split('/').skip(1)
    }

    pub(crate) fn slice(&self, parts: Range<usize>) -> Self {
        Self::new(&self.source[self.boundaries[parts.start]..self.boundaries[parts.end]])
    }

    pub(crate) fn without_version(&self) -> &str {
        match self.source.rsplit_once("/v") {
            Some((name, levels)) if !name.is_empty() && levels.split('.').all(is_ordinal) => name,
            _ => &self.source,
        }
    }
}

/// The source of the symbol with this identifier, if it is well formed.
pub(crate) fn checked_symbol(
    identifier: &str,
    procedure: &'static str,
) -> Result<Box<str>, Exception> {
    let (word, suffix) = identifier.split_once('-').unwrap_or((identifier, "1"));
    let is_word = word.starts_with(|first: char| first.is_ascii_alphabetic())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_word && is_ordinal(suffix) {
        return Ok(format!("${identifier}").into());
    }
    Err(ExceptionKind::InvalidParameter.raised_by(procedure, "The symbol would be ill-formed."))
}

fn is_ordinal(digits: &str) -> bool {
    matches!(digits.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit))
}
