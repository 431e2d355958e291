//! A log of a run's input or of its host's answers, from which the debugger replays it.

use std::collections::VecDeque;
use std::vec::Vec;

/// Entries in the order of their arrival. A _position_ counts them from the start of the run.
pub(crate) struct Tape<T> {
    /// Those that are still kept, each with the bytes that it counts for.
    entries: VecDeque<(T, u32)>,
    /// The position of the first of those.
    start: u64,
    /// That of the next to be replayed or recorded.
    pub position: u64,
    bytes: u64,
}

impl<T> Tape<T> {
    pub fn new() -> Self {
        Self {
            entries: VecDeque::new(),
            start: 0,
            position: 0,
            bytes: 0,
        }
    }

    /// The next entry, unless the run has come to the end of the tape.
    pub fn replay(&mut self) -> Option<&T> {
        let (entry, _) = self.entries.get((self.position - self.start) as usize)?;
        self.position += 1;
        Some(entry)
    }

    /// Adds an entry at the end, where the run must be.
    pub fn record(&mut self, entry: T, bytes: u64) {
        let bytes = bytes.try_into().unwrap_or(u32::MAX);
        self.entries.push_back((entry, bytes));
        self.bytes += u64::from(bytes);
        self.position += 1;
    }

    /// Drops the entries that no replay will need again.
    pub fn forget_before(&mut self, position: u64) {
        for (_, bytes) in self.entries.drain(..(position - self.start) as usize) {
            self.bytes -= u64::from(bytes);
        }
        self.start = position;
    }

    /// Removes the entries that have yet to be replayed.
    pub fn take_rest(&mut self) -> Vec<T> {
        let rest = self
            .entries
            .split_off((self.position - self.start) as usize);
        self.bytes -= rest.iter().map(|it| u64::from(it.1)).sum::<u64>();
        rest.into_iter().map(|(entry, _)| entry).collect()
    }

    /// Whether there is an entry to replay.
    pub fn has_more(&self) -> bool {
        self.position < self.start + self.entries.len() as u64
    }

    /// What the entries count for together.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}
