//! Maps. A fast path only finds the entries that need no search, which keeps calls out of it.

use super::data::entry_bytes;
use super::{Data, replace};
use crate::runtime::control::{Control, Exit, Home};
use crate::runtime::map::{Map, MapKey};

/// Whether a map has a key.
#[inline]
pub fn contains<K: MapKey, V>(key: &K, map: &Map<K, V>) -> bool {
    map.get(key).is_some()
}

/// The value of a key.
#[inline]
pub fn entry<'a, K: MapKey, V>(key: &K, map: &'a Map<K, V>) -> Option<&'a V> {
    map.get(key)
}

/// The same, to be changed.
#[inline]
pub fn entry_mut<'a, K: MapKey, V>(key: &K, map: &'a mut Map<K, V>) -> Option<&'a mut V> {
    map.get_mut(key)
}

/// Whether a map has a key, unless it would take a search to tell.
#[cfg_attr(optimized, inline(always))]
pub fn contains_without_search<K: MapKey, V>(key: &K, map: &Map<K, V>) -> Option<bool> {
    let is_there = map.in_slot(key).is_some();
    (is_there || map.has_only_slots()).then_some(is_there)
}

/// The value of a key that was found without a search.
#[cfg_attr(optimized, inline(always))]
pub fn slotted_entry<'a, K: MapKey, V>(key: &K, map: &'a Map<K, V>) -> Option<&'a V> {
    map.in_slot(key)
}

/// The same, to be changed.
#[cfg_attr(optimized, inline(always))]
pub fn slotted_entry_mut<'a, K: MapKey, V>(key: &K, map: &'a mut Map<K, V>) -> Option<&'a mut V> {
    map.in_slot_mut(key)
}

/// `map[key] = value`
pub fn insert<K: MapKey + Data, V: Data>(
    value: V,
    key: K,
    map: &mut Map<K, V>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    if let Some(place) = map.get_mut(&key) {
        return replace(value, place, home, control);
    }
    control.charge(entry_bytes(&key, &value), home)?;
    map.insert(key, value);
    Ok(())
}

/// `map.remove(key)`, for a key that is there.
pub fn remove<K: MapKey + Data, V: Data>(
    key: &K,
    map: &mut Map<K, V>,
    home: Home<'_>,
    control: &mut Control,
) -> Result<V, Exit> {
    let value = map.remove(key).unwrap_or_else(V::zero);
    control.release(entry_bytes(key, &value), home);
    Ok(value)
}
