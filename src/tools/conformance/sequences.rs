//! Programs round the sequences that the fast engine joins.
//!
//! Each is run straight through, entered part of the way along, jumped into, and repeated until
//! its fuel ends inside it.

use std::format;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::conformance::{JoinedSequence, joined_sequences};
use vmgen_compiler::model::{Id, Row};

use super::Verdict;
use super::instructions::Generator;
use super::scenarios::AMPLE_FUEL;
use super::suite::Suite;
use super::trial::{Oracle, Trial};
use super::variables::variables_of;
use crate::assembly::Fields;
use crate::lib::engines::built::OVERRUN;
use crate::runtime::control::Promptness;

/// How many trials must get through a sequence, for each of its handlers.
const TRIALS_PER_HANDLER: usize = 10;
/// The instructions that all trials may run together. On a processor whose empty memory holds
/// instructions each trial uses all of its fuel, so only a sample of its sequences may be tried.
const STEPS: u64 = if cfg!(debug_assertions) {
    250_000
} else {
    5_000_000
};
/// How many trials may stop short for each that is wanted.
const PATIENCE: usize = 6;
/// One trial in this many is a straight run, long enough for a check of the fuel to fall in it.
const LONG_RUN_INTERVAL: usize = 16;
/// How many more choices of instructions may follow the first.
const MOST_VARIATIONS: usize = 8;

impl Suite {
    /// The sequences that the fast engine joins, or none if this machine does not run on it.
    pub(super) fn joined_sequences(&self) -> Vec<JoinedSequence> {
        let Some(generated) = self.target.generated_definition() else {
            return Vec::new();
        };
        joined_sequences(&self.machine, self.target.lowered(), generated.has_pairs)
    }

    pub(super) fn check_joined_sequences(&self) -> Verdict {
        let mut generator = Generator::new(self, 0);
        let jumps = self.jumps();
        let sequences = self.joined_sequences();
        let handlers: usize = sequences.iter().map(|it| it.handlers).sum();
        let (mut compared, mut steps_left) = (0, 0);
        for sequence in &sequences {
            steps_left += (STEPS * sequence.handlers as u64).div_ceil(handlers as u64) as i64;
            compared += self.check_sequence(sequence, &mut steps_left, &jumps, &mut generator)?;
        }
        if compared == 0 && !sequences.is_empty() {
            return Err(format!(
                "{}: no trial got through any of its joined sequences without an error, so the \
                 engines were not compared on them: give the `example prelude` setting lines that \
                 set up what these instructions need",
                self.machine.source.path()
            ));
        }
        Ok(())
    }

    /// Gives the number of trials that got through the sequence.
    fn check_sequence(
        &self,
        sequence: &JoinedSequence,
        steps_left: &mut i64,
        jumps: &[(Id<Row>, Vec<usize>)],
        generator: &mut Generator<'_>,
    ) -> Verdict<usize> {
        let length = sequence.steps.len();
        let whole = (self.corpus.prelude.instructions.len() + length) as u64;
        let wanted = self.scaled(TRIALS_PER_HANDLER * sequence.handlers);
        let mut compared = 0;
        for _ in 0..PATIENCE * wanted {
            if compared == wanted || *steps_left <= 0 {
                break;
            }
            generator.begin_joined_program();
            let instructions = generator.sequence(sequence);
            let (mut oracle, trial) =
                generator.trial_round(instructions.clone(), sequence, jumps)?;
            let outcome = self.consult(&mut oracle, &trial)?;
            self.check_agreement(&trial, &outcome).map_err(|failure| {
                let (first, toolchain) = (Id::new(instructions[0].row), self.target.toolchain());
                let texts = instructions.iter().map(|it| toolchain.format(it));
                let texts = texts.collect::<Vec<_>>().join("`, `");
                let failure = format!("for a sequence like `{texts}`, {failure}");
                self.at_line(self.machine.rows[first].line, failure)
            })?;
            let stop = outcome.endings.iter().find(|it| !it.is_out_of_fuel());
            let got_through = stop.is_none_or(|it| it.trap.is_none() || it.fuel_used > whole);
            compared += usize::from(got_through);
            *steps_left -= outcome.steps() as i64;
        }
        Ok(compared)
    }

    /// The forms that name a place in the code.
    fn jumps(&self) -> Vec<(Id<Row>, Vec<usize>)> {
        let mut jumps = Vec::new();
        for row in self.machine.rows.ids() {
            for modes in self.machine.forms(row) {
                let variables = variables_of(&self.machine, row.index(), &modes);
                if variables.iter().any(|variable| variable.table.names_code) {
                    jumps.push((row, modes));
                }
            }
        }
        jumps
    }
}

impl Generator<'_> {
    /// One choice of instructions for a sequence.
    pub fn sequence(&mut self, sequence: &JoinedSequence) -> Vec<Fields> {
        let steps = sequence.steps.iter();
        steps.filter_map(|forms| self.one_of(forms)).collect()
    }

    fn one_of(&mut self, forms: &[(Id<Row>, Vec<usize>)]) -> Option<Fields> {
        let (row, modes) = self.pick(forms)?;
        Some(self.form(*row, modes.clone()))
    }

    fn trial_round(
        &mut self,
        mut instructions: Vec<Fields>,
        sequence: &JoinedSequence,
        jumps: &[(Id<Row>, Vec<usize>)],
    ) -> Verdict<(Oracle, Trial)> {
        let length = instructions.len();
        let mut legs = vec![self.ample_fuel()];
        if self.below(LONG_RUN_INTERVAL) == 0 {
            let count = AMPLE_FUEL.end as usize;
            let repeated = instructions.iter().cycle().skip(self.below(length));
            instructions = repeated.take(count).cloned().collect();
            if self.chance(50) {
                // The least fuel with which the fast engine threads leaves it nothing to spare.
                legs.insert(0, self.random.u64(OVERRUN - 4..OVERRUN + 5));
            }
        } else if self.chance(40) {
            // The jump lands anywhere, so also in the middle, with another value in the
            // accumulator.
            let row = Id::new(self.below(self.suite.machine.rows.len()));
            instructions.push(self.instruction(row));
            instructions.extend(self.one_of(jumps));
        } else {
            // Other operands choose other handlers, and a longer program costs little more.
            for _ in 0..self.below(MOST_VARIATIONS + 1) {
                instructions.extend(self.sequence(sequence));
                legs.push(self.ample_fuel());
            }
        }
        if self.chance(50) {
            // This leg begins where the fuel ran out, or else runs out inside the sequence.
            let short = self.suite.corpus.prelude.instructions.len() + self.below(length);
            legs.extend([short as u64, self.ample_fuel()]);
        }
        let (oracle, mut trial) = self.random_trial(instructions, legs)?;
        // These trials are many, and are about the fast engine alone.
        trial.rules.native = Promptness::Usual;
        Ok((oracle, trial))
    }
}
