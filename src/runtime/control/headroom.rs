//! Probing whether the process can still allocate.
//!
//! A list grows with `try_reserve`, which can fail. A map's nodes and a clone have no such call,
//! and they take more than the guest is charged. So a guest that uses much memory makes a trial
//! allocation now and then, and gets `OutOfMemory` where the process would otherwise abort.

use alloc::vec::Vec;

use super::{Control, Exit};

/// Below this size a guest makes no trial allocations, which a small device could not satisfy.
pub(super) const LARGE_GUEST_BYTES: u64 = 8 << 20;

/// How many bytes the guest may allocate between two trial allocations.
pub(super) const INTERVAL_BYTES: u64 = 1 << 20;

/// What that may cost the host. A map with one entry has a node with room for eleven.
const HEADROOM_BYTES: u64 = 16 * INTERVAL_BYTES;

/// A smaller copy is made without a trial allocation, which would cost about as much as the copy.
const LARGE_COPY_BYTES: u64 = 64 << 10;

/// Whether the host could allocate this much now. None of it is touched.
pub(crate) fn host_can_spare(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes.try_into().unwrap_or(usize::MAX));
    // The optimiser would take an unused allocation for one that succeeds.
    core::hint::black_box(&trial);
    reserved.is_ok()
}

impl Control {
    /// Makes sure of bytes that are about to be allocated in a way that cannot fail.
    #[inline]
    pub(crate) fn expect_allocation(&mut self, bytes: u64) -> Result<(), Exit> {
        self.headroom = match self.headroom.checked_sub(bytes) {
            Some(left) => left,
            None => self.ask_host(bytes)?,
        };
        Ok(())
    }

    /// Makes sure of room for a copy that takes this many bytes.
    #[inline]
    pub(crate) fn expect_copy(&mut self, bytes: u64) -> Result<(), Exit> {
        if bytes >= LARGE_COPY_BYTES {
            self.expect_large_copy(bytes)?;
        }
        Ok(())
    }

    #[cold]
    fn expect_large_copy(&mut self, bytes: u64) -> Result<(), Exit> {
        self.poll_stop()?;
        if self.is_large_guest() || bytes >= LARGE_GUEST_BYTES {
            return self.expect_allocation(bytes);
        }
        if !host_can_spare(bytes) {
            return Err(self.out_of_memory());
        }
        Ok(())
    }

    /// Gives how much may be allocated after these bytes, before the next trial.
    #[cold]
    fn ask_host(&mut self, bytes: u64) -> Result<u64, Exit> {
        self.poll_stop()?;
        if !host_can_spare(bytes.saturating_add(HEADROOM_BYTES)) {
            return Err(self.out_of_memory());
        }
        Ok(INTERVAL_BYTES.saturating_sub(bytes))
    }
}
