//! Detecting self-modifying code, for a machine that fetches instructions from its own memory.
//!
//! Variables often lie between instructions, so each byte is watched by itself.

use alloc::vec::Vec;
use core::iter;
use core::ops::Range;

use super::Control;

/// The size of the largest store.
const STORE_BYTES: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Watch {
    /// The address that the first entry of `distances` is for.
    start: usize,
    /// For each address, the size of the smallest store there that reaches a watched byte, or
    /// `u8::MAX`.
    distances: Vec<u8>,
    rewritten: Option<Range<usize>>,
}

impl Control {
    /// Watches these bytes too.
    pub(crate) fn watch(&mut self, code: Range<usize>) {
        let watch = &mut self.watch;
        let first = code.start.saturating_sub(STORE_BYTES - 1);
        if watch.distances.is_empty() {
            watch.start = first;
        } else if first < watch.start {
            // Growing by at least its length keeps the cost of all this moving linear.
            let start = first.min(watch.start.saturating_sub(watch.distances.len()));
            watch
                .distances
                .splice(..0, iter::repeat_n(u8::MAX, watch.start - start));
            watch.start = start;
        }
        let length = watch.distances.len().max(code.end - watch.start);
        watch.distances.resize(length, u8::MAX);
        for address in first..code.end {
            let distance = &mut watch.distances[address - watch.start];
            *distance = (*distance).min(code.start.saturating_sub(address) as u8 + 1);
        }
    }

    /// Watches nothing. No engine may keep what it has decoded.
    pub(crate) fn stop_watching(&mut self) {
        self.watch = Watch::default();
    }

    /// Whether a store of up to eight bytes changes a byte that is watched.
    #[inline]
    pub fn is_decoded(&self, at: u64, count: u64) -> bool {
        let distance = self
            .watch
            .distances
            .get((at as usize).wrapping_sub(self.watch.start));
        distance.is_some_and(|distance| u64::from(*distance) <= count)
    }

    /// Notes such a store, and so ends the burst after this instruction.
    pub fn rewrite(&mut self, at: u64, count: u64) {
        self.note_rewrite(at as usize..(at + count) as usize);
        self.needs_attention = true;
    }

    /// Notes that bytes may have changed.
    pub(crate) fn note_rewrite(&mut self, bytes: Range<usize>) {
        let known = self.watch.rewritten.take().unwrap_or(bytes.clone());
        self.watch.rewritten = Some(known.start.min(bytes.start)..known.end.max(bytes.end));
    }

    /// A range that holds all the bytes that have been noted since the last call.
    pub(crate) fn take_rewritten(&mut self) -> Option<Range<usize>> {
        self.watch.rewritten.take()
    }
}
