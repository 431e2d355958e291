//! Rows that Markdown shows as prose, which would silently drop their instructions.

use super::cell::is_rule;
use super::{Reader, cell, lines, schema, unread};
use crate::diagnostic::{Diagnostic, Span, error};

pub(super) fn needs_blank_line(header: Span) -> Box<Diagnostic> {
    error(header, "this table has no blank line before it")
        .help("add one, or Markdown takes the table for more of what is above it")
}

pub(super) fn in_quotation(header: Span) -> Box<Diagnostic> {
    error(header, "this table is in a quotation")
        .help("remove the `>` from its lines; to leave it out, put it in an HTML comment")
}

impl Reader<'_> {
    /// A paragraph, or other text that Markdown does not show as a table.
    pub(super) fn prose(&mut self, span: Span) {
        self.refuse_stray_rows(span);
        (self.document.unread).extend(unread::plain_tables(self.text, span));
    }

    /// An indented block or a `<pre>` element, which Markdown shows as code.
    pub(super) fn preformatted(&mut self, span: Span) {
        self.document.lookalikes.note_block(self.text, span, true);
        self.prose(span);
    }

    /// HTML runs on to the next blank line, over any table. Only a comment is meant to hide one.
    pub(super) fn html_block(&mut self, span: Span) {
        let html = self.text[span.range()].trim_start();
        if html.starts_with("<pre") {
            self.preformatted(span);
        } else if !html.starts_with("<!--") {
            self.prose(span);
        } else if !html.contains("-->") {
            let opening = Span::from(span.start..span.start + "<!--".len());
            self.report
                .add(error(opening, "this comment is never closed"));
        }
    }

    /// A table straight below a list, and not indented into it, is more of its last item's text.
    pub(super) fn list_item(&mut self, span: Span) {
        let starts_its_line = |line: &Span| self.text[line.range()].starts_with('|');
        if let Some(line) = lines(self.text, span).skip(1).find(starts_its_line) {
            self.refuse_stray_rows(line);
        }
        (self.document.unread).extend(unread::table_below_list(self.text, span));
    }

    pub(super) fn refuse_stray_rows(&mut self, span: Span) {
        let stray = lines(self.text, span).find(|line| {
            let cells = cell::split_row(self.text, *line);
            let starts_like_a_row = self.text[line.range()].trim_start().starts_with('|');
            let has_many_code_cells = cells.len() >= 5 && cells[0].written().starts_with('`');
            (starts_like_a_row && cells.len() >= 2)
                || has_many_code_cells
                || matches!(schema::recognise(&cells, *line, self.switches), Ok(Some(_)))
        });
        if let Some(line) = stray {
            self.report.add(self.why_no_table(line));
            self.document.stray_rows.push(line);
        }
    }

    fn why_no_table(&self, line: Span) -> Box<Diagnostic> {
        let mut before = self.text[..line.start].rsplit('\n');
        let margin = before.next().unwrap_or_default();
        let above = before.next().unwrap_or_default();
        let below = self.text[line.end..].split('\n').nth(1).unwrap_or_default();
        if !is_rule(below) {
            let help = "a table needs a header and a `| --- |` line, and has no blank lines in it";
            return error(line, "this row is not part of a table").help(help);
        }
        let headers = cell::split_row(self.text, line).len();
        let rules = cell::split_row(below, Span::from(0..below.len())).len();
        if below.trim_start().starts_with('>') {
            in_quotation(line)
        } else if headers != rules {
            let message =
                format!("this header has {headers} cells, but the line below has {rules}");
            error(line, message).help("give each column its `| --- |`")
        } else if !above.trim().is_empty() && !margin.starts_with(['\t', ' ']) {
            needs_blank_line(line)
        } else {
            let help = "start its lines at the margin, after a blank line";
            error(line, "this table is indented").help(help)
        }
    }
}
