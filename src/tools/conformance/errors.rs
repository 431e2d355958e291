//! Each error that a row lists must turn up, and none that it marks `never` may.

use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{BuiltinError, Error, Id, Row, Storage};

use super::Verdict;
use super::instructions::Generator;
use super::suite::{Raised, Suite};
use super::trial::Trial;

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
            let outcome = self.consult(&mut oracle, &trial)?;
            if !unseen.is_disjoint(&oracle.engine.reference.raised) {
                self.check_agreement(&trial, &outcome)?;
                unseen = &unseen - &oracle.engine.reference.raised;
            }
        }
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
