//! Endless loops, and running them on the fast engine.

use std::boxed::Box;
use std::format;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::{Id, Row, Storage};

use crate::assembly::Fields;
use crate::lib::engines::built::OVERRUN;
use crate::lib::tools::conformance::Verdict;
use crate::lib::tools::conformance::examples::EXAMPLE_RULES;
use crate::lib::tools::conformance::instructions::Generator;
use crate::lib::tools::conformance::suite::Suite;
use crate::lib::tools::machines::{EngineChoice, Instance};
use crate::runtime::control::Executor;
use crate::runtime::value::Value;
use crate::{Console, ConsoleError, MemoryConsole, Program, Status};

/// How many instructions of a candidate are watched. The second half must repeat.
const WATCHED: usize = 160;
/// Enough instructions for the fast engine to finish a chain of handlers.
const WARM_UP_LENGTH: u64 = 2 * OVERRUN;

/// A program that may loop, and how to start it.
pub struct Candidate {
    pub program: Program,
    pub state: Vec<Value>,
    /// For each list of the state, the items to repeat beneath it.
    pub fillers: Vec<Vec<Value>>,
    pub input: Vec<u8>,
}

/// A candidate that does loop.
pub struct Loop {
    candidate: Candidate,
    /// The rows of one turn.
    pub turn: Vec<Id<Row>>,
    /// How many items each part of the state gains over [`WATCHED`] instructions, or loses.
    growth: Vec<i64>,
}

/// Repeats its input for ever, and drops the output.
struct EndlessConsole(Box<dyn Iterator<Item = u8>>);

impl Console for EndlessConsole {
    fn write(&mut self, _: &[u8]) -> Result<(), ConsoleError> {
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        Ok(self.0.next())
    }
}

/// A straight run of one cheap instruction.
///
/// The fast engine lengthens its chains of handlers once it has seen one that used no stack. After
/// such a run, a handler whose last call is no jump does the most harm that it can.
pub struct WarmUp(Vec<Fields>);

impl WarmUp {
    pub fn find(suite: &Suite) -> Verdict<Self> {
        let mut generator = Generator::new(suite, 0);
        let mut runs = suite.machine.rows.ids().map(|row| {
            generator.begin_joined_program();
            Self(vec![
                generator.instruction(row);
                WARM_UP_LENGTH as usize + 1
            ])
        });
        let alone = suite.program_of(&[], &suite.corpus.frame)?;
        let found = runs.find(|run| run.before(suite, &alone).is_some());
        found.ok_or(format!("{} has no cheap instruction", suite.target.name()))
    }

    /// Starts a program, on an engine that has made this run.
    fn before(&self, suite: &Suite, program: &Program) -> Option<Instance> {
        let mut image = program.image().clone();
        image.code.extend(suite.encode(&self.0).ok()?);
        let mut instance = start(suite, &image.into())?;
        let (entry, map) = (instance.control.here, instance.control.code_map());
        let [first, last] = [self.0.len(), 1]
            .map(|count| (0..count).fold(map.end(), |address, _| map.before(address)));
        instance.control.resume_at(first);
        instance
            .run(WARM_UP_LENGTH, &mut MemoryConsole::new())
            .ok()?;
        (instance.control.here == last && instance.control.resume_at(entry)).then_some(instance)
    }
}

fn start(suite: &Suite, program: &Program) -> Option<Instance> {
    let (mut control, host) = (suite.control(EXAMPLE_RULES), suite.target.test_host());
    let executor = suite
        .target
        .load(program, EngineChoice::Fast, host, &mut control);
    Some(Instance::start(control, executor.ok()?))
}

impl Candidate {
    /// A program with the state that it starts in.
    pub fn as_started(suite: &Suite, program: Program) -> Verdict<Self> {
        Ok(Self {
            state: parts(suite.oracle(&program, EXAMPLE_RULES)?.engine.state()),
            program,
            fillers: Vec::new(),
            input: Vec::new(),
        })
    }

    /// Gives a started machine its state, with this many filler items beneath each list.
    fn prepare(&self, instance: &mut Instance, filled: &[usize]) -> Option<EndlessConsole> {
        let mut state = self.state.clone();
        for ((part, filler), count) in state.iter_mut().zip(&self.fillers).zip(filled) {
            if let Value::List(items) = part {
                let count = count.next_multiple_of(filler.len().max(1));
                items.splice(..0, filler.iter().cycle().take(count).cloned());
            }
        }
        instance.set_state(Value::Struct(state))?;
        let input = self.input.clone().into_iter().cycle();
        Some(EndlessConsole(Box::new(input)))
    }

