//! Aligns the columns of a spec's tables.

use pulldown_cmark::{Alignment, Event, Tag};
use unicode_width::UnicodeWidthStr;

use super::{Cell, Document, Reading, cell, lines, markdown_events};
use crate::diagnostic::{Report, Span, SpecError, error};
use crate::limits;
use crate::source::{SpecSource, edit_text, too_large, without_tabs_in_markup};

/// A cell wider than this does not widen its column, so one long cell cannot bloat a whole table.
const WIDEST_COLUMN: usize = 120;

/// A spec's file with every table's columns aligned. Nothing else changes, not even its encoding.
///
/// # Errors
///
/// If a table is broken, or the file is too large or not valid in its own encoding.
pub fn format_spec(path: &str, bytes: &[u8]) -> Result<Vec<u8>, SpecError> {
    let mut report = Report::default();
    let is_too_large = |bytes: &[u8]| bytes.len() as u64 > limits::FILE_BYTES;
    if is_too_large(bytes) {
        report.add(error(Span::default(), too_large()));
        report.finish(&SpecSource::new(path, ""))?;
    }
    let source = SpecSource::from_bytes(path, bytes);
    let mut as_written = Report::default();
    Document::read(source.text(), Reading::default(), &mut as_written);
    if as_written.count() > 0 {
        Document::read(source.text(), Reading::FULL, &mut report);
    }
    let formatted = edit_text(bytes, format_tables);
    if formatted.is_none() {
        let message = "this file has bytes that are no text, and rewriting it would lose them";
        report.add(error(Span::default(), message).help("save it as UTF-8"));
    }
    if formatted.as_deref().is_some_and(is_too_large) {
        let message = format!(
            "{}, as this one would be with its tables aligned",
            too_large()
        );
        report.add(error(Span::default(), message));
    }
    report.finish(&source)?;
    Ok(formatted.unwrap_or_default())
}

fn format_tables(text: &str) -> String {
    if text.contains('\r') && !text.contains('\n') {
        return format_tables(&text.replace('\r', "\n")).replace('\n', "\r");
    }
    let mut formatted = String::new();
    let mut copied = 0;
    // Everything keeps its place, since a non-breaking space takes two bytes.
    let plain = without_tabs_in_markup(&text.replace('\u{a0}', "  "));
    for (event, span) in markdown_events(&plain) {
        let Event::Start(Tag::Table(alignments)) = event else {
            continue;
        };
        // A table inside a list or a quotation has a margin that would be lost.
        let starts_its_line = span.start == 0 || text[..span.start].ends_with('\n');
        if starts_its_line && let Some(table) = format_table(text, span, &alignments) {
            formatted.push_str(&text[copied..span.start]);
            formatted.push_str(&table);
            copied = span.end;
        }
    }
    formatted + &text[copied..]
}

fn format_table(text: &str, span: Span, alignments: &[Alignment]) -> Option<String> {
    let mut rows: Vec<Vec<Cell>> = lines(text, span)
        .map(|line| cell::split_row(text, line))
        .collect();
    if rows.len() < 2 || rows.iter().any(|row| row.len() != alignments.len()) {
        return None;
    }
    rows.remove(1);
    let widths: Vec<usize> = (0..alignments.len())
        .map(|column| {
            let widths = rows.iter().map(|row| row[column].written().width());
            widths
                .filter(|&width| width <= WIDEST_COLUMN)
                .fold(3, usize::max)
        })
        .collect();

    let mut table = String::new();
    for (index, row) in rows.iter().enumerate() {
        push_line(&mut table, row.iter().zip(&widths).map(padded));
        if index == 0 {
            push_line(&mut table, alignments.iter().zip(&widths).map(rule));
        }
    }
    if text[span.range()].contains("\r\n") {
        table = table.replace('\n', "\r\n");
    }
    Some(table)
}

fn padded((cell, width): (&Cell, &usize)) -> String {
    let padding = width.saturating_sub(cell.written().width());
    cell.written().to_owned() + &" ".repeat(padding)
}

fn rule((alignment, width): (&Alignment, &usize)) -> String {
    let (left, right) = match alignment {
        Alignment::None => ('-', '-'),
        Alignment::Left => (':', '-'),
        Alignment::Center => (':', ':'),
        Alignment::Right => ('-', ':'),
    };
    format!("{left}{}{right}", "-".repeat(width - 2))
}

fn push_line(table: &mut String, cells: impl Iterator<Item = String>) {
    for cell in cells {
        table.push_str("| ");
        table.push_str(&cell);
        table.push(' ');
    }
    table.push_str("|\n");
}
