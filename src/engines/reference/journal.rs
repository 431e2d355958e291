//! Noting each change to the state as it is made, which costs the same however large the state is.

use std::vec;
use std::vec::Vec;

use vmgen_compiler::model::{Id, StateVariable, Type};

use crate::runtime::value::Value;

/// An instruction that loops may make millions of changes.
const MOST_CHANGES: usize = 256;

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
    pub kind: ChangeKind,
}

/// A part of the state, or something inside one.
#[derive(PartialEq)]
pub(crate) struct StatePlace {
    pub variable: Id<StateVariable>,
    /// The position of each field, each index and each key on the way, or a memory's address.
    pub selectors: Vec<Value>,
}

/// What happened to a place. A value that is too large to note is [`Value::Unit`].
pub(crate) enum ChangeKind {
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
    pub(super) fn add(&mut self, change: Change) {
        let has_room = self.changes.len() < MOST_CHANGES;
        let last = self.changes.last_mut();
        let last = last.filter(|last| last.place == change.place && self.omitted == 0);
        match (last.map(|last| &mut last.kind), &change.kind) {
            (Some(ChangeKind::Popped(count)), ChangeKind::Popped(more)) => *count += more,
            _ if has_room => self.changes.push(change),
            _ => self.omitted += 1,
        }
    }
}
