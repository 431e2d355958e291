//! The reference engine: it walks the checked model.
//!
//! It is the oracle of the conformance tests, so it does not use the lowered form, and shares no
//! decoder, arithmetic or list operation with generated code. It does share [`Control`], which keeps
//! the limits and words the traps.

mod builtins;
mod changes;
mod collections;
mod journal;
mod numbers;
mod places;
mod walk;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{self, Body, Id, Row};

pub(crate) use journal::Journal;
#[cfg(feature = "command")]
pub(crate) use journal::{Change, ChangeKind};

use self::walk::{Walk, on_load};
use super::store::{Store, hook_call};
use crate::runtime::control::{Burst, Control, Exit, Hook};
use crate::runtime::value::Value;
use crate::{BadFile, Console, Fault, MemoryConsole, Program};

/// What the reference engine notes about a run.
#[derive(Default)]
pub(crate) struct Reference {
    /// The row of the latest instruction.
    latest_row: Option<Id<Row>>,
    /// Each row that has raised an error, caught or not, with the error's name.
    pub raised: BTreeSet<(Id<Row>, String)>,
    /// The changes to the state, while they are being noted.
    pub journal: Option<Journal>,
}

impl Reference {
    pub(super) fn load(
        program: &Program,
        store: &mut Store,
        control: &mut Control,
    ) -> Result<(), BadFile> {
        store
            .world
            .load(program, &store.types, control, &on_load(&store.types))
            .map(drop)
    }

    /// Runs instructions as [`Executor::execute`](crate::runtime::control::Executor::execute) says.
    pub(super) fn execute(
        &mut self,
        store: &mut Store,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        if control.code_map().is_in_memory() {
            let outcome = self.step_in_memory(store, control, console);
            return Burst {
                executed: 1,
                outcome,
            };
        }
        let instructions = Rc::clone(&store.world.programs[control.code().index()].instructions);
        let start = control.code_map().index_of(control.here);
        let mut index = start.expect("the driver only goes to valid addresses");
        let has_clock = store.cycles().is_some();
        let mut walk = Walk::new(&store.types, &mut store.world, control, console);
        walk.journal = self.journal.as_mut();
        let mut executed = 0;
        loop {
            let instruction = &instructions[index];
            self.latest_row = Some(instruction.row);
            walk.control.stand_at(index);
            executed += 1;
            walk.control.progress = executed;
            let outcome = walk.instruction(instruction);
            let following = match outcome {
                Ok(()) => Some(index + 1),
                Err(Exit::Jump(address)) => walk.control.code_map().index_of(address),
                Err(_) => None,
            };
            // With a clock, the driver looks at the interrupts after each instruction. That tests the
            // other engines, which only return to it where lowering has found a need.
            let may_go_on = executed < budget && !walk.control.ends_burst() && !has_clock;
            let is_end = |index| {
                walk.control
                    .is_end(walk.control.code_map().address_of(index))
            };
            match following {
                Some(following) if may_go_on && !is_end(following) => index = following,
                _ => return Burst { executed, outcome },
            }
        }
    }

    fn step_in_memory(
        &mut self,
        store: &mut Store,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        self.latest_row = None;
        let Some(instruction) = store.fetch(control) else {
            return Err(control.invalid_instruction(store));
        };
        self.latest_row = Some(instruction.row);
        control.remap();
        let mut walk = Walk::new(&store.types, &mut store.world, control, console);
        walk.journal = self.journal.as_mut();
        walk.instruction(&instruction)
    }

    pub(super) fn call(
        &mut self,
        hook: Hook<'_>,
        store: &mut Store,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        if let Hook::Error(fault) = hook {
            self.raised
                .extend(self.latest_row.map(|row| (row, fault.name().into())));
        }
        let (machine, (hook, arguments)) = (&store.types.machine, hook_call(hook));
        if let (model::Hook::Backtrace, Some(stack)) = (hook, machine.return_stack()) {
            store.world.report_returns(stack, &store.types, control);
        }
        let mut walk = Walk::new(&store.types, &mut store.world, control, console);
        walk.journal = self.journal.as_mut();
        match hook {
            model::Hook::Initialize => walk.set_initial_values()?,
            model::Hook::Map | model::Hook::Schedule | model::Hook::Backtrace => {}
            _ => walk.control.remap(),
        }
        match machine.hook(hook) {
            Some(function) => walk
                .run(&machine.functions[function].body, arguments)
                .map(drop),
            None => Ok(()),
        }
    }
}

/// Runs a cell of an example, whose first locals are `arguments`. Gives its value, and what those
/// locals then hold.
pub(crate) fn run_cell(
    body: &Body,
    arguments: Vec<Value>,
    store: &mut Store,
    control: &mut Control,
) -> Result<(Value, Vec<Value>), Exit> {
    let (types, count) = (&store.types, arguments.len());
    let arguments = arguments.into_iter().zip(body.locals.iter());
    let arguments = arguments.filter_map(|(value, local)| types.import(value, &local.ty));
    let mut console = MemoryConsole::new();
    control.begin_instruction();
    let mut walk = Walk::new(types, &mut store.world, control, &mut console);
    let result = walk.run(body, arguments.collect())?;
    let locals = walk.locals.iter().zip(body.locals.iter()).take(count);
    let locals = locals.map(|(datum, local)| types.export(datum, &local.ty));
    Ok((types.export(&result, &body.expr.ty), locals.collect()))
}

/// The value of an expression that only reads, unless it holds more than `largest` bytes.
pub(crate) fn evaluate(
    body: &Body,
    largest: u64,
    store: &mut Store,
    control: &mut Control,
) -> Result<Option<Value>, Fault> {
    control.begin_instruction();
    let result = store.unrecorded(|store| {
        Walk::new(
            &store.types,
            &mut store.world,
            control,
            &mut MemoryConsole::new(),
        )
        .run(body, Vec::new())
    });
    let datum = result.map_err(|_| control.take_fault())?;
    Ok(store.types.export_within(&datum, &body.expr.ty, largest))
}
