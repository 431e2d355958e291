//! Whether an image is a program of a machine.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Layout, Tables};

use super::contents::{ADDRESS_SPACE, Image};
use super::file_format::BadFile;
use super::host_hooks::PoolType;
use super::pools::PoolDraft;
use crate::assembly::encoding::Instructions;
use crate::assembly::limits::Limit;

/// Checks that all code decodes, and that the entry, the data and the pools fit.
pub fn verify(tables: &Tables, pool_types: &[PoolType], image: &Image) -> Result<(), BadFile> {
    if tables.layout.code_capacity.is_some() {
        return verify_except_code(tables, pool_types, image, |_| true);
    }
    let entry = entry_of(tables, image);
    let mut instructions = Instructions::new(tables, &image.code);
    let mut entry_exists = false;
    for (count, instruction) in (1..).zip(&mut instructions) {
        Limit::Instructions.check(count)?;
        entry_exists |= instruction?.address == entry;
    }
    if instructions.address() > u64::from(u32::MAX) {
        return Err(BadFile::code_too_large());
    }
    let entry_exists = entry_exists || instructions.address() == entry;
    verify_except_code(tables, pool_types, image, |_| entry_exists)
}

fn entry_of(tables: &Tables, image: &Image) -> u64 {
    let first = tables.layout.first_address;
    match image.segments.is_empty() {
        true => u64::from(first) + u64::from(image.entry),
        false => first.wrapping_add(image.entry).into(),
    }
}

/// Checks all of an image but its code, for a caller that knows where its instructions begin.
pub fn verify_except_code(
    tables: &Tables,
    pool_types: &[PoolType],
    image: &Image,
    is_address: impl Fn(u32) -> bool,
) -> Result<(), BadFile> {
    verify_placement(&tables.layout, image)?;
    let entry = entry_of(tables, image);
    if !u32::try_from(entry).is_ok_and(is_address) {
        let reason = explain_bad_entry(tables, &image.code, entry.into());
        return Err(BadFile::new(reason));
    }
    let (size, capacity) = (image.data.len() as u64, tables.layout.data_capacity);
    if size > capacity {
        return Err(BadFile::new(format!(
            "there are {size} bytes of data, and the machine has room for {capacity}"
        )));
    }
    verify_code_in_memory(&tables.layout, image)?;
    let (found, expected) = (image.pools.len(), tables.pools.len());
    if found != expected {
        return Err(BadFile::new(format!(
            "there are {found} pools, and the machine has {expected}"
        )));
    }
    Limit::PoolItems.check(image.pools.iter().map(Vec::len).sum())?;
    let mut pools = PoolDraft::all(tables, pool_types)
        .into_iter()
        .zip(&image.pools);
    pools.try_for_each(|(draft, items)| verify_pool(draft, items))
}

/// Why a run cannot begin at an address.
pub fn explain_bad_entry(tables: &Tables, code: &[u8], entry: i128) -> String {
    let show = |address| tables.layout.addressing.show(address);
    let mut instructions = Instructions::new(tables, code);
    let first = i128::from(instructions.address());
    let starts = instructions.by_ref().flatten().map(|it| it.address.into());
    let holder = starts.filter(|&start: &i128| start < entry).last();
    let end = i128::from(instructions.address());
    let place = match holder.filter(|_| entry < end) {
        Some(start) => format!("in the middle of the instruction at {}", show(start)),
        None => format!(
            "outside the code, which runs from {} up to {}",
            show(first),
            show(end)
        ),
    };
    format!("the run begins at address {}, {place}", show(entry))
}

fn verify_code_in_memory(layout: &Layout, image: &Image) -> Result<(), BadFile> {
    let Some(capacity) = layout.room_for_code(!image.data.is_empty()) else {
        return Ok(());
    };
    let size = image.code.len() as u64;
    if size > capacity {
        return Err(BadFile::new(format!(
            "there are {size} bytes of code, and the machine has room for {capacity}"
        )));
    }
    Ok(())
}

/// Checks that the segments and the start lie in the memory that holds the code.
fn verify_placement(layout: &Layout, image: &Image) -> Result<(), BadFile> {
    let Some(capacity) = layout.code_capacity else {
        if image.has_placement() {
            let first = layout.addressing.show(layout.first_address);
            return Err(BadFile::new(format!(
                "this machine's code is not in a memory, so it must be one piece, at address {first}"
            )));
        }
        return Ok(());
    };
    if image.memory_size > ADDRESS_SPACE {
        return Err(BadFile::new("a memory may have at most 4 GiB"));
    }
    let mut size = u64::from(layout.first_address) + capacity;
    if layout.has_growing_code_memory() {
        size = size.max(image.memory_size);
    }
    if let Some(segment) = image.segments.iter().find(|it| it.end() > size) {
        let (start, end) = (segment.address, segment.end());
        return Err(BadFile::new(format!(
            "the {} bytes at {start:#x}..{end:#x} do not fit in the memory, which ends at {size:#x}",
            end - u64::from(start)
        )));
    }
    match image.start {
        Some(start) if u64::from(start) >= size => Err(BadFile::new(format!(
            "the run begins at address {start:#x}, outside the memory, which ends at {size:#x}"
        ))),
        _ => Ok(()),
    }
}

fn verify_pool(mut draft: PoolDraft<'_>, items: &[String]) -> Result<(), BadFile> {
    let name = &draft.pool.name;
    let refuse = |reason| BadFile::new(format!("in the pool `{name}`, {reason}"));
    let Some(own_items) = items.strip_prefix(draft.items()) else {
        return Err(refuse("the machine's initial items are missing".into()));
    };
    let mut own_items = own_items.iter();
    own_items.try_for_each(|item| draft.mention(item).map_err(refuse))
}
