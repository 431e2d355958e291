//! Finds forms that are written alike, so that the assembler could never choose one of them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::check::Checker;
use crate::diagnostic::error;
use crate::model::Id;
use crate::model::tables::{Appended, Domain, Mnemonic, Piece, Tables};

/// How a form is written, and what decides between it and others that are written alike.
#[derive(Default)]
struct Appearance {
    text: String,
    bytes: usize,
    domains: Vec<Domain>,
}

impl Appearance {
    fn new(tables: &Tables, mnemonic: &Mnemonic, modes: &[usize]) -> Self {
        let row = &tables.rows[mnemonic.row];
        let mut appearance = Appearance {
            bytes: row.word_bytes.into(),
            ..Default::default()
        };
        for piece in row.syntax.iter() {
            let Piece::Slot(position) = piece else {
                appearance.push(piece);
                continue;
            };
            let mode = &tables.operands[row.operands[*position]].modes[modes[*position]];
            for piece in mode.full_spelling() {
                let Piece::Slot(variable) = piece else {
                    appearance.push(piece);
                    continue;
                };
                let variable = &mode.variables[*variable];
                write!(appearance.text, "{{{:?}}}", variable.notation).ok();
                appearance.domains.push(variable.domain);
            }
            let sizes = mode.appended.iter().map(|appended| match *appended {
                Appended::Constant { bytes, .. } | Appended::Number { bytes, .. } => bytes,
                Appended::Text { length_bytes, .. } => length_bytes,
            });
            if row.inner_offset(*position).is_none() {
                appearance.bytes += sizes.map(usize::from).sum::<usize>();
            }
        }
        let dialect = &tables.dialect;
        let folded = |text: &str, ignores_case| match ignores_case {
            true => text.to_ascii_lowercase(),
            false => text.to_owned(),
        };
        appearance.text = folded(&mnemonic.text, dialect.mnemonics_ignore_case)
            + " "
            + &folded(&appearance.text, dialect.operands_ignore_case);
        appearance
    }

    fn push(&mut self, piece: &Piece) {
        self.text.push_str(match piece {
            Piece::Literal(text) => text,
            Piece::Comma => ",",
            _ => " ",
        });
    }

    /// Whether the assembler takes this form for every line that a later one could be written as.
    fn hides(&self, later: &Appearance) -> bool {
        let covers = |(ours, theirs): (&Domain, &Domain)| match (ours, theirs) {
            (Domain::Integer(ours), Domain::Integer(theirs)) => {
                ours.min <= theirs.min
                    && theirs.max <= ours.max
                    && ours.zero_bits <= theirs.zero_bits
            }
            _ => true,
        };
        self.bytes <= later.bytes && self.domains.iter().zip(&later.domains).all(covers)
    }
}

impl Checker {
    pub(in crate::check) fn refuse_ambiguous_syntax(&mut self) {
        let tables = &self.machine.tables;
        let mut seen: BTreeMap<String, Vec<_>> = BTreeMap::new();
        let mut reported = BTreeSet::new();
        for mnemonic in tables.mnemonics.iter() {
            let row = mnemonic.row;
            for modes in self.machine.forms(Id::new(row)) {
                let mut chosen = mnemonic.modes.iter().zip(&modes);
                if chosen.any(|(chosen, mode)| chosen.is_some_and(|chosen| chosen != *mode)) {
                    continue;
                }
                let appearance = Appearance::new(tables, mnemonic, &modes);
                let alike = seen.entry(appearance.text.clone()).or_default();
                let form = (row, modes);
                let hides = |(other, earlier): &&(_, Appearance)| {
                    *other != form && earlier.hides(&appearance)
                };
                match alike.iter().find(hides) {
                    Some(((earlier, _), _)) if reported.insert(row) => {
                        let text = &mnemonic.text;
                        let span = self.row_spans[row].0;
                        self.report.add(if *earlier == row {
                            error(span, format!("two forms of `{text}` are written alike"))
                                .help("give each mode of an operand its own Syntax or Suffix")
                        } else {
                            error(span, format!("`{text}` is written like an earlier row")).related(
                                self.row_spans[*earlier].0,
                                "this one would always be chosen",
                            )
                        });
                    }
                    Some(_) => {}
                    None => alike.push((form, appearance)),
                }
            }
        }
    }
}
