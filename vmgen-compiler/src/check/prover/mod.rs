//! Proves that a row cannot raise an error, by following its conditions and the ranges of its values.
//!
//! Each form of the row is run on symbolic values, which gives the condition under which each of its
//! checks fails. The solver then tries to refute that condition. What it cannot refute, or has no
//! time for, counts as possible.
//!
//! The result only decides what a row must list and what its tests demand. Every check stays in the
//! code that runs.

mod arithmetic;
mod collections;
mod hash;
mod logic;
mod loops;
mod places;
mod solver;
mod sum;
mod symbols;
mod values;
mod walk;

use std::cell::Cell;
use std::collections::BTreeSet;

use crate::limits;
use crate::model::{Body, Error, Id, Machine, Operand};
use logic::Logic;
use walk::Walk;

/// What is assumed of the sizes that an embedder can change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sizes {
    /// Each memory is as long as the spec says, and each list is within the default memory limit.
    AsDeclared,
    /// Nothing.
    Any,
}

/// A row's code, with the kinds of its operands.
pub(super) struct RowCode<'a> {
    pub machine: &'a Machine,
    pub operands: &'a [Id<Operand>],
    pub body: &'a Body,
}

impl RowCode<'_> {
    /// Those of the suspects that the row is sure never to raise.
    pub fn rule_out(
        &self,
        mut suspects: BTreeSet<Id<Error>>,
        sizes: Sizes,
        effort: &Effort,
    ) -> BTreeSet<Id<Error>> {
        effort.limited_to(limits::PROOF_STEPS_PER_ROW, |effort| {
            for modes in self.machine.forms_of(self.operands) {
                if suspects.is_empty() {
                    break;
                }
                let logic = Logic::new(effort);
                let Some(hazards) = Walk::hazards(self, &modes, sizes, &logic) else {
                    return BTreeSet::new();
                };
                for (error, condition) in hazards {
                    if suspects.contains(&error) && !solver::refutes(&logic, condition) {
                        suspects.remove(&error);
                    }
                }
            }
            suspects
        })
    }
}

/// The steps that proofs may still take. They are counted, not timed, so all hosts agree on a spec.
pub(super) struct Effort(Cell<usize>);

impl Default for Effort {
    fn default() -> Self {
        Self(Cell::new(limits::PROOF_STEPS))
    }
}

impl Effort {
    fn spend(&self, steps: usize) {
        self.0.set(self.0.get().saturating_sub(steps));
    }

    fn give_up(&self) {
        self.0.set(0);
    }

    fn is_spent(&self) -> bool {
        self.0.get() == 0
    }

    /// Lets a task use at most this many of the steps.
    fn limited_to<T>(&self, steps: usize, task: impl FnOnce(&Effort) -> T) -> T {
        let granted = steps.min(self.0.get());
        let share = Effort(Cell::new(granted));
        let result = task(&share);
        self.spend(granted - share.0.get());
        result
    }
}