    /// Its loop, if it settles into one.
    pub fn probe(self, suite: &Suite) -> Option<Loop> {
        let mut instance = start(suite, &self.program)?;
        let mut console = self.prepare(&mut instance, &vec![4 * WATCHED; self.state.len()])?;
        let before = lengths(&instance.executor.state());
        let turn = watch(suite, &mut instance, &mut console)?;
        let after = lengths(&instance.executor.state());
        Some(Loop {
            candidate: self,
            turn,
            growth: after.iter().zip(before).map(|(a, b)| a - b).collect(),
        })
    }
}

impl Loop {
    /// The fuel in which it runs a row this many times.
    pub fn fuel_for(&self, row: Id<Row>, times: u64) -> Option<u64> {
        let each_turn = self.turn.iter().filter(|it| **it == row).count() as u64;
        let turns = (each_turn > 0).then(|| times.div_ceil(each_turn))?;
        Some(self.fuel_for_turns(turns))
    }

    pub fn fuel_for_turns(&self, turns: u64) -> u64 {
        (turns + 1) * self.turn.len() as u64 + WATCHED as u64
    }

    /// Runs it in one go, and tells whether it is still the same loop by then.
    pub fn lasts(&self, suite: &Suite, warm_up: &WarmUp, fuel: u64) -> bool {
        let last_turn = || {
            let mut instance = warm_up.before(suite, &self.candidate.program)?;
            let mut console = self
                .candidate
                .prepare(&mut instance, &self.fill_for(fuel))?;
            instance.run(fuel, &mut console).ok()?;
            watch(suite, &mut instance, &mut console)
        };
        let sorted = |mut turn: Vec<Id<Row>>| {
            turn.sort_unstable();
            turn
        };
        last_turn().map(sorted) == Some(sorted(self.turn.clone()))
    }

    /// How many filler items each list needs to last for this much fuel.
    fn fill_for(&self, fuel: u64) -> Vec<usize> {
        let needed = |growth: &i64| match usize::try_from(-growth) {
            Ok(lost @ 1..) => (lost + self.turn.len()) * (fuel as usize / WATCHED + 4),
            _ => 0,
        };
        self.growth.iter().map(needed).collect()
    }

    /// A measure of the time that it takes, unless a stack would overflow.
    pub fn cost(&self, suite: &Suite, row: Id<Row>, times: u64) -> Option<u64> {
        let fuel = self.fuel_for(row, times)?;
        let mut parts = suite.machine.state.iter().zip(&self.growth);
        let overflows = parts.any(|(variable, growth)| match variable.storage {
            Storage::Bounded(limit) => growth * (fuel as i64 / WATCHED as i64) > limit as i64,
            _ => false,
        });
        let filled = self.fill_for(fuel).iter().sum::<usize>() as u64;
        (!overflows).then_some(fuel + 2 * filled)
    }
}

/// Steps a machine, and gives the rows of the loop that it settles into.
fn watch(
    suite: &Suite,
    instance: &mut Instance,
    console: &mut dyn Console,
) -> Option<Vec<Id<Row>>> {
    let mut places = Vec::new();
    for _ in 0..WATCHED {
        places.push((instance.control.code(), instance.control.here));
        (instance.run(1, console) == Ok(Status::Running)).then_some(())?;
    }
    let settled = &places[WATCHED / 2..];
    let period =
        (1..WATCHED / 4).find(|period| settled.ends_with(&settled[..settled.len() - period]))?;
    let rows = settled[..period].iter().map(|&(code, address)| {
        let program = instance.control.program(code).clone();
        let running = instance.control.switch_to(code);
        let index = instance.control.code_map().index_of(address);
        instance.control.switch_to(running);
        Some(Id::new(
            suite.target.instructions(&program).nth(index?)?.row,
        ))
    });
    rows.collect()
}

fn lengths(state: &Value) -> Vec<i64> {
    let length = |part: &Value| match part {
        Value::List(items) => items.len() as i64,
        _ => 0,
    };
    parts(state.clone()).iter().map(length).collect()
}

pub fn parts(state: Value) -> Vec<Value> {
    match state {
        Value::Struct(parts) => parts,
        _ => Vec::new(),
    }
}
