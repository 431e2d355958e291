//! The bytes of the guest's memory that a region was compiled from.

use std::ops::Range;

use crate::region::Region;

/// It is empty where the guest cannot rewrite its code.
pub(crate) struct Source {
    /// The address and the bytes of each instruction, in order.
    instructions: Vec<(usize, Vec<u8>)>,
    /// How many bytes the longest of them has.
    longest: usize,
}

impl Source {
    pub fn of(region: &Region) -> Self {
        let nodes = region.nodes.iter().filter(|node| !node.bytes.is_empty());
        let longest = nodes.clone().map(|node| node.bytes.len()).max();
        let mut instructions: Vec<_> = nodes
            .map(|node| (node.address as usize, node.bytes.clone()))
            .collect();
        instructions.sort();
        Self {
            instructions,
            longest: longest.unwrap_or(0),
        }
    }

    pub fn extents(&self) -> impl Iterator<Item = Range<usize>> {
        let instructions = self.instructions.iter();
        instructions.map(|(address, bytes)| *address..address + bytes.len())
    }

    /// Whether an instruction with a byte in this range is no longer what it was.
    pub fn has_changed(&self, memory: &[u8], rewritten: &Range<usize>) -> bool {
        let earliest = rewritten.start.saturating_sub(self.longest);
        let first = self
            .instructions
            .partition_point(|(address, _)| *address < earliest);
        let later = self.instructions[first..].iter();
        let mut nearby = later.take_while(|(address, _)| *address < rewritten.end);
        nearby.any(|(address, bytes)| memory.get(*address..address + bytes.len()) != Some(bytes))
    }
}
