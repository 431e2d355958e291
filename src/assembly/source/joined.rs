//! The text of all sources, and the way from a position in it to a file and a line.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::iter;
use core::ops::Range;

use super::text::DecodedText;

/// Several sources as one text. A _position_ is a byte offset in it.
///
/// Included files and the expansions of macros are appended as they are met, so that one kind of
/// position serves for all text.
#[derive(Default)]
pub struct JoinedSources {
    pub text: String,
    /// The positions of the characters that stand for undecodable bytes, in order.
    replaced: Vec<u32>,
    line_starts: Vec<u32>,
    parts: Vec<Part>,
}

/// A file, or one expansion of a macro or a repetition.
pub struct Part {
    pub kind: PartKind,
    /// The position of the statement that brought it in.
    pub cause: Option<usize>,
    first_line: usize,
    /// The line of a file that its first line was made from. An expansion keeps the line ends.
    first_written_line: usize,
}

/// What a part of the text is.
#[derive(Clone)]
pub enum PartKind {
    File(Arc<str>),
    Macro(Arc<str>),
    /// The turn with this number, counted from 0.
    Repetition(usize),
}

/// Where a position is, in a user's terms.
pub struct LineAndColumn<'a> {
    pub file: &'a str,
    pub line: usize,
    /// The line, as it is written, up to the position.
    pub before: &'a str,
    /// The line from the position on.
    pub after: &'a str,
    /// What the line became, if an expansion has changed it.
    pub expanded: Option<&'a str>,
}

impl JoinedSources {
    /// Appends a file and a line feed, and gives their positions.
    pub fn push(
        &mut self,
        name: &str,
        contents: &DecodedText,
        cause: Option<usize>,
    ) -> Range<usize> {
        let start = self.text.len() as u32;
        let replaced = contents.replaced.iter().map(|offset| start + offset);
        self.replaced.extend(replaced);
        self.push_file(name, &contents.text, cause)
    }

    /// The same for a file all of which has decoded.
    pub fn push_file(&mut self, name: &str, text: &str, cause: Option<usize>) -> Range<usize> {
        let part = Part {
            kind: PartKind::File(name.into()),
            cause,
            first_line: self.line_starts.len(),
            first_written_line: self.line_starts.len(),
        };
        self.push_part(part, text)
    }

    /// Appends what has been made of the text at `body`, for the statement at `cause`.
    pub fn push_expansion(
        &mut self,
        kind: PartKind,
        text: &str,
        body: Range<usize>,
        cause: usize,
    ) -> Range<usize> {
        if self.first_undecoded(body.clone()).is_some() {
            let start = self.text.len();
            let marks = text.match_indices(char::REPLACEMENT_CHARACTER);
            (self.replaced).extend(marks.map(|(offset, _)| (start + offset) as u32));
        }
        let part = Part {
            kind,
            cause: Some(cause),
            first_line: self.line_starts.len(),
            first_written_line: self.written_line(self.line_at(body.start)),
        };
        self.push_part(part, text)
    }

    fn push_part(&mut self, part: Part, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.parts.push(part);
        self.line_starts.push(start as u32);
        let line_ends = text.match_indices('\n');
        let line_starts = line_ends.map(|(offset, _)| (start + offset + 1) as u32);
        self.line_starts.extend(line_starts);
        self.text.push_str(text);
        self.text.push('\n');
        start..self.text.len()
    }

    /// Each part with its positions, but for the line feed that was added.
    pub fn parts(&self) -> impl Iterator<Item = (&Part, Range<usize>)> {
        let start = |part: &Part| self.line_starts[part.first_line] as usize;
        self.parts.iter().enumerate().map(move |(index, part)| {
            let end = self.parts.get(index + 1).map_or(self.text.len(), start);
            (part, start(part)..end - 1)
        })
    }

    /// Each file's name and lines.
    pub fn files(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let files = self.texts();
        files.map(|(name, text)| (name, text.lines().collect()))
    }

