//! The addresses of the code that a region was compiled from.

use std::ops::Range;

use crate::region::Region;

/// It is empty where the guest cannot rewrite its code.
pub(crate) struct Source {
    bank: u32,
    /// In order, with gaps between them.
    extents: Vec<Range<u32>>,
}

impl Source {
    pub fn of(region: &Region) -> Self {
        let nodes = region.nodes.iter().filter(|node| !node.bytes.is_empty());
        let mut extents: Vec<_> = nodes.map(|it| it.address..it.instruction.next).collect();
        extents.sort_by_key(|extent| extent.start);
        extents.dedup_by(|later, earlier| {
            let touches = later.start <= earlier.end;
            if touches {
                earlier.end = earlier.end.max(later.end);
            }
            touches
        });
        Self {
            bank: region.bank,
            extents,
        }
    }

    pub fn has_byte(&self, bank: u32, address: u32) -> bool {
        let position = self.extents.partition_point(|it| it.end <= address);
        let extent = self.extents.get(position);
        bank == self.bank && extent.is_some_and(|extent| extent.contains(&address))
    }
}
