//! Finds encodings that could be read in two ways.

use super::shape::Shape;
use crate::check::Checker;
use crate::diagnostic::{Diagnostic, error};
use crate::model::tables::{Mode, Piece};
use crate::model::{Id, Operand, Row};

/// A row with one mode for each of its operands.
pub(super) struct Form {
    row: Id<Row>,
    modes: Vec<usize>,
    pub shape: Shape,
}

impl Checker {
    pub(in crate::check) fn refuse_overlaps(&mut self, written_rows: usize) {
        self.refuse_overlapping_modes();
        // An `overrides` may name a row that was lost to a mistake, which would look unknown.
        if self.overrides.is_empty() || self.machine.rows.len() == written_rows {
            self.refuse_overlapping_rows();
        }
    }

    fn refuse_overlapping_modes(&mut self) {
        for operand in self.machine.operands.ids().collect::<Vec<_>>() {
            // Data and an alias's operands are never decoded.
            let Some(user) = self.first_use(operand) else {
                continue;
            };
            let order = self.machine.tables.layout.byte_order;
            let shape = |mode| Shape::new(order, None, &[mode]);
            let modes = self.machine.mode_tables(operand);
            let shapes: Vec<Shape> = modes.iter().map(shape).collect();
            for (later, shape) in shapes.iter().enumerate() {
                if self.report.is_full() {
                    return;
                }
                if let Some(earlier) = shapes[..later].iter().position(|s| s.overlaps(shape)) {
                    let diagnostic = self.modes_overlap(operand, user, [earlier, later]);
                    self.report.add(diagnostic);
                }
            }
        }
    }

    /// The first row that has an operand, and its position there.
    fn first_use(&self, operand: Id<Operand>) -> Option<(Id<Row>, usize)> {
        self.machine.rows.entries().find_map(|(id, row)| {
            let position = row.operands.iter().position(|(_, kind)| *kind == operand)?;
            Some((id, position))
        })
    }

    fn modes_overlap(
        &self,
        operand: Id<Operand>,
        (row, position): (Id<Row>, usize),
        modes: [usize; 2],
    ) -> Box<Diagnostic> {
        let name = &self.machine.tables.operands[operand.index()].name;
        let [first, second] = modes.map(|mode| self.mode_name(operand, mode));
        let message =
            format!("two modes of `{name}` can have the same encoding: {second} and {first}");
        let [earlier, later] = modes.map(|mode| {
            let mut modes = vec![0; self.machine.rows[row].operands.len()];
            modes[position] = mode;
            self.form(row, modes)
        });
        let syntax = &self.machine.rows[row].syntax;
        let example = example(&earlier, &later).map_or_else(String::new, |bytes| {
            format!("code that starts with the bytes `{bytes}` could be `{syntax}` with either\n")
        });
        let advice = "give each a constant of its own, or limit a variable with `in`";
        let notes = &self.mode_notes[operand.index()];
        error(notes[modes[1]].encoding, message)
            .related(notes[modes[0]].encoding, format!("{first} is encoded here"))
            .help(example + advice)
    }

    fn refuse_overlapping_rows(&mut self) {
        let tables = &self.machine.tables;
        let opcodes: Vec<Shape> = tables
            .rows
            .iter()
            .map(|row| Shape::new(tables.layout.byte_order, Some(row), &[]))
            .collect();
        let forms_of = |row| {
            let forms = self.machine.forms(row).into_iter();
            forms.map(|modes| self.form(row, modes)).collect()
        };
        let forms: Vec<Vec<Form>> = self.machine.rows.ids().map(forms_of).collect();
        let mistakes = self.report.count();
        self.resolve_overrides(&forms);
        if self.report.count() > mistakes {
            return;
        }
        for later in 0..opcodes.len() {
            if self.report.is_full() {
                return;
            }
            let rows = &self.machine.tables.rows;
            let yields = |loser: usize, winner| rows[loser].overridden_by.contains(&winner);
            let rivals = (0..later)
                .filter(|&earlier| opcodes[earlier].overlaps(&opcodes[later]))
                .filter(|&earlier| !yields(earlier, later) && !yields(later, earlier));
            let overlap = rivals
                .flat_map(|earlier| &forms[earlier])
                .find_map(|first| {
                    let second =
                        (forms[later].iter()).find(|it| it.shape.overlaps(&first.shape))?;
                    Some(self.forms_overlap(first, second))
                });
            if let Some(diagnostic) = overlap {
                self.report.add(diagnostic);
            }
        }
    }

