//! The way back from code addresses to labels and lines of source.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::joined::JoinedSources;

/// A line of a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceLine {
    /// The name of the file.
    pub file: String,
    /// The number of the line, counted from 1.
    pub line: usize,
    /// The line, without its line end.
    pub text: String,
}

/// What a program remembers of its source.
#[derive(Default)]
pub struct SourceMap {
    pub sources: JoinedSources,
    /// The address and the position of each statement that gave code, in order.
    pub statements: Vec<(u32, usize)>,
    /// The code labels, in the order of their addresses.
    pub labels: Vec<(u32, Box<str>)>,
    /// The data labels and the constants.
    pub other_names: Vec<(Box<str>, i128)>,
    pub code_end: u32,
    /// Where the code is, in order, if the file tells that apart from data.
    pub code_ranges: Option<Vec<Range<u64>>>,
}

impl SourceMap {
    pub fn line(&self, address: u32) -> Option<SourceLine> {
        let (_, &position) = last_up_to(&self.statements, address)?;
        let place = self.sources.locate(position)?;
        (address < self.code_end).then(|| SourceLine {
            file: place.file.into(),
            line: place.line,
            text: [place.before, place.after].concat(),
        })
    }

    pub fn label_before(&self, address: u32) -> Option<(&str, u32)> {
        let (start, name) = last_up_to(&self.labels, address)?;
        self.is_code(address.into()).then_some((name, start))
    }

    /// Whether an address may hold an instruction.
    pub fn is_code(&self, address: u64) -> bool {
        let addresses = address..address.saturating_add(1);
        self.code_within(addresses).next().is_some()
    }

    /// The parts of a range that may hold instructions.
    pub fn code_within(&self, range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        const EVERYTHING: Range<u64> = 0..u64::MAX;
        let all = self.code_ranges.as_deref();
        let all = all.unwrap_or(core::slice::from_ref(&EVERYTHING));
        let later = all[all.partition_point(|it| it.end <= range.start)..].iter();
        later
            .take_while(move |it| it.start < range.end)
            .map(move |it| it.start.max(range.start)..it.end.min(range.end))
            .filter(|it| !it.is_empty())
    }

    pub fn labels(&self) -> impl Iterator<Item = (&str, u32)> {
        self.labels
            .iter()
            .map(|(address, name)| (&**name, *address))
    }

    /// The value of a data label or a constant.
    pub fn value_of(&self, name: &str) -> Option<i128> {
        let found = self.other_names.iter().find(|each| &*each.0 == name);
        found.map(|each| each.1)
    }

    /// Each file's name and lines.
    pub fn files(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.sources.files()
    }

    /// The address of the first instruction that a file has on this line or a later one.
    pub fn address_of_line(&self, file: &str, line: usize) -> Option<u32> {
        let found = self.statements.iter().find(|(address, position)| {
            let place = self.sources.locate(*position);
            place.is_some_and(|it| it.file == file && it.line >= line) && *address < self.code_end
        });
        found.map(|(address, _)| *address)
    }
}

fn last_up_to<T>(entries: &[(u32, T)], address: u32) -> Option<(u32, &T)> {
    let count = entries.partition_point(|(start, _)| *start <= address);
    entries[..count].last().map(|(start, item)| (*start, item))
}

impl fmt::Debug for SourceMap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("SourceMap")
            .field("statements", &self.statements.len())
            .field("labels", &self.labels.len())
            .finish_non_exhaustive()
    }
}
