//! Shows that a condition cannot hold.
//!
//! The search splits each disjunction into its cases, and looks for a contradiction among the
//! inequalities of each case by Fourier-Motzkin elimination. It skips the other cases of a split
//! that the contradiction did not depend on.

use std::collections::VecDeque;

use super::Effort;
use super::logic::{Condition, Formula, Logic};
use super::sum::Sum;
use crate::limits;

/// How many items of a list can be looked through in one step.
const ITEMS_PER_STEP: usize = 16;

/// The splits that something follows from, with a bit for each depth of the search.
type Splits = u128;

/// Whether no values of the unknowns satisfy the condition. `false` may also mean "too hard".
pub(super) fn refutes(logic: &Logic, condition: Condition) -> bool {
    let steps = limits::PROOF_STEPS_PER_CHECK;
    logic.effort.limited_to(steps, |effort| {
        let mut search = Search {
            logic,
            effort,
            assumed: Vec::new(),
            inequalities: Vec::new(),
            disjunctions: Vec::new(),
        };
        search.explore(condition, 0, 0).is_err()
    })
}

/// A case that is impossible, with the splits that make it so.
struct Contradiction(Splits);

struct Search<'a> {
    logic: &'a Logic<'a>,
    effort: &'a Effort,
    assumed: Vec<(Condition, Splits)>,
    /// Sums that are at most zero.
    inequalities: Vec<(Sum, Splits)>,
    /// The one at each position is split at that depth.
    disjunctions: Vec<(Vec<Condition>, Splits)>,
}

impl Search<'_> {
    /// Assumes a condition, and tries each case of the disjunctions from `depth` on.
    fn explore(&mut self, case: Condition, cause: Splits, depth: u32) -> Result<(), Contradiction> {
        self.assume(case, cause)?;
        let Some((cases, mut causes)) = self.disjunctions.get(depth as usize).cloned() else {
            return Ok(());
        };
        if depth == Splits::BITS || self.effort.is_spent() {
            return Ok(());
        }
        let this_split = 1 << depth;
        let assumed = self.assumed.len();
        let inequalities = self.inequalities.len();
        let disjunctions = self.disjunctions.len();
        for case in cases {
            let Err(Contradiction(splits)) = self.explore(case, this_split, depth + 1) else {
                return Ok(());
            };
            if splits & this_split == 0 {
                return Err(Contradiction(splits));
            }
            causes |= splits & !this_split;
            self.assumed.truncate(assumed);
            self.inequalities.truncate(inequalities);
            self.disjunctions.truncate(disjunctions);
        }
        Err(Contradiction(causes))
    }

    /// Assumes a condition, and the definitions of the unknowns in it. The last part of a
    /// conjunction is taken first, because it is the closest to the check in question.
    fn assume(&mut self, condition: Condition, cause: Splits) -> Result<(), Contradiction> {
        let mut pending = vec![(condition, cause)];
        while let Some((condition, cause)) = pending.pop()
            && !self.effort.is_spent()
        {
            self.effort.spend(1 + self.assumed.len() / ITEMS_PER_STEP);
            let mut assumed = self.assumed.iter();
            match assumed.find(|(known, _)| *known == condition || *known == !condition) {
                Some((known, _)) if *known == condition => continue,
                Some((_, other)) => return Err(Contradiction(cause | other)),
                None => self.assumed.push((condition, cause)),
            }
            if let Some(sum) = self.logic.as_inequality(condition) {
                let unknowns = sum.terms.iter().map(|(unknown, _)| *unknown);
                pending.extend(unknowns.map(|unknown| (self.logic.definition(unknown), 0)));
                self.add_inequality(sum, cause)?;
            } else if let Formula::All(parts) = &*self.logic.formula(condition) {
                self.effort.spend(parts.len());
                if !condition.is_negated {
                    pending.extend(parts.iter().map(|part| (*part, cause)));
                } else if parts.is_empty() {
                    return Err(Contradiction(cause));
                } else {
                    let cases = parts.iter().map(|part| !*part);
                    self.disjunctions.push((cases.collect(), cause));
                }
            }
        }
        Ok(())
    }

    /// Adds `sum <= 0`, and all that follows when its newest unknown is eliminated.
    fn add_inequality(&mut self, sum: Sum, cause: Splits) -> Result<(), Contradiction> {
        let mut pending = VecDeque::from([(sum, cause)]);
        while let Some((sum, cause)) = pending.pop_front()
            && !self.effort.is_spent()
        {
            self.effort.spend(1);
            let sum = in_lowest_terms(sum);
            if !sum.is_small() || sum.range().max <= 0 {
                continue;
            }
            let (Some(&(newest, factor)), ..=0) = (sum.terms.last(), sum.range().min) else {
                return Err(Contradiction(cause));
            };
            self.effort.spend(self.inequalities.len() / ITEMS_PER_STEP);
            let is_stronger =
                |known: &Sum| known.constant >= sum.constant && known.terms == sum.terms;
            if self.inequalities.iter().any(|(it, _)| is_stronger(it)) {
                continue;
            }

            let mut at_extreme = sum.clone();
            at_extreme.terms.pop();
            at_extreme.constant += (factor * newest.range.min).min(factor * newest.range.max);
            pending.push_back((at_extreme, cause));
            for (other, other_cause) in &self.inequalities {
                if let Some(&(unknown, other_factor)) = other.terms.last()
                    && unknown == newest
                    && other_factor.signum() != factor.signum()
                {
                    self.effort.spend(1);
                    let without = &(&sum * other_factor.abs()) + &(other * factor.abs());
                    pending.push_back((without, cause | other_cause));
                }
            }
            self.inequalities.push((sum, cause));
        }
        Ok(())
    }
}

/// Divides `sum <= 0` by the common divisor of its factors. Over integers, the constant rounds up.
fn in_lowest_terms(mut sum: Sum) -> Sum {
    let factors = sum.terms.iter().map(|(_, factor)| factor.abs());
    let divisor = factors.reduce(greatest_common_divisor).unwrap_or(1);
    for (_, factor) in &mut sum.terms {
        *factor /= divisor;
    }
    sum.constant = -(-sum.constant).div_euclid(divisor);
    sum
}

fn greatest_common_divisor(first: i128, second: i128) -> i128 {
    match second {
        0 => first,
        _ => greatest_common_divisor(second, first % second),
    }
}
