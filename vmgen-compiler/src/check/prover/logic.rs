//! Unknowns, and conditions on them.

use std::cell::RefCell;
use std::ops::Not;
use std::rc::Rc;

use super::Effort;
use super::hash::HashMap;
use super::sum::{Interval, Sum, Unknown};

/// A [`Formula`] or its opposite. Conditions that are built alike are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Condition {
    formula: usize,
    pub is_negated: bool,
}

impl Condition {
    pub const TRUE: Self = Self {
        formula: 0,
        is_negated: false,
    };
    pub const FALSE: Self = Self {
        formula: 0,
        is_negated: true,
    };
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        let is_negated = !self.is_negated;
        Self { is_negated, ..self }
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Formula {
    AtMostZero(Sum),
    All(Vec<Condition>),
}

/// The unknowns and the conditions of one form. They are in cells, so that calls can be nested.
pub(super) struct Logic<'a> {
    pub effort: &'a Effort,
    formulas: RefCell<Vec<Rc<Formula>>>,
    positions: RefCell<HashMap<Rc<Formula>, usize>>,
    definitions: RefCell<Vec<Condition>>,
}

impl<'a> Logic<'a> {
    pub fn new(effort: &'a Effort) -> Self {
        Self {
            effort,
            formulas: vec![Formula::All(Vec::new()).into()].into(),
            positions: RefCell::default(),
            definitions: RefCell::default(),
        }
    }

    /// A value of which nothing is known but its range.
    pub fn unknown(&self, range: Interval) -> Sum {
        if range.min == range.max {
            return Sum::constant(range.min);
        }
        self.effort.spend(1);
        let number = self.unknown_count();
        self.definitions.borrow_mut().push(Condition::TRUE);
        Unknown { number, range }.into()
    }

    pub fn unknown_count(&self) -> usize {
        self.definitions.borrow().len()
    }

    /// A new value, with a [definition](Self::define).
    pub fn such_that(&self, range: Interval, definition: impl FnOnce(&Sum) -> Condition) -> Sum {
        let value = self.unknown(range);
        self.define(&value, definition(&value));
        value
    }

    /// Adds to what is true of an unknown. This is assumed on every path, so some value must satisfy
    /// it whatever the older unknowns are.
    pub fn define(&self, value: &Sum, definition: Condition) {
        if let Some(unknown) = value.as_unknown() {
            let both = self.all([self.definition(unknown), definition]);
            self.definitions.borrow_mut()[unknown.number] = both;
        }
    }

    pub fn definition(&self, unknown: Unknown) -> Condition {
        self.definitions.borrow()[unknown.number]
    }

    pub fn formula(&self, condition: Condition) -> Rc<Formula> {
        Rc::clone(&self.formulas.borrow()[condition.formula])
    }

    /// The sum that is at most zero just when the condition holds, if that is one comparison.
    pub fn as_inequality(&self, condition: Condition) -> Option<Sum> {
        match &*self.formula(condition) {
            Formula::AtMostZero(sum) if condition.is_negated => Some(&Sum::ONE - sum),
            Formula::AtMostZero(sum) => Some(sum.clone()),
            Formula::All(_) => None,
        }
    }

    pub fn at_most(&self, left: &Sum, right: &Sum) -> Condition {
        let excess = left - right;
        match excess.range() {
            Interval { max: ..=0, .. } => Condition::TRUE,
            Interval { min: 1.., .. } => Condition::FALSE,
            _ => self.intern(Formula::AtMostZero(excess)),
        }
    }

    pub fn less(&self, left: &Sum, right: &Sum) -> Condition {
        !self.at_most(right, left)
    }

    pub fn is_negative(&self, value: &Sum) -> Condition {
        self.less(value, &Sum::ZERO)
    }

    /// Whether `low <= value <= high`.
    pub fn between(&self, low: &Sum, value: &Sum, high: &Sum) -> Condition {
        self.all([self.at_most(low, value), self.at_most(value, high)])
    }

    pub fn within(&self, value: &Sum, range: Interval) -> Condition {
        self.between(&Sum::constant(range.min), value, &Sum::constant(range.max))
    }

    pub fn equal(&self, left: &Sum, right: &Sum) -> Condition {
        self.between(right, left, right)
    }

    pub fn all(&self, conditions: impl IntoIterator<Item = Condition>) -> Condition {
        let mut parts: Vec<Condition> = conditions.into_iter().collect();
        self.effort.spend(parts.len());
        parts.retain(|part| *part != Condition::TRUE);
        match parts[..] {
            [] => Condition::TRUE,
            [only] => only,
            [first, second] if first == !second => Condition::FALSE,
            _ if parts.contains(&Condition::FALSE) => Condition::FALSE,
            _ => self.intern(Formula::All(parts)),
        }
    }

    pub fn any(&self, conditions: impl IntoIterator<Item = Condition>) -> Condition {
        !self.all(conditions.into_iter().map(Not::not))
    }

    pub fn implies(&self, premise: Condition, conclusion: Condition) -> Condition {
        self.any([!premise, conclusion])
    }

    /// `then` where the test holds, and `otherwise` elsewhere.
    pub fn cases(&self, test: Condition, then: Condition, otherwise: Condition) -> Condition {
        self.any([self.all([test, then]), self.all([!test, otherwise])])
    }

    fn intern(&self, formula: Formula) -> Condition {
        self.effort.spend(1);
        let mut formulas = self.formulas.borrow_mut();
        let mut positions = self.positions.borrow_mut();
        let position = positions.entry(formula.into()).or_insert_with_key(|new| {
            formulas.push(Rc::clone(new));
            formulas.len() - 1
        });
        Condition {
            formula: *position,
            is_negated: false,
        }
    }
}
