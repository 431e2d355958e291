//! The instruction tables.

use super::Checker;
use super::assembly::template::OperandList;
use super::budget::{text_weight, weight};
use super::code::Scope;
use super::encoding::{Opcode, word_mask};
use super::hardware::Cost;
use super::row_code::Semantics;
use crate::diagnostic::{Result, error};
use crate::document::{Column, Document, TableKind, TableRow};
use crate::limits;
use crate::model::tables::{self, Addressing, Appended, Pattern};
use crate::model::{Expr, ExprKind, Id, Row, Type};

impl Checker {
    pub(super) fn rows(&mut self, document: &Document) {
        let mut forms = 0;
        for (count, row) in document.rows(TableKind::Instructions).enumerate() {
            if self.has_given_up() {
                return;
            }
            if count >= limits::ROWS || forms > limits::FORMS {
                let (rows, forms) = (limits::ROWS, limits::FORMS);
                let message = format!("a spec may have at most {rows} rows, with {forms} forms");
                return self.report.add(error(row.span, message));
            }
            let result = self.row(row);
            forms += self.report.take(result).unwrap_or(0);
        }
        if self.machine.rows.is_empty() && self.report.count() == 0 {
            self.report.add(document.no_instructions());
        }
    }

    /// Adds a row, and gives the number of its forms.
    fn row(&mut self, row: &TableRow) -> Result<usize> {
        let written = row.cell(Column::Instruction).several("a mnemonic")?;
        let list = self.operand_list(row.cell(Column::Operands))?;
        let forms = self.count_forms(&list, row)?;
        if written.len().max(list.operands.len()) > limits::ROW_ITEMS {
            let limit = limits::ROW_ITEMS;
            let message = format!("a row may have at most {limit} mnemonics, and as many operands");
            return Err(error(row.span, message));
        }
        let spelling =
            text_weight(row.cell(Column::Instruction).markdown().len() + list.written.len());
        self.budget
            .spend(forms * written.len() * spelling, row.span)?;
        let mnemonics = self.mnemonics(&written, &list)?;
        let semantics = self.report.take(self.semantics(row, &list, forms));
        let Semantics {
            body,
            errors,
            late_fetches,
            cost,
        } = semantics.unwrap_or_else(|| Semantics::empty(self));
        let opcode = self.opcode(row.cell(Column::Opcode), &list)?;
        self.check_operand_bits(row, &list, &opcode)?;
        let mut scope = Scope::new(self);
        scope.operands = &list.operands;
        let on_load = self.on_load(scope, row)?;

        let modes = list
            .kinds()
            .into_iter()
            .flat_map(|id| &self.machine.operands[id].modes);
        let loading = modes
            .map(|mode| weight(&mode.on_load.expr))
            .max()
            .unwrap_or(0);
        let loading = weight(&on_load.expr) + loading * list.operands.len();
        self.budget.spend(loading * forms, row.span)?;

        self.mark_jump_operands(&body.expr, &list);
        let mut table = tables::Row {
            name: self.row_name(&written, &list).into(),
            word_bytes: opcode.bytes() as u8,
            pattern: Pattern::default(),
            parts: Default::default(),
            overridden_by: Default::default(),
            operands: list.indices().into(),
            operand_names: list.names(),
            syntax: list.pieces.into(),
        };
        if opcode.parts.len() > 1 {
            table.parts = opcode.parts.into();
        }
        let order = self.machine.tables.layout.byte_order;
        table.pattern = Pattern {
            mask: table.stored_bits(order, opcode.pattern.mask),
            bits: table.stored_bits(order, opcode.pattern.bits),
        };
        let id = Id::new(self.machine.rows.len());
        let overrides = opcode.overrides.into_iter();
        self.overrides.extend(overrides.map(|name| (id, name)));
        self.machine.tables.rows.to_mut().push(table);
        self.machine.tables.mnemonics.to_mut().extend(mnemonics);
        self.row_spans
            .push((written[0].span(), row.cell(Column::Opcode).span));
        self.machine.rows.push(Row {
            syntax: format!("{} {}", written[0].text, list.written)
                .trim_end()
                .to_owned(),
            documentation: row.description(),
            semantics: row.cell(Column::Semantics).markdown(),
            line: row.line,
            operands: list.operands,
            body,
            on_load,
            errors,
            late_fetches,
        });
        if let Cost::Listed(claim) = cost {
            self.cycle_claims.insert(row.line, claim);
        }
        Ok(forms)
    }

