//! Why an operand has no value that fits.
//!
//! Most faults only rule a candidate out, and are never put into words.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::form::Scope;
use super::symbols::SymbolId;
use crate::assembly::binary::{Allowed, Misfit};
use crate::assembly::diagnostic::{MAX_DIAGNOSTICS, Problem, quoted};
use crate::assembly::parse::{Passage, Vocabulary, integer_in, outline};
use crate::assembly::suggestion::did_you_mean;

pub const NEEDS_PARENTHESES: &str = "an expression must stand between `(` and `)` here";

const NO_ENCODING: &str = "no form of this instruction takes these values";

pub struct Fault<'t> {
    pub position: usize,
    pub cause: Cause<'t>,
}

pub enum Cause<'t> {
    /// A constant that has an error of its own.
    BrokenConstant,
    UndefinedLabel(SymbolId),
    /// An undefined name where no label could stand.
    UndefinedConstant(SymbolId),
    UndeclaredItem {
        pool: usize,
        item: String,
    },
    DivisionByZero,
    Overflow,
    Misfit(Box<OutOfRange<'t>>),
    /// The misfits of all of a statement's candidates.
    Misfits(Vec<OutOfRange<'t>>),
    ForbiddenLabel,
    MissingLabel,
    UnmetCondition,
    Unsettled,
}

/// A value that does not fit one candidate, and where the source has it.
#[derive(Clone)]
pub struct OutOfRange<'t> {
    pub misfit: Misfit<'t>,
    /// Where its operand is written, or the whole statement if it comes from an alias's expansion.
    pub position: usize,
    /// The address that the value counts from, if it is a distance.
    pub origin: i128,
}

/// The error for a statement whose candidates all refuse a value, with their ranges taken together.
pub fn explain_misfits(
    vocabulary: &Vocabulary<'_>,
    misfits: &[OutOfRange<'_>],
    statement: usize,
) -> Problem {
    // The value to blame is the one that stopped the candidate which got furthest.
    let is_expanded = |it: &OutOfRange<'_>| it.position == statement;
    let furthest = misfits
        .iter()
        .max_by_key(|it| (is_expanded(it), it.position));
    let target = |it: &OutOfRange<'_>| it.misfit.value.saturating_add(it.origin);
    let is_same_value = |it: &&OutOfRange<'_>| {
        furthest.is_some_and(|blamed| {
            target(it) == target(blamed) && (it.position == blamed.position || is_expanded(blamed))
        })
    };
    let same_value = misfits.iter().filter(is_same_value);
    let Some(shown) = same_value.clone().min_by_key(|it| Reverse(it.position)) else {
        return Problem::syntax(statement, NO_ENCODING);
    };
    let mut allowed = Vec::new();
    for OutOfRange { misfit, origin, .. } in same_value {
        let shift = origin - shown.origin;
        let Allowed { step, min, max } = misfit.allowed;
        let (min, max) = (min + shift, max + shift);
        allowed.push(Allowed { step, min, max });
        allowed.extend(fixed_values(vocabulary, misfit).map(|value| Allowed {
            step,
            min: value,
            max: value,
        }));
    }
    Problem::syntax(shown.position, shown.misfit.message(allowed))
}

/// The values that have modes of their own, as `x0` has beside `x{n}`.
fn fixed_values(vocabulary: &Vocabulary<'_>, misfit: &Misfit<'_>) -> impl Iterator<Item = i128> {
    let modes = misfit.operand.modes.iter();
    let fixed = modes.filter(|it| it.variables.is_empty() && misfit.mode.variables.len() == 1);
    let spellings = fixed.flat_map(|mode| mode.spellings.iter());
    spellings.filter_map(|spelling| {
        let text = outline(spelling, |_| String::new());
        let passage = Passage::new(&vocabulary.tables.dialect, &text);
        integer_in(vocabulary, misfit.mode, passage.start())
    })
}

impl<'t> Fault<'t> {
    /// The one to report of the faults of a statement's candidates.
    pub fn most_telling(faults: Vec<Self>, statement: usize) -> Self {
        let mut misfits = Vec::new();
        let mut best = Self {
            position: statement,
            cause: Cause::Unsettled,
        };
        for fault in faults {
            if let Cause::Misfit(misfit) = &fault.cause {
                misfits.push((**misfit).clone());
            }
            if fault.rank(statement) >= best.rank(statement) {
                best = fault;
            }
        }
        if let Cause::Misfit(_) = best.cause {
            best.position = statement;
            best.cause = Cause::Misfits(misfits);
        }
        best
    }

    /// A fault that no encoding could avoid comes first, and then the one furthest to the right.
    fn rank(&self, statement: usize) -> (usize, u8) {
        match self.cause {
            Cause::Unsettled => (0, 0),
            Cause::ForbiddenLabel
            | Cause::MissingLabel
            | Cause::UnmetCondition
            | Cause::UndefinedConstant(_) => (self.position, 1),
            Cause::Misfit(_) if self.position == statement => (usize::MAX, 2),
            Cause::Misfit(_) => (self.position, 2),
            _ => (usize::MAX, 3),
        }
    }

    /// The error to report, unless another has been reported for it.
    pub fn explain(self, scope: Scope<'_, '_>) -> Option<Problem> {
        let Self { position, cause } = self;
        let notes = |symbol| {
            let hint = hint_for(&scope.symbols[symbol].name);
            hint.into_iter().chain(scope.symbols.suggestion_for(symbol))
        };
        let name = |symbol: SymbolId| quoted(&scope.symbols[symbol].name);
        let syntax = |message: &str| Problem::syntax(position, message);
        Some(match cause {
            Cause::BrokenConstant => return None,
            Cause::UndefinedLabel(symbol) => {
                let message = format!("{} is not defined", name(symbol));
                Problem::new("UndefinedLabel", position, message).with_notes(notes(symbol))
            }
            Cause::UndefinedConstant(symbol) => {
                let message = format!("{} is not a number or a named constant", name(symbol));
                syntax(&message).with_notes(notes(symbol))
            }
            Cause::UndeclaredItem { pool, item } => {
                let draft = &scope.pools[pool];
                let name = &draft.pool.name;
                let message = format!("the pool `{name}` has no item {}", quoted(&item));
                let declared = draft.items().iter().map(String::as_str);
                Problem::new("UndeclaredItem", position, message)
                    .with_notes(did_you_mean(&item, declared))
                    .with_notes([format!("declare it with `.pool {name} ITEM`")])
            }
            Cause::DivisionByZero => syntax("this expression divides by zero"),
            Cause::Overflow => syntax("this expression overflows"),
            Cause::Misfit(it) => explain_misfits(scope.symbols.vocabulary(), &[*it], position),
            Cause::Misfits(all) => explain_misfits(scope.symbols.vocabulary(), &all, position),
            Cause::ForbiddenLabel => syntax("this operand takes a number, not a label"),
            Cause::MissingLabel => syntax("this operand takes a label, not a number"),
            Cause::UnmetCondition => syntax(NO_ENCODING),
            Cause::Unsettled => syntax("the length of this statement does not settle"),
        })
    }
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

pub fn explain_all(faults: Vec<Fault<'_>>, scope: Scope<'_, '_>) -> impl Iterator<Item = Problem> {
    let problems = faults.into_iter().filter_map(move |it| it.explain(scope));
    problems.take(MAX_DIAGNOSTICS)
}
