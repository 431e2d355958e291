//! Maps.

use alloc::vec::Vec;

use super::data::entry_bytes;
use super::{Data, Integer, fail, store};
use crate::runtime::control::{Control, Exit, Shown, Site};
use crate::runtime::map::{Map, MapKey};

/// A type that a map's keys can have.
pub trait Key: Data + MapKey {
    /// Raises the error for this key's absence.
    fn missing(&self, site: Site<'_>, control: &mut Control) -> Exit;
}

impl<T: Integer + Data + MapKey> Key for T {
    fn missing(&self, site: Site<'_>, control: &mut Control) -> Exit {
        control.missing_key(site.name, &Into::<i128>::into(*self))
    }
}

impl Key for Vec<u8> {
    fn missing(&self, site: Site<'_>, control: &mut Control) -> Exit {
        control.missing_key(site.name, &Shown(self))
    }
}

/// A key's entry. At a site that retries, it is found only if it [`is_at_hand`].
#[cfg_attr(optimized, inline(always))]
pub fn find<'a, K: Key, V>(key: &K, map: &'a Map<K, V>, site: Site<'_>) -> Option<&'a V> {
    if site.retries {
        map.in_slot(key)
    } else {
        map.get(key)
    }
}

#[cfg_attr(optimized, inline(always))]
fn find_mut<'a, K: Key, V>(key: &K, map: &'a mut Map<K, V>, site: Site<'_>) -> Option<&'a mut V> {
    if site.retries {
        map.in_slot_mut(key)
    } else {
        map.get_mut(key)
    }
}

/// Whether looking a key up needs no search.
#[cfg_attr(optimized, inline(always))]
pub fn is_at_hand<K: Key, V>(key: &K, map: &Map<K, V>) -> bool {
    map.in_slot(key).is_some() || map.has_only_slots()
}

/// `map[key]`
#[cfg_attr(optimized, inline(always))]
pub fn entry<'a, K: Key, V>(
    key: &K,
    map: &'a Map<K, V>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<&'a V, Exit> {
    match find(key, map, site) {
        Some(entry) => Ok(entry),
        None => fail(site, || key.missing(site, control)),
    }
}

/// `map[key]`, to be changed in part.
#[cfg_attr(optimized, inline(always))]
pub fn entry_mut<'a, K: Key, V>(
    key: &K,
    map: &'a mut Map<K, V>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<&'a mut V, Exit> {
    match find_mut(key, map, site) {
        Some(entry) => Ok(entry),
        None => fail(site, || key.missing(site, control)),
    }
}

/// `map.get(key)`
#[inline]
pub fn lookup<K: Key, V: Data>(key: K, map: &Map<K, V>) -> V {
    map.get(&key).map_or_else(V::zero, V::clone)
}

/// `map[key] = value`
pub fn insert<K: Key, V: Data>(
    value: V,
    key: K,
    map: &mut Map<K, V>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    if let Some(place) = map.get_mut(&key) {
        return store(value, place, site.home, control);
    }
    control.charge(entry_bytes(&key, &value), site.home)?;
    map.insert(key, value);
    Ok(())
}

/// `map[key] = [items]`, for items that hold no lists. An entry of that length is written in place.
#[cfg_attr(optimized, inline(always))]
pub fn insert_items<K: Key, T: Data + Copy, const N: usize>(
    items: [T; N],
    key: K,
    map: &mut Map<K, Vec<T>>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    match find_mut(&key, map, site).filter(|entry| entry.len() == N) {
        Some(entry) => entry.copy_from_slice(&items),
        None if site.retries => return Err(Exit::Retry),
        None => insert(items.into(), key, map, site, control)?,
    }
    Ok(())
}

/// `map.remove(key)`
pub fn remove<K: Key, V: Data>(
    key: K,
    map: &mut Map<K, V>,
    site: Site<'_>,
    control: &mut Control,
) -> Result<V, Exit> {
    let value = map.remove(&key).ok_or_else(|| key.missing(site, control))?;
    control.release(entry_bytes(&key, &value), site.home);
    Ok(value)
}

/// `map.clear()`
pub fn clear<K: Key, V: Data>(map: &mut Map<K, V>, site: Site<'_>, control: &mut Control) {
    control.release(map.heap_bytes(), site.home);
    *map = Map::default();
}
