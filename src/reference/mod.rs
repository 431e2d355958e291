//! The reference engine: it walks the checked model, so it runs a spec without a rebuild.
//!
//! It is the oracle of the conformance tests, and so shares no decoder, arithmetic or list
//! operation with generated code. It does share [`Control`], which keeps the limits and words the
//! traps.

mod builtins;
mod collections;
mod convert;
mod datum;
mod host;
mod journal;
mod load;
mod numbers;
mod places;
#[cfg(feature = "command")]
mod snapshot;
mod tape;
mod walk;

use std::boxed::Box;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::model::{self, Body, Id, Row, StateVariable, Storage, Type};

pub(crate) use host::HostValues;
#[cfg(feature = "command")]
pub(crate) use {
    journal::{Change, Effect, Journal},
    snapshot::Snapshot,
    tape::Tape,
};

use self::datum::{Datum, Types};
use self::load::{Instruction, Loaded};
use self::walk::Walk;
use crate::assembly::Toolchain;
use crate::dynamic::{DynamicHost, MissingHostCode, Target};
use crate::runtime::control::{Burst, Control, Executor, Exit, Hook};
use crate::runtime::value::Value;
use crate::{BadFile, Console, Fault, MemoryConsole, Program};

/// A machine that is run from its model.
pub(crate) struct Reference {
    types: Types,
    world: World,
    /// The row of the latest instruction.
    latest_row: Option<Id<Row>>,
    /// Each row that has raised an error, caught or not, with the error's name.
    pub raised: BTreeSet<(Id<Row>, String)>,
}

/// All that running code can change, apart from its locals and the [`Control`].
struct World {
    state: Vec<Datum>,
    /// How many items each list of the state counts for against the memory limit.
    rooms: Vec<u64>,
    programs: Vec<Loaded>,
    toolchain: Toolchain,
    host: Box<dyn DynamicHost>,
    missing: Arc<MissingHostCode>,
    /// The changes to the state, while they are being noted.
    journal: Option<journal::Journal>,
    /// All that has depended on the host, in a run that may be replayed.
    answers: Option<tape::Tape<host::Answer>>,
}

impl Reference {
    /// Loads a machine's first program.
    pub fn new(
        target: &Target,
        host: Box<dyn DynamicHost>,
        program: &Program,
        control: &mut Control,
    ) -> Result<Self, BadFile> {
        let machine = Arc::clone(target.model());
        let world = World {
            state: Vec::new(),
            rooms: std::vec![0; machine.state.len()],
            programs: Vec::new(),
            toolchain: target.toolchain().clone(),
            host,
            missing: Arc::clone(target.missing_host_code()),
            journal: None,
            answers: None,
        };
        let mut reference = Self {
            types: Types::new(machine, target.host_values()),
            world,
            latest_row: None,
            raised: BTreeSet::new(),
        };
        reference
            .walk(control, &mut MemoryConsole::new())
            .load(program)?;
        let variables = reference.types.machine.state.ids();
        let blank = variables.map(|id| reference.types.blank(id, program.image()));
        reference.world.state = blank.collect();
        Ok(reference)
    }

    /// Runs a cell of an example, whose first locals are `arguments`. Gives its value, and what
    /// those locals then hold.
    pub fn run_cell(
        &mut self,
        body: &Body,
        arguments: Vec<Value>,
        control: &mut Control,
    ) -> Result<(Value, Vec<Value>), Exit> {
        let (types, count) = (&self.types, arguments.len());
        let arguments = arguments.into_iter().zip(body.locals.iter());
        let arguments = arguments.filter_map(|(value, local)| types.import(value, &local.ty));
        let mut console = MemoryConsole::new();
        control.begin_instruction();
        let mut walk = Walk::new(types, &mut self.world, control, &mut console);
        let result = walk.run(body, arguments.collect())?;
        let locals = walk.locals.iter().zip(body.locals.iter()).take(count);
        let locals = locals.map(|(datum, local)| types.export(datum, &local.ty));
        Ok((types.export(&result, &body.expr.ty), locals.collect()))
    }

    /// The value of an expression that only reads, unless it holds more than `largest` bytes.
    pub fn evaluate(
        &mut self,
        body: &Body,
        largest: u64,
        control: &mut Control,
    ) -> Result<Option<Value>, Fault> {
        control.begin_instruction();
        let result = self.run_unrecorded(body, control);
        let datum = result.map_err(|_| control.take_fault())?;
        Ok(self.types.export_within(&datum, &body.expr.ty, largest))
    }

    /// Runs code that is no part of the guest's run, and so would be absent from a replay.
    fn run_unrecorded(&mut self, body: &Body, control: &mut Control) -> Result<Datum, Exit> {
        let answers = self.world.answers.take();
        let result = self
            .walk(control, &mut MemoryConsole::new())
            .run(body, Vec::new());
        self.world.answers = answers;
        result
    }

