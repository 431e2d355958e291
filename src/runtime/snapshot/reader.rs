//! Reading what the writer has written. A checksum can be forged, so nothing is trusted here.

use alloc::vec::Vec;
use alloc::{format, vec};

use super::Saved;
use crate::BadFile;
use crate::assembly::ADDRESS_SPACE;
use crate::runtime::control::headroom::host_can_spare;

/// The part of a snapshot that has yet to be read.
#[derive(Debug)]
pub struct SnapshotReader<'a> {
    rest: &'a [u8],
    /// How many more bytes its memories may have.
    pub(super) memory_left: u64,
}

impl<'a> SnapshotReader<'a> {
    pub(super) fn new(rest: &'a [u8]) -> Self {
        let memory_left = u64::MAX;
        Self { rest, memory_left }
    }

    /// Reads a memory. The host's pages that stay zero are not touched.
    pub fn memory(&mut self) -> Result<Vec<u8>, BadFile> {
        let length: u64 = self.get()?;
        if length > ADDRESS_SPACE {
            return Err(self.damage("a memory has more than 4 GiB"));
        }
        let left = self.memory_left.checked_sub(length);
        self.memory_left =
            left.ok_or_else(|| BadFile::new("its memories pass the memory limit"))?;
        if !host_can_spare(length) {
            return Err(too_large());
        }
        let mut memory = vec![0; length as usize];
        for _ in 0..self.count()? {
            let start = usize::try_from(self.get::<u64>()?).unwrap_or(usize::MAX);
            let bytes = self.block()?;
            match memory.get_mut(start..start.saturating_add(bytes.len())) {
                Some(place) => place.copy_from_slice(bytes),
                None => return Err(self.damage("some bytes lie outside their memory")),
            }
        }
        Ok(memory)
    }

    pub(crate) fn get<T: Saved>(&mut self) -> Result<T, BadFile> {
        let mut value = T::zero();
        value.restore(self)?;
        Ok(value)
    }

    #[inline]
    pub(crate) fn bytes(&mut self, count: usize) -> Result<&'a [u8], BadFile> {
        let bytes = self.rest.split_off(..count);
        bytes.ok_or_else(|| self.damage("a part reaches beyond its end"))
    }

    /// A count of things that take at least a byte each.
    pub(crate) fn count(&mut self) -> Result<usize, BadFile> {
        match usize::try_from(self.get::<u64>()?) {
            Ok(count) if count <= self.rest.len() => Ok(count),
            _ => Err(self.damage("a part reaches beyond its end")),
        }
    }

    pub(crate) fn block(&mut self) -> Result<&'a [u8], BadFile> {
        let length = self.count()?;
        self.bytes(length)
    }

    pub(crate) fn text(&mut self) -> Result<&'a str, BadFile> {
        str::from_utf8(self.block()?).map_err(|_| self.damage("a text is not UTF-8"))
    }

    pub(crate) fn list<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T, BadFile>,
    ) -> Result<Vec<T>, BadFile> {
        (0..self.count()?).map(|_| read(self)).collect()
    }

    pub(crate) fn option<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, BadFile>,
    ) -> Result<Option<T>, BadFile> {
        self.get::<bool>()?.then(|| read(self)).transpose()
    }

    /// Makes an empty list's capacity `count`, without touching it.
    pub(crate) fn reserve<T>(&self, list: &mut Vec<T>, count: u64) -> Result<(), BadFile> {
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        list.try_reserve_exact(count).map_err(|_| too_large())
    }

    pub(crate) fn expect_end(&self) -> Result<(), BadFile> {
        match self.rest {
            [] => Ok(()),
            _ => Err(self.damage("stray bytes follow its last part")),
        }
    }

    #[cold]
    pub(crate) fn damage(&self, what: &str) -> BadFile {
        BadFile::new(format!("the snapshot is damaged: {what}"))
    }

    #[cold]
    pub(crate) fn bad_host_value(&self, reason: &str) -> BadFile {
        BadFile::new(format!("a host value of the snapshot is refused: {reason}"))
    }
}

fn too_large() -> BadFile {
    BadFile::new("the snapshot needs more memory than the host can spare")
}
