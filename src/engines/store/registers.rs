//! Reaching single parts of the state from outside, for a tool that runs so many instructions from
//! so many states that it cannot afford to copy the memories.

use std::vec::Vec;

use vmgen_compiler::model::{Id, Register, StateVariable, Storage};

use super::Store;
use super::datum::Datum;
use crate::runtime::value::Value;

/// The state without its memories.
pub(crate) struct SavedRegisters {
    words: Vec<u64>,
    /// Each list, map and host value, with its position in the State table.
    others: Vec<(usize, Datum)>,
}

impl Store {
    /// The bits of a register, with zeros above them.
    pub fn register_mut(&mut self, register: Register) -> &mut u64 {
        let span = self.world.spans[register.variable.index()].as_ref();
        let start = span.expect("a register is plain").start;
        &mut self.world.words[start + register.item.unwrap_or(0)]
    }

    /// A copy of a list, a map or a memory.
    pub fn collection(&self, id: Id<StateVariable>) -> Value {
        let ty = &self.types.machine.state[id].ty;
        self.types.export(&self.world.state[id.index()], ty)
    }

    pub fn save_registers(&self) -> SavedRegisters {
        let variables = self.types.machine.state.iter().enumerate();
        let others = variables.filter(|(position, variable)| {
            self.world.spans[*position].is_none()
                && !matches!(variable.storage, Storage::Memory(..))
        });
        let copy = |(position, _): (usize, _)| (position, self.world.state[position].clone());
        SavedRegisters {
            words: self.world.words.clone(),
            others: others.map(copy).collect(),
        }
    }

    pub fn restore_registers(&mut self, saved: &SavedRegisters) {
        self.world.words.clone_from(&saved.words);
        for (position, datum) in &saved.others {
            self.world.state[*position].clone_from(datum);
        }
        self.world.rooms.fill(0);
    }
}
