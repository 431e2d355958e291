//! Arrays, lists and stacks.

use alloc::vec::Vec;

use super::Data;
use super::data::heap_of;
use super::numbers::position;
use crate::runtime::control::{Control, Exit, Home};

/// The item with an index.
#[cfg_attr(optimized, inline(always))]
pub fn item<T>(index: u64, items: &[T]) -> Option<&T> {
    items.get(position(index))
}

/// The same, to be changed.
#[cfg_attr(optimized, inline(always))]
pub fn item_mut<T>(index: u64, items: &mut [T]) -> Option<&mut T> {
    items.get_mut(position(index))
}

/// The item at a depth from the end.
#[cfg_attr(optimized, inline(always))]
pub fn top<T>(depth: u64, items: &[T]) -> Option<&T> {
    items.iter().nth_back(position(depth))
}

/// The same, to be changed.
#[cfg_attr(optimized, inline(always))]
pub fn top_mut<T>(depth: u64, items: &mut [T]) -> Option<&mut T> {
    items.iter_mut().nth_back(position(depth))
}

/// How many more items a list can take before it must grow.
#[cfg_attr(optimized, inline(always))]
pub fn room<T>(list: &Vec<T>) -> u64 {
    (list.capacity() - list.len()) as u64
}

/// Adds an item, if the list need not grow for it.
#[cfg_attr(optimized, inline(always))]
pub fn push_in_room<T>(item: T, list: &mut Vec<T>) -> Option<()> {
    if list.len() == list.capacity() {
        return None;
    }
    list.push(item);
    Some(())
}

/// Drops items from the end of a list that has them.
#[cfg_attr(optimized, inline(always))]
pub fn shrink<T>(count: u64, list: &mut Vec<T>) {
    list.truncate(list.len().wrapping_sub(position(count)));
}

/// Counts and reserves the room for `count` more items.
#[inline(never)]
pub fn reserve<T: Data>(
    count: u64,
    list: &mut Vec<T>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    let (length, room) = (list.len() as u64, list.capacity() as u64);
    let needed = length.saturating_add(count);
    let reserved = match home {
        Home::Root(..) if needed <= room => Ok(()),
        Home::Root(..) => {
            let room = control.widen(room, needed, T::BYTES, home)?;
            list.try_reserve_exact(position(room - length))
        }
        _ => {
            control.charge(count.saturating_mul(T::BYTES), home)?;
            list.try_reserve(position(count))
        }
    };
    reserved.map_err(|_| control.out_of_memory())
}

/// `list.push(item)`
pub fn push<T: Data>(
    item: T,
    list: &mut Vec<T>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    reserve(1, list, home, control)?;
    if T::HAS_HEAP {
        control.charge(item.heap_bytes(), home)?;
    }
    list.push(item);
    Ok(())
}

/// `list.pop()`, for a list that is not empty.
#[cfg_attr(optimized, inline(always))]
pub fn pop<T: Data>(list: &mut Vec<T>, home: Home<'_>, control: &mut Control) -> Result<T, Exit> {
    let item = list.pop().unwrap_or_else(T::zero);
    release(core::slice::from_ref(&item), home, control);
    Ok(item)
}

/// `list.pop_many(count)`, for a list that has so many.
pub fn pop_many<T: Data>(
    count: u64,
    list: &mut Vec<T>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<Vec<T>, Exit> {
    let start = list.len().saturating_sub(position(count));
    control.expect_copy(size_of_val(&list[start..]) as u64)?;
    release(&list[start..], home, control);
    Ok(list.drain(start..).collect())
}

/// `list.extend(items)`
pub fn extend<T: Data>(
    mut items: Vec<T>,
    list: &mut Vec<T>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    reserve(items.len() as u64, list, home, control)?;
    control.charge(heap_of(&items), home)?;
    list.append(&mut items);
    Ok(())
}

/// `list.truncate(length)`
#[inline]
pub fn truncate<T: Data>(
    length: u64,
    list: &mut Vec<T>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    if let Some(dropped) = list.get(position(length)..) {
        release(dropped, home, control);
        list.truncate(position(length));
        // Only the length of such a list is counted, so it must not sit on much more.
        if home == Home::Inner && list.len() < list.capacity() / 4 {
            list.shrink_to_fit();
        }
    }
    Ok(())
}

/// `list.resize(length)`
pub fn resize<T: Data>(
    length: u64,
    list: &mut Vec<T>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    let Some(added @ 1..) = length.checked_sub(list.len() as u64) else {
        return truncate(length, list, home, control);
    };
    reserve(added, list, home, control)?;
    list.resize(position(length), T::zero());
    Ok(())
}

/// Counts items that are leaving their list.
#[cfg_attr(optimized, inline(always))]
fn release<T: Data>(items: &[T], home: Home<'_>, control: &mut Control) {
    match home {
        Home::Root(..) if T::HAS_HEAP => control.release(heap_of(items), home),
        Home::Inner => control.release(items.len() as u64 * T::BYTES + heap_of(items), home),
        _ => {}
    }
}
