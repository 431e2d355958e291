//! The contents of a program, whatever kind of file holds it.

use alloc::string::String;
use alloc::vec::Vec;

/// How many addresses there are.
pub const ADDRESS_SPACE: u64 = 1 << 32;

/// The memory that an executable gets above its segments, for a heap and a stack.
const HEAP_AND_STACK_BYTES: u64 = 128 << 20;
const PAGE_BYTES: u64 = 4096;

/// What a bytecode file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// The encoded instructions.
    pub code: Vec<u8>,
    /// The data section.
    pub data: Vec<u8>,
    /// Where the run begins, as a distance in addresses from the first instruction. It wraps round
    /// to reach a segment below that.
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

impl Image {
    /// Whether it says more of where things lie than the spec's settings do.
    pub(crate) fn has_placement(&self) -> bool {
        !self.segments.is_empty() || self.start.is_some() || self.memory_size > 0
    }

    /// The size of the memory for an executable that ends at an address.
    pub(crate) fn memory_for(end: u64) -> u64 {
        let size = end.min(ADDRESS_SPACE).next_multiple_of(PAGE_BYTES) + HEAP_AND_STACK_BYTES;
        size.min(ADDRESS_SPACE)
    }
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

impl Segment {
    /// These bytes at an address, with no zeros after them.
    pub fn new(address: u32, bytes: Vec<u8>) -> Self {
        Self {
            address,
            bytes,
            zeros: 0,
        }
    }

    /// The address just past its bytes and its zeros.
    pub(crate) fn end(&self) -> u64 {
        u64::from(self.address) + self.bytes.len() as u64 + u64::from(self.zeros)
    }
}
