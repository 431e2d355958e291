//! Random trials, on which the engines must agree.

use std::format;
use std::slice;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::tables::Domain;
use vmgen_compiler::model::{Id, Row, Storage};

use super::Verdict;
use super::instructions::Generator;
use super::suite::{Raised, Suite};
use super::trial::{Oracle, Trial};
use super::variables::{nearest, variables_of};
use crate::assembly::Atom;

const CASES_PER_ROW: usize = 64;
const CASES_PER_FORM: usize = 12;
const VARIED_EXAMPLES_PER_ROW: usize = 12;

const PROGRAMS: usize = 400;
/// Fewer programs will do if they run this many instructions.
const PROGRAM_STEPS: u64 = 150_000;

/// Every trial copies the state several times, so a larger state gets fewer trials.
pub(super) const ORDINARY_STATE_BYTES: u64 = 128 << 10;
const FEWEST_TRIALS: usize = 4;

impl Suite {
    /// Runs a row from random states, and checks that it can raise what it lists.
    pub(super) fn check_random_cases(&self, row: Id<Row>, mut raised: Raised) -> Verdict {
        let mut generator = Generator::new(self, self.seed_of(row));
        let forms = self.machine.forms(row);
        let mut forms = forms.iter().cycle();
        let count = CASES_PER_ROW.max(CASES_PER_FORM * self.machine.forms(row).len());
        for modes in forms.by_ref().take(self.scaled(count)) {
            let (oracle, trial) = generator.case(row, modes)?;
            raised.extend(self.check_trial(oracle, &trial)?);
        }

        let examples: Vec<_> = self.corpus.examples_of(row).collect();
        let count = self.scaled(VARIED_EXAMPLES_PER_ROW);
        for &(index, example) in examples.iter().cycle().take(count) {
            if let Some((oracle, trial)) = generator.varied_example(index, &example.program)? {
                raised.extend(self.check_trial(oracle, &trial)?);
            }
        }

        self.search_for_errors(row, &raised, generator, forms)
    }

    /// Checks that the engines give one answer to a label that lies outside the program.
    pub(super) fn check_stray_labels(&self, row: Id<Row>) -> Verdict {
        let mut generator = Generator::new(self, self.seed_of(row));
        for modes in self.machine.forms(row) {
            let mut fields = generator.form(row, modes);
            let variables = variables_of(&self.machine, fields.row, &fields.modes);
            let Some(label) = variables.iter().position(|it| it.is_checked_at_load) else {
                continue;
            };
            if let Domain::Integer(domain) = variables[label].table.domain {
                fields.atoms[label] = Atom::Number(nearest(domain.max, domain));
            }
            if self.target.toolchain().winner_over(&fields).is_some() {
                continue;
            }
            let program = self.program_of(slice::from_ref(&fields), &self.corpus.frame)?;
            let load = |engine| {
                let (mut control, host) =
                    (self.control(generator.rules()), self.target.test_host());
                match self.target.load(&program, engine, host, &mut control) {
                    Ok(_) => "loads it".into(),
                    Err(refusal) => format!("gives {refusal}"),
                }
            };
            let engines = self.target.engines();
            let answers: Vec<String> = engines.iter().copied().map(load).collect();
            if let Some(at) = answers.windows(2).position(|pair| pair[0] != pair[1]) {
                let text = self.target.toolchain().format(&fields);
                let [first, second] =
                    [at, at + 1].map(|at| format!("the {} engine {}", engines[at], answers[at]));
                return Err(format!("for `{text}`, {first}, but {second}"));
            }
        }
        Ok(())
    }

    pub(super) fn check_random_programs(&self) -> Verdict {
        let mut generator = Generator::new(self, 0);
        let sequences = self.joined_sequences();
        let mut steps = 0;
        for _ in 0..self.scaled(PROGRAMS) {
            let (mut oracle, trial) = generator.whole_program(&sequences)?;
            let outcome = self.consult(&mut oracle, &trial)?;
            self.check_agreement(&trial, &outcome)?;
            steps += outcome.steps();
            if steps > PROGRAM_STEPS {
                break;
            }
        }
        Ok(())
    }

    /// Runs the instructions among some bytes. Those that do not decode are passed over.
    pub(super) fn check_any_bytes(&self, mut bytes: &[u8], seed: u64) -> Verdict {
        let mut instructions = Vec::new();
        while !bytes.is_empty() {
            let decoded = self.target.toolchain().decode(bytes).ok();
            bytes = &bytes[decoded.as_ref().map_or(1, |(_, length)| *length)..];
            instructions.extend(decoded.map(|(fields, _)| fields));
        }
        let (oracle, trial) = Generator::new(self, seed).program_of_these(instructions)?;
        self.check_trial(oracle, &trial).map(drop)
    }

    fn check_trial(&self, mut oracle: Oracle, trial: &Trial) -> Verdict<Raised> {
        let outcome = self.consult(&mut oracle, trial)?;
        self.check_agreement(trial, &outcome)?;
        Ok(oracle.engine.reference.raised)
    }

    /// A seed that stays the same when the row moves.
    pub(super) fn seed_of(&self, row: Id<Row>) -> u64 {
        let name = self.machine.row_table(row).name.bytes();
        name.fold(0, |seed: u64, byte| seed.rotate_left(7) ^ u64::from(byte))
    }

    pub(super) fn scaled(&self, count: usize) -> usize {
        let sizes = self.machine.state.iter().map(|each| match &each.storage {
            Storage::Memory(addresses, _) => addresses.end,
            // Each item of an array is a value of its own, and is drawn at random.
            _ => 64 * self.machine.bytes_of(&each.ty),
        });
        let divisor = (sizes.sum::<u64>() / ORDINARY_STATE_BYTES).max(1);
        (count / divisor as usize).max(FEWEST_TRIALS)
    }
}
