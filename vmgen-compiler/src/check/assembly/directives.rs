//! The Aliases and Directives tables.

use super::mnemonics::mnemonic;
use super::template::{self, OperandList, Part};
use super::tokens::text_spelling;
use crate::check::Checker;
use crate::check::names::choose;
use crate::diagnostic::{Result, error, unknown};
use crate::document::{Cell, Column, Fragment, TableRow};
use crate::model::tables::{Action, Alias, BuiltIn, Directive, List, Piece};

type ReadAction = fn(&Checker, &Cell) -> Result<Action>;

const ACTIONS: [(&str, ReadAction); 7] = [
    ("code section", |_, _| Ok(Action::CodeSection)),
    ("data section", |_, _| Ok(Action::DataSection)),
    ("data", Checker::data_action),
    ("start", |_, _| Ok(Action::Start { forgiving: false })),
    ("start or first", |_, _| {
        Ok(Action::Start { forgiving: true })
    }),
    ("title", |_, cell| {
        text_spelling(&cell.required("a spelling")?).map(Action::Title)
    }),
    ("ignore", |_, _| Ok(Action::Ignore)),
];

/// What a word in the Action column stands for.
#[derive(Clone, Copy)]
enum Choice {
    Own(ReadAction),
    BuiltIn(BuiltIn),
}

impl Checker {
    pub(in crate::check) fn alias(&mut self, row: &TableRow) -> Result<()> {
        let list = self.operand_list(row.cell(Column::Operands))?;
        let lines = row.cell(Column::Expansion).several("an expansion")?;
        let condition = row.cell(Column::Condition).optional()?;
        for written in row.cell(Column::Alias).several("a mnemonic")? {
            let mnemonic = mnemonic(&written)?;
            let pieces = |line| expansion_line(line, &mnemonic, &list);
            self.machine.tables.aliases.to_mut().push(Alias {
                operands: list.indices().into(),
                operand_names: list.names(),
                syntax: list.pieces.clone().into(),
                expansion: lines.iter().map(pieces).collect::<Result<_>>()?,
                condition: condition.as_ref().map(pieces).transpose()?,
                mnemonic: mnemonic.into(),
            });
        }
        Ok(())
    }

    pub(in crate::check) fn directive(&mut self, row: &TableRow) -> Result<()> {
        let own = ACTIONS.map(|(name, read)| (name, Choice::Own(read)));
        let built_in = BuiltIn::ALL.iter();
        let built_in = built_in.filter_map(|it| Some((it.action()?, Choice::BuiltIn(*it))));
        let choices: Vec<_> = own.into_iter().chain(built_in).collect();
        let operands = row.cell(Column::Operands);
        let action = match choose(&row.cell(Column::Action).required("an action")?, &choices)? {
            Choice::Own(read) => read(self, operands)?,
            Choice::BuiltIn(built_in) => match (built_in, operands.optional()?) {
                (_, None) => Action::BuiltIn(built_in),
                (BuiltIn::Section, Some(name)) => Action::Section(name.text.into()),
                (_, Some(written)) => {
                    let message = "this action has operands of its own, so leave this cell empty";
                    return Err(error(written.span(), message));
                }
            },
        };
        for written in row.cell(Column::Directive).several("a name")? {
            self.machine.tables.directives.to_mut().push(Directive {
                name: mnemonic(&written)?.into(),
                action: action.clone(),
            });
        }
        Ok(())
    }

    fn data_action(&self, cell: &Cell) -> Result<Action> {
        let written = cell.required("operands")?;
        let repeated = written.text.strip_suffix("...");
        let length = repeated.map_or(written.text.len(), |text| {
            text.trim_end_matches([' ', ',']).len()
        });
        let mut list = OperandList::default();
        self.extend_operand_list(&mut list, &written.slice(0..length))?;
        let mut modes = list
            .kinds()
            .into_iter()
            .flat_map(|id| self.machine.mode_tables(id));
        if list.operands.is_empty()
            || modes.any(|mode| mode.pattern.mask != 0 || !mode.segments.is_empty())
        {
            let message = "data needs operands that append their encodings, and use no fields";
            return Err(error(written.span(), message));
        }
        let machine = &self.machine;
        if machine.hardware.tables.data_memory.is_none() && !machine.code_is_in_memory() {
            let help = "add the setting `data`, with a value such as `mem at 0`";
            return Err(error(written.span(), "this machine has no place for data").help(help));
        }
        Ok(Action::Data {
            operands: list.indices().into(),
            syntax: list.pieces.into(),
            repeats: repeated.is_some(),
        })
    }
}

fn expansion_line(line: &Fragment, mnemonic: &str, list: &OperandList) -> Result<List<Piece>> {
    let names = || list.operands.iter().map(|(name, _)| name);
    let piece = |part| match part {
        Part::Text(literal) => Ok(Piece::Literal(literal.text.into())),
        Part::Placeholder(name) if name.text == "mnemonic" => {
            Ok(Piece::Literal(mnemonic.to_owned().into()))
        }
        Part::Placeholder(name) => names()
            .position(|operand| *operand == name.text)
            .map(Piece::Slot)
            .ok_or_else(|| unknown(name.span(), "operand", &name.text, names())),
    };
    template::split(line)?.into_iter().map(piece).collect()
}
