//! Memories of bytes.

use core::ops::Range;

use super::Integer;
use super::numbers::position;

/// Whether `count` bytes from `at` end inside a memory.
#[cfg_attr(optimized, inline(always))]
pub fn fits(at: u64, count: u64, memory: &[u8]) -> bool {
    at.checked_add(count)
        .is_some_and(|end| end <= memory.len() as u64)
}

/// The integer at an address.
#[cfg_attr(optimized, inline(always))]
pub fn load<T: Integer>(at: u64, memory: &[u8]) -> Option<T> {
    T::read_from(memory.get(extent::<T>(at)?)?)
}

/// Stores an integer at an address.
#[cfg_attr(optimized, inline(always))]
pub fn store<T: Integer>(value: T, at: u64, memory: &mut [u8]) -> Option<()> {
    value.write_to(memory.get_mut(extent::<T>(at)?)?)
}

/// This has the shape of [`fits`], so that the optimiser drops the second test.
#[cfg_attr(optimized, inline(always))]
fn extent<T>(at: u64) -> Option<Range<usize>> {
    Some(position(at)..position(at.checked_add(size_of::<T>() as u64)?))
}
