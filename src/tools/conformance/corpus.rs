//! What a spec says about the values that matter to its machine. Random tests draw on it.

use std::collections::{BTreeMap, BTreeSet};
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_compiler::model::{Expr, ExprKind, HostType, Id, Literal, Machine, Row, Storage, Type};

use super::Verdict;
use super::variables::{VariableKey, variables_of};
use crate::assembly::{Atom, Fields};
use crate::lib::tools::machines::Target;
use crate::runtime::value::Value;
use crate::{Image, Program, Source};

/// An assembled program, with its instructions after those of the prelude.
pub(super) struct Snippet {
    pub program: Program,
    pub instructions: Vec<Fields>,
}

impl Snippet {
    fn assemble(lines: &[String], skipped: usize, target: &Target) -> Verdict<Self> {
        let prelude = target.model().settings.example_prelude.iter();
        let text = prelude.chain(lines).map(|line| format!("{line}\n"));
        let source = Source::new("example", text.collect::<String>());
        let assembled = target.toolchain().assemble(&[source]);
        let program = assembled.map_err(|error| format!("this does not assemble:\n{error}"))?;
        Ok(Self {
            instructions: target.instructions(&program).skip(skipped).collect(),
            program,
        })
    }

    pub fn has_code(&self) -> bool {
        !self.instructions.is_empty()
    }
}

impl Target {
    /// The instructions of a program, up to any that does not decode.
    pub(super) fn instructions(&self, program: &Program) -> impl Iterator<Item = Fields> {
        let mut rest = program.image().code.as_slice();
        std::iter::from_fn(move || {
            let (fields, length) = self.toolchain().decode(rest).ok()?;
            rest = &rest[length..];
            Some(fields)
        })
    }
}

pub(super) struct Corpus {
    pub prelude: Snippet,
    /// The program of each example.
    pub examples: Vec<Verdict<Snippet>>,
    /// For each row, the positions of the examples that run it.
    examples_by_row: Vec<BTreeSet<usize>>,
    /// The prelude's image without its code, and with the pool items of all examples.
    pub frame: Image,
    /// The values that the examples give each variable of each addressing mode.
    pub atoms: BTreeMap<VariableKey, Vec<Atom>>,
    pub integers: Vec<i128>,
    pub floats: Vec<f64>,
    pub texts: Vec<Vec<u8>>,
    pub host_texts: BTreeMap<Id<HostType>, Vec<String>>,
}

impl Corpus {
    pub fn gather(target: &Target) -> Verdict<Self> {
        let machine = target.model();
        let prelude = Snippet::assemble(&[], 0, target).map_err(|failure| {
            let path = machine.source.path();
            format!("{path}: in the example prelude, {failure}")
        })?;
        let examples = machine.examples.iter();
        let skipped = prelude.instructions.len();
        let examples = examples.map(|each| Snippet::assemble(&each.run, skipped, target));
        let mut frame = prelude.program.image().clone();
        frame.code.clear();
        let mut corpus = Self {
            examples: examples.collect(),
            examples_by_row: std::vec![BTreeSet::new(); machine.rows.len()],
            prelude,
            frame,
            atoms: BTreeMap::new(),
            integers: Vec::new(),
            floats: Vec::new(),
            texts: Vec::new(),
            host_texts: BTreeMap::new(),
        };
        corpus.index_examples();
        corpus.gather_operands(machine);
        corpus.gather_pools(target);
        corpus.gather_literals(machine);
        Ok(corpus)
    }

    /// The examples that run a row, by their position in the spec.
    pub fn examples_of(&self, row: Id<Row>) -> impl Iterator<Item = (usize, &Snippet)> {
        let positions = self.examples_by_row[row.index()].iter();
        positions.filter_map(|&index| Some((index, self.examples[index].as_ref().ok()?)))
    }

    fn index_examples(&mut self) {
        for (index, example) in self.examples.iter().enumerate() {
            for fields in example.iter().flat_map(|it| &it.instructions) {
                self.examples_by_row[fields.row].insert(index);
            }
        }
    }

    fn gather_operands(&mut self, machine: &Machine) {
        let snippets = self.examples.iter().flatten().chain([&self.prelude]);
        for fields in snippets.flat_map(|snippet| &snippet.instructions) {
            let variables = variables_of(machine, fields.row, &fields.modes);
            for (variable, atom) in variables.iter().zip(&fields.atoms) {
                self.atoms
                    .entry(variable.key)
                    .or_default()
                    .push(atom.clone());
                if let Atom::Text(text) = atom {
                    self.texts.push(text.as_bytes().into());
                }
            }
        }
    }

    fn gather_pools(&mut self, target: &Target) {
        let machine = target.model();
        for fact in machine.facts.iter() {
            let Some(pool) = fact.pool else { continue };
            let items = &mut self.frame.pools[pool];
            let mut known: BTreeSet<String> = items.iter().cloned().collect();
            let examples = self.examples.iter().flatten();
            let used = examples.flat_map(|example| &example.program.image().pools[pool]);
            items.extend(used.filter(|item| known.insert((*item).clone())).cloned());
            if let Some(Type::Host(id)) = fact.ty.item() {
                let zero = target.host_values()(&machine.host_types[*id].name, None);
                if let (true, Some(Ok(Value::Host(zero)))) = (items.is_empty(), zero) {
                    items.push(zero.to_string());
                }
                self.host_texts
                    .entry(*id)
                    .or_default()
                    .extend_from_slice(items);
            } else if items.is_empty() {
                items.push("item".into());
            }
        }
    }

    fn gather_literals(&mut self, machine: &Machine) {
        let rows = machine.rows.iter().map(|row| &row.body);
        let functions = machine.functions.iter().map(|function| &function.body);
        let givens = machine.examples.iter().map(|example| &example.given);
        for body in rows.chain(functions).chain(givens) {
            body.expr.visit(&mut |expr| self.note_literal(expr));
        }
        for variable in machine.state.iter() {
            match (&variable.storage, &variable.ty) {
                (Storage::Memory(addresses, _), _) => {
                    self.integers
                        .extend([addresses.start, addresses.end].map(i128::from));
                }
                (_, Type::Array(_, length)) => self.integers.push(*length as i128),
                _ => {}
            }
        }
        self.integers.sort_unstable();
        self.integers.dedup();
    }

    fn note_literal(&mut self, expr: &Expr) {
        let ExprKind::Literal(literal) = &expr.kind else {
            return;
        };
        match (literal, &expr.ty) {
            (Literal::Integer(value), _) => self.integers.push(*value),
            (Literal::Float(value), _) => self.floats.push(*value),
            (Literal::Text(text), Type::Host(id)) => {
                let text = String::from_utf8_lossy(text).into();
                self.host_texts.entry(*id).or_default().push(text);
            }
            (Literal::Text(text), _) => self.texts.push(text.clone()),
            _ => {}
        }
    }
}
