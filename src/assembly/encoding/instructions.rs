//! Decodes the instructions of a program one after the other.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;
use vmgen_tables::Tables;

use super::decode::{DecodeError, decode};
use super::fields::Fields;

/// An instruction in its place in the code.
pub struct Decoded<'a> {
    pub address: u64,
    pub offset: usize,
    pub bytes: &'a [u8],
    pub fields: Fields,
}

/// The instructions of some code, up to and including the first error. Where the code lies in a
/// memory, decoding goes on one word after each error.
pub struct Instructions<'a> {
    tables: &'a Tables,
    code: &'a [u8],
    offset: usize,
    address: u64,
    /// Later addresses at which an instruction is known to begin, in order.
    starts: &'a [u32],
}

impl<'a> Instructions<'a> {
    pub fn new(tables: &'a Tables, code: &'a [u8]) -> Self {
        Self {
            tables,
            code,
            offset: 0,
            address: tables.layout.first_address.into(),
            starts: &[],
        }
    }

    /// The same for code at another address. No instruction reaches across one of the `starts`.
    pub fn placed(self, address: u32, starts: &'a [u32]) -> Self {
        Self {
            address: address.into(),
            starts,
            ..self
        }
    }

    /// The address of the next instruction, or of the end.
    pub fn address(&self) -> u64 {
        self.address
    }
}

impl<'a> Iterator for Instructions<'a> {
    type Item = Result<Decoded<'a>, DecodeError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (offset, address) = (self.offset, self.address);
        let rest = self.code.get(offset..).filter(|rest| !rest.is_empty())?;
        let passed = self.starts.partition_point(|&it| u64::from(it) <= address);
        let room = self.starts.get(passed).map(|&it| u64::from(it) - address);
        let rest = &rest[..room.map_or(rest.len(), |room| rest.len().min(room as usize))];
        let (fields, length) = match decode(self.tables, rest) {
            Ok(decoded) => decoded,
            Err(error) => {
                if self.tables.layout.code_capacity.is_some() {
                    let skipped = self.tables.shortest_word().min(rest.len());
                    self.offset += skipped;
                    self.address += skipped as u64;
                } else {
                    self.offset = self.code.len();
                }
                return Some(Err(error.at(offset)));
            }
        };
        self.offset += length;
        self.address += self.tables.layout.addressing.extent(length);
        Some(Ok(Decoded {
            address,
            offset,
            bytes: &rest[..length],
            fields,
        }))
    }
}

/// The address and the offset of each instruction, found when the first is asked for.
#[derive(Debug, Default)]
pub struct CodeIndex(OnceBox<Vec<(u64, usize)>>);

impl CodeIndex {
    /// The offset of the instruction at an address. Every call must be given the same code.
    pub fn offset_of(&self, address: u32, tables: &Tables, code: &[u8]) -> Option<usize> {
        let entries = self.0.get_or_init(|| {
            let instructions = Instructions::new(tables, code).flatten();
            Box::new(instructions.map(|it| (it.address, it.offset)).collect())
        });
        let found = entries.binary_search_by_key(&address.into(), |&(address, _)| address);
        found.ok().map(|index| entries[index].1)
    }
}
