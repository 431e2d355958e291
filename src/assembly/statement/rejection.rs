//! Why a candidate cannot encode its statement.
//!
//! Most rejections only make the assembler try the next candidate, so they are cheap to make, and
//! are put into words only when no candidate is left.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use vmgen_tables::Row;

use super::expression::SymbolId;
use super::range::{NO_ENCODING, OutOfRange, explain_ranges};
use super::reference::{Environment, Unresolved};
use super::symbols::{NoValue, Symbols};
use crate::assembly::encoding::explain_override;
use crate::assembly::source::{Problem, did_you_mean, quoted};

pub const NEEDS_PARENTHESES: &str = "an expression must stand between `(` and `)` here";

const NO_LINKER: &str = "there is no linker, so a source that defines it must be given too";

/// Why a candidate cannot be used, and the position of the operand to blame.
pub enum Rejection<'t> {
    Unresolved(usize, Unresolved),
    OutOfRange(Box<OutOfRange<'t>>),
    /// The condition of an alias is zero.
    UnmetCondition(usize),
    /// The row with this index has the encoding.
    Overridden(&'t Row, usize),
}

impl Rejection<'_> {
    pub fn no_value(position: usize, reason: NoValue) -> Self {
        Self::Unresolved(position, Unresolved::Expression(reason))
    }

    /// The highest is reported: a mistake that no encoding could avoid, or else the rejection of
    /// the candidate that got furthest. An alias's expansion comes after all its own operands.
    fn rank(&self, statement: usize) -> (usize, u8) {
        match self {
            Self::Overridden(..) => (usize::MAX, 3),
            Self::Unresolved(_, Unresolved::Expression(_) | Unresolved::UndeclaredItem { .. }) => {
                (usize::MAX, 2)
            }
            Self::OutOfRange(it) if it.position == statement => (usize::MAX, 1),
            Self::OutOfRange(it) => (it.position, 1),
            Self::Unresolved(position, _) | Self::UnmetCondition(position) => (*position, 0),
        }
    }

    /// The error for the statement at a position, given the rejections of its candidates.
    ///
    /// There is none if the cause is a constant that has an error of its own.
    pub fn explain(
        all: Vec<Self>,
        statement: usize,
        environment: Environment<'_, '_>,
    ) -> Option<Problem> {
        match all.iter().max_by_key(|it| it.rank(statement)) {
            Some(Self::Unresolved(position, reason)) => {
                explain_reference(reason, *position, environment)
            }
            Some(Self::UnmetCondition(position)) => Some(Problem::syntax(*position, NO_ENCODING)),
            Some(Self::Overridden(row, winner)) => {
                let message = explain_override(environment.symbols.tokens.tables, row, *winner);
                Some(Problem::syntax(statement, message))
            }
            Some(Self::OutOfRange(_)) => {
                let misfits = all.into_iter().filter_map(|it| match it {
                    Self::OutOfRange(misfit) => Some(*misfit),
                    _ => None,
                });
                let tokens = environment.symbols.tokens;
                Some(explain_ranges(tokens, &Vec::from_iter(misfits), statement))
            }
            None => Some(Problem::syntax(
                statement,
                "the length of this statement does not settle",
            )),
        }
    }
}

fn explain_reference(
    reason: &Unresolved,
    position: usize,
    environment: Environment<'_, '_>,
) -> Option<Problem> {
    let Environment { symbols, pools } = environment;
    let syntax = |message: &str| Problem::syntax(position, message);
    Some(match *reason {
        Unresolved::Expression(reason) => return explain_no_value(reason, position, symbols),
        Unresolved::UndefinedConstant(symbol) => {
            let name = quoted(&symbols[symbol].name);
            syntax(&format!("{name} is not a number or a named constant"))
                .with_notes(notes_on_undefined(symbol, symbols))
        }
        Unresolved::UndeclaredItem { pool, ref item } => {
            let name = &pools[pool].pool.name;
            let message = format!("the pool `{name}` has no item {}", quoted(item));
            let declared = pools[pool].items().iter().map(String::as_str);
            Problem::new("UndeclaredItem", position, message)
                .with_notes(did_you_mean(item, declared))
                .with_notes([format!("declare it with `.pool {name} ITEM`")])
        }
        Unresolved::ForbiddenLabel => syntax("this operand takes a number, not a label"),
        Unresolved::MissingLabel => syntax("this operand takes a label, not a number"),
        Unresolved::BetweenSlots(size) => syntax(&format!(
            "this operand counts in slots of {size}, and the label lies between two"
        )),
    })
}

/// The error for an expression, unless it only uses a constant that has an error of its own.
pub fn explain_no_value(
    reason: NoValue,
    position: usize,
    symbols: &Symbols<'_>,
) -> Option<Problem> {
    match reason {
        NoValue::BrokenConstant => None,
        NoValue::Undefined(symbol) => {
            let message = format!("{} is not defined", quoted(&symbols[symbol].name));
            let problem = Problem::new("UndefinedLabel", position, message);
            let problem = problem.with_notes(notes_on_undefined(symbol, symbols));
            let is_unexplained = problem.notes.is_empty();
            Some(problem.with_notes(is_unexplained.then(|| NO_LINKER.into())))
        }
        NoValue::NoPartner(formula) => {
            let name = &symbols.tokens.tables.formulas[formula].name;
            let message = format!("this needs the label of a statement with a valid `{name}`");
            Some(Problem::syntax(position, message))
        }
        NoValue::Arithmetic(error) => Some(Problem::syntax(position, error.to_string())),
    }
}

fn notes_on_undefined(symbol: SymbolId, symbols: &Symbols<'_>) -> impl Iterator<Item = String> {
    let name = &*symbols[symbol].name;
    let defined = symbols.iter().filter(|it| it.definition.is_some());
    let suggestion = did_you_mean(name, defined.map(|it| &*it.name));
    let hint = if symbols[symbol].is_ambiguous || name.starts_with('@') {
        Some("a local label is known only between the two ordinary labels round it".into())
    } else {
        hint_for(name)
    };
    hint.into_iter().chain(suggestion)
}

/// Why text that was meant as a number or an expression is read as a name.
fn hint_for(name: &str) -> Option<String> {
    let is_number = name.starts_with(|it: char| it.is_ascii_digit())
        && (name.parse::<f64>().is_ok() || name.starts_with("0x") || name.starts_with("0b"));
    if is_number {
        Some("this operand does not write numbers like that, so it is read as a name".into())
    } else if name.starts_with('(') && !name.contains(')') {
        Some("a `(` lacks its `)`".into())
    } else if name.contains(['+', '-', '*', '/']) && !name.starts_with('(') {
        Some(NEEDS_PARENTHESES.into())
    } else {
        None
    }
}
