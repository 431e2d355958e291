//! Finding, from a spec alone, an endless loop that runs a given instruction.
//!
//! A candidate is an example or a random instruction, closed by the machine's plain jump. Stacks
//! that it drains are filled with copies of what the example put there.

use std::format;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::{Id, Row, Type};

use super::loops::{Candidate, Loop, parts};
use crate::assembly::Fields;
use crate::lib::tools::conformance::Verdict;
use crate::lib::tools::conformance::examples::EXAMPLE_RULES;
use crate::lib::tools::conformance::instructions::Generator;
use crate::lib::tools::conformance::suite::Suite;
use crate::lib::tools::conformance::variables::variables_of;
use crate::runtime::control::Executor;
use crate::runtime::value::Value;
use crate::{Image, Program};

const ATTEMPTS: usize = 6000;
/// How many loops are found before the cheapest is chosen.
const CHOICES: usize = 10;

pub struct LoopFinder<'a> {
    suite: &'a Suite,
    generator: Generator<'a>,
    /// An instruction that jumps in every state.
    jump: Option<Fields>,
}

impl<'a> LoopFinder<'a> {
    pub fn new(suite: &'a Suite) -> Verdict<Self> {
        let mut finder = Self {
            suite,
            generator: Generator::new(suite, 0),
            jump: None,
        };
        let rows = suite.machine.rows.entries();
        let jump = rows
            .flat_map(|(id, _)| [id; 40])
            .find_map(|row| finder.try_as_jump(row));
        finder.jump = Some(jump.ok_or(format!("{} has no plain jump", suite.target.name()))?);
        Ok(finder)
    }

    /// Loops that run a row, the cheapest first.
    pub fn loops_of(&mut self, row: Id<Row>, times: u64) -> Vec<Loop> {
        let suite = self.suite;
        let candidates = (0..ATTEMPTS).filter_map(|_| self.candidate(row));
        let loops = candidates.filter_map(|candidate| candidate.probe(suite));
        let costed = loops.filter_map(|found| Some((found.cost(suite, row, times)?, found)));
        let mut costed: Vec<_> = costed.take(CHOICES).collect();
        costed.sort_by_key(|(cost, _)| *cost);
        costed.into_iter().map(|(_, found)| found).collect()
    }

    fn try_as_jump(&mut self, row: Id<Row>) -> Option<Fields> {
        let mut jump = vec![self.generator.instruction(row)];
        self.aim(&mut jump, 0, 0)?;
        let program = self
            .suite
            .program_of(&jump, &self.suite.corpus.frame)
            .ok()?;
        for _ in 0..12 {
            let (state, input) = self.random_state(&program, 100)?;
            let candidate = Candidate {
                program: program.clone(),
                fillers: Vec::new(),
                state,
                input,
            };
            candidate.probe(self.suite)?;
        }
        jump.pop()
    }

    /// Makes one of some instructions jump to another, if it names its target by address.
    fn aim(&self, instructions: &mut [Fields], from: usize, to: usize) -> Option<()> {
        let (machine, addresses) = (
            &self.suite.machine,
            self.suite.addresses(instructions).ok()?,
        );
        let jump = &mut instructions[from];
        let variables = variables_of(machine, jump.row, &jump.modes);
        for (variable, atom) in variables.iter().zip(&mut jump.atoms) {
            if let Some(target) = variable.naming(addresses[to], addresses[from], &machine.tables) {
                *atom = target;
            }
        }
        Some(())
    }

    fn random_state(&mut self, program: &Program, percent: u8) -> Option<(Vec<Value>, Vec<u8>)> {
        let oracle = self.suite.oracle(program, EXAMPLE_RULES).ok()?;
        let mut state = oracle.engine.state();
        self.generator
            .vary_state(&mut state, percent, oracle.control.code_map());
        Some((parts(state), [self.generator.text(), vec![b'\n']].concat()))
    }

    fn candidate(&mut self, row: Id<Row>) -> Option<Candidate> {
        let (suite, corpus) = (self.suite, &self.suite.corpus);
        // An instruction may also run in a program that another row's example loads.
        let other = Id::new(self.generator.below(suite.machine.rows.len()));
        let shown = if self.generator.chance(85) {
            row
        } else {
            other
        };
        let examples = corpus.examples_of(shown);
        let examples = examples.filter(|(index, _)| suite.machine.examples[*index].trap.is_none());
        let examples: Vec<_> = examples.collect();
        let (program, (state, input)) = match self.generator.pick(&examples) {
            Some((index, example)) if self.generator.chance(85) => {
                let given = &suite.machine.examples[*index].given;
                let (oracle, input) = suite.set_up(given, &example.program, EXAMPLE_RULES).ok()?;
                let program =
                    self.close(example.instructions.clone(), row, example.program.image())?;
                (program, (parts(oracle.engine.state()), input))
            }
            _ => {
                self.generator.begin_program();
                let mut alone = vec![self.generator.instruction(row)];
                self.aim(&mut alone, 0, 1)?;
                let program = self.close(alone, row, &corpus.frame)?;
                let start = self.random_state(&program, 50)?;
                (program, start)
            }
        };
        let variables = suite.machine.state.iter().zip(&state);
        let fillers = variables.map(|(variable, part)| match part {
            Value::List(items) if matches!(variable.ty, Type::List(_)) => self.filler(items),
            _ => Vec::new(),
        });
        Some(Candidate {
            program,
            fillers: fillers.collect(),
            state,
            input,
        })
    }

    fn filler(&mut self, items: &[Value]) -> Vec<Value> {
        match self.generator.below(4) {
            0 => Vec::new(),
            1 => items.into(),
            _ => Vec::from_iter(self.generator.pick(items).cloned()),
        }
    }

    /// Adds a few instructions that may feed or clean up after these, and then the jump back.
    fn close(&mut self, mut body: Vec<Fields>, row: Id<Row>, frame: &Image) -> Option<Program> {
        let (jump, written) = (self.jump.clone()?, body.len());
        let own = body.iter().find(|it| it.row == row.index()).cloned();
        match (self.generator.below(5), own) {
            (0 | 1, Some(own)) => body.extend(vec![own; 7]),
            (2, _) => {
                let example = self
                    .generator
                    .pick(&self.suite.corpus.examples)?
                    .as_ref()
                    .ok()?;
                body.push(self.generator.pick(&example.instructions)?.clone());
            }
            _ => {}
        }
        body.push(jump.clone());
        let mut jumps = vec![body.len() - 1];
        if self.generator.chance(40) {
            jumps.push(self.generator.below(written.max(1)));
        }
        for from in jumps {
            body[from] = jump.clone();
            let to = [0, self.generator.below(from + 1)][self.generator.below(2)];
            self.aim(&mut body, from, to)?;
        }
        self.suite.program_of(&body, frame).ok()
    }
}
