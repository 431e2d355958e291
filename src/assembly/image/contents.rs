//! The contents of a program, whatever kind of file holds it.

use alloc::string::String;
use alloc::vec::Vec;

/// What a bytecode file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// The encoded instructions.
    pub code: Vec<u8>,
    /// The data section.
    pub data: Vec<u8>,
    /// Where the run begins, as a distance in addresses from the first instruction.
    pub entry: u32,
    /// The program's name, if it has one.
    pub title: Option<String>,
    /// The text of each pool's items, with the pools in the spec's order.
    pub pools: Vec<Vec<String>>,
    /// What a [file format](crate::FileFormat) needs to write a file again byte for byte, such as
    /// reserved bits that are set. It is empty for an ordinary file, and no run depends on it.
    pub framing: Vec<u8>,
    /// For a machine whose code is in memory: what else is loaded there, after the code and the data.
    pub segments: Vec<Segment>,
    /// For such a machine: where the run begins instead, whatever `on_start` says.
    pub start: Option<u32>,
    /// For such a machine: that memory grows to this many bytes, if it has fewer. A bus does not grow.
    pub memory_size: u64,
}

/// Bytes that are loaded at an address.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// The address of the first.
    pub address: u32,
    /// The bytes.
    pub bytes: Vec<u8>,
    /// How many zeros follow them.
    pub zeros: u32,
}
