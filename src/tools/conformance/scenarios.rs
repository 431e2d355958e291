//! Random trials: a program, with a state, input, limits and fuel.

use std::ops::Range;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::conformance::JoinedSequence;
use vmgen_compiler::model::{Id, Row};

use super::Verdict;
use super::agreement::ORDINARY_STATE_BYTES;
use super::instructions::Generator;
use super::trial::{Oracle, Trial};
use crate::Program;
use crate::assembly::Fields;
use crate::lib::engines::built::OVERRUN;
use crate::runtime::control::{Executor, Promptness, Testing};

const LONGEST_PROGRAM: usize = 24;
const LEGS_PER_PROGRAM: usize = 10;

/// The fast engine only threads while more than [`OVERRUN`] instructions remain of its fuel.
pub(super) const AMPLE_FUEL: Range<u64> = OVERRUN + 20..OVERRUN + 180;
const SCANT_FUEL: Range<u64> = 0..12;

const AMPLE_MEMORY: u64 = 8 << 10;

impl Generator<'_> {
    /// One form of a row, perhaps followed by the row again so that a jump has something to skip.
    pub fn case(&mut self, row: Id<Row>, modes: &[usize]) -> Verdict<(Oracle, Trial)> {
        self.begin_program();
        self.trial_of_row(row, modes)
    }

    /// The same, with at most four distinct integers in the state.
    pub fn case_of_few_values(
        &mut self,
        row: Id<Row>,
        modes: &[usize],
    ) -> Verdict<(Oracle, Trial)> {
        self.begin_program();
        self.palette = self.random_palette();
        let count = 1 + self.below(self.palette.len());
        self.palette.truncate(count);
        self.trial_of_row(row, modes)
    }

    fn trial_of_row(&mut self, row: Id<Row>, modes: &[usize]) -> Verdict<(Oracle, Trial)> {
        let mut instructions = vec![self.form(row, modes.into())];
        if self.chance(50) {
            instructions.push(self.instruction(row));
        }
        let legs = vec![self.fuel(90)];
        self.random_trial(instructions, legs)
    }

    /// A few kinds of instruction, mixed with joined sequences and passages from the examples.
    pub fn whole_program(&mut self, sequences: &[JoinedSequence]) -> Verdict<(Oracle, Trial)> {
        self.begin_program();
        let (machine, corpus) = (&self.suite.machine, &self.suite.corpus);
        let kinds = (0..2 + self.below(10)).map(|_| Id::new(self.below(machine.rows.len())));
        let kinds: Vec<Id<Row>> = kinds.collect();
        let length = 2 + self.below(LONGEST_PROGRAM - 1);
        let mut instructions = Vec::new();
        while instructions.len() < length {
            match self.pick(&corpus.examples) {
                Some(Ok(example)) if self.chance(20) => {
                    instructions.extend_from_slice(&example.instructions);
                }
                _ if !sequences.is_empty() && self.chance(20) => {
                    let sequence = &sequences[self.below(sequences.len())];
                    instructions.extend(self.sequence(sequence));
                }
                _ => {
                    let row = kinds[self.below(kinds.len())];
                    instructions.push(self.instruction(row));
                }
            }
        }
        self.program_of_these(instructions)
    }

    /// A run of these instructions that goes on several times after it has ended.
    pub fn program_of_these(&mut self, instructions: Vec<Fields>) -> Verdict<(Oracle, Trial)> {
        let legs = (0..LEGS_PER_PROGRAM).map(|_| self.fuel(80)).collect();
        self.random_trial(instructions, legs)
    }

    pub fn random_trial(
        &mut self,
        instructions: Vec<Fields>,
        legs: Vec<u64>,
    ) -> Verdict<(Oracle, Trial)> {
        let (program, rules) = (self.program(instructions)?, self.rules());
        let oracle = self.suite.oracle(&program, rules)?;
        let mut state = oracle.engine.state();
        let percent = [30, 70, 100][self.below(3)];
        self.vary_state(&mut state, percent, oracle.control.code_map());
        let trial = Trial {
            program,
            state,
            input: self.input(),
            rules,
            spare_memory: self.spare_memory(),
            legs,
        };
        Ok((oracle, trial))
    }

    /// An example with other numbers and lower limits, unless its state is huge.
    pub fn varied_example(
        &mut self,
        index: usize,
        program: &Program,
    ) -> Verdict<Option<(Oracle, Trial)>> {
        let rules = self.rules();
        let Some((oracle, mut trial)) = self.example(index, program, rules)? else {
            return Ok(None);
        };
        if self.chance(70) {
            self.perturb_state(&mut trial.state, oracle.control.code_map());
        }
        trial.spare_memory = self.spare_memory();
        trial.legs = vec![self.fuel(90)];
        Ok(Some((oracle, trial)))
    }

    /// An example as it is written, but with this limit for every stack.
    pub fn limited_example(
        &mut self,
        index: usize,
        program: &Program,
        stack_limit: u64,
    ) -> Verdict<Option<(Oracle, Trial)>> {
        let rules = Testing {
            stack_limit,
            ..self.rules()
        };
        self.example(index, program, rules)
    }

    fn example(
        &self,
        index: usize,
        program: &Program,
        rules: Testing,
    ) -> Verdict<Option<(Oracle, Trial)>> {
        let given = &self.suite.machine.examples[index].given;
        let (mut oracle, input) = self.suite.set_up(given, program, rules)?;
        if oracle.engine.measure() > ORDINARY_STATE_BYTES {
            return Ok(None);
        }
        let trial = Trial {
            program: program.clone(),
            state: oracle.engine.state(),
            input,
            rules,
            spare_memory: AMPLE_MEMORY,
            legs: vec![AMPLE_FUEL.end],
        };
        Ok(Some((oracle, trial)))
    }

    pub fn rules(&mut self) -> Testing {
        let low = self.random.u64(1..6);
        Testing {
            stack_limit: if self.chance(25) { low } else { u64::MAX },
            loop_limit: 300,
            skips_end_hook: self.chance(70),
            is_eager: self.chance(80),
            // A compilation takes as long as many trials do, so only some of them have any.
            native: match self.below(16) {
                0 | 1 => Promptness::Eager,
                2 => Promptness::Hasty,
                _ => Promptness::Usual,
            },
        }
    }

    fn spare_memory(&mut self) -> u64 {
        let little = self.random.u64(..400);
        if self.chance(15) {
            little
        } else {
            AMPLE_MEMORY
        }
    }

    fn fuel(&mut self, percent_ample: u8) -> u64 {
        if self.chance(percent_ample) {
            self.ample_fuel()
        } else {
            self.random.u64(SCANT_FUEL)
        }
    }

    pub fn ample_fuel(&mut self) -> u64 {
        self.random.u64(AMPLE_FUEL)
    }
}
