//! Copies of values that may be large.
//!
//! A copy is not charged to the guest, but the host must have room for it: `Clone` would abort the
//! process where these raise `OutOfMemory`.

use alloc::vec::Vec;

use super::{Data, Integer, Key};
use crate::runtime::control::{Control, Exit};
use crate::runtime::map::Map;

/// What an allocator may add to a block.
const BLOCK_BYTES: u64 = 32;

/// A copy of a value that may hold lists or maps.
#[cfg_attr(optimized, inline(always))]
pub fn copy<T: Data>(value: &T, control: &mut Control) -> Result<T, Exit> {
    control.expect_copy(value.footprint())?;
    Ok(value.copied())
}

/// `items.get(index)`, for such values.
#[inline]
pub fn copy_item<T: Data>(
    index: impl Integer,
    items: &[T],
    control: &mut Control,
) -> Result<T, Exit> {
    copy_or_zero(items.get(index.position()), control)
}

/// `map.get(key)`, for such values.
#[inline]
pub fn copy_entry<K: Key, V: Data>(
    key: K,
    map: &Map<K, V>,
    control: &mut Control,
) -> Result<V, Exit> {
    copy_or_zero(map.get(&key), control)
}

/// A list with the same items.
pub fn copy_items<T: Data>(items: &[T], control: &mut Control) -> Result<Vec<T>, Exit> {
    control.expect_copy(list_footprint(items))?;
    Ok(items.into())
}

fn copy_or_zero<T: Data>(value: Option<&T>, control: &mut Control) -> Result<T, Exit> {
    value.map_or_else(|| Ok(T::zero()), |value| copy(value, control))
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
