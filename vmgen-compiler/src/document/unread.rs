//! Finds the tables that are not read: Markdown's with other headers, plain text, and HTML.

use pulldown_cmark::Event;

use super::cell::is_rule;
use super::markup::{Markup, tag_name};
use super::{cell, lines};
use crate::diagnostic::Span;

/// What may stand between the cells of a table in plain text, and its name.
const SEPARATORS: [(&str, &str); 7] = [
    ("\t", "tabs"),
    ("│", "box-drawing characters"),
    ("｜", "full-width bars"),
    ("|", "pipes, in text that Markdown shows as a paragraph"),
    (";", "semicolons"),
    (",", "commas"),
    ("  ", "blanks"),
];

#[derive(Debug)]
pub(super) struct UnreadTable {
    pub form: Form,
    /// The header is among them.
    pub rows: Vec<UnreadRow>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Markdown,
    /// A Markdown table that is read down its columns, so that the first is its header.
    Transposed,
    /// A Markdown table that is more of a list item's text, for want of a blank line.
    BelowList,
    /// Lines of plain text, with the name of what separates their cells.
    Plain(&'static str),
    /// Such lines with single blanks between the cells, as a copy from a PDF has.
    Words,
    /// Lines of plain text in a block of code.
    Fenced,
    Html,
}

#[derive(Debug)]
pub(super) struct UnreadRow {
    pub span: Span,
    /// The text of each cell, without the marks round it.
    pub cells: Vec<String>,
    /// Whether a `| --- |` line follows, as it does a header.
    pub is_above_rule: bool,
}

impl UnreadRow {
    fn new<'a>(span: Span, cells: impl Iterator<Item = &'a str>) -> Self {
        let is_mark = |it: char| it.is_whitespace() || "`*\"".contains(it);
        UnreadRow {
            span,
            cells: cells.map(|it| it.trim_matches(is_mark).into()).collect(),
            is_above_rule: false,
        }
    }
}

impl UnreadTable {
    pub fn from_markdown(text: &str, lines: &[Span], markup: &[Markup]) -> Self {
        let mut rows: Vec<UnreadRow> = Vec::new();
        for line in lines {
            let written = text[line.range()].trim_start_matches(['>', ' ']);
            let line = Span::from(line.end - written.len()..line.end);
            if let Some(above) = rows.last_mut().filter(|_| is_rule(written)) {
                above.is_above_rule = true;
                continue;
            }
            let cells = cell::split_row(text, line).into_iter();
            let cells: Vec<_> = cells.map(|it| it.shown(text, markup, None)).collect();
            rows.push(UnreadRow::new(line, cells.iter().map(|it| it.content())));
        }
        let form = Form::Markdown;
        UnreadTable { form, rows }
    }

    /// Its first two columns as rows, if it describes one instruction with a row for each header.
    pub fn transposed(&self) -> Option<Self> {
        let (first, rest) = self.rows.split_first()?;
        let span = first.span;
        let mut side = rest.iter().filter_map(|row| row.cells.first());
        let has_opcode_row = side.any(|cell| cell.eq_ignore_ascii_case("opcode"));
        let column = |position: usize| {
            let cells = self.rows.iter().map(|row| row.cells.get(position));
            UnreadRow::new(span, cells.map(|cell| cell.map_or("", String::as_str)))
        };
        (has_opcode_row && first.cells.len() == 2).then(|| UnreadTable {
            form: Form::Transposed,
            rows: vec![column(0), column(1)],
        })
    }
}

/// The table in the lines of a list's item that start at the margin, if there is one.
pub(super) fn table_below_list(text: &str, item: Span) -> Option<UnreadTable> {
    let is_at_margin = |line: &Span| !text[line.range()].starts_with([' ', '\t', '>']);
    let lines: Vec<Span> = lines(text, item).skip(1).filter(is_at_margin).collect();
    let header = (lines.windows(2)).position(|pair| is_rule(&text[pair[1].range()]))?;
    Some(UnreadTable {
        form: Form::BelowList,
        ..UnreadTable::from_markdown(text, &lines[header..], &[])
    })
}

