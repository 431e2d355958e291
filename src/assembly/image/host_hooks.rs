//! The host code that a toolchain calls, with its types erased.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::contents::Image;
use super::file_format::{BadFile, FileFormat};
use super::host_value::HostValue;

/// The host code that a spec names for its files and pools.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct HostHooks {
    /// The machine's own file format, if it has one.
    pub file_format: Option<FileHooks>,
    /// The host types of pool items. A pool whose type is missing holds plain text.
    pub pool_types: &'static [PoolType],
}

/// A [`FileFormat`], and the extensions by which its files are known.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct FileHooks {
    pub(crate) extensions: &'static [&'static str],
    pub(crate) write: fn(&Image) -> Result<Vec<u8>, BadFile>,
    pub(crate) read: fn(&[u8]) -> Result<Image, BadFile>,
}

impl FileHooks {
    /// The hooks of a format. An extension may be given with or without its dot.
    pub const fn of<F: FileFormat>(extensions: &'static [&'static str]) -> Self {
        Self {
            extensions,
            write: F::write,
            read: F::read,
        }
    }

    /// The same format, for files with other extensions.
    #[cfg(feature = "tools")]
    pub(crate) fn known_by(self, extensions: &'static [&'static str]) -> Self {
        Self { extensions, ..self }
    }
}

/// A host type whose values a pool holds.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct PoolType {
    pub(super) name: &'static str,
    /// Parses an item and prints it again.
    pub(super) reprint: fn(&str) -> Result<String, String>,
    /// The indices of the items, from the lowest item to the highest.
    pub(super) rank: fn(&[&str]) -> Vec<usize>,
}

impl PoolType {
    /// The hooks of the type that the spec calls `name`.
    pub const fn of<T: HostValue>(name: &'static str) -> Self {
        Self {
            name,
            reprint: |item| T::parse(item).map(|value| value.to_string()),
            rank: rank::<T>,
        }
    }
}

fn rank<T: HostValue>(items: &[&str]) -> Vec<usize> {
    let parse = |item: &&str| T::parse(item).unwrap_or_default();
    let values: Vec<T> = items.iter().map(parse).collect();
    let printed: Vec<String> = values.iter().map(T::to_string).collect();
    merge_sort((0..items.len()).collect(), &|a, b| {
        let by_value = values[a].order(&values[b]);
        by_value.then_with(|| printed[a].cmp(&printed[b]))
    })
}

/// The standard sorts may panic if the order is not total, and a host's need not be.
fn merge_sort(mut indices: Vec<usize>, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if indices.len() < 2 {
        return indices;
    }
    let mut merged = Vec::with_capacity(indices.len());
    let upper_half = indices.split_off(indices.len() / 2);
    let mut upper_half = merge_sort(upper_half, compare).into_iter().peekable();
    for lower in merge_sort(indices, compare) {
        while let Some(upper) = upper_half.next_if(|&upper| compare(upper, lower).is_lt()) {
            merged.push(upper);
        }
        merged.push(lower);
    }
    merged.extend(upper_half);
    merged
}
