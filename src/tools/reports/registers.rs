//! The parts of the state that have a name in the assembly language.

use std::string::String;
use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_compiler::model::{Expr, ExprKind, Id, Literal, Machine, StateVariable, Type};

use crate::{Program, Toolchain};

/// Each operand that is written as a name and means a place in the state: a register, or an item
/// of a pool such as a variable.
pub(crate) struct Registers {
    meanings: Vec<(String, Expr)>,
    /// The usual name of each item of an array that has one.
    names: HashMap<(usize, i128), String>,
    ignores_case: bool,
}

impl Registers {
    pub fn new(machine: &Machine, toolchain: &Toolchain, program: &Program) -> Self {
        let mut registers = Self {
            meanings: Vec::new(),
            names: HashMap::new(),
            ignores_case: machine.tables.dialect.operands_ignore_case,
        };
        for (id, operand) in machine.operands.entries() {
            for (mode, table) in operand.modes.iter().zip(machine.mode_tables(id)) {
                let place = mode.meaning.without_casts();
                if place.state_root().is_none() {
                    continue;
                }
                let names = toolchain.operand_names(table, program).into_iter();
                for (name, value) in names.filter(|(name, _)| is_name(name)) {
                    registers.add(name, with_variable(place, value));
                }
            }
        }
        registers
    }

    fn add(&mut self, name: String, meaning: Expr) {
        if let ExprKind::Index { base, index, .. } = &meaning.kind
            && let (ExprKind::State(id), Type::Array(..)) = (&base.kind, &base.ty)
            && let ExprKind::Literal(Literal::Integer(index)) = index.kind
        {
            let usual = self.names.entry((id.index(), index));
            usual.or_insert_with(|| name.clone());
        }
        self.meanings.push((name, meaning));
    }

    /// What the assembler calls an item of an array.
    pub fn name(&self, array: Id<StateVariable>, index: i128) -> Option<&str> {
        self.names.get(&(array.index(), index)).map(String::as_str)
    }

    /// The length and the meaning of each name that a text begins with.
    pub fn at_start<'r>(&'r self, text: &'r str) -> impl Iterator<Item = (usize, &'r Expr)> {
        self.meanings.iter().filter_map(|(name, meaning)| {
            let start = text.get(..name.len())?;
            let fits = start == name || (self.ignores_case && start.eq_ignore_ascii_case(name));
            fits.then_some((name.len(), meaning))
        })
    }
}

/// Whether a spelling cannot be taken for a number, a text or an address in brackets.
fn is_name(spelling: &str) -> bool {
    spelling.starts_with(|first: char| first.is_alphabetic() || "_$%@".contains(first))
}

fn with_variable(meaning: &Expr, value: i128) -> Expr {
    let mut meaning = meaning.clone();
    meaning.rewrite(&mut |part| {
        if let ExprKind::Variable(_) = part.kind {
            part.kind = ExprKind::Literal(match part.ty {
                Type::Bool => Literal::Bool(value != 0),
                _ => Literal::Integer(value),
            });
        }
    });
    meaning
}
