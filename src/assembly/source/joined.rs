//! The text of all sources, and the way from a position in it to a file and a line.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::text::DecodedText;

/// Several sources as one text. A _position_ is a byte offset in it.
#[derive(Default)]
pub struct JoinedSources {
    pub text: String,
    /// The positions of the characters that stand for undecodable bytes, in order.
    replaced: Vec<u32>,
    line_starts: Vec<u32>,
    files: Vec<File>,
}

struct File {
    name: String,
    first_line: usize,
}

/// Where a position is, in a user's terms.
pub struct LineAndColumn<'a> {
    pub file: &'a str,
    pub line: usize,
    /// The line up to the position.
    pub before: &'a str,
    /// The line from the position on.
    pub after: &'a str,
}

impl JoinedSources {
    /// Appends a file and a line feed.
    pub fn push(&mut self, name: &str, contents: &DecodedText) {
        let start = self.text.len() as u32;
        let replaced = contents.replaced.iter().map(|offset| start + offset);
        self.replaced.extend(replaced);
        self.push_text(name, &contents.text);
    }

    /// The same for a file all of which has decoded.
    pub fn push_text(&mut self, name: &str, text: &str) {
        let start = self.text.len() as u32;
        self.files.push(File {
            name: name.into(),
            first_line: self.line_starts.len(),
        });
        self.line_starts.push(start);
        let line_ends = text.match_indices('\n');
        let line_starts = line_ends.map(|(offset, _)| start + offset as u32 + 1);
        self.line_starts.extend(line_starts);
        self.text.push_str(text);
        self.text.push('\n');
    }

    /// Each file's name and lines.
    pub fn files(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let files = self.texts();
        files.map(|(name, text)| (name, text.lines().collect()))
    }

    /// Each file's name and text.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        let start = |file: &File| self.line_starts[file.first_line] as usize;
        self.files.iter().enumerate().map(move |(index, file)| {
            let end = self.files.get(index + 1).map_or(self.text.len(), start);
            (file.name.as_str(), &self.text[start(file)..end - 1])
        })
    }

    /// The first of these positions that stands for bytes that did not decode.
    pub fn first_undecoded(&self, positions: Range<usize>) -> Option<usize> {
        let next = self
            .replaced
            .partition_point(|&it| (it as usize) < positions.start);
        Some(*self.replaced.get(next)? as usize).filter(|it| positions.contains(it))
    }

    pub fn locate(&self, position: usize) -> Option<LineAndColumn<'_>> {
        let lines_begun = self
            .line_starts
            .partition_point(|&start| start as usize <= position);
        let line = lines_begun.checked_sub(1)?;
        let files_begun = self.files.partition_point(|file| file.first_line <= line);
        let file = &self.files[files_begun.checked_sub(1)?];
        Some(LineAndColumn {
            file: &file.name,
            line: line - file.first_line + 1,
            before: self.text.get(self.line_starts[line] as usize..position)?,
            after: self.text.get(position..)?.split('\n').next()?,
        })
    }
}
