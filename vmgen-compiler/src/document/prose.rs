//! Prose that looks as if it was meant to declare something.

use std::collections::{BTreeMap, BTreeSet};

use super::{Cell, cell, lines, schema};
use crate::diagnostic::{Lookalike, Span};

/// The names that such prose would have declared.
#[derive(Debug, Default)]
pub(crate) struct Lookalikes {
    places: BTreeMap<String, Lookalike>,
    /// Those in a block that is marked neither `isa` nor `ignore`.
    unmarked: BTreeSet<String>,
}

impl Lookalikes {
    pub fn get(&self, name: &str) -> Option<&Lookalike> {
        self.places.get(name)
    }

    /// The same, for a declaration in a block that its author may have forgotten to mark.
    pub fn unmarked(&self, name: &str) -> Option<&Lookalike> {
        self.get(name).filter(|_| self.unmarked.contains(name))
    }

    /// Notes the first column of a table that has only some of a kind's headers.
    pub(super) fn note_table(&mut self, text: &str, table: Span, headers: &[Cell]) {
        let Some(help) = schema::missing_headers(headers) else {
            return;
        };
        for line in lines(text, table).skip(2) {
            let cells = cell::split_row(text, line);
            let items = cells.first().and_then(|first| first.items().ok());
            for item in items.unwrap_or_default() {
                self.note(&item.text, item.span(), &help);
            }
        }
    }

    /// Notes the declarations in a block of code that is not read.
    pub(super) fn note_block(&mut self, text: &str, block: Span, is_unmarked: bool) {
        for line in lines(text, block) {
            let words = text[line.range()].split(|it: char| !it.is_alphanumeric() && it != '_');
            let mut words = words.filter(|word| !["", "extern", "pre", "code"].contains(word));
            if let (Some("fn" | "const" | "struct" | "type"), Some(name)) =
                (words.next(), words.next())
            {
                self.note(name, line, "open its block with ```isa");
                self.unmarked.extend(is_unmarked.then(|| name.into()));
            }
        }
    }

    fn note(&mut self, name: &str, span: Span, help: &str) {
        let help = help.into();
        self.places
            .entry(name.into())
            .or_insert(Lookalike { span, help });
    }
}
