//! The variables that an instruction encodes, and the values that they can hold.

use std::vec::Vec;

use vmgen_compiler::model::tables::{self, Domain, IntegerDomain, Notation, Scanner, Tables};
use vmgen_compiler::model::{Id, Machine, Type};

use crate::assembly::Atom;

/// Which variable of which mode of which kind of operand.
pub(super) type VariableKey = (usize, usize, usize);

/// A variable that is encoded.
pub(super) struct Variable<'a> {
    pub key: VariableKey,
    pub table: &'a tables::Variable,
    /// Whether a program is refused unless it holds one of its own addresses.
    pub is_checked_at_load: bool,
}

/// The variables of a form, in the order of its atoms.
pub(super) fn variables_of<'a>(
    machine: &'a Machine,
    row: usize,
    modes: &[usize],
) -> Vec<Variable<'a>> {
    let mut variables = Vec::new();
    for (&(_, kind), &mode) in machine.rows[Id::new(row)].operands.iter().zip(modes) {
        let tables = machine.mode_tables(kind)[mode].variables.iter();
        let encoded = tables.filter(|table| table.domain != Domain::Definition);
        let typed = encoded.zip(&machine.operands[kind].modes[mode].variables);
        variables.extend(typed.enumerate().map(|(index, (table, ty))| Variable {
            key: (kind.index(), mode, index),
            table,
            is_checked_at_load: *ty == Type::Address,
        }));
    }
    variables
}

impl Variable<'_> {
    pub fn token<'t>(&self, tables: &'t Tables) -> Option<&'t tables::Token> {
        match self.table.notation {
            Notation::Token(token) => Some(&tables.tokens[token]),
            Notation::Pool(_) => None,
        }
    }

    /// The value by which an instruction at `here` names a place in the code, if it can.
    pub fn naming(&self, target: u32, here: u32, tables: &Tables) -> Option<Atom> {
        let (true, Domain::Integer(domain)) = (self.table.names_code, self.table.domain) else {
            return None;
        };
        let spellings = self.token(tables)?.spellings.iter();
        let origin = spellings
            .flat_map(|it| it.iter())
            .find_map(|scanner| match scanner {
                Scanner::RelativeLabel(lead) => Some(i128::from(here) + i128::from(*lead)),
                _ => None,
            });
        let mut scanners = self
            .token(tables)?
            .spellings
            .iter()
            .flat_map(|it| it.iter());
        let slot = scanners.find_map(|scanner| match scanner {
            Scanner::Slots(size) => Some(i128::from(*size)),
            _ => None,
        });
        let value = (i128::from(target) - origin.unwrap_or(0)) / slot.unwrap_or(1);
        (nearest(value, domain) == value).then_some(Atom::Number(value))
    }
}

/// A value of the domain that is close to the given one.
pub(super) fn nearest(value: i128, domain: IntegerDomain) -> i128 {
    let step = 1 << domain.zero_bits;
    let lowest = domain.min + (-domain.min).rem_euclid(step);
    let value = value.min(domain.max).max(lowest);
    value - value.rem_euclid(step)
}
