//! Table cells, and the pieces of code inside them.

use std::ops::Range;

use super::Column;
use super::fragment::{Edit, Fragment};
use super::markup::Markup;
use super::shown::Context;
use crate::diagnostic::{Diagnostic, Result, Span, error};

/// What people write in a cell that has nothing in it.
const DASHES: [&str; 5] = ["", "-", "–", "—", "None"];

/// A cell, without the blanks round it.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    written: String,
    /// What it says. Code is between backticks, however it was marked.
    content: Fragment,
    /// Whether it is only a way to say "nothing".
    is_placeholder: bool,
    /// Whether Markdown would take some of its code for markup.
    is_misshown: bool,
    pub span: Span,
}

impl Cell {
    /// A cell that means just what is written in it.
    fn new(spec: &str, span: Span) -> Self {
        let written = &spec[span.range()];
        Cell {
            written: written.to_owned(),
            content: Fragment::edited(spec, span, escaped_pipes(written, span).collect()),
            is_placeholder: DASHES.contains(&written),
            is_misshown: false,
            span,
        }
    }

    /// A cell that is not written, whose errors point at `span`.
    pub(super) fn blank(spec: &str, span: Span) -> Self {
        let empty = Cell::new(spec, Span::from(span.start..span.start));
        Cell { span, ..empty }
    }

