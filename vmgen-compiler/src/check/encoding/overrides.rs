//! Rows that are declared to win where their encodings overlap those of others.

use std::collections::BTreeSet;

use super::overlap::Form;
use super::word_mask;
use crate::check::Checker;
use crate::diagnostic::{Result, error};
use crate::document::Fragment;
use crate::model::tables::ByteOrder;
use crate::model::{Id, Row};

impl Checker {
    /// Notes in each row's table which rows override it. `forms` has the forms of every row.
    pub(super) fn resolve_overrides(&mut self, forms: &[Vec<Form>]) {
        for (winner, name) in std::mem::take(&mut self.overrides) {
            if self.report.is_full() {
                return;
            }
            let result = self.resolve_override(winner, &name, forms);
            self.report.take(result);
        }
    }

    fn resolve_override(
        &mut self,
        winner: Id<Row>,
        name: &Fragment,
        forms: &[Vec<Form>],
    ) -> Result<()> {
        let ours = &forms[winner.index()];
        let overlaps = |form: &Form| ours.iter().any(|it| it.shape.overlaps(&form.shape));
        let mut losers = self.rows_named(name)?;
        losers.retain(|&row| row != winner && forms[row.index()].iter().any(overlaps));
        if losers.is_empty() {
            let message = format!("no encoding of `{}` overlaps this one", name.text);
            return Err(error(name.span(), message).help("remove the `overrides`"));
        }
        for &loser in &losers {
            let winners = &mut self.machine.tables.rows.to_mut()[loser.index()].overridden_by;
            if !winners.contains(&winner.index()) {
                winners.to_mut().push(winner.index());
            }
        }
        for loser in losers {
            let theirs = &forms[loser.index()];
            let is_covered = |form: &Form| ours.iter().any(|it| it.shape.covers(&form.shape));
            let is_undecided =
                |form: &Form| overlaps(form) && self.is_undecided(winner, form.shape.length());
            let syntax = &self.machine.rows[loser].syntax;
            let message = if self.yields_to(winner, loser) {
                format!("this row and `{syntax}` override each other")
            } else if theirs.iter().all(is_covered) {
                format!("this leaves `{syntax}` no encoding, so it is not the more specific row")
            } else if theirs.iter().any(is_undecided) {
                format!("`{syntax}` is shorter than this opcode, and ends among its operands' bits")
            } else {
                continue;
            };
            let opcode = self.row_spans[loser.index()].1;
            return Err(error(name.span(), message).related(opcode, "that row is encoded here"));
        }
        Ok(())
    }

    /// The rows that have this mnemonic, or else the one whose variant has this name.
    fn rows_named(&self, name: &Fragment) -> Result<Vec<Id<Row>>> {
        let mnemonics = self.machine.tables.mnemonics.iter();
        let matching = mnemonics.filter(|each| each.text == name.text);
        let mut rows: Vec<_> = matching.map(|each| Id::new(each.row)).collect();
        rows.dedup();
        if rows.is_empty() {
            return self.rows_called(name);
        }
        Ok(rows)
    }

    /// Whether a row is overridden by another, directly or not.
    fn yields_to(&self, row: Id<Row>, other: Id<Row>) -> bool {
        let mut seen = BTreeSet::new();
        let mut waiting = vec![row.index()];
        while let Some(row) = waiting.pop() {
            let winners = self.machine.tables.rows[row].overridden_by.iter();
            waiting.extend(winners.filter(|&&winner| seen.insert(winner)));
        }
        seen.contains(&other.index())
    }

    /// Whether this many bytes end inside a row's opcode, after some bits of its operands. A
    /// decoder judges a part of an opcode by its constant bits alone, which would not be enough.
    fn is_undecided(&self, row: Id<Row>, bytes: usize) -> bool {
        let (table, order) = (
            self.machine.row_table(row),
            self.machine.tables.layout.byte_order,
        );
        let size = usize::from(table.word_bytes);
        if bytes >= size {
            return false;
        }
        let kinds = self.machine.rows[row].operands.iter();
        let modes = kinds.flat_map(|(_, kind)| self.machine.mode_tables(*kind));
        let masks = modes.map(|mode| mode.pattern.mask | word_mask(&mode.segments));
        let mask = table.stored_bits(order, masks.fold(0, |all, mask| all | mask));
        let first_bytes = match order {
            ByteOrder::Little => mask << (64 - 8 * bytes),
            ByteOrder::Big => mask >> (8 * (size - bytes)),
        };
        let mut inner = (0..table.operands.len()).filter_map(|it| table.inner_offset(it));
        first_bytes != 0 || inner.any(|offset| offset < bytes)
    }
}
