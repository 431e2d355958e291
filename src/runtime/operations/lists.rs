//! Arrays, lists and stacks.

use alloc::vec::Vec;

use super::data::heap_of;
use super::{Data, Integer, copy, fail};
use crate::runtime::control::{Control, Exit, Home, Site};

/// `items[index]`
#[cfg_attr(optimized, inline(always))]
pub fn item<'a, T>(
    index: impl Integer,
    items: &'a [T],
    site: Site<'_>,
    control: &mut Control,
) -> Result<&'a T, Exit> {
    match items.get(index.position()) {
        Some(item) => Ok(item),
        None => fail(site, || {
            control.out_of_bounds(site.name, index.into(), items.len())
        }),
    }
}

/// `items[index]`, to be changed.
#[cfg_attr(optimized, inline(always))]
pub fn item_mut<'a, T>(
    index: impl Integer,
    items: &'a mut [T],
    site: Site<'_>,
    control: &mut Control,
) -> Result<&'a mut T, Exit> {
    let length = items.len();
    match items.get_mut(index.position()) {
        Some(item) => Ok(item),
        None => fail(site, || {
            control.out_of_bounds(site.name, index.into(), length)
        }),
    }
}

/// Whether `items[index]` exists.
#[inline]
pub fn has_item<T>(index: impl Integer, items: &[T]) -> bool {
    index.position() < items.len()
}

/// `items.get(index)`, and `items[index]` for a growing list.
#[inline]
pub fn get<T: Data>(index: impl Integer, items: &[T]) -> T {
    items.get(index.position()).map_or_else(T::zero, T::copied)
}

/// `list[index]` for a growing list whose items may be too large to copy.
#[inline]
pub fn item_or<'a, T>(index: impl Integer, items: &'a [T], zero: &'a T) -> &'a T {
    items.get(index.position()).unwrap_or(zero)
}

/// `list[index]` for a growing list, to be changed.
#[cfg_attr(optimized, inline(always))]
pub fn grown_item<'a, T: Data>(
    index: impl Integer,
    list: &'a mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<&'a mut T, Exit> {
    if index.position() >= list.len() {
        if site.retries {
            return Err(Exit::Retry);
        }
        grow_to(index.count().saturating_add(1), list, site, control)?;
    }
    Ok(&mut list[index.position()])
}

/// `list.push(item)`
#[cfg_attr(optimized, inline(always))]
pub fn push<T: Data>(
    item: T,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    if list.len() == list.capacity() || !matches!(site.home, Home::Root(_)) {
        if site.retries {
            return Err(Exit::Retry);
        }
        make_room(1, list, site, control)?;
    }
    if T::HAS_HEAP {
        control.charge(item.heap_bytes(), site.home)?;
    }
    list.push(item);
    Ok(())
}

/// `list.pop()`, which [`Top::take`] completes.
#[cfg_attr(optimized, inline(always))]
pub fn pop<'a, T: Data>(
    list: &'a mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<Top<'a, T>, Exit> {
    let [.., item] = list.as_slice() else {
        return fail(site, || control.underflow(site.name, 0));
    };
    release(core::slice::from_ref(item), site, control);
    Ok(Top(list))
}

/// A list that is not empty. A struct that shared a `Result` with an [`Exit`] would be moved in
/// pieces.
pub struct Top<'a, T>(&'a mut Vec<T>);

impl<T: Data> Top<'_, T> {
    /// Removes its last item.
    #[cfg_attr(optimized, inline(always))]
    pub fn take(self) -> T {
        if core::mem::needs_drop::<T>() {
            return self.0.pop().unwrap_or_else(T::zero);
        }
        let item = self.copied();
        self.0.pop();
        item
    }

    /// The same, unless the caller `promises` to remove it later. That is then noted as `owed`.
    #[cfg_attr(optimized, inline(always))]
    pub fn take_or_promise(self, promises: bool, owed: &mut bool) -> T {
        *owed = promises;
        if promises { self.copied() } else { self.take() }
    }

    #[cfg_attr(optimized, inline(always))]
    fn copied(&self) -> T {
        match self.0.as_slice() {
            [.., last] => last.copied(),
            [] => T::zero(),
        }
    }
}

