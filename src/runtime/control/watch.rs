//! Detecting self-modifying code, for a machine that fetches instructions from its own memory.
//!
//! Variables often lie between instructions, so each byte is watched by itself.

use alloc::vec::Vec;
use core::iter;
use core::ops::Range;
#[cfg(feature = "native")]
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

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
    /// The complement of the lowest address that a store has been checked for. Only one thread uses
    /// it: it is an atomic and no `Cell` so that a machine is `Sync`.
    #[cfg(feature = "native")]
    lowest_store: AtomicU64,
    /// For each [`Reader`].
    rewritten: [Option<Range<usize>>; 2],
}

/// Something that keeps what it has made of the code, and so must hear of each change.
#[derive(Clone, Copy)]
pub(crate) enum Reader {
    Interpreter,
    Compiler,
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

    /// Watches nothing. An engine may only keep what it has decoded if it watches that again.
    pub(crate) fn stop_watching(&mut self) {
        self.watch.distances = Vec::new();
    }

    /// The first address that [`Self::is_decoded`] looks up, and its table.
    #[inline]
    pub(crate) fn watched(&self) -> (usize, &[u8]) {
        (self.watch.start, &self.watch.distances)
    }

    /// The addresses from just above all watched bytes to the lowest store so far. There are none
    /// if the guest keeps data below or among its code.
    #[cfg(feature = "native")]
    #[inline]
    pub(crate) fn gap_above_code(&self) -> core::ops::RangeInclusive<u64> {
        let end = self.watch.start + self.watch.distances.len();
        end as u64..=!self.watch.lowest_store.load(Relaxed)
    }

    /// Whether a store of up to eight bytes changes a byte that is watched.
    #[inline]
    pub fn is_decoded(&self, at: u64, count: u64) -> bool {
        #[cfg(feature = "native")]
        if at < !self.watch.lowest_store.load(Relaxed) {
            self.watch.lowest_store.store(!at, Relaxed);
        }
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
        for rewritten in &mut self.watch.rewritten {
            let known = rewritten.take().unwrap_or(bytes.clone());
            *rewritten = Some(known.start.min(bytes.start)..known.end.max(bytes.end));
        }
    }

    /// A range that holds all the bytes that have been noted since the reader last asked.
    #[inline]
    pub(crate) fn take_rewritten(&mut self, reader: Reader) -> Option<Range<usize>> {
        self.watch.rewritten[reader as usize].take()
    }
}
