//! The Operands table.

mod meaning;
mod spelling;

use std::collections::BTreeMap;

use super::Checker;
use super::assembly::camel_case;
use super::code::{ModeCode, Scope};
use super::names::{first_free, identifier};
use crate::diagnostic::{Result, Span, error};
use crate::document::{Column, Document, Fragment, TableKind, TableRow};
use crate::model::tables::{self, Domain, Notation, Scanner, Variable};
use crate::model::{Mode, Operand, Type};
use crate::syntax::ast::Name;
use crate::{limits, syntax};

/// What later checks need of a mode, and the model does not keep.
pub(super) struct ModeNote {
    pub encoding: Span,
    pub line: usize,
    pub suffixes: Vec<String>,
    pub code: ModeCode,
    /// Whether it needs more than [`Mode::meaning`] can say, so that each row must spell it out.
    pub is_spelled_out: bool,
}

/// A mode whose Syntax and Encoding are checked, but whose Meaning is not yet.
struct Draft<'a> {
    row: &'a TableRow,
    table: tables::Mode,
    code: ModeCode,
}

impl Checker {
    /// A name has the modes of all the rows that list it. Names with the same rows are one operand.
    pub(super) fn operands(&mut self, document: &Document) {
        let all: Vec<&TableRow> = document.rows(TableKind::Operands).collect();
        let mut named: Vec<(Name, Vec<usize>)> = Vec::new();
        let mut positions = BTreeMap::new();
        for (number, row) in all.iter().enumerate() {
            let written = row.cell(Column::Operand).several("a name");
            let names = written.and_then(|names| names.iter().map(identifier).collect());
            for name in self.report.take::<Vec<Name>>(names).unwrap_or_default() {
                let known = positions
                    .get(&name.text)
                    .map(|it: &usize| &mut named[*it].1);
                if let Some(rows) = known.filter(|rows| rows.last() != Some(&number)) {
                    rows.push(number);
                } else if self.report.take(self.operands.reserve(&name)).is_some() {
                    positions.insert(name.text.clone(), named.len());
                    named.push((name, vec![number]));
                }
            }
        }
        let mut groups: Vec<(Vec<Name>, Vec<usize>)> = Vec::new();
        for (name, rows) in named {
            match groups.iter_mut().find(|(_, others)| *others == rows) {
                Some((names, _)) => names.push(name),
                None => groups.push((vec![name], rows)),
            }
        }
        for (names, rows) in groups {
            if self.has_given_up() {
                return;
            }
            let rows: Vec<_> = rows.into_iter().map(|number| all[number]).collect();
            let result = self.operand(&names, &rows);
            self.report.take(result);
        }
    }

    fn operand(&mut self, names: &[Name], rows: &[&TableRow]) -> Result<()> {
        if rows.len() > limits::FORMS_PER_ROW {
            return Err(error(names[0].span, "this operand has too many modes"));
        }
        let drafts = rows.iter().map(|row| self.draft(row));
        let mut drafts = drafts.collect::<Result<Vec<_>>>()?;
        let meanings = self.meanings(&drafts)?;
        let ty = meanings[0].expr.ty.clone();

        let mut modes: Vec<Mode> = Vec::new();
        let mut notes = Vec::new();
        for (draft, meaning) in drafts.iter_mut().zip(meanings) {
            let meaning::Meaning {
                expr: mut meaning,
                is_spelled_out,
                name,
            } = meaning;
            meaning::limit_to_arrays(&mut meaning, draft)?;
            let row = draft.row;
            let mut scope = Scope::new(self);
            scope.variables = &draft.code.variables;
            let syntax = row.cell(Column::Syntax).markdown();
            modes.push(Mode {
                name: mode_name(row, name, &modes)?,
                documentation: format!("{syntax} {}", row.description()),
                variables: draft
                    .code
                    .variables
                    .iter()
                    .map(|(_, ty)| ty.clone())
                    .collect(),
                meaning,
                on_load: self.on_load(scope, row)?,
            });
            let suffixes = row.cell(Column::Suffix).items()?;
            notes.push(ModeNote {
                encoding: row.cell(Column::Encoding).span,
                line: row.line,
                suffixes: suffixes.into_iter().map(|each| each.text).collect(),
                code: draft.code.clone(),
                is_spelled_out,
            });
        }

        let id = self.machine.operands.push(Operand { ty, modes });
        self.mode_notes.push(notes);
        self.machine.tables.operands.to_mut().push(tables::Operand {
            name: names[0].text.clone().into(),
            modes: drafts.into_iter().map(|draft| draft.table).collect(),
        });
        for name in names {
            self.operands.define(&name.text, id);
        }
        Ok(())
    }

    fn draft<'a>(&self, row: &'a TableRow) -> Result<Draft<'a>> {
        let mut encoding = self.mode_encoding(row.cell(Column::Encoding))?;
        let (spellings, notations) =
            self.mode_spellings(row.cell(Column::Syntax), &mut encoding)?;

        let mut table_variables = Vec::new();
        let mut variables = Vec::new();
        for ((name, ty, domain), notation) in encoding.variables.into_iter().zip(notations) {
            let token = match notation {
                Notation::Token(index) => Some(&self.machine.tables.tokens[index]),
                Notation::Pool(_) => None,
            };
            let is_address = token.is_some_and(|token| token.name == "label");
            if is_address && !matches!(domain, Domain::Integer(d) if d.min >= 0 && d.max >> 32 == 0)
            {
                return Err(error(
                    name.span,
                    "a label is unsigned, and has up to 32 bits",
                ));
            }
            let spellings = token.iter().flat_map(|token| token.spellings.iter());
            let is_relative = spellings
                .flat_map(|s| s.iter())
                .any(|s| matches!(s, Scanner::RelativeLabel(_)));
            if domain != Domain::Definition {
                variables.push((
                    name.text.clone(),
                    if is_address { Type::Address } else { ty },
                ));
            }
            table_variables.push(Variable {
                name: name.text.into(),
                domain,
                notation,
                names_code: is_address || is_relative,
            });
        }

        let cell = row.cell(Column::Meaning);
        let (effect, meaning) = match cell.optional()? {
            Some(written) => meaning::parse(&written)?,
            None => (
                Vec::new(),
                syntax::statements(&Fragment::verbatim("", Span::default()))?,
            ),
        };
        let cost = self.cost(row.cell(Column::Cycles))?;
        let table = tables::Mode {
            spellings,
            variables: table_variables.into(),
            pattern: encoding.pattern,
            segments: encoding.segments.into(),
            appended: encoding.appended.into(),
        };
        Ok(Draft {
            row,
            table,
            code: ModeCode {
                variables,
                effect,
                meaning,
                cost,
            },
        })
    }
}

fn mode_name(row: &TableRow, default: &str, earlier: &[Mode]) -> Result<String> {
    let name = row.cell(Column::Mode).optional()?;
    let name = name.map_or(default.into(), |written| camel_case(&written.text));
    let is_usable = name.starts_with(char::is_alphabetic) && name != "Self";
    let name = if is_usable {
        name
    } else {
        format!("Mode{name}")
    };
    Ok(first_free(&name, |name| {
        earlier.iter().any(|mode| mode.name == name)
    }))
}