    fn walk<'a>(&'a mut self, control: &'a mut Control, console: &'a mut dyn Console) -> Walk<'a> {
        Walk::new(&self.types, &mut self.world, control, console)
    }

    fn step_in_memory(
        &mut self,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let (memory, here) = (self.code_memory(), control.here);
        let bytes = memory.get(here as usize..).unwrap_or_default();
        let decoded = Instruction::decode(bytes, &self.world.toolchain, &self.types.machine);
        let decoded = decoded.map_err(|_| control.invalid_instruction(memory));
        self.latest_row = decoded
            .as_ref()
            .ok()
            .map(|(instruction, _)| instruction.row);
        let (instruction, length) = decoded?;
        control.set_position(here, here.wrapping_add(length as u32));
        control.begin_instruction();
        self.walk(control, console).instruction(&instruction)
    }

    fn report_return_stack(&self, stack: Id<StateVariable>, control: &mut Control) {
        let ty = &self.types.machine.state[stack].ty;
        let stack = &self.world.state[stack.index()];
        let address_at = |position| self.types.part(stack, ty, position).integer() as u32;
        control.report_returns(self.types.length(stack, ty), address_at);
    }
}

impl Executor for Reference {
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst {
        if control.code_map().is_in_memory() {
            let outcome = self.step_in_memory(control, console);
            return Burst {
                executed: 1,
                outcome,
            };
        }
        let instructions = Rc::clone(&self.world.programs[control.code().index()].instructions);
        let start = control.code_map().index_of(control.here);
        let mut index = start.expect("the driver only goes to valid addresses");
        let mut walk = Walk::new(&self.types, &mut self.world, control, console);
        let mut executed = 0;
        loop {
            let instruction = &instructions[index];
            self.latest_row = Some(instruction.row);
            walk.stand_at(index);
            walk.control.begin_instruction();
            executed += 1;
            walk.control.progress = executed;
            let outcome = walk.instruction(instruction);
            let following = match outcome {
                Ok(()) => Some(index + 1),
                Err(Exit::Jump(address)) => walk.control.code_map().index_of(address),
                Err(_) => None,
            };
            let may_go_on = executed < budget && !walk.control.ends_burst();
            match following {
                Some(following) if may_go_on && following < instructions.len() => index = following,
                _ => return Burst { executed, outcome },
            }
        }
    }

    fn call(
        &mut self,
        hook: Hook<'_>,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let mut arguments = Vec::new();
        let hook = match hook {
            Hook::Start => {
                self.walk(control, console).set_initial_values()?;
                model::Hook::Start
            }
            Hook::End => model::Hook::End,
            Hook::Interrupt => model::Hook::Interrupt,
            Hook::OutOfFuel => model::Hook::OutOfFuel,
            Hook::Error(fault) => {
                self.raised
                    .extend(self.latest_row.map(|row| (row, fault.name().into())));
                arguments.extend([fault.name(), fault.message()].map(Datum::text));
                model::Hook::Error
            }
            Hook::Backtrace => {
                if let Some(stack) = self.types.machine.return_stack() {
                    self.report_return_stack(stack, control);
                }
                model::Hook::Backtrace
            }
        };
        let machine = Arc::clone(&self.types.machine);
        let Some(function) = machine.hook(hook) else {
            return Ok(());
        };
        let body = &machine.functions[function].body;
        if hook == model::Hook::Backtrace {
            return self.run_unrecorded(body, control).map(drop);
        }
        self.walk(control, console).run(body, arguments).map(drop)
    }

    fn code_memory(&self) -> &[u8] {
        let memory = self.types.machine.settings.code_memory;
        memory.map_or(&[], |memory| self.world.state[memory.index()].bytes())
    }

    fn state(&self) -> Value {
        let parts = self.world.state.iter().zip(self.types.machine.state.iter());
        let parts = parts.map(|(datum, variable)| self.types.export(datum, &variable.ty));
        Value::Struct(parts.collect())
    }

    fn set_state(&mut self, state: Value) -> Option<()> {
        let variables = &self.types.machine.state;
        let values = match state {
            Value::Struct(values) if values.len() == variables.len() => values,
            _ => return None,
        };
        let import = |(value, variable): (Value, &StateVariable)| {
            let datum = self.types.import(value, &variable.ty)?;
            match &variable.storage {
                Storage::Memory(range, _) if datum.bytes().len() as u64 != range.end => None,
                _ => Some(datum),
            }
        };
        let state = values.into_iter().zip(variables.iter()).map(import);
        self.world.state = state.collect::<Option<_>>()?;
        self.world.rooms.fill(0);
        Some(())
    }

    fn measure(&mut self) -> u64 {
        let (types, world) = (&self.types, &mut self.world);
        let parts = world.state.iter().zip(&mut world.rooms);
        let sizes = parts.zip(types.machine.state.iter());
        let sizes = sizes.map(|((datum, room), variable)| {
            let held = types.heap_bytes(datum, &variable.ty);
            match (&variable.storage, &variable.ty) {
                (Storage::Memory(..), _) => 0,
                (_, Type::List(item)) => {
                    let length = types.length(datum, &variable.ty) as u64;
                    *room = length.max(*room);
                    held + (*room - length) * types.machine.bytes_of(item)
                }
                _ => held,
            }
        });
        sizes.sum()
    }
}
