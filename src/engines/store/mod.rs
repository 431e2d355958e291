//! A machine's state, programs and host, for the engines that learn its types only at run time.
//!
//! A type is _plain_ if it has a fixed size: a scalar, or a struct or array of plain types. The
//! state is flat: each scalar of a plain variable is one 64-bit word, and a list of plain items is
//! one block of bytes. Nothing here evaluates code.

mod convert;
mod datum;
mod host;
#[cfg(feature = "native")]
#[allow(unsafe_code)]
mod layout;
mod lists;
mod load;
mod missing_host;
mod place;
#[cfg(feature = "command")]
mod registers;
mod saving;
#[cfg(feature = "command")]
mod snapshot;
mod tape;
mod types;

use std::boxed::Box;
use std::ops::Range;
use std::sync::Arc;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::{self, Fact, Id, Machine, StateVariable, Storage, Type};
use vmgen_tables::Hardware;

pub(super) use datum::{Datum, Key};
pub(crate) use host::HostFunctions;
pub(super) use lists::List;
pub(super) use load::{Instruction, Operand};
pub(crate) use missing_host::{MissingFormat, MissingHostCode, stand_in_value};
pub(super) use place::{Place, Slot};
pub(crate) use types::HostValues;
pub(super) use types::Types;
#[cfg(feature = "command")]
pub(crate) use {registers::SavedRegisters, snapshot::Snapshot, tape::Tape};

use crate::assembly::Toolchain;
use crate::runtime::control::{Code, Control, Home, Hook, Memories};
use crate::runtime::value::Value;

pub(crate) struct Store {
    pub(super) types: Types,
    pub(super) world: World,
}

/// All that running code can change, apart from its locals and the [`Control`].
pub(super) struct World {
    /// The scalars of the plain variables. An engine may keep words of its own after them.
    pub words: Vec<u64>,
    /// For each variable, its words if it is plain.
    pub spans: Vec<Option<Range<usize>>>,
    /// For each variable, its value if it is not.
    pub state: Vec<Datum>,
    /// How many items each list of the state counts for against the memory limit.
    pub rooms: Vec<u64>,
    pub programs: Vec<load::Loaded>,
    pub toolchain: Toolchain,
    host: Box<dyn HostFunctions>,
    missing: Arc<MissingHostCode>,
    /// All that has depended on the host, in a run that may be replayed.
    answers: Option<tape::Tape<host::Answer>>,
}

impl Store {
    /// The store of a machine that has no program and no state yet.
    pub fn new(
        machine: Arc<Machine>,
        toolchain: Toolchain,
        host: Box<dyn HostFunctions>,
        host_values: HostValues,
        missing: Arc<MissingHostCode>,
    ) -> Self {
        let types = Types {
            machine,
            host_values,
        };
        let mut end = 0;
        let spans = types.machine.state.iter().map(|variable| {
            let start = end;
            let is_plain = types.machine.is_plain(&variable.ty);
            end += if is_plain {
                types.words_in(&variable.ty)
            } else {
                0
            };
            is_plain.then_some(start..end)
        });
        let world = World {
            spans: spans.collect(),
            words: vec![0; end],
            state: Vec::new(),
            rooms: vec![0; types.machine.state.len()],
            programs: Vec::new(),
            toolchain,
            host,
            missing,
            answers: None,
        };
        Self { types, world }
    }

    /// Gives the state the value that it has before its initial values are set.
    pub(super) fn clear_state(&mut self) {
        let variables = self.types.machine.state.ids().zip(&self.world.spans);
        let blank = variables.map(|(id, span)| match span {
            Some(_) => Datum::Unit,
            None => self.types.blank(id),
        });
        self.world.state = blank.collect();
    }

    pub(super) fn hardware(&self) -> Hardware {
        self.types.machine.hardware.tables.clone()
    }

