//! A value that does not fit its operand, and the words for that.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Domain, Mode, Variable};

/// A value that its variable cannot hold.
#[derive(Clone, Copy)]
pub struct Misfit<'t> {
    /// The index of the value among the statement's atoms.
    pub atom: usize,
    /// What the statement calls the operand.
    pub name: &'t str,
    pub operand: &'t vmgen_tables::Operand,
    pub mode: &'t Mode,
    pub variable: &'t Variable,
    /// The number, or the length of the text.
    pub value: i128,
    pub allowed: Allowed,
}

/// The multiples of `step` from `min` to `max`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Allowed {
    pub step: i128,
    pub min: i128,
    pub max: i128,
}

impl Misfit<'_> {
    /// Says what is wrong, given the values that the operand takes in all its modes.
    pub fn message(&self, mut allowed: Vec<Allowed>) -> String {
        let Self { name, value, .. } = *self;
        let subject = match self.mode.variables.len() {
            1 => format!("the operand `{name}`"),
            _ => format!("`{}` in the operand `{name}`", self.variable.name),
        };
        if self.variable.domain == Domain::Text {
            let limit = allowed.iter().map(|it| it.max).max().unwrap_or(0);
            return format!("{subject} may have {limit} bytes, but has {value}");
        }
        let is_misaligned = allowed.iter().any(|it| (it.min..=it.max).contains(&value));
        allowed.sort_unstable();
        allowed.dedup_by(|next, last| {
            let joins = next.step == last.step && next.min <= last.max.saturating_add(last.step);
            if joins {
                last.max = last.max.max(next.max);
            }
            joins
        });
        let describe = |&Allowed { step, min, max }: &Allowed| match allowed.len() {
            1 if is_misaligned => format!("a multiple of {step}"),
            2.. if step > 1 => format!("a multiple of {step} from {min} to {max}"),
            _ if min == max => format!("{min}"),
            _ => format!("from {min} to {max}"),
        };
        let ranges: Vec<String> = allowed.iter().map(describe).collect();
        format!("{subject} must be {}, but is {value}", ranges.join(" or "))
    }
}
