//! The Markdown layer: finds a spec's tables and `isa` blocks among its prose.

mod cell;
mod fence;
mod fragment;
mod front_matter;
mod layout;
pub(crate) mod markup;
mod prose;
mod resemblance;
mod schema;
mod shown;
mod stray;
mod switches;
mod table;
mod unread;

use std::rc::Rc;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

pub(crate) use cell::Cell;
pub(crate) use fence::FenceInfo;
use fragment::Edit;
pub(crate) use fragment::Fragment;
pub use layout::format_spec;
use prose::Lookalikes;
pub(crate) use schema::{Column, TableKind};
use switches::Switches;
use unread::{HtmlTables, UnreadTable};

use crate::diagnostic::{Report, Span};

/// The parts of a spec that define the machine.
#[derive(Debug, Default)]
pub(crate) struct Document {
    pub tables: Vec<Table>,
    pub blocks: Vec<Fragment>,
    pub lookalikes: Lookalikes,
    unread: Vec<UnreadTable>,
    /// The rows that were refused for being in no table, which need no warning as well.
    stray_rows: Vec<Span>,
    /// How many of the mistakes in it are rows that declare no names.
    pub harmless_mistakes: usize,
    /// The parts of a reading that make a difference to it.
    pub reading: Reading,
}

/// How much of Markdown is understood. Version 0.1.0 understood neither part, and a spec that it
/// accepted must still be accepted, so a spec with mistakes is tried again with less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    /// Whether a cell means what Markdown shows, and not what is written in it.
    pub markup: bool,
    /// Whether an `isa` block with attributes is read.
    pub attributes: bool,
}

impl Reading {
    pub const FULL: Self = Reading {
        markup: true,
        attributes: true,
    };

    /// Every reading that has only some of this one's parts, the fullest first.
    pub fn lesser(self) -> impl Iterator<Item = Self> {
        let parts = [(true, false), (false, true), (false, false)].into_iter();
        let readings = parts.map(|(markup, attributes)| Reading { markup, attributes });
        readings.filter(move |it| {
            *it != self && it.markup <= self.markup && it.attributes <= self.attributes
        })
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    pub kind: TableKind,
    /// The nearest heading above it.
    pub heading: Rc<str>,
    pub span: Span,
    pub rows: Vec<TableRow>,
}

#[derive(Debug)]
pub(crate) struct TableRow {
    pub span: Span,
    /// The line's number, from 1.
    pub line: usize,
    cells: Vec<(Column, Cell)>,
    /// Stands in for the optional columns that the table lacks.
    blank: Cell,
}

impl TableRow {
    pub fn cell(&self, column: Column) -> &Cell {
        let found = self.cells.iter().find(|(header, _)| *header == column);
        found.map_or(&self.blank, |(_, cell)| cell)
    }

    pub fn description(&self) -> String {
        self.cell(Column::Description).markdown()
    }
}

/// What Markdown finds in a text, after any front matter.
pub(crate) fn markdown_events(text: &str) -> impl Iterator<Item = (Event<'_>, Span)> {
    let start = front_matter::length(text);
    let events = Parser::new_ext(&text[start..], Options::ENABLE_TABLES).into_offset_iter();
    events.map(move |(event, range)| (event, Span::from(start + range.start..start + range.end)))
}

impl Document {
    pub fn read(text: &str, reading: Reading, report: &mut Report) -> Self {
        let plain = Self::read_with(text, reading, Switches::default(), report);
        let switches = Switches::of(&plain);
        if switches == Switches::default() {
            return plain;
        }
        *report = Report::default();
        Self::read_with(text, reading, switches, report)
    }

    fn read_with(text: &str, reading: Reading, switches: Switches, report: &mut Report) -> Self {
        let mut reader = Reader {
            text,
            switches,
            reading,
            line_starts: text.match_indices('\n').map(|(at, _)| at + 1).collect(),
            heading: Rc::default(),
            document: Document::default(),
            report,
        };
        let mut html = HtmlTables::default();
        let mut events = markdown_events(text);
        while let Some((event, span)) = events.next() {
            html.read(&event, span);
            match event {
                Event::Start(Tag::Heading { .. }) => {
                    reader.refuse_stray_rows(span);
                    reader.heading = heading_text(&mut events).into();
                }
                Event::Start(Tag::Table(_)) => {
                    let is_inside = |(event, _): &(_, _)| *event != Event::End(TagEnd::Table);
                    reader.table(span, &Vec::from_iter(events.by_ref().take_while(is_inside)));
                }
                Event::Start(Tag::Paragraph) => reader.prose(span),
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => reader.preformatted(span),
                Event::Start(Tag::HtmlBlock) => reader.html_block(span),
                Event::Start(Tag::Item) => reader.list_item(span),
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                    reader.fenced_block(&info, span);
                }
                _ => {}
            }
        }
        let mut document = reader.document;
        document.unread.extend(html.tables);
        document.warn_of_unread_tables(report);
        document
    }

    /// The spec as a manual shows it, with backticks round the code that would look like markup.
    pub fn manual(&self, text: &str) -> String {
        let rows = self.tables.iter().flat_map(|table| &table.rows);
        let cells = rows.flat_map(|row| &row.cells);
        let quoted: Vec<(Span, String)> = cells
            .filter_map(|(_, cell)| Some((cell.span, cell.quoted()?.replace('|', "\\|"))))
            .collect();
        let edits = quoted.iter().map(|(span, text)| Edit { span: *span, text });
        Fragment::edited(text, Span::from(0..text.len()), edits.collect()).text
    }

    /// The rows of every table of a kind, in order.
    pub fn rows(&self, kind: TableKind) -> impl Iterator<Item = &TableRow> {
        let tables = self.tables.iter().filter(move |table| table.kind == kind);
        tables.flat_map(|table| &table.rows)
    }
}

fn heading_text<'a>(events: &mut impl Iterator<Item = (Event<'a>, Span)>) -> String {
    events
        .take_while(|(event, _)| !matches!(event, Event::End(TagEnd::Heading(_))))
        .filter_map(|(event, _)| match event {
            Event::Text(text) | Event::Code(text) => Some(text.into_string()),
            _ => None,
        })
        .collect()
}

/// The lines within a span, without their line feeds.
fn lines(text: &str, span: Span) -> impl Iterator<Item = Span> {
    let mut start = span.start;
    text[span.range()].split_inclusive('\n').map(move |line| {
        let span = Span::from(start..start + line.trim_end().len());
        start += line.len();
        span
    })
}

/// Builds a document. Each kind of block has its methods in a file of its own.
struct Reader<'a> {
    text: &'a str,
    reading: Reading,
    switches: Switches,
    line_starts: Vec<usize>,
    heading: Rc<str>,
    document: Document,
    report: &'a mut Report,
}
