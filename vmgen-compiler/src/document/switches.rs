//! The tables and columns that a spec must ask for.
//!
//! Version 0.1.0 took them for prose, so they are only read in a spec that has a type which that
//! version refused.

use super::schema::{self, Schema};
use super::{Cell, Column, Document, Reader, TableKind};
use crate::diagnostic::{Span, error};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Switches {
    /// Whether the State table has a `clock`, for the Cycles columns and the Interrupts table.
    pub clock: bool,
    /// Whether it has a `bus`, for the memory map.
    pub bus: bool,
}

impl Switches {
    const ALL: Self = Self {
        clock: true,
        bus: true,
    };

    pub(super) fn of(document: &Document) -> Self {
        let cells = document
            .rows(TableKind::State)
            .map(|row| row.cell(Column::Type));
        let types: Vec<_> = cells.filter_map(|cell| cell.optional().ok()?).collect();
        let declares_clock = document.blocks.iter().any(|block| {
            let words = block
                .text
                .split(|it: char| !it.is_alphanumeric() && it != '_');
            let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
            words
                .windows(2)
                .any(|it| matches!(it, ["struct" | "type", "clock"]))
        });
        Self {
            clock: !declares_clock && types.iter().any(|ty| ty.text == "clock"),
            bus: types.iter().any(|ty| ty.text.starts_with("bus<")),
        }
    }
}

impl Reader<'_> {
    /// Warns if a switch would make more of a table count.
    pub(super) fn warn_of_switches(&self, headers: &[Cell], line: Span, schema: Option<&Schema>) {
        let Ok(Some(full)) = schema::recognise(headers, line, Switches::ALL) else {
            return;
        };
        let clock = "give the State table a row of the type `clock`";
        let (message, help) = match (schema, full.kind) {
            (Some(schema), _) if *schema == full => return,
            (Some(_), _) => ("this table's Cycles column is only prose", clock),
            (None, TableKind::Interrupts) => ("this table of interrupts is only prose", clock),
            (None, _) => (
                "this memory map is only prose",
                "give the State table a row of a type such as `bus<0x10000, little>`",
            ),
        };
        let help = format!("to make it count, {help}; if it is prose, rename a column");
        self.report.warn(error(line, message).help(help));
    }
}
