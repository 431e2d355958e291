//! Where a program's instructions begin.

use alloc::vec::Vec;

use crate::{BadFile, DecodeError, Toolchain};

/// Converts between the addresses of instructions and their indices. The end of the code has both.
#[derive(Clone, Debug)]
pub(crate) struct CodeMap {
    first: u32,
    count: usize,
    spacing: Spacing,
    /// For code in memory, where any address may hold an instruction: the length of the shortest.
    in_memory: Option<u32>,
}

#[derive(Clone, Debug)]
enum Spacing {
    /// Every instruction takes this many addresses.
    Even(u32),
    /// The address of each instruction, and of the end.
    Uneven(Vec<u32>),
}

impl CodeMap {
    /// The map of a program with no instructions yet.
    pub fn new(first: u32) -> Self {
        Self {
            first,
            count: 0,
            spacing: Spacing::Even(1),
            in_memory: None,
        }
    }

    /// The map of `length` bytes of code in memory, whose instructions are at least `stride` long.
    pub fn in_memory(first: u32, length: usize, stride: u32) -> Self {
        Self {
            count: length,
            in_memory: Some(stride),
            ..Self::new(first)
        }
    }

    pub fn is_in_memory(&self) -> bool {
        self.in_memory.is_some()
    }

    /// Adds an instruction that takes this many addresses, unless the addresses have run out.
    pub fn push(&mut self, extent: u32) -> Option<()> {
        let end = self.end().checked_add(extent)?;
        match &mut self.spacing {
            Spacing::Even(stride) if self.count == 0 || *stride == extent => *stride = extent,
            Spacing::Even(_) => {
                let addresses = (0..=self.count).map(|index| self.address_of(index));
                self.spacing = Spacing::Uneven(addresses.chain([end]).collect());
            }
            Spacing::Uneven(addresses) => addresses.push(end),
        }
        self.count += 1;
        Some(())
    }

    pub fn first(&self) -> u32 {
        self.first
    }

    #[inline]
    pub fn end(&self) -> u32 {
        self.address_of(self.count)
    }

    /// The number of instructions.
    pub fn len(&self) -> usize {
        self.count
    }

    /// The address of an instruction, or of the end for any later index.
    #[inline]
    pub fn address_of(&self, index: usize) -> u32 {
        let index = index.min(self.count);
        match &self.spacing {
            Spacing::Even(stride) => self.first + index as u32 * stride,
            Spacing::Uneven(addresses) => addresses[index],
        }
    }

    #[inline]
    pub fn index_of(&self, address: u32) -> Option<usize> {
        let offset = address.checked_sub(self.first)?;
        let index = match &self.spacing {
            Spacing::Even(1) => offset as usize,
            Spacing::Even(stride) => (offset % stride == 0).then_some(offset / stride)? as usize,
            Spacing::Uneven(addresses) => addresses.binary_search(&address).ok()?,
        };
        (index <= self.count).then_some(index)
    }

    /// Whether an address can be jumped to.
    #[inline]
    pub fn accepts(&self, address: u32) -> bool {
        self.is_in_memory() || self.index_of(address).is_some()
    }

    /// The index of the instruction that has this address among its own, or else of the end.
    pub fn index_holding(&self, address: u32) -> usize {
        let index = match &self.spacing {
            Spacing::Even(stride) => ((address - self.first) / stride) as usize,
            Spacing::Uneven(addresses) => addresses.partition_point(|start| *start <= address) - 1,
        };
        index.min(self.count)
    }

    /// The address of the instruction that has this one among its own, if any does.
    pub fn start_of(&self, address: u32) -> Option<u32> {
        let is_inside = (self.first..self.end()).contains(&address);
        is_inside.then(|| self.address_of(self.index_holding(address)))
    }

    /// The address of the instruction after the one at an address, if there is one.
    pub fn after(&self, address: u32) -> u32 {
        if let Some(stride) = self.in_memory {
            return address.wrapping_add(stride);
        }
        let index = self.index_of(address);
        index.map_or(address, |index| self.address_of(index + 1))
    }

    /// The address of the instruction before the one at an address, if there is one.
    pub fn before(&self, address: u32) -> u32 {
        if let Some(stride) = self.in_memory {
            return address.saturating_sub(stride);
        }
        let index = self.index_of(address);
        index.map_or(address, |index| self.address_of(index.saturating_sub(1)))
    }
}

impl Toolchain {
    /// A program's instructions, and where they begin. Code in memory is not decoded until it runs.
    pub(crate) fn lay_out<T>(
        &self,
        code: &[u8],
        decode: impl Fn(&[u8]) -> Result<(T, usize), DecodeError>,
    ) -> Result<(Vec<T>, CodeMap), BadFile> {
        let layout = &self.tables().layout;
        let mut instructions = Vec::new();
        if layout.code_capacity.is_some() {
            let stride = self.tables().shortest_word() as u32;
            return Ok((
                instructions,
                CodeMap::in_memory(layout.first_address, code.len(), stride),
            ));
        }
        let mut map = CodeMap::new(layout.first_address);
        let mut offset = 0;
        while offset < code.len() {
            let (instruction, length) =
                decode(&code[offset..]).map_err(|error| error.at(offset))?;
            let extent = layout.addressing.extent(length) as u32;
            map.push(extent).ok_or_else(BadFile::code_too_large)?;
            instructions.push(instruction);
            offset += length;
        }
        Ok((instructions, map))
    }
}
