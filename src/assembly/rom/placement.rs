//! From bytes at addresses to an image of a machine.

use alloc::format;
use alloc::vec::Vec;

use vmgen_tables::Tables;

use crate::assembly::image::{BadFile, Image, Segment, join_segments};

/// The image of these segments. Its run begins at the lowest, unless `on_start` jumps.
///
/// A single segment at the first address becomes the code, so that the image can be saved and
/// listed like an assembled one.
pub fn image_of(tables: &Tables, segments: Vec<Segment>) -> Result<Image, BadFile> {
    let layout = &tables.layout;
    let mut segments = join_segments(segments)?;
    let Some(lowest) = segments.first().map(|segment| segment.address) else {
        return Err(BadFile::new("the file has no bytes to load"));
    };
    let initial_items = |pool: &vmgen_tables::Pool| {
        let items = pool.initial.iter();
        items.map(|item| (**item).into()).collect()
    };
    let mut image = Image {
        pools: tables.pools.iter().map(initial_items).collect(),
        ..Image::default()
    };
    if let [only] = &mut segments[..]
        && (only.address, only.zeros) == (layout.first_address, 0)
        && (layout.code_capacity).is_none_or(|room| only.bytes.len() as u64 <= room)
    {
        image.code = core::mem::take(&mut only.bytes);
    } else {
        image.entry = lowest.wrapping_sub(layout.first_address);
        image.segments = segments;
    }
    Ok(image)
}

/// Makes the run begin at an address.
pub fn set_entry(tables: &Tables, image: &mut Image, address: u64) -> Result<(), BadFile> {
    let layout = &tables.layout;
    let outside = || {
        let address = layout.addressing.show(address);
        BadFile::new(format!(
            "the run begins at address {address}, outside the code"
        ))
    };
    let address = u32::try_from(address).map_err(|_| outside())?;
    if layout.code_capacity.is_some() {
        image.start = Some(address);
    } else {
        let distance = address.checked_sub(layout.first_address);
        image.entry = distance.ok_or_else(outside)?;
    }
    Ok(())
}
