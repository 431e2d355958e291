//! Finds the tables that are not read: Markdown's with other headers, plain text, and HTML.

use pulldown_cmark::Event;

use super::markup::{Markup, tag_name};
use super::stray::is_rule;
use super::{cell, lines};
use crate::diagnostic::Span;

/// What may stand between the cells of a table in plain text, and its name.
const SEPARATORS: [(&str, &str); 6] = [
    ("\t", "tabs"),
    ("│", "box-drawing characters"),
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
    /// Lines of plain text, with the name of what separates their cells.
    Plain(&'static str),
    /// Such lines in a block of code.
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
}

/// The ways in which the lines of a paragraph could be a table.
pub(super) fn plain_tables(text: &str, paragraph: Span) -> impl Iterator<Item = UnreadTable> {
    SEPARATORS.into_iter().filter_map(move |(separator, name)| {
        let row = |line: Span| {
            let written = text[line.range()].trim_start_matches(['>', ' ']);
            let cells = written.trim_matches(['|', '│']).split(separator);
            let cells = cells.filter(|cell| separator != "  " || !cell.trim().is_empty());
            let row = UnreadRow::new(line, cells);
            (row.cells.len() >= 2 && written.contains(char::is_alphanumeric)).then_some(row)
        };
        let rows: Vec<UnreadRow> = lines(text, paragraph).filter_map(row).collect();
        let form = Form::Plain(name);
        (rows.len() >= 2).then_some(UnreadTable { form, rows })
    })
}

/// The same for the lines of a block of code.
pub(super) fn fenced_tables(text: &str, body: Span) -> impl Iterator<Item = UnreadTable> {
    let form = Form::Fenced;
    plain_tables(text, body).map(move |table| UnreadTable { form, ..table })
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
