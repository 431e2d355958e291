//! Errors and warnings as users see them, with file, line and an excerpt.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::joined::{JoinedSources, PartKind};
use super::problem::{MAX_DIAGNOSTICS, Problem, quoted, visible};

/// How many characters an excerpt shows on either side of its caret.
const EXCERPT_REACH: usize = 80;

/// How many links a long chain of macros and includes shows at either end.
const CHAIN_REACH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// An error or a warning at one place in a source. It displays with its line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of mistake, such as `SyntaxError` or `UndefinedLabel`.
    pub name: String,
    /// What is wrong.
    pub message: String,
    /// What would be right, and other help.
    pub notes: Vec<String>,
    /// The name of the source.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    severity: Severity,
    excerpt: String,
    caret_indent: usize,
}

impl Diagnostic {
    /// Locates the first of the problems, in the order of the source.
    pub(crate) fn locate_all(
        mut problems: Vec<Problem>,
        severity: Severity,
        sources: &JoinedSources,
    ) -> Vec<Self> {
        problems.sort_by_cached_key(|problem| {
            let causes = sources.causes(problem.position).map(|(_, cause)| cause);
            let mut path = Vec::from_iter([problem.position].into_iter().chain(causes));
            path.reverse();
            path
        });
        problems.dedup_by(|a, b| a.position == b.position && a.message == b.message);
        problems.truncate(MAX_DIAGNOSTICS);
        let locate = |problem| Self::locate(problem, severity, sources);
        problems.into_iter().map(locate).collect()
    }

    fn locate(mut problem: Problem, severity: Severity, sources: &JoinedSources) -> Self {
        if let Some((note, position)) = problem.other_place {
            let place = file_and_line(position, sources);
            problem.notes.push(format!("{note} {place}"));
        }
        problem.notes.extend(chain(problem.position, sources));
        let (file, line, before, after) = match sources.locate(problem.position) {
            Some(place) => (place.file, place.line, place.before, place.after),
            None => ("", 1, "", ""),
        };
        let column = before.chars().count() + 1;
        let hidden = (column - 1).saturating_sub(EXCERPT_REACH);
        let mut excerpt = String::from(if hidden > 0 { "..." } else { "" });
        excerpt.extend(before.chars().skip(hidden).map(visible));
        let caret_indent = excerpt.chars().count();
        excerpt.extend(after.chars().take(EXCERPT_REACH).map(visible));
        if after.chars().nth(EXCERPT_REACH).is_some() {
            excerpt.push_str("...");
        }
        Self {
            name: problem.name,
            message: problem.message,
            notes: problem.notes,
            file: file.into(),
            line,
            column,
            severity,
            excerpt,
            caret_indent,
        }
    }
}

fn file_and_line(position: usize, sources: &JoinedSources) -> String {
    let place = sources.locate(position);
    place.map_or_else(String::new, |it| format!("{}:{}", it.file, it.line))
}

/// Notes on the macros, repetitions and includes that led to a position, from the innermost.
fn chain(position: usize, sources: &JoinedSources) -> Vec<String> {
    let link = |(kind, cause): (&PartKind, usize)| {
        let place = file_and_line(cause, sources);
        match kind {
            PartKind::File(_) => format!("in the file that is included at {place}"),
            PartKind::Macro(name) => format!("in the macro {}, called at {place}", quoted(name)),
            PartKind::Repetition(turn) => {
                format!("in turn {} of the repetition at {place}", turn + 1)
            }
        }
    };
    let mut notes: Vec<String> = sources.causes(position).map(link).collect();
    if notes.len() > 2 * CHAIN_REACH + 1 {
        let hidden = CHAIN_REACH..notes.len() - CHAIN_REACH;
        let summary = format!("in {} more of these", hidden.len());
        notes.splice(hidden, [summary]);
    }
    if let Some(line) = sources.locate(position).and_then(|it| it.expanded) {
        notes.insert(0, format!("the line expands to {}", quoted(line.trim())));
    }
    notes
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            file, line, column, ..
        } = self;
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        let gutter = " ".repeat(line.to_string().len());
        writeln!(formatter, "{severity}[{}]: {}", self.name, self.message)?;
        writeln!(formatter, "{gutter}--> {file}:{line}:{column}")?;
        writeln!(formatter, "{gutter} |")?;
        writeln!(formatter, "{line} | {}", self.excerpt.trim_end())?;
        write!(formatter, "{gutter} | {}^", " ".repeat(self.caret_indent))?;
        for note in &self.notes {
            write!(formatter, "\n{gutter} = {note}")?;
        }
        Ok(())
    }
}

/// Why sources did not assemble.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssemblyError {
    diagnostics: Vec<Diagnostic>,
}

impl AssemblyError {
    pub(crate) fn new(problems: Vec<Problem>, sources: &JoinedSources) -> Self {
        Self {
            diagnostics: Diagnostic::locate_all(problems, Severity::Error, sources),
        }
    }

    /// An error about a whole file, whose text is not to be shown.
    pub(super) fn about(file: &str, problem: Problem) -> Self {
        let mut error = Self::new(Vec::from([problem]), &JoinedSources::default());
        error.diagnostics[0].file = file.into();
        error
    }

    /// The errors in the order of the source: at least one, and at most 100.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for AssemblyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            let separator = if index == 0 { "" } else { "\n\n" };
            write!(formatter, "{separator}{diagnostic}")?;
        }
        if self.diagnostics.len() >= MAX_DIAGNOSTICS {
            write!(formatter, "\n\nstopped after {MAX_DIAGNOSTICS} errors")?;
        }
        Ok(())
    }
}

impl core::error::Error for AssemblyError {}