/// The ways in which the lines of a paragraph could be a table.
pub(super) fn plain_tables(text: &str, paragraph: Span) -> impl Iterator<Item = UnreadTable> {
    let forms = SEPARATORS.map(|(separator, name)| (separator, Form::Plain(name)));
    let forms = forms.into_iter().chain([(" ", Form::Words)]);
    forms.filter_map(move |(separator, form)| plain_table(text, paragraph, separator, form))
}

/// The same for the lines of a block of code.
pub(super) fn fenced_tables(text: &str, body: Span) -> impl Iterator<Item = UnreadTable> {
    let separators = SEPARATORS.into_iter();
    separators.filter_map(move |(separator, _)| plain_table(text, body, separator, Form::Fenced))
}

fn plain_table(text: &str, block: Span, separator: &str, form: Form) -> Option<UnreadTable> {
    let row = |line: Span| {
        let written = text[line.range()].trim_start_matches(['>', ' ']);
        let cells = written.trim_matches(['|', '│', '｜']).split(separator);
        let cells = cells.filter(|cell| !separator.starts_with(' ') || !cell.trim().is_empty());
        let row = UnreadRow::new(line, cells);
        (row.cells.len() >= 2 && written.contains(char::is_alphanumeric)).then_some(row)
    };
    let rows: Vec<UnreadRow> = lines(text, block).filter_map(row).collect();
    // Prose has no tabs, so one row that was copied from a spreadsheet is enough.
    let fewest = if separator == "\t" { 1 } else { 2 };
    (rows.len() >= fewest).then_some(UnreadTable { form, rows })
}

/// Collects HTML tables, whose tags may be spread over many blocks.
#[derive(Default)]
pub(super) struct HtmlTables {
    pub tables: Vec<UnreadTable>,
    is_in_cell: bool,
    is_in_comment: bool,
}

impl HtmlTables {
    pub fn read(&mut self, event: &Event<'_>, span: Span) {
        match event {
            Event::Html(html) | Event::InlineHtml(html) => self.html(html, span),
            Event::Text(text) | Event::Code(text) => self.text(text),
            _ => {}
        }
    }

    fn html(&mut self, html: &str, span: Span) {
        for (position, piece) in html.split('<').enumerate() {
            self.is_in_comment |= position > 0 && piece.starts_with("!--");
            if self.is_in_comment {
                self.is_in_comment = !piece.contains("-->");
            } else if position == 0 {
                self.text(piece);
            } else {
                let (tag, text) = piece.split_once('>').unwrap_or((piece, ""));
                self.tag(tag, span);
                self.text(text);
            }
        }
    }

    fn tag(&mut self, tag: &str, span: Span) {
        let name = tag_name(tag);
        if !["table", "tr", "td", "th"].contains(&name.as_str()) {
            return self.text(if name == "br" { " " } else { "" });
        }
        if let Some(cell) = self.cell() {
            *cell = cell.trim().to_owned();
        }
        self.is_in_cell = false;
        if tag.starts_with('/') {
            return;
        }
        if name == "table" {
            let (form, rows) = (Form::Html, Vec::new());
            self.tables.push(UnreadTable { form, rows });
        } else if let Some(table) = self.tables.last_mut() {
            if name == "tr" {
                table.rows.push(UnreadRow::new(span, std::iter::empty()));
            } else if let Some(row) = table.rows.last_mut() {
                row.cells.push(String::new());
                self.is_in_cell = true;
            }
        }
    }

    fn text(&mut self, text: &str) {
        if let Some(cell) = self.cell() {
            *cell += &text.replace("&nbsp;", " ").replace('`', "");
        }
    }

    fn cell(&mut self) -> Option<&mut String> {
        let cell = self.tables.last_mut()?.rows.last_mut()?.cells.last_mut();
        cell.filter(|_| self.is_in_cell)
    }
}