    /// Each file's name and text.
    pub fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.parts().filter_map(|(part, range)| match &part.kind {
            PartKind::File(name) => Some((&**name, &self.text[range])),
            _ => None,
        })
    }

    /// A function from a statement's position to that of its written line, in a text that has only
    /// the files.
    pub fn positions_among_files(&self) -> impl Fn(usize) -> usize {
        // Each expansion's end, with the bytes of all expansions up to there.
        let mut expanded = Vec::from([(0, 0)]);
        let mut total = 0;
        for (part, range) in self.parts() {
            if !matches!(part.kind, PartKind::File(_)) {
                total += range.len() + 1;
                expanded.push((range.end + 1, total));
            }
        }
        move |position| {
            if position > self.text.len() || expanded.len() == 1 {
                return position;
            }
            let line = self.written_line(self.line_at(self.outside_macros(position)));
            let start = self.line_starts[line] as usize;
            start - expanded[expanded.partition_point(|it| it.0 <= start) - 1].1
        }
    }

    /// The first of these positions that stands for bytes that did not decode.
    pub fn first_undecoded(&self, positions: Range<usize>) -> Option<usize> {
        let next = self
            .replaced
            .partition_point(|&it| (it as usize) < positions.start);
        Some(*self.replaced.get(next)? as usize).filter(|it| positions.contains(it))
    }

    /// The parts that a position is inside, from the innermost, each with the position of its cause.
    pub fn causes(&self, position: usize) -> impl Iterator<Item = (&PartKind, usize)> {
        let cause_of = |position| {
            let part = self.part_of(self.line_at(position))?;
            Some((&part.kind, part.cause?))
        };
        iter::successors(cause_of(position), move |&(_, cause)| cause_of(cause))
    }

    /// The outermost call of a macro that led to a position, or else that position.
    pub fn outside_macros(&self, position: usize) -> usize {
        let calls = self.causes(position);
        let calls = calls.filter(|(kind, _)| matches!(kind, PartKind::Macro(_)));
        calls.last().map_or(position, |(_, call)| call)
    }

    pub fn locate(&self, position: usize) -> Option<LineAndColumn<'_>> {
        if position > self.text.len() || self.parts.is_empty() {
            return None;
        }
        let line = self.line_at(position);
        let written_line = self.written_line(line);
        let file = self.part_of(written_line)?;
        let PartKind::File(name) = &file.kind else {
            return None;
        };
        let (read, written) = (self.line_text(line), self.line_text(written_line));
        let offset = (position - self.line_starts[line] as usize).min(read.len());
        let (before, after) = written.split_at_checked(same_place(read, offset, written))?;
        Some(LineAndColumn {
            file: name,
            line: written_line - file.first_line + 1,
            before,
            after,
            expanded: (line != written_line && read != written).then_some(read),
        })
    }

    fn line_at(&self, position: usize) -> usize {
        let starts = &self.line_starts;
        let lines_begun = starts.partition_point(|&start| start as usize <= position);
        lines_begun.saturating_sub(1)
    }

    fn line_text(&self, line: usize) -> &str {
        let next = self.line_starts.get(line + 1);
        let end = next.map_or(self.text.len(), |&start| start as usize);
        &self.text[self.line_starts[line] as usize..end - 1]
    }

    fn part_of(&self, line: usize) -> Option<&Part> {
        let parts_begun = self.parts.partition_point(|part| part.first_line <= line);
        self.parts.get(parts_begun.checked_sub(1)?)
    }

    fn written_line(&self, line: usize) -> usize {
        let part = self.part_of(line);
        part.map_or(line, |it| it.first_written_line + line - it.first_line)
    }
}

/// The offset in a line as it is written that fits an offset in what it became. Within what has
/// changed, that is the first difference.
fn same_place(read: &str, offset: usize, written: &str) -> usize {
    let (before, after) = read.split_at_checked(offset).unwrap_or(("", read));
    if written.starts_with(before) {
        before.len()
    } else if let Some(start) = written.strip_suffix(after) {
        start.len()
    } else {
        let same = read.chars().zip(written.chars());
        let same = same.take_while(|(ours, theirs)| ours == theirs);
        same.map(|(character, _)| character.len_utf8()).sum()
    }
}