    /// The cell as Markdown shows it, given the markup of its table. A header has no column.
    pub(super) fn shown(&self, spec: &str, markup: &[Markup], column: Option<Column>) -> Cell {
        let mut changes = Context::new(spec, self.span, column).changes(markup);
        (changes.edits).extend(escaped_pipes(&self.written, self.span));
        let content = Fragment::edited(spec, self.span, changes.edits).trimmed();
        let may_be_empty = column.is_some_and(Column::may_be_empty);
        Cell {
            written: self.written.clone(),
            is_placeholder: self.is_placeholder
                || content.text.is_empty()
                || (may_be_empty && means_nothing(&content.text, column)),
            content,
            is_misshown: changes.keeps_markup,
            span: self.span,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.content.text.is_empty()
    }

    pub(super) fn says_the_same(&self, other: &Cell) -> bool {
        self.content() == other.content() && self.is_placeholder == other.is_placeholder
    }

    pub(super) fn written(&self) -> &str {
        &self.written
    }

    pub(super) fn content(&self) -> &str {
        &self.content.text
    }

    /// Markdown that shows what the cell says.
    pub fn markdown(&self) -> String {
        (self.quoted()).unwrap_or_else(|| self.written.replace("\\|", "|"))
    }

    /// The cell in backticks, if Markdown needs them to show what it says.
    pub(super) fn quoted(&self) -> Option<String> {
        self.is_misshown.then(|| {
            let text = self.content().replace('\n', " ");
            let mark = if text.contains('`') { "" } else { "`" };
            format!("{mark}{text}{mark}")
        })
    }

    /// The whole cell, for text in which backticks are not special.
    pub fn whole(&self) -> Fragment {
        self.content.clone()
    }

    /// The cell's code spans, or all its text if it has none.
    pub fn items(&self) -> Result<Vec<Fragment>> {
        let text = self.content();
        if !text.contains('`') {
            return Ok(self.plain_item().into_iter().collect());
        }
        let mut items = Vec::new();
        let mut position = 0;
        while let Some(distance) = text[position..].find('`') {
            self.require_separator(position..position + distance)?;
            let (item, end) = self.code_span(position + distance)?;
            items.push(item);
            position = end;
        }
        self.require_separator(position..text.len())?;
        Ok(items)
    }

    pub fn optional(&self) -> Result<Option<Fragment>> {
        let mut items = self.items()?.into_iter();
        let first = items.next();
        match items.next() {
            Some(second) => Err(error(second.span(), "this cell takes only one item")),
            None => Ok(first),
        }
    }

    /// The cell's one item. `what` names it in the error for an empty cell.
    pub fn required(&self, what: &str) -> Result<Fragment> {
        self.optional()?.ok_or_else(|| self.lacks(what))
    }

    /// At least one item. Each line that `<br>` makes is an item of its own.
    pub fn several(&self, what: &str) -> Result<Vec<Fragment>> {
        let items: Vec<Fragment> = self.items()?.iter().flat_map(lines_of).collect();
        if items.is_empty() {
            return Err(self.lacks(what));
        }
        Ok(items)
    }

    fn lacks(&self, what: &str) -> Box<Diagnostic> {
        let diagnostic = error(self.span, format!("this row needs {what}"));
        match self.content() {
            text if self.is_placeholder && !text.is_empty() => diagnostic.help(format!(
                "a bare `{text}` stands for an empty cell; if it is meant, put it in backticks"
            )),
            _ => diagnostic,
        }
    }

    fn plain_item(&self) -> Option<Fragment> {
        let text = self.content();
        let bold = ["**", "__"]
            .iter()
            .find_map(|mark| text.strip_prefix(mark)?.strip_suffix(mark));
        match bold {
            Some(inner) => Some(self.content.slice(2..2 + inner.len())),
            None => (!self.is_placeholder).then(|| self.whole()),
        }
    }

    /// The code span that opens at `start`, and the position after it.
    fn code_span(&self, start: usize) -> Result<(Fragment, usize)> {
        let text = self.content();
        let run = |at: usize| text[at..].bytes().take_while(|&it| it == b'`').count();
        let fence = run(start);
        let mut inner = start + fence..start + fence;
        loop {
            let Some(distance) = text[inner.end..].find('`') else {
                let span = self.content.locate(start..text.len());
                return Err(error(span, "these backticks are never closed"));
            };
            inner.end += distance;
            if run(inner.end) == fence {
                break;
            }
            inner.end += run(inner.end);
        }
        let end = inner.end + fence;
        Ok((self.content.slice(inner).trimmed(), end))
    }

    fn require_separator(&self, range: Range<usize>) -> Result<()> {
        let is_blank = |text: &str| {
            text.chars()
                .all(|it| it.is_whitespace() || ",;*_".contains(it))
        };
        let between = &self.content()[range.clone()];
        let without_breaks = || {
            let breaks = ["<br>", "<br/>", "<br />"].iter();
            breaks.fold(between.to_owned(), |text, tag| text.replace(tag, ""))
        };
        if is_blank(between) || is_blank(&without_breaks()) {
            return Ok(());
        }
        let span = self.content.locate(range);
        let diagnostic = error(span, "this text is outside the backticks");
        Err(diagnostic.help("move it inside them, or to the Description"))
    }
}

fn means_nothing(text: &str, column: Option<Column>) -> bool {
    // In most columns, `none` may be a name or a keyword.
    let has_statements = matches!(
        column,
        Some(Column::Semantics | Column::ErrorConditions | Column::OnLoad | Column::Given)
    );
    let lower = text.to_lowercase();
    DASHES.contains(&text)
        || ["n/a", "(n/a)", "(none)"].contains(&lower.as_str())
        || (has_statements && ["none", "--", "---"].contains(&lower.as_str()))
}

fn lines_of(item: &Fragment) -> Vec<Fragment> {
    if !item.text.contains('\n') {
        return vec![item.clone()];
    }
    let lines = super::lines(&item.text, Span::from(0..item.text.len()));
    let lines = lines.map(|line| item.slice(line.range()).trimmed());
    lines.filter(|line| !line.text.is_empty()).collect()
}

fn escaped_pipes<'a>(written: &str, cell: Span) -> impl Iterator<Item = Edit<'a>> {
    written.match_indices("\\|").map(move |(at, _)| Edit {
        span: Span::from(cell.start + at..cell.start + at + 2),
        text: "|",
    })
}

/// Whether a line is like the `| --- | --- |` below a table's header.
pub(super) fn is_rule(line: &str) -> bool {
    line.contains('-') && line.contains('|') && line.chars().all(|it| "|:-> \t".contains(it))
}

/// Splits a line at its unescaped pipes. The outer ones are optional.
pub(super) fn split_row(spec: &str, line: Span) -> Vec<Cell> {
    let text = &spec[line.range()];
    let pipes = text
        .match_indices('|')
        .map(|(at, _)| at)
        .filter(|&at| !text[..at].ends_with('\\'));
    let mut cells = Vec::new();
    let mut start = 0;
    for end in pipes.chain([text.len()]) {
        let padded = &text[start..end];
        let written = padded.trim();
        let is_margin = start == 0 || end == text.len();
        if !(is_margin && written.is_empty()) {
            let indent = padded.trim_end().len() - written.len();
            let offset = line.start + start + indent;
            cells.push(Cell::new(spec, Span::from(offset..offset + written.len())));
        }
        start = end + 1;
    }
    cells
}
