//! Writing the numbers, blocks and lists that a snapshot is made of.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

use super::Saved;
use crate::BadFile;
use crate::assembly::{ADDRESS_SPACE, quoted};

/// A memory is written in pages of this size, and those that hold only zeros are left out.
const PAGE_BYTES: usize = 256;

/// A snapshot that is being written. It keeps its first failure, so no write has to be checked.
#[derive(Debug, Default)]
pub struct SnapshotWriter {
    bytes: Vec<u8>,
    failure: Option<String>,
}

impl SnapshotWriter {
    /// Writes a value of the state.
    #[inline]
    pub fn put(&mut self, value: &impl Saved) {
        value.save(self);
    }

    /// Writes a memory's length, and each run of its pages that are not all zeros.
    pub fn memory(&mut self, memory: &[u8]) {
        if memory.len() as u64 > ADDRESS_SPACE {
            return self.fail("a memory has more than 4 GiB".into());
        }
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (number, page) in memory.chunks(PAGE_BYTES).enumerate() {
            if *page == [0; PAGE_BYTES][..page.len()] {
                continue;
            }
            let start = number * PAGE_BYTES;
            match runs.last_mut() {
                Some(run) if run.end == start => run.end += page.len(),
                _ => runs.push(start..start + page.len()),
            }
        }
        self.count(memory.len());
        self.list(&runs, |writer, run| {
            writer.count(run.start);
            writer.block(&memory[run.clone()]);
        });
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        match self.bytes.try_reserve(bytes.len()) {
            Ok(()) => self.bytes.extend_from_slice(bytes),
            Err(_) => self.fail("the host has no memory for the snapshot".into()),
        }
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.put(&(count as u64));
    }

    pub(crate) fn block(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.bytes(bytes);
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.block(text.as_bytes());
    }

    pub(crate) fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.count(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    pub(crate) fn option<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.put(&value.is_some());
        if let Some(value) = value {
            write(self, value);
        }
    }

    /// Writes a host value as its text, which `reads_back` must find to give the same value.
    pub(crate) fn host_value(&mut self, value: &dyn Display, reads_back: impl Fn(&str) -> bool) {
        let text = value.to_string();
        if !reads_back(&text) {
            let text = quoted(&text);
            self.fail(format!(
                "the host value {text} is not what its text reads as"
            ));
        }
        self.text(&text);
    }

    #[cold]
    pub(crate) fn fail(&mut self, reason: String) {
        self.failure.get_or_insert(reason);
    }

    pub(super) fn into_bytes(self) -> Result<Vec<u8>, BadFile> {
        let refuse = |reason| BadFile::new(format!("the machine cannot be saved: {reason}"));
        self.failure.map(refuse).map_or(Ok(self.bytes), Err)
    }
}
