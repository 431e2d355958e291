//! The bundled examples are strong enough to notice any swapped operator in a row.

use std::format;
use std::string::String;
use std::sync::Arc;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::BinaryOperator::{self, *};
use vmgen_compiler::model::{Builtin, Expr, ExprKind, Id, Literal, Row, Type};

use super::check_bundled;
use crate::lib::tools::conformance::Verdict;
use crate::lib::tools::conformance::suite::{Suite, all_of};

const FAMILIES: [&[BinaryOperator]; 5] = [
    &[Add, Subtract, Multiply, Divide, Remainder],
    &[BitAnd, BitOr, BitXor],
    &[ShiftLeft, ShiftRight],
    &[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual],
    &[And, Or],
];

/// The mutants that no program can tell from their rows, each under its reason.
const EQUIVALENT: &str = include_str!("equivalent_mutants.txt");

#[test]
fn an_example_fails_for_each_swapped_operator() {
    check_bundled(8 << 20, |suite| {
        let rows = suite.machine.rows.entries();
        let survivors: Vec<_> = rows.flat_map(|(id, _)| survivors_of(suite, id)).collect();
        let prefix = format!("{}: ", suite.target.name());
        let listed: Vec<_> = EQUIVALENT
            .lines()
            .filter(|it| it.starts_with(&prefix))
            .collect();
        let unlisted = survivors.iter().filter(|it| !listed.contains(&it.as_str()));
        let stale = listed
            .iter()
            .filter(|it| !survivors.iter().any(|each| each == *it));
        let unlisted = unlisted.map(|mutant| Err(format!("no example notices {mutant}")));
        let stale =
            stale.map(|mutant| Err(format!("this is listed, but is no survivor: {mutant}")));
        all_of(unlisted.chain(stale))
    });
}

#[test]
fn every_instruction_has_an_example() {
    check_bundled(8 << 20, |suite| {
        let lacks = |(id, row): (Id<Row>, &Row)| -> Verdict {
            let example = suite.corpus.examples_of(id).next();
            example
                .map(drop)
                .ok_or_else(|| suite.at_line(row.line, "this row has no example"))
        };
        all_of(suite.machine.rows.entries().map(lacks))
    });
}

/// Describes each mutant of a row that passes all its examples.
fn survivors_of(suite: &Suite, id: Id<Row>) -> Vec<String> {
    let row = &suite.machine.rows[id];
    let mut sites = Vec::new();
    row.body
        .expr
        .clone()
        .rewrite(&mut |expr| sites.push(expr.clone()));
    let mut survivors = Vec::new();
    let operators = sites
        .iter()
        .enumerate()
        .filter(|(_, it)| !mutants_of(it).is_empty());
    for (number, (site, original)) in (1..).zip(operators) {
        for mutant in mutants_of(original) {
            let mut machine = (*suite.machine).clone();
            let mut position = 0..;
            machine.rows[id].body.expr.rewrite(&mut |expr| {
                if position.next() == Some(site) {
                    *expr = mutant.clone();
                }
            });
            let mutated = Suite::with_corpus(
                suite.target.with_model(machine).without_generated_code(),
                Arc::clone(&suite.corpus),
            );
            let mut examples = suite.corpus.examples_of(id);
            if examples.all(|(index, _)| mutated.check_example(index).is_ok()) {
                let (machine, syntax) = (suite.target.name(), &row.syntax);
                let swap = match (&original.kind, &mutant.kind) {
                    (ExprKind::Unary(old, _), _) => format!("{old:?} left out"),
                    (ExprKind::Binary(old, ..), ExprKind::Binary(new, ..)) => {
                        format!("{old:?} to {new:?}")
                    }
                    _ => "method to its opposite".into(),
                };
                survivors.push(format!("{machine}: {syntax}: operator {number}, {swap}"));
            }
        }
    }
    survivors
}

/// The expression with its outermost operator swapped for each other of its family, or left out.
fn mutants_of(expr: &Expr) -> Vec<Expr> {
    let typed = |kind| Expr {
        kind,
        ty: expr.ty.clone(),
    };
    match &expr.kind {
        ExprKind::Unary(_, operand) => vec![(**operand).clone()],
        ExprKind::Binary(operator, left, right) => {
            let is_ordered = matches!(left.ty, Type::Integer(_) | Type::Float(_) | Type::Address);
            let family = FAMILIES.iter().filter(|family| family.contains(operator));
            let others = family
                .flat_map(|family| *family)
                .filter(|it| *it != operator);
            let others =
                others.filter(|it| is_ordered || matches!(it, Equal | NotEqual | And | Or));
            let others = others.filter(|it| !is_the_same_test(*operator, **it, right));
            let swap =
                |other: &BinaryOperator| ExprKind::Binary(*other, left.clone(), right.clone());
            others.map(swap).map(typed).collect()
        }
        ExprKind::Builtin(builtin, arguments) => {
            let opposite = match builtin {
                Builtin::Min => Builtin::Max,
                Builtin::Max => Builtin::Min,
                Builtin::RotateLeft => Builtin::RotateRight,
                Builtin::RotateRight => Builtin::RotateLeft,
                Builtin::LeadingZeros => Builtin::TrailingZeros,
                Builtin::TrailingZeros => Builtin::LeadingZeros,
                _ => return Vec::new(),
            };
            vec![typed(ExprKind::Builtin(opposite, arguments.clone()))]
        }
        _ => Vec::new(),
    }
}

/// Whether two comparisons with a constant must agree, because nothing lies below the constant.
fn is_the_same_test(first: BinaryOperator, second: BinaryOperator, right: &Expr) -> bool {
    let is_least = match (&right.kind, &right.ty) {
        (ExprKind::Literal(Literal::Integer(value)), Type::Integer(ty)) => *value == ty.min(),
        _ => false,
    };
    let pairs = [[Equal, LessOrEqual], [NotEqual, Greater]];
    is_least
        && pairs
            .iter()
            .any(|pair| pair.contains(&first) && pair.contains(&second))
}
