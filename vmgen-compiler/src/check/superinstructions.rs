//! The Superinstruction tables.

use super::Checker;
use crate::diagnostic::{Result, error, unknown};
use crate::document::{Column, Fragment, TableRow};
use crate::limits;
use crate::model::{Id, Row, Superinstruction};

impl Checker {
    pub(super) fn superinstruction(&mut self, row: &TableRow) -> Result<()> {
        let cell = row.cell(Column::Superinstruction);
        let items = cell.items()?;
        if !(2..=limits::FUSED_INSTRUCTIONS).contains(&items.len()) {
            let message = format!("expected 2 to {} instructions", limits::FUSED_INSTRUCTIONS);
            return Err(error(cell.span, message).help("give each its own backticks"));
        }
        let steps = items.iter().map(|item| self.alternatives(item));
        let added = Superinstruction {
            steps: steps.collect::<Result<_>>()?,
        };
        let all = self.machine.superinstructions.iter().chain([&added]);
        let sequences = |each: &Superinstruction| {
            let counts = each.steps.iter().map(Vec::len);
            counts.fold(1, usize::saturating_mul)
        };
        if all.map(sequences).fold(0, usize::saturating_add) > limits::FUSED_SEQUENCES {
            let limit = limits::FUSED_SEQUENCES;
            let message = format!("the superinstructions come to more than {limit} sequences");
            return Err(error(cell.span, message).help("name the modes that matter"));
        }
        self.machine.superinstructions.push(added);
        Ok(())
    }

    /// The forms that `ADD Constant or SUB` stands for.
    fn alternatives(&self, item: &Fragment) -> Result<Vec<(Id<Row>, Vec<usize>)>> {
        let mut start = 0;
        let words = item.text.split(' ').filter_map(|word| {
            let range = start..start + word.len();
            start = range.end + 1;
            (!word.is_empty()).then(|| item.slice(range))
        });
        let words: Vec<Fragment> = words.collect();
        // The first word of each is an instruction, even if that is called `or`.
        let mut forms = Vec::new();
        let mut rest = words.as_slice();
        while let Some((name, after)) = rest.split_first() {
            let end = after.iter().position(|word| word.text == "or");
            let (modes, later) = after.split_at(end.unwrap_or(after.len()));
            for row in self.rows_called(name)? {
                forms.extend(
                    self.forms_with(row, modes)?
                        .into_iter()
                        .map(|modes| (row, modes)),
                );
            }
            rest = later.get(1..).unwrap_or_default();
        }
        Ok(forms)
    }

    /// The row whose variant has this name, or else the rows with this mnemonic.
    pub(super) fn rows_called(&self, name: &Fragment) -> Result<Vec<Id<Row>>> {
        let tables = &self.machine.tables;
        if let Some(row) = tables.rows.iter().position(|row| row.name == name.text) {
            return Ok(vec![Id::new(row)]);
        }
        let variants = tables.rows.iter().map(|row| &row.name);
        let mnemonics = tables
            .mnemonics
            .iter()
            .filter(|each| each.text == name.text);
        let mut rows: Vec<_> = mnemonics.map(|mnemonic| Id::new(mnemonic.row)).collect();
        rows.dedup();
        if rows.is_empty() {
            let known = tables
                .mnemonics
                .iter()
                .map(|each| &each.text)
                .chain(variants);
            return Err(unknown(name.span(), "instruction", &name.text, known));
        }
        Ok(rows)
    }

    /// A row's forms in which the operands with several modes begin with these. `_` is any.
    fn forms_with(&self, row: Id<Row>, names: &[Fragment]) -> Result<Vec<Vec<usize>>> {
        let operands = self.machine.rows[row].operands.iter();
        let modes = operands.map(|(_, operand)| &self.machine.operands[*operand].modes);
        let mut choices = modes.enumerate().filter(|(_, modes)| modes.len() > 1);
        let mut forms = self.machine.forms(row);
        for name in names {
            let Some((position, modes)) = choices.next() else {
                return Err(error(name.span(), "no more operands have several modes"));
            };
            if name.text == "_" {
                continue;
            }
            let known = modes.iter().map(|mode| &mode.name);
            let mode = known.clone().position(|known| *known == name.text);
            let mode = mode.ok_or_else(|| unknown(name.span(), "mode", &name.text, known))?;
            forms.retain(|form| form[position] == mode);
        }
        Ok(forms)
    }
}
