//! Fenced blocks of code.

use super::{Fragment, Reader, lines, unread};
use crate::diagnostic::{Diagnostic, Span, error};

/// What follows an opening fence: `isa`, `isa title="start"`, `isa,ignore` or `{.isa #start}`.
pub(crate) struct FenceInfo {
    /// In lower case.
    language: String,
    is_ignored: bool,
}

impl FenceInfo {
    pub fn new(info: &str) -> Self {
        let info = info.to_lowercase();
        let unquoted = info.split(['"', '\'']).step_by(2);
        let is_separator = |it: char| it.is_whitespace() || ",;:{}[]()".contains(it);
        let words = unquoted.flat_map(|part| part.split(is_separator));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let language = words.iter().find(|word| !word.starts_with('#'));
        let says_ignore =
            |word: &&str| ["ignore", "ignore=", "ignore=true"].contains(&word.trim_matches('.'));
        FenceInfo {
            language: language.map_or("", |it| it.trim_start_matches('.')).into(),
            is_ignored: words.iter().any(says_ignore),
        }
    }

    /// The block's language, unless it asks to be ignored.
    pub fn language(&self) -> Option<&str> {
        (!self.is_ignored).then_some(&self.language)
    }
}

/// A line's fence and what follows it, if it starts with one.
fn split_fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start_matches([' ', '\t', '>']);
    let mark = line.chars().next().filter(|it| "`~".contains(*it))?;
    let info = line.trim_start_matches(mark);
    let fence = &line[..line.len() - info.len()];
    (fence.len() >= 3).then_some((fence, info.trim()))
}

impl Reader<'_> {
    pub(super) fn fenced_block(&mut self, written_info: &str, span: Span) {
        let lines: Vec<Span> = lines(self.text, span).collect();
        let (opening, closing) = match *lines.as_slice() {
            [opening, .., last] if self.fence_of(last).is_some() => (opening, last),
            // In any language, it would swallow the tables below it.
            [opening, ..] => {
                let diagnostic = error(opening, "this block is never closed");
                return self.report.add(diagnostic);
            }
            [] => return,
        };
        let missing_fence = self.missing_fence(opening, &lines[1..]);
        let body = Span::from(opening.end..closing.start);
        let info = FenceInfo::new(written_info);
        match info.language() {
            Some("isa") if self.reads_block(written_info, opening) => self.isa_block(opening, body),
            language => {
                let is_unmarked = language.is_some_and(|it| it != "isa");
                // A block that holds another is there to show how that one is written.
                let inner = &lines[1..lines.len() - 1];
                let holds_block = inner.iter().any(|line| self.fence_of(*line).is_some());
                (self.document.lookalikes).note_block(self.text, body, is_unmarked && !holds_block);
                if is_unmarked && missing_fence.is_none() {
                    (self.document.unread).extend(unread::fenced_tables(self.text, body));
                }
            }
        }
        if let Some(warning) = missing_fence {
            self.report.warn(warning);
        }
    }

    fn isa_block(&mut self, opening: Span, body: Span) {
        let block = Fragment::verbatim(self.text, body);
        if block.text.trim_start().starts_with('>') {
            let help = "remove the `>` from its lines; to leave it out, mark it `isa,ignore`";
            let diagnostic = error(opening, "this block is in a quotation");
            return self.report.add(diagnostic.help(help));
        }
        self.document.blocks.push(block);
    }

    fn reads_block(&mut self, info: &str, opening: Span) -> bool {
        if info.trim().eq_ignore_ascii_case("isa") {
            return true;
        }
        self.document.reading.attributes = true;
        if !self.reading.attributes {
            let message = "this block is not read, because the spec would then have mistakes";
            let help = "correct what the other warnings show, or mark the block `isa,ignore`";
            self.report.warn(error(opening, message).help(help));
        }
        self.reading.attributes
    }

    /// The warning for a block that runs on over what was meant to follow it.
    fn missing_fence(&self, opening: Span, rest: &[Span]) -> Option<Box<Diagnostic>> {
        let ((fence, _), &last) = (self.fence_of(opening)?, rest.last()?);
        let info_after = |line: Span| {
            let (other, info) = self.fence_of(line)?;
            other.starts_with(fence).then_some(info)
        };
        let opens_isa = |info| FenceInfo::new(info).language() == Some("isa");
        let swallowed = (rest.iter()).find(|line| info_after(**line).is_some_and(opens_isa));
        let diagnostic = if info_after(last) != Some("") {
            let message = "this block is never closed, so no table or block below it is read";
            error(opening, message).related(last, "this does not close it")
        } else {
            let message = "this block is not closed before the next, which is not read";
            error(opening, message).related(*swallowed?, "this is part of the block above")
        };
        Some(diagnostic.help(format!("close it with a line of just {fence}")))
    }

    fn fence_of(&self, line: Span) -> Option<(&str, &str)> {
        split_fence(&self.text[line.range()])
    }
}
