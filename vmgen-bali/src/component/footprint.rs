//! Counts the memory of this thread's components, which the machine's own limit cannot see.

use std::cell::Cell;

use super::object::Object;
use super::{Component, Value};
use crate::elements::Pattern;
use crate::limits::MAX_LIVE_BYTES;
use crate::{Exception, ExceptionKind};

/// A slot in a catalog's table, and its copy of a short key.
const ENTRY_BYTES: usize = 80;
/// A compiled pattern may take this much, though only once it has been used.
const PATTERN_BYTES: usize = 1 << 16;

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// One object's share of the count.
pub(super) struct Footprint(Cell<usize>);

impl Footprint {
    #[inline]
    pub(super) fn of(value: &Value) -> Self {
        let footprint = Self(Cell::new(0));
        footprint.set(weight(value));
        footprint
    }

    #[inline]
    fn set(&self, bytes: usize) {
        LIVE_BYTES.set(LIVE_BYTES.get() - self.0.replace(bytes) + bytes);
    }
}

impl Drop for Footprint {
    #[inline]
    fn drop(&mut self) {
        self.set(0);
    }
}

#[inline]
fn weight(value: &Value) -> usize {
    size_of::<Object>()
        + if matches!(value, Value::Number(_)) {
            0
        } else {
            contents(value)
        }
}

fn contents(value: &Value) -> usize {
    match value {
        Value::Catalog(entries) => entries.borrow().capacity() * ENTRY_BYTES,
        Value::Node(node) => node.label.len() + size_of_val(&node.children[..]),
        Value::Pattern(Pattern::Expression(_)) => PATTERN_BYTES,
        _ => match value.store() {
            Some(items) => items.borrow().capacity() * size_of::<Component>(),
            None => value.string_bytes(),
        },
    }
}

impl Component {
    /// Counts a collection afresh, after it has grown or been emptied.
    #[inline]
    pub(crate) fn reweigh(&self) {
        if let Some(object) = &self.0 {
            object.footprint.set(weight(&object.value));
        }
    }
}

/// Whatever can make a large component, or one that holds another, calls this first.
#[inline]
pub(crate) fn check_memory(procedure: &'static str) -> Result<(), Exception> {
    if LIVE_BYTES.get() > MAX_LIVE_BYTES {
        return Err(ExceptionKind::ResourceLimit
            .raised_by(procedure, "The components take too much memory.")
            .with("$limit", MAX_LIVE_BYTES));
    }
    Ok(())
}
