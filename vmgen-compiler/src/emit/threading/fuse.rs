//! Choosing the _routines_: the sequences of forms that get a handler.
//!
//! Every form has one, and one more for each input that it can take from the accumulator. A form
//! that sets a flag is also fused with each branch that tests the flag, which saves a dispatch and
//! lets the processor compare and branch. The spec's own superinstructions are added to these.

use std::collections::BTreeSet;

use super::{Inline, Threading};
use crate::lowered::{Expr, Form, Lowered, Statement, visit};
use crate::model::{Id, Machine, StateVariable, Superinstruction, Type};

/// The most branches that are fused with what sets their flags, since each costs time to compile.
const MOST_FUSED_BRANCHES: usize = 256;

/// One instruction of a routine.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Part {
    pub form: Id<Form>,
    /// Which input it takes from the accumulator, counted from 1. 0 is none.
    pub input: u8,
}

pub(super) fn routines(
    machine: &Machine,
    lowered: &Lowered,
    threading: &Threading<'_>,
) -> Vec<Vec<Part>> {
    let mut routines = BTreeSet::new();
    for form in lowered.forms.ids() {
        routines.extend(with_each_input(threading, &[form]));
    }
    for (setter, branch) in flag_pairs(threading).take(MOST_FUSED_BRANCHES) {
        let pairs = with_each_input(threading, &[setter]).into_iter();
        routines.extend(pairs.map(|parts| [parts, vec![branch]].concat()));
    }
    for listed in &machine.superinstructions {
        for sequence in sequences(listed, lowered, threading) {
            routines.extend(with_each_input(threading, &sequence));
        }
    }
    routines.into_iter().collect()
}

/// The sequences of forms that a superinstruction stands for, and that a handler can have inline.
fn sequences(
    listed: &Superinstruction,
    lowered: &Lowered,
    threading: &Threading<'_>,
) -> Vec<Vec<Id<Form>>> {
    let mut sequences = vec![Vec::new()];
    for choices in &listed.steps {
        let forms = choices
            .iter()
            .map(|(row, modes)| lowered.choice(*row, modes).form);
        let forms: BTreeSet<_> = forms
            .filter(|form| threading.inline(*form).is_some())
            .collect();
        sequences = extend_each(sequences, |before| match before.last() {
            Some(last) if !threading.can_lead(*last) => Vec::new(),
            _ => forms.iter().copied().collect(),
        });
    }
    sequences
}

/// A sequence's routines: one for each way in which its forms can take from the accumulator.
fn with_each_input(threading: &Threading<'_>, sequence: &[Id<Form>]) -> Vec<Vec<Part>> {
    let mut routines = vec![Vec::new()];
    for &form in sequence {
        let count = threading
            .inline(form)
            .map_or(0, |inline| inline.accumulator.inputs.len() as u8);
        routines = extend_each(routines, |before: &[Part]| {
            let parts = (0..=count).map(|input| Part { form, input });
            parts
                .filter(|part| {
                    before
                        .last()
                        .is_none_or(|last| threading.can_feed(last.form, *part))
                })
                .collect()
        });
    }
    routines
}

/// Each list, followed by each item that may follow it.
fn extend_each<T: Copy>(lists: Vec<Vec<T>>, following: impl Fn(&[T]) -> Vec<T>) -> Vec<Vec<T>> {
    let extend = |list: Vec<T>| {
        let items = following(&list).into_iter();
        items.map(move |item| [list.as_slice(), &[item]].concat())
    };
    lists.into_iter().flat_map(extend).collect()
}

/// Each form that sets flags, with each conditional branch that reads nothing else.
fn flag_pairs<'a>(threading: &'a Threading<'_>) -> impl Iterator<Item = (Id<Form>, Part)> + 'a {
    let branches: Vec<_> = threading
        .inlined()
        .filter(|(_, form)| form.tests_flags())
        .collect();
    let setters = threading
        .inlined()
        .filter(|(_, form)| form.summary.goes_on && form.target.is_none());
    setters.flat_map(move |(setter_id, setter)| {
        let written = computed_state(setter.statements());
        let pairs = branches.iter().filter_map(|(form, branch)| {
            let flags = read_state(branch.statements())
                .into_iter()
                .filter_map(Expr::state_root);
            let flags: BTreeSet<_> = flags.collect();
            let input = match (
                branch.accumulator.inputs.as_slice(),
                setter.accumulator.output,
            ) {
                ([], _) if !flags.is_empty() && flags.is_subset(&written) => 0,
                ([input], Some(output)) if input.shape == output.shape => 1,
                _ => return None,
            };
            Some((setter_id, Part { form: *form, input }))
        });
        pairs.collect::<Vec<_>>()
    })
}

/// The state that is assigned something other than a literal.
fn computed_state(block: &[Statement]) -> BTreeSet<Id<StateVariable>> {
    let mut written = BTreeSet::new();
    visit(block, &mut |statement| match statement {
        Statement::Assign(_, value) if value.as_literal().is_some() => {}
        _ => written.extend(statement.written_place().and_then(Expr::state_root)),
    });
    written
}

/// The places in the state that decide where a block goes, apart from its guards.
fn read_state(block: &[Statement]) -> Vec<&Expr> {
    fn gather<'a>(expr: &'a Expr, places: &mut Vec<&'a Expr>) {
        match expr.state_root() {
            Some(_) => places.push(expr),
            None => expr
                .operands
                .iter()
                .for_each(|operand| gather(operand, places)),
        }
    }
    let mut places = Vec::new();
    for statement in block.iter().filter(|each| each.as_guard().is_none()) {
        match statement {
            Statement::Let(_, value) if value.ty != Type::Bool => {}
            Statement::Let(_, value) | Statement::Assign(_, value) | Statement::If(value, ..) => {
                gather(value, &mut places)
            }
            _ => statement
                .parts()
                .0
                .into_iter()
                .for_each(|expr| gather(expr, &mut places)),
        }
    }
    places
}

impl Threading<'_> {
    /// Whether a form can leave in the accumulator what a part takes from it, if it takes anything.
    pub fn can_feed(&self, form: Id<Form>, part: Part) -> bool {
        let output = self.output(form).map(|place| place.shape);
        self.input(part)
            .is_none_or(|input| Some(input.shape) == output)
    }
}

impl Inline<'_> {
    /// Whether it is a conditional branch that tests nothing but flags.
    pub(super) fn tests_flags(&self) -> bool {
        let reads = read_state(self.statements());
        let are_flags = !reads.is_empty() && reads.iter().all(|place| place.ty == Type::Bool);
        self.summary.goes_on && self.target.is_some() && are_flags
    }
}
