//! A machine's tests, and what they share.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::format;
use std::string::String;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

use vmgen_compiler::conformance::{Test, tests};
use vmgen_compiler::model::{Id, Machine, Row};

use super::Verdict;
use super::corpus::Corpus;
use crate::assembly::Fields;
use crate::lib::tools::machines::{Definition, Target};
use crate::runtime::control::headroom::host_can_spare;

/// How many copies of the state a trial may hold at once.
const STATE_COPIES: u64 = 6;

/// Rows that were seen to raise an error, each with the error's name.
pub(super) type Raised = BTreeSet<(Id<Row>, String)>;

pub(crate) struct Suite {
    pub(super) target: Target,
    pub(super) machine: Arc<Machine>,
    pub(super) corpus: Arc<Corpus>,
    /// An example belongs to every instruction in it, but runs once.
    pub(super) example_verdicts: Vec<OnceLock<Verdict<Raised>>>,
    /// An instruction that defines a label, if the machine has one.
    pub(super) label_definition: OnceLock<Option<Fields>>,
}

impl Suite {
    pub fn new(target: Target) -> Verdict<Self> {
        let needed = STATE_COPIES * target.model().memory_bytes();
        if !host_can_spare(needed) {
            let (path, needed) = (target.model().source.path(), needed >> 20);
            return Err(format!(
                "{path}: the tests need {needed} MiB for copies of its memories, which this host \
                 cannot spare: declare less, and let the embedder lengthen it"
            ));
        }
        let corpus = Arc::new(Corpus::gather(&target)?);
        Ok(Self::with_corpus(target, corpus))
    }

    pub(super) fn with_corpus(target: Target, corpus: Arc<Corpus>) -> Self {
        let machine = Arc::clone(target.model());
        Self {
            example_verdicts: machine.examples.iter().map(|_| OnceLock::new()).collect(),
            label_definition: OnceLock::new(),
            target,
            machine,
            corpus,
        }
    }

    pub fn run(&self, test: Test) -> Verdict {
        match test {
            Test::Instruction(row) => self.test_instruction(row),
            Test::SamplePrograms => self.test_samples(),
            Test::JoinedSequences => self.check_joined_sequences(),
            Test::RandomPrograms => self.test_random_programs(),
        }
    }

    fn test_instruction(&self, id: Id<Row>) -> Verdict {
        let row = &self.machine.rows[id];
        let raised = self.check_examples_of(id)?;
        let checked = self
            .check_encodings(id)
            .and_then(|()| self.check_stray_labels(id))
            .and_then(|()| match self.may_miss_host_code(id) {
                true => Ok(()),
                false => self.excuse_missing_host(self.check_random_cases(id, raised)),
            });
        checked.map_err(|failure| self.at_line(row.line, format!("`{}`: {failure}", row.syntax)))
    }

    fn test_samples(&self) -> Verdict {
        let examples = self.corpus.examples.iter().enumerate();
        let strays = examples.filter(|(_, each)| !each.as_ref().is_ok_and(|it| it.has_code()));
        let strays = strays.map(|(index, _)| self.check_example(index).map(drop));
        let samples = self.machine.samples();
        all_of(strays.chain(samples.iter().map(|sample| self.check_sample(sample))))
    }

    fn test_random_programs(&self) -> Verdict {
        let path = self.machine.source.path();
        self.excuse_missing_host(self.check_random_programs())
            .map_err(|failure| format!("{path}: {failure}"))
    }

    pub(super) fn at_line(&self, line: usize, failure: impl Display) -> String {
        format!("{}:{line}: {failure}", self.machine.source.path())
    }
}

/// Joins the reports of all the failures.
pub(super) fn all_of(verdicts: impl Iterator<Item = Verdict>) -> Verdict {
    let failures: Vec<String> = verdicts.filter_map(Result::err).collect();
    if failures.is_empty() {
        return Ok(());
    }
    Err(failures.join("\n\n"))
}

/// The tests of a generated machine, as `conformance_tests!` calls them. A failure panics.
pub struct GeneratedSuite {
    suite: Verdict<Suite>,
    tests: BTreeMap<String, Test>,
}

impl GeneratedSuite {
    /// `spec` is the file that the tests were named from.
    pub fn new(definition: Definition, spec: &[u8]) -> Self {
        let path = definition.spec_path;
        Self::with_tests(if definition.spec == spec {
            Suite::new(Target::generated(definition))
        } else {
            Err(format!("the module is made from another spec, {path}"))
        })
    }

    /// The tests of a machine's own spec.
    pub fn of(definition: Definition) -> Self {
        Self::with_tests(Suite::new(Target::generated(definition)))
    }

    fn with_tests(suite: Verdict<Suite>) -> Self {
        let tests = suite.iter().flat_map(|it| tests(&it.machine)).collect();
        Self { suite, tests }
    }

    /// Runs the test of this name.
    ///
    /// # Panics
    ///
    /// With the test's report, if it fails.
    #[track_caller]
    pub fn run(&self, name: &str) {
        let test = self.tests.get(name).ok_or("the spec has no such test");
        self.require(|suite| suite.run(*test?));
    }

    /// Runs the instructions that any bytes hold on every engine, from a state that the seed picks.
    ///
    /// # Panics
    ///
    /// With a report, if the engines disagree.
    #[track_caller]
    pub fn run_bytes(&self, bytes: &[u8], seed: u64) {
        self.require(|suite| suite.check_any_bytes(bytes, seed));
    }

    #[track_caller]
    fn require(&self, check: impl FnOnce(&Suite) -> Verdict) {
        if let Err(failure) = self.suite.as_ref().map_err(String::clone).and_then(check) {
            panic!("{failure}");
        }
    }
}
