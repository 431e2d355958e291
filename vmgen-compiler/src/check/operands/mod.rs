//! The Operands table.

mod meaning;
mod spelling;

use super::Checker;
use super::assembly::camel_case;
use super::code::Scope;
use super::names::{first_free, identifier};
use crate::diagnostic::{Result, Span, error};
use crate::document::{Column, Document, Fragment, TableKind, TableRow};
use crate::model::tables::{self, Domain, Notation, Scanner, Variable};
use crate::model::{Expr, ExprKind, Mode, Operand, Type};
use crate::syntax::ast::{self, Name};
use crate::{limits, syntax};

/// What later checks need of a mode, and the model does not keep.
pub(super) struct ModeNote {
    pub encoding: Span,
    pub line: usize,
    pub suffixes: Vec<String>,
}

/// A mode whose Syntax and Encoding are checked, but whose Meaning is not yet.
struct Draft<'a> {
    row: &'a TableRow,
    table: tables::Mode,
    variables: Vec<(String, Type)>,
    meaning: ast::Expr,
}

impl Checker {
    pub(super) fn operands(&mut self, document: &Document) {
        let mut groups: Vec<(Vec<Name>, Vec<&TableRow>)> = Vec::new();
        for row in document.rows(TableKind::Operands) {
            let written = row.cell(Column::Operand).several("a name");
            let names = written.and_then(|names| names.iter().map(identifier).collect());
            let Some(names): Option<Vec<Name>> = self.report.take(names) else {
                continue;
            };
            let texts = || names.iter().map(|name| &name.text);
            if self.operands.contains(&names[0].text)
                && let Some(group) = groups
                    .iter_mut()
                    .find(|each| each.0.iter().map(|name| &name.text).eq(texts()))
            {
                group.1.push(row);
                continue;
            }
            let reserved = names
                .iter()
                .try_for_each(|name| self.operands.reserve(name));
            let help = "the rows of one operand must list the same names";
            let reserved = reserved.map_err(|cause| cause.help(help));
            if self.report.take(reserved).is_some() {
                groups.push((names, vec![row]));
            }
        }
        for (names, rows) in groups {
            if self.has_given_up() {
                return;
            }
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
        let ty = meanings[0].ty.clone();

        let mut modes: Vec<Mode> = Vec::new();
        let mut notes = Vec::new();
        for (draft, mut meaning) in drafts.iter_mut().zip(meanings) {
            meaning::limit_to_arrays(&mut meaning, draft)?;
            let row = draft.row;
            let mut scope = Scope::new(self);
            scope.variables = &draft.variables;
            let syntax = row.cell(Column::Syntax).markdown();
            modes.push(Mode {
                name: mode_name(row, &meaning, &modes)?,
                documentation: format!("{syntax} {}", row.description()),
                variables: draft.variables.iter().map(|(_, ty)| ty.clone()).collect(),
                meaning,
                on_load: self.on_load(scope, row)?,
            });
            let suffixes = row.cell(Column::Suffix).items()?;
            notes.push(ModeNote {
                encoding: row.cell(Column::Encoding).span,
                line: row.line,
                suffixes: suffixes.into_iter().map(|each| each.text).collect(),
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
        let meaning = match cell.optional()? {
            Some(written) => syntax::expression(&written)?,
            None => syntax::statements(&Fragment::verbatim("", Span::default()))?,
        };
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
            variables,
            meaning,
        })
    }
}

fn mode_name(row: &TableRow, meaning: &Expr, earlier: &[Mode]) -> Result<String> {
    let name = match (row.cell(Column::Mode).optional()?, &meaning.root().kind) {
        (Some(written), _) => camel_case(&written.text),
        (None, ExprKind::Memory(..)) => "Memory".into(),
        (None, ExprKind::State(_)) => "Register".into(),
        _ if meaning.contains(&|part| part.state_root().is_some()) => "Indirect".into(),
        _ => "Immediate".into(),
    };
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
