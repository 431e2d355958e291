//! Which slot of the threaded code stands for which address.

use alloc::vec;
use alloc::vec::Vec;

/// Stands for no slot.
const NONE: u32 = u32::MAX;

pub(super) struct Addresses {
    /// The address of each slot.
    of_slots: Vec<u32>,
    pub first: u32,
    /// How many addresses each slot takes, if that is the same for all.
    spacing: Option<u32>,
    /// If it is not: the slot of `first` and of each later address.
    pub indices: Vec<u32>,
}

impl Addresses {
    /// For slots in the order of their addresses.
    pub fn in_order(of_slots: Vec<u32>, spacing: Option<u32>) -> Self {
        let entries = 0..if spacing.is_none() { of_slots.len() } else { 0 };
        let first = of_slots[0];
        Self {
            first,
            spacing,
            ..Self::scattered(of_slots, entries)
        }
    }

    /// For slots in any order, of which only the `entries` can be jumped to.
    pub fn scattered(of_slots: Vec<u32>, entries: impl Iterator<Item = usize> + Clone) -> Self {
        let addresses = entries.clone().map(|index| of_slots[index]);
        let first = addresses.clone().min().unwrap_or(0);
        let span = addresses
            .max()
            .map_or(0, |last| (last - first) as usize + 1);
        let mut indices = vec![NONE; span];
        for index in entries {
            indices[(of_slots[index] - first) as usize] = index as u32;
        }
        Self {
            of_slots,
            first,
            spacing: None,
            indices,
        }
    }

    #[inline]
    pub fn address_of(&self, index: usize) -> u32 {
        self.of_slots[index]
    }

    #[inline]
    pub fn index_of(&self, address: u32) -> Option<usize> {
        let offset = address.checked_sub(self.first)?;
        let index = match self.spacing {
            Some(1) => offset,
            Some(step) => offset.is_multiple_of(step).then_some(offset / step)?,
            None => *self.indices.get(offset as usize)?,
        };
        Some(index as usize).filter(|index| *index < self.of_slots.len())
    }
}