/// Takes back a `pop`, if there was one.
#[cfg_attr(optimized, inline(always))]
pub fn put_back<T>(popped: Option<T>, list: &mut Vec<T>) {
    // The pop has left room. Testing for it spares the handler a call to grow the list.
    if let Some(item) = popped.filter(|_| list.len() != list.capacity()) {
        list.push(item);
    }
}

/// `items.peek(depth)`
#[cfg_attr(optimized, inline(always))]
pub fn peek<T: Data>(
    depth: impl Integer,
    items: &[T],
    site: Site<'_>,
    control: &mut Control,
) -> Result<T, Exit> {
    if depth.position() >= items.len() {
        return fail(site, || control.underflow(site.name, items.len()));
    }
    copy(&items[items.len() - 1 - depth.position()], control)
}

/// `list.pop_many(count)`
pub fn pop_many<T: Data>(
    count: impl Integer,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<Vec<T>, Exit> {
    let Some(start) = list.len().checked_sub(count.position()) else {
        return Err(control.underflow(site.name, list.len()));
    };
    control.expect_copy(size_of_val(&list[start..]) as u64)?;
    release(&list[start..], site, control);
    Ok(list.drain(start..).collect())
}

/// `list.extend(items)`
pub fn extend<T: Data>(
    mut items: Vec<T>,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    make_room(items.len() as u64, list, site, control)?;
    control.charge(heap_of(&items), site.home)?;
    list.append(&mut items);
    Ok(())
}

/// `list = items`, for a list that is a part of the state, and so keeps its room.
pub fn replace<T: Data>(
    items: Vec<T>,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    truncate(0, list, site, control);
    extend(items, list, site, control)
}

/// `list.truncate(length)`, and `list.clear()`
#[cfg_attr(optimized, inline(always))]
pub fn truncate<T: Data>(
    length: impl Integer,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) {
    if let Some(dropped) = list.get(length.position()..) {
        release(dropped, site, control);
        list.truncate(length.position());
        // Only the length of such a list is counted, so it must not sit on much more.
        if site.home == Home::Inner && list.len() < list.capacity() / 4 {
            list.shrink_to_fit();
        }
    }
}

/// `list.resize(length)`
pub fn resize<T: Data>(
    length: impl Integer,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    if length.position() > list.len() {
        return grow_to(length.count(), list, site, control);
    }
    truncate(length, list, site, control);
    Ok(())
}

#[inline(never)]
fn grow_to<T: Data>(
    length: u64,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    make_room(length - list.len() as u64, list, site, control)?;
    list.resize(length.position(), T::zero());
    Ok(())
}

/// Counts and reserves the room for `count` more items.
#[inline(never)]
fn make_room<T: Data>(
    count: u64,
    list: &mut Vec<T>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    let (length, room) = (list.len() as u64, list.capacity() as u64);
    let needed = length.saturating_add(count);
    let reserved = match site.home {
        Home::Root(_) if needed <= room => Ok(()),
        Home::Root(_) => {
            let room = control.widen(room, needed, T::BYTES, site)?;
            list.try_reserve_exact((room - length).position())
        }
        home => {
            control.charge(count.saturating_mul(T::BYTES), home)?;
            list.try_reserve(count.position())
        }
    };
    reserved.map_err(|_| control.out_of_memory())
}

/// Counts items that are leaving their list.
#[cfg_attr(optimized, inline(always))]
fn release<T: Data>(items: &[T], site: Site<'_>, control: &mut Control) {
    match site.home {
        Home::Root(_) if T::HAS_HEAP => control.release(heap_of(items), site.home),
        Home::Inner => control.release(items.len() as u64 * T::BYTES + heap_of(items), site.home),
        _ => {}
    }
}