    fn forms_overlap(&self, earlier: &Form, later: &Form) -> Box<Diagnostic> {
        let (first, second) = (self.form_name(earlier), self.form_name(later));
        let opcode = |form: &Form| self.row_spans[form.row.index()].1;
        let message = format!("the encodings of {second} and {first} overlap");
        let help = match example(earlier, later) {
            Some(bytes) => format!("code that starts with the bytes `{bytes}` could be either"),
            None => "give each an opcode of its own, or limit a variable with `in`".into(),
        };
        let help =
            help + "\nif one is a special case of the other, add `overrides NAME` to its opcode";
        error(opcode(later), message)
            .related(opcode(earlier), format!("{first} is encoded here"))
            .help(help)
    }

    /// The forms of a row, less those whose every encoding another row overrides.
    pub(in crate::check) fn decodable_forms(&self, row: Id<Row>) -> Vec<Vec<usize>> {
        let forms_of = |row| {
            let forms = self.machine.forms(row).into_iter();
            forms.map(move |modes| self.form(row, modes))
        };
        let winners = self.machine.row_table(row).overridden_by.iter();
        let theirs: Vec<Form> = winners.flat_map(|it| forms_of(Id::new(*it))).collect();
        let is_left = |form: &Form| !theirs.iter().any(|it| it.shape.covers(&form.shape));
        forms_of(row).filter(is_left).map(|it| it.modes).collect()
    }

    fn form(&self, row: Id<Row>, modes: Vec<usize>) -> Form {
        let (tables, table) = (&self.machine.tables, self.machine.row_table(row));
        let operands = table.operands.iter().map(|&kind| &tables.operands[kind]);
        let chosen: Vec<&Mode> = operands.zip(&modes).map(|(it, m)| &it.modes[*m]).collect();
        let order = tables.layout.byte_order;
        let shape = Shape::new(order, Some(table), &chosen);
        Form { row, modes, shape }
    }

    /// A row's syntax, with the mode of each operand that has several.
    fn form_name(&self, form: &Form) -> String {
        let row = &self.machine.rows[form.row];
        let choices: Vec<String> = (row.operands.iter().zip(&form.modes))
            .filter(|((_, kind), _)| self.machine.operands[*kind].modes.len() > 1)
            .map(|((name, kind), mode)| format!("`{name}` as {}", self.mode_name(*kind, *mode)))
            .collect();
        if choices.is_empty() {
            return format!("`{}`", row.syntax);
        }
        format!("`{}` (with {})", row.syntax, choices.join(", "))
    }

    /// A mode's name and its usual spelling.
    fn mode_name(&self, operand: Id<Operand>, mode: usize) -> String {
        let table = &self.machine.mode_tables(operand)[mode];
        let text = |piece: &Piece| match piece {
            Piece::Literal(text) => text.to_string(),
            Piece::Comma => ", ".into(),
            Piece::Blank => " ".into(),
            Piece::Slot(variable) => format!("{{{}}}", table.variables[*variable].name),
        };
        let usual = table.spellings.iter().take(1).flat_map(|it| it.iter());
        let name = &self.machine.operands[operand].modes[mode].name;
        format!("{name} `{}`", usual.map(text).collect::<String>())
    }
}

/// Bytes that both forms could have, in hexadecimal.
fn example(first: &Form, second: &Form) -> Option<String> {
    if !first.shape.overlaps(&second.shape) {
        return None;
    }
    let bytes = first.shape.example(&second.shape)?;
    let bytes: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    Some(bytes.join(" "))
}
