//! The repository that ends with the run.

use std::collections::HashMap;
use std::io;

use indexmap::IndexMap;

use super::{Repository, Shelf};
use crate::limits::MAX_STORED_BYTES;

/// About what a record takes besides its text.
const RECORD_OVERHEAD: usize = 256;

/// A repository in memory, which holds up to 256 MiB.
#[derive(Clone, Debug, Default)]
pub struct MemoryRepository {
    shelves: HashMap<Shelf, IndexMap<String, String>>,
    bytes: usize,
}

impl MemoryRepository {
    fn take(&mut self, shelf: &Shelf, key: &str) -> Option<String> {
        let record = self.shelves.get_mut(shelf)?.swap_remove(key)?;
        self.bytes -= weight(key, &record);
        Some(record)
    }
}

impl Repository for MemoryRepository {
    fn read(&self, shelf: &Shelf, key: &str) -> io::Result<Option<String>> {
        Ok(self
            .shelves
            .get(shelf)
            .and_then(|records| records.get(key))
            .cloned())
    }

    fn count(&self, shelf: &Shelf) -> io::Result<usize> {
        Ok(self.shelves.get(shelf).map_or(0, IndexMap::len))
    }

    fn read_nth(&self, shelf: &Shelf, index: usize) -> io::Result<Option<String>> {
        let entry = self
            .shelves
            .get(shelf)
            .and_then(|records| records.get_index(index));
        Ok(entry.map(|(_, record)| record.clone()))
    }

    fn write(&mut self, shelf: &Shelf, key: &str, record: &str) -> io::Result<()> {
        if self.bytes + weight(key, record) > MAX_STORED_BYTES {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.bytes += weight(key, record);
        let records = self.shelves.entry(shelf.clone()).or_default();
        if let Some(replaced) = records.insert(key.to_owned(), record.to_owned()) {
            self.bytes -= weight(key, &replaced);
        }
        Ok(())
    }

    fn create(&mut self, shelf: &Shelf, key: &str, record: &str) -> io::Result<bool> {
        let is_free = self.read(shelf, key)?.is_none();
        if is_free {
            self.write(shelf, key, record)?;
        }
        Ok(is_free)
    }

    fn transfer(&mut self, from: &Shelf, to: &Shelf, key: &str) -> io::Result<bool> {
        match self.take(from, key) {
            Some(record) => self.write(to, key, &record).map(|()| true),
            None => Ok(false),
        }
    }

    fn remove(&mut self, shelf: &Shelf, key: &str) -> io::Result<bool> {
        Ok(self.take(shelf, key).is_some())
    }

    fn clear(&mut self, shelf: &Shelf) -> io::Result<()> {
        for (key, record) in self.shelves.remove(shelf).unwrap_or_default() {
            self.bytes -= weight(&key, &record);
        }
        Ok(())
    }
}

fn weight(key: &str, record: &str) -> usize {
    RECORD_OVERHEAD + key.len() + record.len()
}
