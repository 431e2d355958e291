//! The way back from code addresses to labels and lines of source.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::joined::{JoinedSources, LineAndColumn};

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

/// The label at which an executable begins.
pub const ENTRY_LABEL: &str = "_start";

/// The position in [`SourceMap::statements`] for the addresses between two stretches of code.
pub const NO_STATEMENT: usize = usize::MAX;

/// What a program remembers of its source.
#[derive(Default)]
pub struct SourceMap {
    pub sources: JoinedSources,
    /// The address and the position of each statement that gave code, in order.
    pub statements: Vec<(u32, usize)>,
    /// The code labels, in the order of their addresses.
    pub labels: Vec<(u32, Box<str>)>,
    /// The labels of data.
    pub other_names: Vec<(Box<str>, i128)>,
    pub constants: Vec<(Box<str>, i128)>,
    pub code_end: u32,
    /// Where the code is, in order, if the file tells that apart from data.
    pub code_ranges: Option<Vec<Range<u64>>>,
}

impl SourceMap {
    pub fn line(&self, address: u32) -> Option<SourceLine> {
        let (_, &position) = last_up_to(&self.statements, address)?;
        let place = self.written_place(position)?;
        (address < self.code_end).then(|| SourceLine {
            file: place.file.into(),
            line: place.line,
            text: [place.before, place.after].concat(),
        })
    }

    /// A statement in a macro counts as the call, since its own line is the same for every call.
    fn written_place(&self, position: usize) -> Option<LineAndColumn<'_>> {
        if position == NO_STATEMENT {
            return None;
        }
        self.sources.locate(self.sources.outside_macros(position))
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

    /// Whether some of a range may hold instructions, going by the source if there is one.
    #[cfg(feature = "elf")]
    pub fn has_code_within(&self, range: Range<u64>) -> bool {
        if self.statements.is_empty() {
            return self.code_within(range).next().is_some();
        }
        let first = self
            .statements
            .partition_point(|it| u64::from(it.0) < range.start);
        let later = self.statements[first..].iter();
        let mut within = later.take_while(|it| u64::from(it.0) < range.end);
        within.any(|it| it.1 != NO_STATEMENT)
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
        let mut names = self.other_names.iter().chain(&self.constants);
        names.find(|each| &*each.0 == name).map(|each| each.1)
    }

    /// Each file's name and lines.
    pub fn files(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.sources.files()
    }

    /// The address of the first instruction that a file has on this line or a later one.
    pub fn address_of_line(&self, file: &str, line: usize) -> Option<u32> {
        let statements = self.statements.iter().filter(|it| it.0 < self.code_end);
        let later = statements.filter_map(|&(address, position)| {
            let place = self.written_place(position)?;
            (place.file == file && place.line >= line).then_some((place.line, address))
        });
        later.min().map(|(_, address)| address)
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
