//! Asking the host whether it has memory to spare.
//!
//! A list grows by a request that may fail, but a map's nodes and a copy do not, and they take more
//! than the guest is charged. So a large guest asks ahead now and then, and meets `OutOfMemory`
//! where the process would otherwise abort.

use alloc::vec::Vec;

use super::{Control, Exit};

/// A guest that has less than this never asks for more than it needs, since its host may be a small one.
pub(super) const LARGE_GUEST_BYTES: u64 = 8 << 20;

/// How many bytes the guest may allocate between two questions.
pub(super) const INTERVAL_BYTES: u64 = 1 << 20;

/// What that may cost the host. A map with one entry has a node with room for eleven.
const HEADROOM_BYTES: u64 = 16 * INTERVAL_BYTES;

/// A smaller copy is made without a question, which would cost about as much as the copy.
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

    /// Gives how much may be allocated after these bytes, before the next question.
    #[cold]
    fn ask_host(&mut self, bytes: u64) -> Result<u64, Exit> {
        self.poll_stop()?;
        if !host_can_spare(bytes.saturating_add(HEADROOM_BYTES)) {
            return Err(self.out_of_memory());
        }
        Ok(INTERVAL_BYTES.saturating_sub(bytes))
    }
}
