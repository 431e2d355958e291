//! Noting each change to the state as it is made, which costs the same however large the state is.

use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::{Builtin, Id, StateVariable, Type};

use super::walk::Walk;
use crate::lib::engines::store::Datum;
use crate::runtime::value::Value;

/// An instruction that loops may make millions of changes.
const MOST_CHANGES: usize = 256;

const LARGEST_VALUE: u64 = 64 << 10;

/// The changes to the state, in order.
#[derive(Default)]
pub(crate) struct Journal {
    pub changes: Vec<Change>,
    /// How many more there were.
    pub omitted: u64,
}

pub(crate) struct Change {
    pub place: StatePlace,
    /// The type of what lies there.
    pub ty: Type,
    pub effect: Effect,
}

/// A part of the state, or something inside one.
#[derive(PartialEq)]
pub(crate) struct StatePlace {
    pub variable: Id<StateVariable>,
    /// The position of each field, each index and each key on the way, or a memory's address.
    pub selectors: Vec<Value>,
}

/// What happened to a place. A value that is too large to note is [`Value::Unit`].
pub(crate) enum Effect {
    Set(Value),
    /// A list got the items of this one at its end.
    Pushed(Value),
    /// A list lost this many items at its end, or a map all of its entries.
    Popped(u64),
    /// A list grew to this length, with zeros.
    Resized(u64),
    /// A map lost the entry with this key.
    Removed(Value),
}

impl StatePlace {
    pub(super) fn in_memory(variable: Id<StateVariable>, address: usize) -> Self {
        Self {
            variable,
            selectors: vec![Value::Integer(address as i128)],
        }
    }
}

impl Journal {
    fn add(&mut self, change: Change) {
        let has_room = self.changes.len() < MOST_CHANGES;
        let last = self.changes.last_mut();
        let last = last.filter(|last| last.place == change.place && self.omitted == 0);
        match (last.map(|last| &mut last.effect), &change.effect) {
            (Some(Effect::Popped(count)), Effect::Popped(more)) => *count += more,
            _ if has_room => self.changes.push(change),
            _ => self.omitted += 1,
        }
    }
}

impl Walk<'_> {
    /// Notes an assignment, unless the place is known to have had that value.
    pub fn note_store(&mut self, place: StatePlace, ty: &Type, old: Option<&Datum>, new: &Datum) {
        let new = self.noted_value(new, ty);
        if old.is_none_or(|old| self.types.export(old, ty) != new) {
            self.note(place, ty, Effect::Set(new));
        }
    }

    /// Notes a method that has changed a list or a map of this length.
    pub fn note_method(
        &mut self,
        place: StatePlace,
        ty: &Type,
        length: u64,
        method: &Builtin,
        argument: Datum,
    ) {
        let effect = match method {
            Builtin::Push => {
                let items = self.types.compose(vec![argument], ty);
                Effect::Pushed(self.noted_value(&items, ty))
            }
            Builtin::Extend if self.types.length(&argument, ty) == 0 => return,
            Builtin::Extend => Effect::Pushed(self.noted_value(&argument, ty)),
            Builtin::Remove => Effect::Removed(self.types.export(&argument, &Type::text())),
            Builtin::Pop => Effect::Popped(1),
            Builtin::PopMany => Effect::Popped(argument.count()),
            Builtin::Resize if argument.count() > length => Effect::Resized(argument.count()),
            Builtin::Resize | Builtin::Truncate => {
                Effect::Popped(length.saturating_sub(argument.count()))
            }
            _ => Effect::Popped(length),
        };
        if !matches!(effect, Effect::Popped(0)) {
            self.note(place, ty, effect);
        }
    }

    fn noted_value(&self, datum: &Datum, ty: &Type) -> Value {
        let value = self.types.export_within(datum, ty, LARGEST_VALUE);
        value.unwrap_or(Value::Unit)
    }

    fn note(&mut self, place: StatePlace, ty: &Type, effect: Effect) {
        if let Some(journal) = &mut self.journal {
            let ty = ty.clone();
            journal.add(Change { place, ty, effect });
        }
    }
}