    pub(crate) fn memory_mut(&mut self, position: usize) -> Option<&mut Vec<u8>> {
        match self.world.state.get_mut(position)? {
            Datum::Packed(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// The position of the clock among the words.
    fn clock(&self) -> Option<usize> {
        let span = &self.world.spans[self.types.machine.hardware.clock?.index()];
        span.as_ref().map(|span| span.start)
    }

    pub(super) fn cycles(&self) -> Option<u64> {
        self.clock().map(|word| self.world.words[word])
    }

    pub(super) fn set_cycles(&mut self, cycles: u64) {
        if let Some(word) = self.clock() {
            self.world.words[word] = cycles;
        }
    }

    /// For code in memory: the instruction at [`Control::here`], if there is one. This sets
    /// [`Control::next`].
    pub(super) fn fetch(&self, control: &mut Control) -> Option<Instruction> {
        let bytes = control.fetch(control.here, self);
        let decoded = Instruction::decode(&bytes, &self.world.toolchain, &self.types.machine);
        let (instruction, length) = decoded.ok()?;
        control.next = control.address_after(control.here, length);
        Some(instruction)
    }

    pub(super) fn state(&self) -> Value {
        let (types, world) = (&self.types, &self.world);
        let parts =
            types
                .machine
                .state
                .entries()
                .map(|(id, variable)| match &world.spans[id.index()] {
                    Some(span) => types.export(
                        &types.gather(&world.words[span.clone()], &variable.ty),
                        &variable.ty,
                    ),
                    None => types.export(&world.state[id.index()], &variable.ty),
                });
        Value::Struct(parts.collect())
    }

    pub(super) fn set_state(&mut self, state: Value) -> Option<()> {
        let variables = &self.types.machine.state;
        let values = match state {
            Value::Struct(values) if values.len() == variables.len() => values,
            _ => return None,
        };
        let import =
            |(value, variable): (Value, &StateVariable)| self.types.import(value, &variable.ty);
        let world = &mut self.world;
        let state = values.into_iter().zip(variables.iter()).map(import);
        world.state = state.collect::<Option<_>>()?;
        for ((datum, span), variable) in world
            .state
            .iter_mut()
            .zip(&world.spans)
            .zip(variables.iter())
        {
            if let Some(span) = span {
                self.types.scatter(
                    &std::mem::take(datum),
                    &variable.ty,
                    &mut world.words[span.clone()],
                );
            }
        }
        world.rooms.fill(0);
        Some(())
    }

    /// How many bytes the state counts for against the memory limit.
    pub(super) fn measure(&mut self) -> u64 {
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

    /// Runs code that is no part of the guest's run, and so would be absent from a replay.
    pub(super) fn unrecorded<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let answers = self.world.answers.take();
        let result = run(self);
        self.world.answers = answers;
        result
    }
}

impl Memories for Store {
    fn memory(&self, position: usize) -> &[u8] {
        self.world.state[position].bytes()
    }
}

impl World {
    /// The place of a part of the state.
    pub fn place<'s>(
        &'s mut self,
        id: Id<StateVariable>,
        types: &'s Types,
        control: &'s mut Control,
    ) -> Place<'s> {
        let variable = &types.machine.state[id];
        let slot = match &self.spans[id.index()] {
            Some(span) => Slot::Words(&mut self.words[span.clone()]),
            None => Slot::Whole(&mut self.state[id.index()]),
        };
        let home = match (&variable.ty, &variable.storage) {
            (Type::List(_), Storage::Bounded(limit)) => Home::Root(&variable.name, *limit),
            (Type::List(_), _) => Home::Root(&variable.name, u64::MAX),
            _ => Home::Inner,
        };
        Place {
            slot,
            name: &variable.name,
            home,
            room: Some(&mut self.rooms[id.index()]),
            types,
            control,
        }
    }

    /// The place of a program's fact.
    pub fn fact<'s>(
        &'s mut self,
        code: Code,
        id: Id<Fact>,
        types: &'s Types,
        control: &'s mut Control,
    ) -> Place<'s> {
        let facts = &mut self.programs[control.known(code).index()].facts;
        Place::temporary(
            &mut facts[id.index()],
            &types.machine.facts[id].name,
            types,
            control,
        )
    }

    /// Reports the calls that return to the addresses in a list.
    pub fn report_returns(&self, stack: Id<StateVariable>, types: &Types, control: &mut Control) {
        let (stack, ty) = (&self.state[stack.index()], &types.machine.state[stack].ty);
        let address_at = |position| types.part(stack, ty, position).integer() as u32;
        control.report_returns(types.length(stack, ty), address_at);
    }
}

/// The model's name for a hook, and the arguments of its function.
pub(super) fn hook_call(hook: Hook<'_>) -> (model::Hook, Vec<Datum>) {
    match hook {
        Hook::Initialize => (model::Hook::Initialize, Vec::new()),
        Hook::Map => (model::Hook::Map, Vec::new()),
        Hook::Schedule => (model::Hook::Schedule, Vec::new()),
        Hook::TakeInterrupt => (model::Hook::TakeInterrupt, Vec::new()),
        Hook::Start => (model::Hook::Start, Vec::new()),
        Hook::End => (model::Hook::End, Vec::new()),
        Hook::Interrupt => (model::Hook::Interrupt, Vec::new()),
        Hook::OutOfFuel => (model::Hook::OutOfFuel, Vec::new()),
        Hook::Error(fault) => (
            model::Hook::Error,
            [fault.name(), fault.message()].map(Datum::text).into(),
        ),
        Hook::Backtrace => (model::Hook::Backtrace, Vec::new()),
    }
}
