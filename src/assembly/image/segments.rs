//! Puts segments in order.

use alloc::format;
use alloc::vec::Vec;

use super::contents::Segment;
use super::file_format::BadFile;

/// The segments in order, with neighbours joined.
pub fn join_segments(mut segments: Vec<Segment>) -> Result<Vec<Segment>, BadFile> {
    segments.retain(|segment| segment.end() > segment.address.into());
    segments.sort_by_key(|segment| segment.address);
    let mut joined: Vec<Segment> = Vec::new();
    for segment in segments {
        let address = u64::from(segment.address);
        match joined.last_mut() {
            Some(last) if last.end() > address => {
                let message = format!("the file gives the address {address:#x} twice");
                return Err(BadFile::new(message));
            }
            Some(last) if last.end() == address && last.zeros == 0 => {
                last.bytes.extend(segment.bytes);
                last.zeros = segment.zeros;
            }
            _ => joined.push(segment),
        }
    }
    Ok(joined)
}
