//! Making a superinstruction of each pair of a machine's common forms.
//!
//! A dispatch takes about as long as a simple instruction does, so halving their number pays. The
//! number of pairs is the square of that of the forms, so only as many forms take part as a budget
//! allows. Simple instructions go first, since programs use them most and they gain most.

use std::collections::{BTreeMap, BTreeSet};

use super::{Part, Threading};
use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Expr, Form, Op, Primitive, Statement, visit};
use crate::model::{BinaryOperator, Id, Type};

/// The most handlers that are made for pairs. Each takes a few milliseconds to compile.
const BUDGET: usize = 3600;

/// A handler for each of some routines, followed by each of some others.
pub(crate) struct Pairs {
    /// These are of one length, and take nothing from the accumulator to begin with.
    pub firsts: Vec<Vec<Part>>,
    pub seconds: Vec<Vec<Part>>,
}

/// The handlers that an optimised build has besides the routines.
pub(crate) fn pairs(threading: &Threading<'_>) -> Vec<Pairs> {
    let mut ranked: Vec<_> = threading.inlined().collect();
    ranked.sort_by_cached_key(|(_, inline)| rarity(inline.statements()));

    let mut affordable = Vec::new();
    for count in 1..=ranked.len().min(BUDGET.isqrt() * 2) {
        let common = ranked[..count].iter().map(|(form, _)| *form).collect();
        let tables = pairs_of(&common, threading);
        let sizes = tables.iter().map(|it| it.firsts.len() * it.seconds.len());
        if sizes.sum::<usize>() > BUDGET {
            break;
        }
        affordable = tables;
    }
    affordable
}

/// One table for each length of a first routine, and each kind of place that it leaves in the
/// accumulator.
fn pairs_of(common: &BTreeSet<Id<Form>>, threading: &Threading<'_>) -> Vec<Pairs> {
    let units = threading.routines.iter();
    let units: Vec<_> = units
        .filter(|parts| common.contains(&parts[0].form) && is_unit(parts, threading))
        .collect();
    let last_form = |parts: &[Part]| parts[parts.len() - 1].form;
    let mut by_output = BTreeMap::<_, Vec<_>>::new();
    for &parts in &units {
        if parts[0].input == 0 && threading.can_lead(last_form(parts)) {
            let output = threading.output(last_form(parts)).map(|place| place.shape);
            by_output
                .entry((parts.len(), output))
                .or_default()
                .push(parts.clone());
        }
    }
    let table = |firsts: Vec<Vec<Part>>| {
        let fed = units
            .iter()
            .filter(|parts| threading.can_feed(last_form(&firsts[0]), parts[0]));
        Pairs {
            seconds: fed.copied().cloned().collect(),
            firsts,
        }
    };
    by_output.into_values().map(table).collect()
}

/// Whether a routine is one instruction, or a comparison and the branch that tests it.
fn is_unit(parts: &[Part], threading: &Threading<'_>) -> bool {
    match parts {
        [_] => true,
        [test, branch] => {
            let only_compares = threading.output(test.form).is_none() || branch.input != 0;
            only_compares
                && threading
                    .inline(branch.form)
                    .is_some_and(|it| it.tests_flags())
        }
        _ => false,
    }
}

/// A guess at how seldom programs use an instruction that has this code.
fn rarity(block: &[Statement]) -> usize {
    let mut total = 0;
    visit(block, &mut |statement| {
        if statement.as_guard().is_none() {
            total += usize::from(matches!(
                statement,
                Statement::Push(..) | Statement::Shrink(..)
            ));
            for expr in statement.parts().0 {
                expr.visit(&mut |part| total += rarity_of(part));
            }
        }
    });
    total
}

fn rarity_of(expr: &Expr) -> usize {
    use BinaryOperator::{Divide, Remainder};
    match expr.op {
        // A division also takes longer than a dispatch, and hides it.
        Op::Primitive(Primitive::Binary(Divide | Remainder)) => 12,
        Op::Primitive(Primitive::Cast) => {
            let (from, to) = (Scalar::of(&expr.operands[0].ty), Scalar::of(&expr.ty));
            // A cast to `u64` is mostly that of an index.
            usize::from(from.bits() != to.bits() && expr.ty != Type::U64)
        }
        Op::Primitive(Primitive::Binary(_) | Primitive::Not | Primitive::Negate) => 1,
        Op::Primitive(_) => 3,
        Op::Bytes | Op::Entry | Op::If => 1,
        _ => 0,
    }
}
