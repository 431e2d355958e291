//! Accounting for the memory limit.
//!
//! Sizes are those of the spec's types, not of Rust's, so that every engine on every host meets the
//! limit at the same instruction. A list in the State table is charged for its capacity, its
//! _room_, so a push within that needs no accounting. Any other list is charged for its length.
//! Values of a fixed size are not charged.

use super::headroom::{INTERVAL_BYTES, LARGE_GUEST_BYTES};
use super::{Control, Executor, Exit};

/// The memory limit of a new machine: 1 GiB.
pub const DEFAULT_MEMORY_LIMIT: u64 = 1 << 30;

/// What an entry of a map counts for, besides its key and value.
pub const MAP_ENTRY_BYTES: u64 = 32;

const SMALLEST_ROOM: u64 = 16;

#[derive(Debug)]
pub(super) struct Accounts {
    pub limit: u64,
    /// What the state counts for.
    pub state: u64,
    /// All that the running instruction has added to its locals and to facts.
    pub temporary: u64,
}

impl Default for Accounts {
    fn default() -> Self {
        Self {
            limit: DEFAULT_MEMORY_LIMIT,
            state: 0,
            temporary: 0,
        }
    }
}

/// Where a list or a map lives, which decides how it is charged to the memory limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home<'a> {
    /// It is the list in the State table with this name, and has at most this many items.
    Root(&'a str, u64),
    /// It is anything else in the state.
    Inner,
    /// It is in a local, a fact or a passing value.
    Temporary,
}

impl Control {
    pub(crate) fn set_memory_limit(&mut self, bytes: u64) {
        self.memory.limit = bytes;
    }

    pub(crate) fn memory_limit(&self) -> u64 {
        self.memory.limit
    }

    /// What the state counts for against the limit.
    pub(crate) fn state_bytes(&self) -> u64 {
        self.memory.state
    }

    /// Counts the state afresh, after something other than an instruction has changed it.
    pub(crate) fn recount(&mut self, executor: &mut dyn Executor) {
        self.memory.state = executor.measure();
        self.refresh(executor);
    }

    /// How many bytes the state may still grow by. This ignores `temporary`, which is only reset by
    /// instructions that add to it, and so may be left over from an earlier one.
    #[inline]
    pub(super) fn available_memory(&self) -> u64 {
        self.memory.limit.saturating_sub(self.memory.state)
    }

    #[inline]
    pub(super) fn is_large_guest(&self) -> bool {
        self.memory.state.saturating_add(self.memory.temporary) >= LARGE_GUEST_BYTES
    }

    /// Counts bytes that are about to be added.
    #[inline]
    pub(crate) fn charge(&mut self, bytes: u64, home: Home<'_>) -> Result<(), Exit> {
        if self.is_large_guest() {
            // Anything larger is a list's room, or exists already.
            self.expect_allocation(bytes.min(INTERVAL_BYTES))?;
        }
        let available = self.available_memory();
        match home {
            Home::Temporary if bytes <= available.saturating_sub(self.memory.temporary) => {
                self.memory.temporary += bytes;
            }
            Home::Root(..) | Home::Inner if bytes <= available => self.memory.state += bytes,
            _ => return Err(self.out_of_memory()),
        }
        Ok(())
    }

    /// Counts bytes that have been taken away.
    #[inline]
    pub(crate) fn release(&mut self, bytes: u64, home: Home<'_>) {
        if home != Home::Temporary {
            self.memory.state = self.memory.state.saturating_sub(bytes);
        }
    }

    /// Counts the replacement of `old` bytes by `new` ones.
    #[inline]
    pub(crate) fn exchange(&mut self, old: u64, new: u64, home: Home<'_>) -> Result<(), Exit> {
        self.release(old.saturating_sub(new), home);
        self.charge(new.saturating_sub(old), home)
    }

    /// Counts the growth of a root list whose `room` is below the `needed` number of items, and
    /// gives its new room.
    pub(crate) fn widen(
        &mut self,
        room: u64,
        needed: u64,
        item_bytes: u64,
        home: Home<'_>,
    ) -> Result<u64, Exit> {
        let (name, limit) = match home {
            Home::Root(name, limit) if limit < u64::MAX => {
                (name, limit.min(self.testing.stack_limit))
            }
            _ => ("", u64::MAX),
        };
        if needed > limit {
            return Err(self.overflow(name, limit));
        }
        // Near the limit, leave something for the other lists.
        let affordable = room + self.available_memory() / 2 / item_bytes.max(1);
        let doubled = room.saturating_mul(2).max(SMALLEST_ROOM);
        let new_room = doubled.min(affordable).min(limit).max(needed);
        self.charge((new_room - room).saturating_mul(item_bytes), home)?;
        Ok(new_room)
    }
}
