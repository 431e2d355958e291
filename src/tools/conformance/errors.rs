//! Each error that a row lists must turn up, and none that it marks `never` may.

use std::format;
use std::iter::repeat;
use std::ops::Range;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{BuiltinError, Error, Id, Row, Storage};

use super::Verdict;
use super::instructions::Generator;
use super::suite::{Raised, Suite};
use super::trial::{Oracle, Trial};

/// The stack limits under which each example of a row is tried.
const LOW_STACK_LIMITS: Range<u64> = 1..9;

/// How many variations of those examples follow.
const VARIED_EXAMPLES: usize = 200;

/// How many more cases are tried, on the reference engine alone, to raise an error.
const SEARCHED_CASES: usize = 3000;

/// How many more follow in which stacks are full, or nearly so.
const CROWDED_CASES: usize = 200;

/// The longest stack that is filled. A larger state gets fewer cases.
pub(super) const LONGEST_FILLED_STACK: u64 = 1 << 20;

impl Suite {
    /// Looks for the errors that a row lists and has not raised yet, and for those that it denies.
    pub(super) fn search_for_errors<'a>(
        &self,
        row: Id<Row>,
        raised: &Raised,
        mut generator: Generator<'_>,
        forms: impl Iterator<Item = &'a Vec<usize>>,
    ) -> Verdict {
        let errors = &self.machine.rows[row].errors;
        let wanted = errors.testable.iter();
        let wanted = wanted.filter(|id| !self.is_shown_for_table(**id));
        let wanted = wanted.map(|id| (row, self.machine.errors[*id].name.clone()));
        let mut unseen = &wanted.collect::<Raised>() - raised;
        self.search_near_examples(row, &mut unseen)?;
        let ordinary = self.scaled(SEARCHED_CASES);
        for (count, modes) in forms.take(ordinary + self.crowded_cases()).enumerate() {
            if unseen.is_empty() && errors.never.is_empty() {
                break;
            }
            let (mut oracle, mut trial) = generator.case(row, modes)?;
            if count >= ordinary {
                trial.rules.stack_limit = u64::MAX;
                oracle.control.testing = trial.rules;
                generator.fill_stacks(&mut trial.state, oracle.control.code_map());
            }
            self.cross_off(&mut unseen, oracle, &trial)?;
        }
        self.search_among_few_values(row, &mut unseen)?;
        let names: Vec<String> = unseen.into_iter().map(|(_, name)| name).collect();
        let Some(first) = names.first() else {
            return Ok(());
        };
        Err(format!(
            "it lists {}, which neither an example nor a random state made it raise on the \
             reference engine: add an example that does, or write `never {first}` if that cannot \
             happen",
            names.join(" and ")
        ))
    }

    /// An error may lie behind tests that a random state seldom passes, and that an example does.
    /// So each example runs under every low stack limit, and then with a few values changed.
    fn search_near_examples(&self, row: Id<Row>, unseen: &mut Raised) -> Verdict {
        let mut generator = Generator::new(self, !self.seed_of(row));
        let examples: Vec<_> = self.corpus.examples_of(row).collect();
        let limited = LOW_STACK_LIMITS.flat_map(|limit| examples.iter().zip(repeat(Some(limit))));
        let varied = examples.iter().cycle().zip(repeat(None));
        for ((index, example), limit) in limited.chain(varied.take(self.scaled(VARIED_EXAMPLES))) {
            if unseen.is_empty() {
                break;
            }
            let case = match limit {
                Some(limit) => generator.limited_example(*index, &example.program, limit)?,
                None => generator.varied_example(*index, &example.program)?,
            };
            if let Some((oracle, trial)) = case {
                self.cross_off(unseen, oracle, &trial)?;
            }
        }
        Ok(())
    }

    /// With only a few small numbers in the state, equalities hold and indices are valid far more
    /// often than by chance. That reaches the end of a row which has no example to start from.
    fn search_among_few_values(&self, row: Id<Row>, unseen: &mut Raised) -> Verdict {
        let mut generator = Generator::new(self, !self.seed_of(row));
        let forms = self.machine.forms(row);
        for modes in forms.iter().cycle().take(self.scaled(SEARCHED_CASES)) {
            if unseen.is_empty() {
                break;
            }
            let (oracle, trial) = generator.case_of_few_values(row, modes)?;
            self.cross_off(unseen, oracle, &trial)?;
        }
        Ok(())
    }

    /// Runs a trial. If that raises an error not seen so far, all engines must agree on it.
    fn cross_off(&self, unseen: &mut Raised, mut oracle: Oracle, trial: &Trial) -> Verdict {
        let outcome = self.consult(&mut oracle, trial)?;
        let raised = &oracle.engine.reference.raised;
        if !unseen.is_disjoint(raised) {
            self.check_agreement(trial, &outcome)?;
            unseen.retain(|error| !raised.contains(error));
        }
        Ok(())
    }

    fn crowded_cases(&self) -> usize {
        let limits = self.machine.state.iter().map(|each| match each.storage {
            Storage::Bounded(limit @ ..=LONGEST_FILLED_STACK) => limit,
            _ => 0,
        });
        match limits.sum::<u64>() {
            0 => 0,
            items => self.scaled(CROWDED_CASES / (1 + items as usize / 4096)),
        }
    }

    /// Whether an example raises this error of an `extern table`. Each row that calls the table
    /// must list it, even one that cannot reach the functions that raise it.
    fn is_shown_for_table(&self, error: Id<Error>) -> bool {
        let name = &self.machine.errors[error].name;
        let mut tables = self.machine.host_tables.iter();
        let mut examples = self.machine.examples.iter();
        tables.any(|table| table.raises.contains(&error))
            && examples.any(|example| example.trap.as_ref() == Some(name))
    }

    /// Fails if a trial has made a row raise an error that the row marks `never`.
    pub(super) fn check_marks(&self, trial: &Trial, raised: &Raised) -> Verdict {
        // A mark speaks of the spec's own limits, which some trials lower.
        let is_provoked = |id: Id<Error>| {
            id == BuiltinError::StackOverflow.id() && trial.rules.stack_limit < u64::MAX
        };
        for (row, name) in raised {
            let row = &self.machine.rows[*row];
            let mut marked = row.errors.never.iter().copied();
            if marked.any(|id| self.machine.errors[id].name == *name && !is_provoked(id)) {
                return Err(format!(
                    "line {} says `never {name}`, but the reference engine raises it\n{}",
                    row.line,
                    self.describe(trial)
                ));
            }
        }
        Ok(())
    }
}