    fn count_forms(&self, list: &OperandList, row: &TableRow) -> Result<usize> {
        let spellings = |id: Id<_>| {
            let notes = self.mode_notes[id.index()].iter();
            notes.map(|note| note.suffixes.len().max(1)).sum::<usize>()
        };
        let forms = list
            .kinds()
            .into_iter()
            .map(spellings)
            .fold(1, usize::saturating_mul);
        if forms > limits::FORMS_PER_ROW {
            let limit = limits::FORMS_PER_ROW;
            let message = format!("these operands have more than {limit} combinations of modes");
            return Err(error(row.cell(Column::Operands).span, message));
        }
        Ok(forms)
    }

    /// Checks that the opcode and the operands each have bits of their own, inside the word.
    fn check_operand_bits(
        &self,
        row: &TableRow,
        list: &OperandList,
        opcode: &Opcode,
    ) -> Result<()> {
        let span = row.cell(Column::Operands).span;
        let mut claims = vec![("the opcode".to_owned(), opcode.pattern.mask)];
        for (name, id) in &list.operands {
            let modes = self.machine.mode_tables(*id);
            let masks = modes
                .iter()
                .map(|mode| mode.pattern.mask | word_mask(&mode.segments));
            let mask = masks.fold(0, |all, mask| all | mask);
            if let Some((other, _)) = claims.iter().find(|(_, claimed)| claimed & mask != 0) {
                return Err(error(
                    span,
                    format!("`{name}` and {other} use the same bits"),
                ));
            }
            claims.push((format!("`{name}`"), mask));
            let counts_bytes = self.machine.tables.layout.addressing == Addressing::Bytes;
            for appended in modes.iter().flat_map(|mode| mode.appended.iter()) {
                let reason = match appended {
                    Appended::Text {
                        length_bytes: 0, ..
                    } => "text without a length",
                    Appended::Text { .. } if counts_bytes => "text, where addresses count bytes",
                    _ => continue,
                };
                return Err(error(
                    span,
                    format!("`{name}` cannot be decoded: it has {reason}"),
                ));
            }
        }
        let width = opcode.field_width();
        let is_outside = |mask: u64| 64 - mask.leading_zeros() > width;
        if let Some((name, _)) = claims.iter().find(|(_, mask)| is_outside(*mask)) {
            let message = format!("{name} has bits outside a word of {width} bits");
            return Err(error(row.cell(Column::Opcode).span, message).help("set the `word size`"));
        }
        Ok(())
    }

    /// Notes the operands that are jumped to, so that a listing gives them labels.
    fn mark_jump_operands(&mut self, body: &Expr, list: &OperandList) {
        body.visit(&mut |part| {
            let target = match &part.kind {
                ExprKind::Goto(target) => target,
                ExprKind::Cast(target) if part.ty == Type::Address => target,
                _ => return,
            };
            let ExprKind::Operand(position) = target.without_casts().kind else {
                return;
            };
            let id = list.operands[position].1;
            let tables = self.machine.tables.operands.to_mut()[id.index()]
                .modes
                .to_mut();
            for (mode, table) in self.machine.operands[id].modes.iter().zip(tables) {
                if let ExprKind::Variable(variable) = mode.meaning.without_casts().kind {
                    table.variables.to_mut()[variable].names_code = true;
                }
            }
        });
    }
}
