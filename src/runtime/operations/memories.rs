//! Memories of bytes.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Integer, Number, fail};
use crate::runtime::control::{Control, Exit, Site};

/// How a memory is addressed. Its end is its length, which an embedder may change.
#[derive(Clone, Copy, Debug)]
pub struct Addresses {
    /// The lowest valid address.
    pub start: u64,
    /// Whether a number's highest byte comes first.
    pub is_big_endian: bool,
    /// Whether instructions are fetched from it.
    pub holds_code: bool,
}

impl Addresses {
    /// The `count` bytes from `at`, if they are all valid.
    #[cfg_attr(optimized, inline(always))]
    fn range(self, at: impl Integer, count: u64, memory: &[u8]) -> Option<Range<usize>> {
        // Comparing with the sign makes one test of two.
        if at.into() < i128::from(self.start) {
            return None;
        }
        let end = at.count().checked_add(count)?;
        (end <= memory.len() as u64).then_some(at.count() as usize..end as usize)
    }
}

/// A memory of zeros, with sections at their addresses. The loader has checked that they fit.
pub fn memory_with(size: usize, sections: &[(usize, &[u8])]) -> Vec<u8> {
    let mut memory = vec![0; size];
    for (address, bytes) in sections {
        memory[*address..][..bytes.len()].copy_from_slice(bytes);
    }
    memory
}

/// `memory.T[at]`
#[cfg_attr(optimized, inline(always))]
pub fn read<T: Number>(
    at: impl Integer,
    memory: &[u8],
    addresses: Addresses,
    site: Site<'_>,
    control: &mut Control,
) -> Result<T, Exit> {
    let range = accessed::<T>(at, memory, addresses, site, control)?;
    Ok(T::from_bytes(&memory[range], addresses.is_big_endian))
}

/// `memory.T[at] = value`
#[cfg_attr(optimized, inline(always))]
pub fn write<T: Number>(
    value: T,
    at: impl Integer,
    memory: &mut [u8],
    addresses: Addresses,
    site: Site<'_>,
    control: &mut Control,
) -> Result<(), Exit> {
    let range = accessed::<T>(at, memory, addresses, site, control)?;
    if addresses.holds_code && control.is_watched(range.start) {
        if site.retries {
            return Err(Exit::Retry);
        }
        control.note_rewrite(range.clone());
    }
    value.write_bytes(&mut memory[range], addresses.is_big_endian);
    Ok(())
}

/// `memory.get(at)`
#[inline]
pub fn byte_or_zero(at: impl Integer, memory: &[u8], addresses: Addresses) -> u8 {
    let range = addresses.range(at, 1, memory);
    range.map_or(0, |range| memory[range.start])
}

/// `memory.fits(at, count)`
#[inline]
pub fn fits(at: impl Integer, count: impl Integer, memory: &[u8], addresses: Addresses) -> bool {
    addresses.range(at, count.count(), memory).is_some()
}

#[cfg_attr(optimized, inline(always))]
fn accessed<T>(
    at: impl Integer,
    memory: &[u8],
    addresses: Addresses,
    site: Site<'_>,
    control: &mut Control,
) -> Result<Range<usize>, Exit> {
    let size = size_of::<T>();
    match addresses.range(at, size as u64, memory) {
        Some(range) => Ok(range),
        None => fail(site, || {
            let valid = addresses.start..memory.len() as u64;
            control.bad_access(site.name, at.into(), size, valid)
        }),
    }
}
