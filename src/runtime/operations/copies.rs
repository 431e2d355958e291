//! Copies of values that may be large.
//!
//! A copy is not charged to the guest, but the host must have room for it: `Clone` would abort the
//! process where these raise `OutOfMemory`.

use super::Data;
use crate::runtime::control::{Control, Exit};

/// What an allocator may add to a block.
const BLOCK_BYTES: u64 = 32;

/// A copy of a value that may hold lists or maps.
#[cfg_attr(optimized, inline(always))]
pub fn copy<T: Data>(value: &T, control: &mut Control) -> Result<T, Exit> {
    control.expect_copy(value.footprint())?;
    Ok(value.clone())
}

/// The [`Data::footprint`] of a list.
#[inline]
pub(super) fn list_footprint<T: Data>(items: &[T]) -> u64 {
    if items.is_empty() {
        return 0;
    }
    BLOCK_BYTES + size_of_val(items) as u64 + footprint_of(items)
}

/// The sum of the footprints of some items.
#[inline]
pub(super) fn footprint_of<T: Data>(items: &[T]) -> u64 {
    if !T::HAS_HEAP {
        return 0;
    }
    items.iter().map(T::footprint).sum()
}
