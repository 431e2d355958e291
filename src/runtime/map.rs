//! The Rust type of a spec's `map<K, V>`.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::{fmt, mem, ops};

/// The most slots that a map has.
const MOST_SLOTS: usize = 1024;

/// How many slots a map may have for each entry, when it grows to part two keys.
const SLOTS_PER_ENTRY: usize = 8;

/// A map in a machine's state. Its keys are integers, or text as `Vec<u8>`.
///
/// Guests mostly use a few small numbers as keys, which this finds with one look and no call.
/// Any other key takes logarithmic time.
#[derive(Clone)]
pub struct Map<K, V> {
    /// Entries at the low bits of their keys. Its length is zero or a power of two.
    slots: Vec<Option<(K, V)>>,
    /// The entries that found their slot taken, or that have none.
    others: BTreeMap<K, V>,
    length: usize,
}

/// A type that the keys of a [`Map`] can have. It is not exported, so no other can be added.
pub trait MapKey: Ord + Sized {
    /// The number that chooses its slot, if it has one.
    fn number(&self) -> Option<usize>;

    /// The integer that has these lowest bits, if the type is an integer's.
    fn from_bits(bits: u64) -> Option<Self>;
}

macro_rules! integer_keys {
    ($($integer:ty)*) => {$(
        impl MapKey for $integer {
            #[inline]
            fn number(&self) -> Option<usize> {
                Some(*self as usize)
            }

            fn from_bits(bits: u64) -> Option<Self> {
                Some(bits as Self)
            }
        }
    )*};
}

integer_keys!(u8 u16 u32 u64 i8 i16 i32 i64);

impl MapKey for Vec<u8> {
    #[inline]
    fn number(&self) -> Option<usize> {
        None
    }

    fn from_bits(_: u64) -> Option<Self> {
        None
    }
}

impl<K: MapKey, V> Map<K, V> {
    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether it has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The value of a key.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.in_slot(key).or_else(|| self.others.get(key))
    }

    /// The value of a key, to be changed.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        match self.in_slot(key) {
            Some(_) => self.in_slot_mut(key),
            None => self.others.get_mut(key),
        }
    }

    /// Sets a key's value, and gives the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        if let Some(place) = self.get_mut(&key) {
            return Some(mem::replace(place, value));
        }
        self.length += 1;
        let most_slots = self.length.saturating_mul(SLOTS_PER_ENTRY).min(MOST_SLOTS);
        while key.number().is_some() && !self.has_free_slot(&key) {
            match (self.slots.len() * 2).max(1) {
                count if count <= most_slots => self.set_slot_count(count),
                _ => break,
            }
        }
        self.place(key, value);
        None
    }

    /// Removes a key, and gives its value.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let position = self.position(key);
        let slot = self.slots.get_mut(position);
        let value = match slot.and_then(|slot| slot.take_if(|(held, _)| held == key)) {
            Some((_, value)) => value,
            None => self.others.remove(key)?,
        };
        self.length -= 1;
        // Only entries count against the memory limit, so empty slots must not pile up.
        if self.slots.len() / (2 * SLOTS_PER_ENTRY) > self.length {
            self.set_slot_count(self.slots.len() / 2);
        }
        Some(value)
    }

    /// Its entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let mut entries: Vec<_> = self.unordered().collect();
        entries.sort_by_key(|(key, _)| *key);
        entries.into_iter()
    }

    /// About how many bytes its slots and nodes take. A node has room for eleven entries, and is
    /// about half full.
    pub(crate) fn own_footprint(&self) -> u64 {
        let places = self.slots.len() + self.others.len().div_ceil(5) * 12;
        places as u64 * size_of::<Option<(K, V)>>() as u64
    }

    pub(crate) fn unordered(&self) -> impl Iterator<Item = (&K, &V)> {
        let slotted = self.slots.iter().flatten();
        slotted.map(|(key, value)| (key, value)).chain(&self.others)
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn in_slot(&self, key: &K) -> Option<&V> {
        let (held, value) = self.slots.get(self.position(key))?.as_ref()?;
        (held == key).then_some(value)
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn in_slot_mut(&mut self, key: &K) -> Option<&mut V> {
        let position = self.position(key);
        let (held, value) = self.slots.get_mut(position)?.as_mut()?;
        (held == key).then_some(value)
    }

    #[inline]
    pub(crate) fn has_only_slots(&self) -> bool {
        self.others.is_empty()
    }

    /// The index of a key's slot, which is beyond the slots if it has none.
    #[cfg_attr(optimized, inline(always))]
    fn position(&self, key: &K) -> usize {
        let mask = self.slots.len().wrapping_sub(1);
        key.number().map_or(usize::MAX, |number| number & mask)
    }

    fn has_free_slot(&self, key: &K) -> bool {
        matches!(self.slots.get(self.position(key)), Some(None))
    }

    /// Stores an entry whose key is new.
    fn place(&mut self, key: K, value: V) {
        let position = self.position(&key);
        match self.slots.get_mut(position) {
            Some(slot @ None) => *slot = Some((key, value)),
            _ => drop(self.others.insert(key, value)),
        }
    }

    fn set_slot_count(&mut self, count: usize) {
        let slots = mem::replace(&mut self.slots, (0..count).map(|_| None).collect());
        let others = mem::take(&mut self.others);
        for (key, value) in slots.into_iter().flatten().chain(others) {
            self.place(key, value);
        }
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            others: BTreeMap::new(),
            length: 0,
        }
    }
}

impl<K: MapKey, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl<K: MapKey, V> ops::Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the map has no such key")
    }
}

impl<K: MapKey, V: PartialEq> PartialEq for Map<K, V> {
    fn eq(&self, other: &Self) -> bool {
        let is_shared = |(key, value)| other.get(key) == Some(value);
        self.length == other.length && self.unordered().all(is_shared)
    }
}

impl<K: MapKey + fmt::Debug, V: fmt::Debug> fmt::Debug for Map<K, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
