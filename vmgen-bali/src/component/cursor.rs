//! The state of an iterator.

use std::cell::Cell;

use super::arguments::Sequential;
use super::range::uncountable;
use super::{Component, Kind, Value};
use crate::Exception;

/// Sits in a slot between items: 0 is before the first, and the size is after the last.
#[derive(Clone)]
pub(crate) struct Cursor {
    sequence: Component,
    slot: Cell<usize>,
}

impl Cursor {
    /// Works on a snapshot, except that it follows the changes to a set.
    pub(crate) fn over(sequence: Sequential) -> Result<Self, Exception> {
        let sequence = match sequence.value() {
            Value::Range(bounds) if bounds.reach().is_none() => return Err(uncountable()),
            value if value.kind().is_collection() && value.kind() != Kind::Set => {
                value.each_item().collect()
            }
            _ => sequence.into(),
        };
        let slot = Cell::new(0);
        Ok(Self { sequence, slot })
    }

    pub(crate) fn size(&self) -> usize {
        let size = match self.sequence.value() {
            Value::Range(bounds) => bounds.reach(),
            value => value.size(),
        };
        size.unwrap_or(0)
    }

    /// The set may have shrunk since the last move.
    pub(crate) fn slot(&self) -> usize {
        self.slot.get().min(self.size())
    }

    pub(crate) fn move_to(&self, slot: usize) {
        self.slot.set(slot.min(self.size()));
    }

    pub(crate) fn step_forward(&self) -> Option<Component> {
        let slot = self.slot();
        let item = self.sequence.value().item(slot)?;
        self.slot.set(slot.checked_add(1)?);
        Some(item)
    }

    pub(crate) fn step_back(&self) -> Option<Component> {
        let slot = self.slot().checked_sub(1)?;
        self.slot.set(slot);
        self.sequence.value().item(slot)
    }

    pub(super) fn into_sequence(self) -> Component {
        self.sequence
    }
}
