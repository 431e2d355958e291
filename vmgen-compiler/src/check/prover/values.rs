//! Symbolic values.
//!
//! Every value is a [`Sum`]. An integer or an address is itself, and a `bool` is 0 or 1. Any other
//! value is a number that merely names it, and 0 names the zero of every type. A write makes a new
//! value, so what was known of the old one says nothing about it.

use super::Sizes;
use super::logic::Condition;
use super::sum::{Interval, Sum};
use super::symbols::{Operation, Origin, Part, range_of};
use super::walk::Walk;
use crate::limits;
use crate::model::Type;

/// How many writes and choices are looked through to find a part of a value.
pub(super) const LONGEST_HISTORY: usize = 48;

impl Walk<'_> {
    /// Any value of a type.
    pub fn anything(&self, ty: &Type) -> Sum {
        self.logic.unknown(range_of(ty))
    }

    /// Any length of a list or a map.
    pub fn any_length(&self) -> Sum {
        let longest = match self.sizes {
            Sizes::AsDeclared => limits::MEMORY_BYTES.into(),
            Sizes::Any => i64::MAX.into(),
        };
        self.logic.unknown(Interval::new(0, longest))
    }

    /// The result that an operation had before, or else a new one.
    pub fn remembered(
        &mut self,
        operation: Operation,
        arguments: &[Sum],
        make: impl FnOnce(&mut Self) -> Sum,
    ) -> Sum {
        let key = (operation, arguments.to_vec());
        if let Some(result) = self.results.get(&key) {
            return result.clone();
        }
        self.logic.effort.spend(1);
        let result = make(self);
        self.results.insert(key, result.clone());
        result
    }

    /// The result of an operation of which nothing is known, except that it repeats.
    pub fn opaque(&mut self, operation: Operation, arguments: &[Sum], ty: &Type) -> Sum {
        self.remembered(operation, arguments, |walk| walk.anything(ty))
    }

    pub fn choice(&mut self, test: Condition, then: Sum, otherwise: Sum) -> Sum {
        if test == Condition::TRUE || then == otherwise {
            return then;
        }
        if test == Condition::FALSE {
            return otherwise;
        }
        let (logic, arguments) = (self.logic, [then.clone(), otherwise.clone()]);
        self.remembered(Operation::Choice(test), &arguments, |walk| {
            let value = logic.such_that(then.range().hull(otherwise.range()), |it| {
                logic.cases(test, logic.equal(it, &then), logic.equal(it, &otherwise))
            });
            walk.with_origin(value, Origin::Choice(test, then, otherwise))
        })
    }

    /// A condition as a `bool`.
    pub fn flag(&mut self, condition: Condition) -> Sum {
        self.choice(condition, Sum::ONE, Sum::ZERO)
    }

    /// A `bool` as a condition.
    pub fn truth(&self, flag: &Sum) -> Condition {
        match self.origin(flag) {
            Some(Origin::Choice(test, then, otherwise))
                if *then == Sum::ONE && *otherwise == Sum::ZERO =>
            {
                *test
            }
            _ => self.logic.less(&Sum::ZERO, flag),
        }
    }

    pub fn updated(&mut self, whole: Sum, part: Part, value: Sum) -> Sum {
        let new = self.logic.unknown(Interval::WIDEST);
        let is_too_old = self.history(&whole) + 1 >= LONGEST_HISTORY;
        let whole = if is_too_old {
            self.logic.unknown(Interval::WIDEST)
        } else {
            whole
        };
        self.with_origin(new, Origin::Update(whole, part, value))
    }

    /// A part of a value. The type is that of the part.
    pub fn part(&mut self, whole: &Sum, part: &Part, ty: &Type) -> Sum {
        if *whole == Sum::ZERO {
            return Sum::ZERO;
        }
        let operation = Operation::Part(part.clone());
        self.remembered(operation, std::slice::from_ref(whole), |walk| {
            match walk.origin(whole).cloned() {
                Some(Origin::Choice(test, then, otherwise)) => {
                    let then = walk.part(&then, part, ty);
                    let otherwise = walk.part(&otherwise, part, ty);
                    walk.choice(test, then, otherwise)
                }
                Some(Origin::Update(old, written, value)) => {
                    let is_written = walk.is_same_part(part, &written);
                    if is_written == Condition::TRUE {
                        return value;
                    }
                    let old = walk.part(&old, part, ty);
                    walk.choice(is_written, value, old)
                }
                _ if *part == Part::Length => walk.any_length(),
                _ => walk.anything(ty),
            }
        })
    }

    fn is_same_part(&self, first: &Part, second: &Part) -> Condition {
        match (first, second) {
            (Part::Item(first), Part::Item(second))
            | (Part::Contains(first), Part::Contains(second)) => self.logic.equal(first, second),
            (Part::Length, Part::Length) => Condition::TRUE,
            _ => Condition::FALSE,
        }
    }

    pub fn origin(&self, value: &Sum) -> Option<&Origin> {
        let (origin, _) = self.origins.get(&value.as_unknown()?)?;
        Some(origin)
    }

    pub fn with_origin(&mut self, value: Sum, origin: Origin) -> Sum {
        let history = match &origin {
            Origin::Choice(_, then, otherwise) => self.history(then).max(self.history(otherwise)),
            Origin::Update(whole, ..) => self.history(whole),
            Origin::Wrap(_) => 0,
        };
        if let Some(unknown) = value.as_unknown()
            && history < LONGEST_HISTORY
        {
            self.origins.insert(unknown, (origin, history + 1));
        }
        value
    }

    /// The length of the longest chain of origins that leads to a value.
    fn history(&self, value: &Sum) -> usize {
        let entry = value.as_unknown().and_then(|it| self.origins.get(&it));
        entry.map_or(0, |(_, history)| *history)
    }
}
