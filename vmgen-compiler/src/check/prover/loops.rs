//! Loops.
//!
//! One turn is walked, from a state in which all that the loop changes is unknown. Then, for each
//! integer and each length that it changes, the step of one turn is guessed, and is proved by
//! induction. That ties them all to the number of turns so far, and so to each other.

use std::mem::{replace, take};

use super::logic::{Condition, Logic};
use super::solver::refutes;
use super::sum::{Interval, Sum};
use super::symbols::{Origin, Variable};
use super::walk::Walk;
use crate::model::{Effects, Expr, Type};

/// The steps that are worth a proof.
const PLAUSIBLE_STEPS: Interval = Interval::new(-(1 << 16), 1 << 16);

/// How many wrapped results and choices are looked through to guess a step.
const GUESS_DEPTH: usize = 6;

/// An integer or a length that a loop changes.
struct Measure {
    /// Before the first turn.
    first: Sum,
    /// Before any turn.
    current: Sum,
    /// After that turn.
    next: Sum,
    /// What a turn seems to add to it.
    step: Interval,
}

/// What is known of a loop once its turn has been walked.
struct Turn {
    /// Whether the loop is reached.
    is_entered: Condition,
    /// The loop's own test.
    passes_test: Condition,
    /// Whether the turn leads to another.
    repeats: Condition,
    /// The unknowns with a lower number than this are the same in every turn.
    first_unknown: usize,
}

impl<'a> Walk<'a> {
    pub fn repeat(&mut self, whole: &Expr, test: &'a Expr, body: &'a Expr) -> Option<Sum> {
        let is_entered = self.reached();
        let changed = self.changed_by(whole);
        let first = self.measure(&changed);
        let first_unknown = self.logic.unknown_count();
        changed.iter().for_each(|variable| self.forget(*variable));
        let current = self.measure(&changed);

        let passes_test = self.test(test)?;
        let outer_breaks = take(&mut self.frame.breaks);
        let outer_continues = take(&mut self.frame.continues);
        let (finished, skipped) = (self.walk_if(passes_test, body), self.skip_if(!passes_test));
        let mut exits = replace(&mut self.frame.breaks, outer_breaks);
        let mut continues = replace(&mut self.frame.continues, outer_continues);
        exits.extend(skipped);
        continues.extend(finished);

        let (repeats, next) = match self.join(continues) {
            Some(_) => (self.reached(), self.measure(&changed)),
            None => (Condition::FALSE, current.clone()),
        };
        let values = first.into_iter().zip(current).zip(next);
        let measures = values.map(|((first, current), next)| Measure {
            step: self.guess_step(&(&next - &current), GUESS_DEPTH),
            first,
            current,
            next,
        });
        let turn = Turn {
            is_entered,
            passes_test,
            repeats,
            first_unknown,
        };
        turn.define_measures(self.logic, measures.collect());
        self.join(exits)
    }

    /// The variables from outside a loop that it may change.
    fn changed_by(&self, whole: &Expr) -> Vec<Variable> {
        let state = Effects::of(self.machine, self.operands, whole).writes;
        let locals = whole.changed_locals().into_iter().map(|id| self.local(id));
        let locals = locals.filter(|local| self.path.variables.contains_key(local));
        locals
            .chain(state.into_iter().map(Variable::State))
            .collect()
    }

    /// The values of the integers among some variables, and the lengths of the lists.
    fn measure(&mut self, variables: &[Variable]) -> Vec<Sum> {
        let mut measures = Vec::new();
        for &variable in variables {
            let value = self.value_of(variable);
            match self.type_of(variable) {
                Type::Integer(_) => measures.push(value),
                ty @ Type::List(_) => measures.push(self.length(&value, ty)),
                _ => {}
            }
        }
        measures
    }

    /// The range that a difference would have if nothing wrapped.
    fn guess_step(&self, difference: &Sum, depth: usize) -> Interval {
        let Some(&(newest, 1)) = difference.terms.last().filter(|_| depth > 0) else {
            return difference.range();
        };
        let newest = Sum::from(newest);
        let with = |value: &Sum| self.guess_step(&(&(difference - &newest) + value), depth - 1);
        match self.origin(&newest) {
            Some(Origin::Wrap(exact)) => with(exact),
            Some(Origin::Choice(_, then, otherwise)) => with(then).hull(with(otherwise)),
            _ => difference.range(),
        }
    }
}

impl Turn {
    /// Says what each measure can be before any turn.
    fn define_measures(&self, logic: &Logic, mut measures: Vec<Measure>) {
        let count = logic.unknown(Interval::new(0, Interval::WIDEST.max));
        let define = |value: &Sum, fact| logic.define(value, logic.implies(self.is_entered, fact));
        for measure in &measures {
            let range = measure.first.range().hull(measure.next.range());
            define(&measure.current, logic.within(&measure.current, range));
        }

        // One proof may need the result of another, such as that of the loop's counter.
        measures.retain(|measure| PLAUSIBLE_STEPS.covers(measure.step));
        let mut proved = Vec::new();
        let keeps_step = |measure: &Measure| self.keeps_step(logic, measure, &count);
        while !logic.effort.is_spent()
            && let Some(position) = measures.iter().position(keeps_step)
        {
            let measure = measures.swap_remove(position);
            define(&measure.current, measure.follows_step(logic, &count));
            proved.push(measure);
        }
        if let Some(bound) = self.bound_from_test(logic, &proved) {
            define(
                &count,
                logic.any([logic.at_most(&count, &Sum::ZERO), bound]),
            );
        }
    }

    /// Whether a measure that has kept to its step so far does so in this turn too.
    fn keeps_step(&self, logic: &Logic, measure: &Measure, count: &Sum) -> bool {
        let strays = !logic.within(&(&measure.next - &measure.current), measure.step);
        let so_far = measure.follows_step(logic, count);
        refutes(logic, logic.all([self.repeats, so_far, strays]))
    }

    /// How far one turn can go beyond the loop's test: after `i < n` and `i += 1`, `i <= n`.
    fn bound_from_test(&self, logic: &Logic, measures: &[Measure]) -> Option<Condition> {
        let excess = logic.as_inequality(self.passes_test)?;
        let mut growth = 0;
        for &(unknown, factor) in &excess.terms {
            if unknown.number >= self.first_unknown {
                let is_this = |it: &&Measure| it.current.as_unknown() == Some(unknown);
                let step = measures.iter().find(is_this)?.step;
                growth += (factor * step.min).max(factor * step.max);
            }
        }
        Some(logic.at_most(&excess, &Sum::constant(growth)))
    }
}

impl Measure {
    /// Whether it is where `count` of its steps lead.
    fn follows_step(&self, logic: &Logic, count: &Sum) -> Condition {
        let moved = &self.current - &self.first;
        logic.between(&(count * self.step.min), &moved, &(count * self.step.max))
    }
}
