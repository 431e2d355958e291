//! The error for a value that no encoding of its statement takes.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::assembly::encoding::{Allowed, Misfit};
use crate::assembly::source::Problem;
use crate::assembly::syntax::{Input, Tokens, outline};

pub const NO_ENCODING: &str = "no form of this instruction takes these values";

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
pub fn explain_ranges(
    tokens: &Tokens<'_>,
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
        allowed.extend(fixed_values(tokens, misfit).map(|value| Allowed {
            step,
            min: value,
            max: value,
        }));
    }
    Problem::syntax(shown.position, shown.misfit.message(allowed))
}

/// The values that have modes of their own, as `x0` has beside `x{n}`.
fn fixed_values(tokens: &Tokens<'_>, misfit: &Misfit<'_>) -> impl Iterator<Item = i128> {
    let modes = misfit.operand.modes.iter();
    let fixed = modes.filter(|it| it.variables.is_empty() && misfit.mode.variables.len() == 1);
    let spellings = fixed.flat_map(|mode| mode.spellings.iter());
    spellings.filter_map(|spelling| {
        let text = outline(spelling, |_| String::new());
        let input = Input::new(&tokens.tables.dialect, &text);
        tokens.integer_in(misfit.mode, input.start())
    })
}
