//! Text, which is bytes that need not be UTF-8.

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use crate::HostValue;
use crate::runtime::control::{Control, Exit};

/// `text.trim()`. Bytes that are not UTF-8 are not white space.
pub fn trim(text: &[u8], control: &mut Control) -> Result<Vec<u8>, Exit> {
    control.expect_copy(text.len() as u64)?;
    let first = text.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let text = &text[first.len() - first.trim_start().len()..];
    let last = text.utf8_chunks().last();
    let last = last.filter(|chunk| chunk.invalid().is_empty());
    let last = last.map_or("", |chunk| chunk.valid());
    Ok(text[..text.len() - (last.len() - last.trim_end().len())].into())
}

/// `text.is_utf8()`
pub fn is_utf8(text: &[u8]) -> bool {
    str::from_utf8(text).is_ok()
}

/// `text.first_char()`
pub fn first_char(text: &[u8]) -> u32 {
    let first = text.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    first.chars().next().map_or(0, u32::from)
}

/// The number that a text spells, for `reads_as` and `parse`.
pub fn parse<T: FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}

/// The fact for a pool of text.
pub fn text_pool(items: &[String]) -> Vec<Vec<u8>> {
    items.iter().map(|item| item.as_bytes().into()).collect()
}

/// The fact for a pool of host values.
pub fn host_pool<T: HostValue>(items: &[String]) -> Result<Vec<T>, String> {
    items.iter().map(|item| T::parse(item)).collect()
}
