//! What the tests leave out for a spec whose host code is missing.

use std::vec::Vec;

use vmgen_compiler::model::{Effects, Hook, Id, Row};

use super::Verdict;
use super::suite::Suite;
use crate::lib::engines::store::MissingHostCode;

impl Suite {
    /// Whether a run of a row may end in a call to missing code. The errors that the row lists may
    /// then be out of any test's reach.
    pub(super) fn may_miss_host_code(&self, row: Id<Row>) -> bool {
        let (machine, row) = (&*self.machine, &self.machine.rows[row]);
        let operands: Vec<_> = row.operands.iter().map(|(_, kind)| *kind).collect();
        let calls_host = |function| Effects::of_function(machine, function).uses_host;
        self.lacks_host_functions()
            && (Effects::of(machine, &operands, &row.body.expr).uses_host
                || machine.hook(Hook::Start).is_some_and(calls_host))
    }

    /// Passes a check that such a call has cut short, since it says nothing of the spec.
    pub(super) fn excuse_missing_host<T: Default>(&self, verdict: Verdict<T>) -> Verdict<T> {
        let is_cut_short = |report: &str| report.contains(MissingHostCode::TRAP);
        match verdict {
            Err(report) if self.lacks_host_functions() && is_cut_short(&report) => Ok(T::default()),
            verdict => verdict,
        }
    }

    fn lacks_host_functions(&self) -> bool {
        let mut functions = self.target.missing_host_code().functions();
        functions.next().is_some()
    }
}
