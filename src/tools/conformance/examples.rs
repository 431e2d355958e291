//! The spec's examples and sample programs.

use std::format;
use std::string::String;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::{Body, Example, ExprKind, Id, Row, Sample};

use super::Verdict;
use super::difference::{show, show_ending, show_text};
use super::outcome::Outcome;
use super::suite::{Raised, Suite, all_of};
use super::trial::{Oracle, Trial};
use crate::runtime::control::{Executor, Promptness, Testing};
use crate::runtime::value::Value;
use crate::{DEFAULT_MEMORY_LIMIT, Program, Source};

/// What makes an example or a sample that never ends fail, and not hang.
const FUEL: u64 = 100_000;
pub(super) const EXAMPLE_RULES: Testing = Testing {
    stack_limit: u64::MAX,
    loop_limit: 1 << 21,
    skips_end_hook: true,
    is_eager: true,
    native: Promptness::Eager,
};

impl Suite {
    /// Checks the examples that run a row, and gives the errors that they raise.
    pub(super) fn check_examples_of(&self, row: Id<Row>) -> Verdict<Raised> {
        let mut raised = Raised::new();
        let verdicts = self.corpus.examples_of(row);
        all_of(verdicts.map(|(index, _)| self.check_example(index).map(|it| raised.extend(it))))?;
        Ok(raised)
    }

    pub(super) fn check_example(&self, index: usize) -> Verdict<Raised> {
        let verdict = self.example_verdicts[index].get_or_init(|| {
            let example = &self.machine.examples[index];
            let snippet = self.corpus.examples[index].as_ref().map_err(String::clone);
            let verdict = snippet.and_then(|snippet| self.run_example(example, &snippet.program));
            let verdict = self.excuse_missing_host(verdict);
            verdict.map_err(|failure| self.at_line(example.line, failure))
        });
        verdict.clone()
    }

    /// Starts a program, and runs a Given cell. Gives the input that the cell supplies.
    pub(super) fn set_up(
        &self,
        given: &Body,
        program: &Program,
        rules: Testing,
    ) -> Verdict<(Oracle, Vec<u8>)> {
        let mut oracle = self.oracle(program, EXAMPLE_RULES)?;
        let result = oracle.run_cell(given, vec![Value::Bytes(Vec::new())]);
        let (_, mut locals) = result.map_err(|failure| format!("the Given cell {failure}"))?;
        oracle.control.testing = rules;
        match locals.pop() {
            Some(Value::Bytes(input)) => Ok((oracle, input)),
            _ => Ok((oracle, Vec::new())),
        }
    }

    pub(super) fn run_example(&self, example: &Example, program: &Program) -> Verdict<Raised> {
        let (mut oracle, input) = self.set_up(&example.given, program, EXAMPLE_RULES)?;
        let trial = whole_run(program, &oracle, input, EXAMPLE_RULES);
        let outcome = self.consult(&mut oracle, &trial)?;
        let ending = &outcome.endings[0];
        if ending.trap.as_ref().map(|trap| trap.name()) != example.trap.as_deref() {
            let (expected, ending) = (example.trap.as_deref(), show_ending(ending));
            let expected = expected.unwrap_or("no trap");
            return Err(format!(
                "expected {expected}, but the reference engine {ending}"
            ));
        }
        all_of(example.conditions.iter().map(|(written, condition)| {
            self.check_condition(condition, &mut oracle, &outcome)
                .map_err(|failure| format!("on the reference engine, `{written}` {failure}"))
        }))?;
        self.check_agreement(&trial, &outcome)?;
        Ok(oracle.engine.reference.raised)
    }

    fn check_condition(&self, condition: &Body, oracle: &mut Oracle, outcome: &Outcome) -> Verdict {
        let output = Value::Bytes(outcome.console.output().into());
        let locals = vec![output, Value::Bool(outcome.endings[0].halted)];
        if oracle.run_cell(condition, locals.clone())?.0 == Value::Bool(true) {
            return Ok(());
        }
        let ExprKind::Binary(_, left, right) = &condition.expr.kind else {
            return Err("is false".into());
        };
        let [left, right] = [left, right].map(|side| {
            let body = Body {
                locals: condition.locals.clone(),
                expr: (**side).clone(),
            };
            let value = oracle.run_cell(&body, locals.clone());
            value.map_or_else(|raises| raises, |it| show(&self.machine, &it.0, &side.ty))
        });
        Err(format!("is false:\n   left: {left}\n  right: {right}"))
    }

    pub(super) fn check_sample(&self, sample: &Sample) -> Verdict {
        self.excuse_missing_host(self.run_sample(sample))
            .map_err(|failure| self.at_line(sample.line, failure))
    }

    fn run_sample(&self, sample: &Sample) -> Verdict {
        let source = Source::new("sample", &sample.source);
        let program = self.target.toolchain().assemble(&[source]);
        let program = program.map_err(|error| format!("this does not assemble:\n{error}"))?;
        let rules = Testing {
            skips_end_hook: false,
            ..EXAMPLE_RULES
        };
        let mut oracle = self.oracle(&program, rules)?;
        let trial = whole_run(&program, &oracle, Vec::new(), rules);
        let outcome = self.consult(&mut oracle, &trial)?;
        if outcome.endings[0].trap.is_some() {
            let ending = show_ending(&outcome.endings[0]);
            return Err(format!("the reference engine {ending}"));
        }
        // A block of Markdown cannot show whether its last line ends.
        let [found, expected] = [outcome.console.output(), sample.output.as_bytes()]
            .map(|output| output.strip_suffix(b"\n").unwrap_or(output));
        if found != expected {
            let (found, expected) = (show_text(found), show_text(expected));
            return Err(format!(
                "the reference engine prints {found}, not {expected}"
            ));
        }
        self.check_agreement(&trial, &outcome)
    }
}

fn whole_run(program: &Program, oracle: &Oracle, input: Vec<u8>, rules: Testing) -> Trial {
    Trial {
        program: program.clone(),
        state: oracle.engine.state(),
        input,
        rules,
        spare_memory: DEFAULT_MEMORY_LIMIT,
        legs: vec![FUEL],
    }
}
