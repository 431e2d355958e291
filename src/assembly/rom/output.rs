//! Writes a program as raw bytes or as Intel HEX.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use vmgen_tables::Tables;

use super::hex::{DATA, END, LINEAR_BASE, LINEAR_START};
use crate::assembly::image::{BadFile, Image};
use crate::assembly::limits::Limit;

const BYTES_PER_RECORD: usize = 16;

/// Bytes at an address, and the zeros that follow them.
#[derive(Clone, Copy)]
pub struct Extent<'a> {
    pub address: u64,
    pub bytes: &'a [u8],
    pub zeros: u64,
}

impl Extent<'_> {
    pub fn stored_end(&self) -> u64 {
        self.address + self.bytes.len() as u64
    }
}

/// All that a program loads, in the order of the addresses, if one memory holds all of it.
pub fn extents<'a>(tables: &Tables, image: &'a Image) -> Result<Vec<Extent<'a>>, BadFile> {
    let layout = &tables.layout;
    let mut pools = tables.pools.iter().zip(&image.pools);
    let has_items = pools.any(|(pool, items)| items.len() > pool.initial.len());
    let data_is_apart = layout.data_is_apart || layout.code_capacity.is_none();
    if has_items || (data_is_apart && !image.data.is_empty()) {
        return Err(BadFile::new(
            "this format holds one memory, and the program has data or pools apart from its code",
        ));
    }
    let extent = |address, bytes, zeros| Extent {
        address,
        bytes,
        zeros,
    };
    let mut extents = Vec::from([
        extent(layout.first_address.into(), &image.code[..], 0),
        extent(layout.data_address, &image.data[..], 0),
    ]);
    let segments = image.segments.iter();
    extents.extend(segments.map(|it| extent(it.address.into(), &it.bytes[..], it.zeros.into())));
    extents.retain(|it| !it.bytes.is_empty() || it.zeros > 0);
    extents.sort_by_key(|it| it.address);
    if extents
        .windows(2)
        .any(|it| it[0].stored_end() + it[0].zeros > it[1].address)
    {
        return Err(BadFile::new("the program fills an address twice"));
    }
    Ok(extents)
}

/// Where the run begins.
pub fn entry_address(tables: &Tables, image: &Image) -> u32 {
    let entry = tables.layout.first_address.wrapping_add(image.entry);
    image.start.unwrap_or(entry)
}

/// The bytes from the lowest address to the highest, with zeros in the gaps.
pub fn raw(tables: &Tables, image: &Image) -> Result<Vec<u8>, BadFile> {
    let mut extents = extents(tables, image)?;
    extents.retain(|it| !it.bytes.is_empty());
    let (Some(first), Some(last)) = (extents.first(), extents.last()) else {
        return Ok(Vec::new());
    };
    Limit::Bytes.check_wide((last.stored_end() - first.address).into())?;
    let mut file = Vec::new();
    for extent in &extents {
        file.resize((extent.address - first.address) as usize, 0);
        file.extend_from_slice(extent.bytes);
    }
    Ok(file)
}

pub fn hex(tables: &Tables, image: &Image) -> Result<Vec<u8>, BadFile> {
    let mut extents = extents(tables, image)?;
    extents.retain(|it| !it.bytes.is_empty());
    let mut file = String::new();
    let mut base = 0;
    for &Extent {
        mut address,
        mut bytes,
        ..
    } in &extents
    {
        while !bytes.is_empty() {
            if address >> 16 != base {
                base = address >> 16;
                push_record(&mut file, LINEAR_BASE, 0, &(base as u16).to_be_bytes());
            }
            let room = 0x1_0000 - usize::from(address as u16);
            let data;
            (data, bytes) = bytes.split_at(bytes.len().min(BYTES_PER_RECORD).min(room));
            push_record(&mut file, DATA, address as u16, data);
            address += data.len() as u64;
        }
    }
    // Without a start record the run begins at the lowest address, and `on_start` may still jump.
    let entry = entry_address(tables, image);
    if image.start.is_some()
        || extents
            .first()
            .is_some_and(|it| it.address != u64::from(entry))
    {
        push_record(&mut file, LINEAR_START, 0, &entry.to_be_bytes());
    }
    push_record(&mut file, END, 0, &[]);
    Ok(file.into_bytes())
}

fn push_record(file: &mut String, kind: u8, offset: u16, data: &[u8]) {
    let [high, low] = offset.to_be_bytes();
    let mut checksum = 0_u8;
    file.push(':');
    for byte in [data.len() as u8, high, low, kind].iter().chain(data) {
        checksum = checksum.wrapping_sub(*byte);
        write!(file, "{byte:02X}").ok();
    }
    writeln!(file, "{checksum:02X}").ok();
}
