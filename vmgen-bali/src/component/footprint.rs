//! Counts the memory of this thread's components, which the machine's own limit cannot see.

use std::cell::Cell;

use crate::limits::MAX_LIVE_BYTES;
use crate::{Exception, ExceptionKind};

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// One object's share of the count.
pub(super) struct Footprint(Cell<usize>);

impl Footprint {
    #[inline]
    pub(super) fn of(bytes: usize) -> Self {
        let footprint = Self(Cell::new(0));
        footprint.set(bytes);
        footprint
    }

    #[inline]
    pub(super) fn set(&self, bytes: usize) {
        LIVE_BYTES.set(LIVE_BYTES.get() - self.0.replace(bytes) + bytes);
    }
}

impl Drop for Footprint {
    #[inline]
    fn drop(&mut self) {
        self.set(0);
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
