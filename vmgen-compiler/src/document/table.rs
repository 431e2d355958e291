//! Markdown's tables.

use pulldown_cmark::Event;

use super::cell::is_rule;
use super::markup::{self, Markup};
use super::stray::needs_blank_line;
use super::unread::UnreadTable;
use super::{Cell, Column, Reader, Table, TableRow, cell, lines, schema};
use crate::diagnostic::{Span, error};

/// What is needed to read the rows of one table.
struct Head<'a> {
    span: Span,
    /// What each column holds, or `None` if it is only documentation.
    columns: &'a [Option<Column>],
    markup: &'a [Markup],
}

impl Reader<'_> {
    pub(super) fn table(&mut self, span: Span, events: &[(Event<'_>, Span)]) {
        let lines: Vec<Span> = lines(self.text, span).collect();
        let [header, _rule, body @ ..] = lines.as_slice() else {
            return;
        };
        let markup = markup::find(self.text, events);
        let headers = self.headers(*header, &markup);
        let recognised = schema::recognise(&headers, *header, self.switches);
        if let Ok(schema) = &recognised {
            self.warn_of_switches(&headers, *header, schema.as_ref());
        }
        let schema = match recognised {
            Ok(Some(schema)) => schema,
            Ok(None) => {
                (self.document.lookalikes).note_table(self.text, span, &headers);
                let table = UnreadTable::from_markdown(self.text, &lines, &markup);
                let table = table.transposed().unwrap_or(table);
                return self.document.unread.push(table);
            }
            Err(mistake) => return self.report.add(mistake),
        };
        let head = Head {
            span: *header,
            columns: &schema.columns,
            markup: &markup,
        };
        if body
            .iter()
            .any(|line| self.is_spoilt_by_quote(*line, &head))
        {
            return self.report.add(super::stray::in_quotation(*header));
        }
        if let Some(pair) = body.windows(2).find(|it| self.starts_table(it, &head)) {
            return self.report.add(needs_blank_line(pair[0]));
        }

        let earlier_mistakes = self.report.count();
        let rows = body.iter().filter_map(|line| self.row(*line, &head));
        let rows = rows.collect();
        if schema.kind.declares_no_names() {
            self.document.harmless_mistakes += self.report.count() - earlier_mistakes;
        }
        self.document.tables.push(Table {
            kind: schema.kind,
            heading: self.heading.clone(),
            span: *header,
            rows,
        });
    }

    fn headers(&mut self, line: Span, markup: &[Markup]) -> Vec<Cell> {
        let written = cell::split_row(self.text, line);
        let shown = written.iter().map(|it| it.shown(self.text, markup, None));
        let shown: Vec<Cell> = shown.collect();
        let recognise = |cells| schema::recognise(cells, line, self.switches);
        let differs = recognise(&written) != recognise(&shown);
        if self.reads_markup(differs, line) {
            shown
        } else {
            written
        }
    }

    /// Whether the `>` of a quotation would be read as a part of this row.
    fn is_spoilt_by_quote(&self, line: Span, head: &Head<'_>) -> bool {
        let before = self.text[..head.span.start].rsplit('\n').next();
        let is_quoted = before.is_some_and(|margin| margin.contains('>'))
            && self.text[line.range()].trim_start().starts_with('>');
        let takes_any_text = matches!(
            head.columns.first(),
            Some(None | Some(Column::Description | Column::Message))
        );
        let fits = || cell::split_row(self.text, line).len() == head.columns.len();
        is_quoted && !(takes_any_text && fits())
    }

    /// Whether two lines of a table's body are the header and the rule of another table.
    fn starts_table(&self, lines: &[Span], head: &Head<'_>) -> bool {
        if !is_rule(&self.text[lines[1].range()]) {
            return false;
        }
        // A row of dashes may also be a row with nothing in it.
        let cells = cell::split_row(self.text, lines[0]);
        let rule = cell::split_row(self.text, lines[1]);
        let is_header = matches!(
            schema::recognise(&cells, lines[0], self.switches),
            Ok(Some(_))
        );
        cells.len() == rule.len() && (is_header || cells.len() != head.columns.len())
    }

    fn row(&mut self, span: Span, head: &Head<'_>) -> Option<TableRow> {
        let cells = cell::split_row(self.text, span);
        if cells.iter().all(Cell::is_blank) {
            return None;
        }
        if cells.len() != head.columns.len() {
            let (found, expected) = (cells.len(), head.columns.len());
            let noun = if found == 1 { "cell" } else { "cells" };
            let message = format!("this row has {found} {noun}, but its table has {expected}");
            let help = match found {
                _ if found > expected => "write a `|` inside a cell as `\\|`",
                1 => "if it is prose, put a blank line before it",
                _ => "an empty cell needs its `|` too",
            };
            let diagnostic = error(span, message).related(head.span, "the table's header");
            self.report.add(diagnostic.help(help));
            return None;
        }
        let cells = head.columns.iter().zip(cells);
        let cells = cells
            .filter_map(|(column, cell)| Some(((*column)?, self.cell(cell, (*column)?, head))))
            .collect();
        Some(TableRow {
            span,
            line: self.line_starts.partition_point(|&at| at <= span.start) + 1,
            cells,
            blank: Cell::blank(self.text, span),
        })
    }

    fn cell(&mut self, written: Cell, column: Column, head: &Head<'_>) -> Cell {
        if column == Column::Description {
            return written;
        }
        let shown = written.shown(self.text, head.markup, Some(column));
        let meaning = |cell: &Cell| match column {
            Column::Message => Some(vec![cell.whole().text]),
            _ => Some(cell.items().ok()?.into_iter().map(|it| it.text).collect()),
        };
        let differs = !shown.says_the_same(&written) && meaning(&written) != meaning(&shown);
        if !self.reads_markup(differs, written.span) {
            return written;
        }
        if column != Column::Message && has_markup_left(shown.content()) {
            let message = "some markup in this cell is read as a part of its code";
            let help = "move a note to the Description, and put code in backticks";
            self.report.warn(error(shown.span, message).help(help));
        }
        shown
    }

    /// Whether to read something as Markdown shows it, given whether that changes its meaning.
    fn reads_markup(&mut self, matters: bool, span: Span) -> bool {
        self.document.reading.markup |= matters;
        if matters && !self.reading.markup {
            let message = "this is read as it is written, because the spec would have mistakes \
                           if it were read as Markdown shows it";
            let help = "correct what the other warnings show, or put code in backticks";
            self.report.warn(error(span, message).help(help));
        }
        self.reading.markup || !matters
    }
}

/// Whether a cell without backticks still has a footnote, a strikethrough, an HTML element or an
/// entity, which mean nothing in code, or stand in a string.
fn has_markup_left(content: &str) -> bool {
    let has_words = content.contains(char::is_alphanumeric);
    let is_struck = content.starts_with("~~") && content.ends_with("~~");
    let marks = ["[^", "</", "<img", "&lt;", "&gt;", "&amp;", "&quot;", "&#"];
    let has_mark = || marks.iter().any(|mark| content.contains(mark));
    has_words && !content.contains('`') && (is_struck || has_mark())
}
