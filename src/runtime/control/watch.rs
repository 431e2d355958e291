//! Noticing changes to code that has been decoded, for a machine whose code is in memory.
//!
//! Variables often lie between instructions, so each byte is watched by itself. A byte is known by
//! its _position_: its index in its memory, plus that memory's origin. Once it has changed, it is
//! no longer watched, and each engine hears of it by its bank and its address.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter;
#[cfg(feature = "native")]
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hashbrown::HashMap;

use super::{Bank, Control, Memories};

/// The size of the largest store.
const STORE_BYTES: usize = 8;

const PAGE_BYTES: usize = 128;

/// A reader that has more changes than this to hear of drops all its code instead.
const MOST_CHANGES: usize = 4096;

#[derive(Debug, Default)]
pub(super) struct Watch {
    /// The position that the first entry of `distances` is for.
    start: usize,
    /// For each position, the size of the smallest store there that reaches a watched byte, or
    /// `u8::MAX`.
    distances: Vec<u8>,
    /// The position just above all that have been watched.
    end: usize,
    /// The complement of the lowest position that a store has been noted for. Only one thread uses
    /// it: it is an atomic and no `Cell` so that a machine is `Sync`.
    #[cfg(feature = "native")]
    lowest_store: AtomicU64,
    pages: Vec<Page>,
    /// By a position divided by the size of a page, the pages that lie there.
    pages_at: HashMap<usize, Vec<usize>>,
    /// For each [`Reader`].
    changes: [Option<Changes>; 2],
}

/// A part of a memory, as one bank shows it at one place. A mirror has pages of its own.
#[derive(Debug)]
struct Page {
    home: Home,
    /// What each watched byte was when it was decoded.
    bytes: Box<[u8; PAGE_BYTES]>,
    /// All ones for each watched byte, and zero for the others.
    mask: Box<[u8; PAGE_BYTES]>,
}

/// Where the first byte of a page lies.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Home {
    bank: Bank,
    address: u32,
    memory: usize,
    index: usize,
    position: usize,
}

/// Something that keeps what it has made of the code, and so must hear of each change.
#[derive(Clone, Copy)]
pub(crate) enum Reader {
    Interpreter,
    #[cfg(feature = "native")]
    Compiler,
}

/// The code that a reader must drop.
#[derive(Debug)]
pub(crate) enum Changes {
    /// Each instruction that has one of these bytes.
    Bytes(Vec<(Bank, u32)>),
    All,
}

impl Watch {
    fn cover(&mut self, first: usize, end: usize) {
        if self.distances.is_empty() {
            self.start = first;
        } else if first < self.start {
            // Growing by at least its length keeps the cost of all this moving linear.
            let start = first.min(self.start.saturating_sub(self.distances.len()));
            (self.distances).splice(..0, iter::repeat_n(u8::MAX, self.start - start));
            self.start = start;
        }
        let length = self.distances.len().max(end - self.start);
        self.distances.resize(length, u8::MAX);
    }

    /// Works out the distances that depend on whether one byte is watched.
    fn mark(&mut self, position: usize, is_watched: bool) {
        let first = position.saturating_sub(STORE_BYTES - 1);
        self.cover(first, position + 1);
        self.end = self.end.max(position + 1);
        let (below, above) = self.distances.split_at_mut(position + 1 - self.start);
        let further = |distance: u8| match usize::from(distance) {
            ..STORE_BYTES => distance + 1,
            _ => u8::MAX,
        };
        let mut distance = match is_watched {
            true => 1,
            false => further(above.first().copied().unwrap_or(u8::MAX)),
        };
        for (count, entry) in below[first - self.start..].iter_mut().rev().enumerate() {
            if count > 0 && *entry == 1 {
                break;
            }
            *entry = distance;
            distance = further(distance);
        }
    }

    fn page(&mut self, home: Home) -> &mut Page {
        let nearby = self.pages_at.entry(home.position / PAGE_BYTES).or_default();
        let known = nearby.iter().find(|it| self.pages[**it].home == home);
        let number = known.copied().unwrap_or_else(|| {
            nearby.push(self.pages.len());
            self.pages.push(Page {
                home,
                bytes: Box::new([0; PAGE_BYTES]),
                mask: Box::new([0; PAGE_BYTES]),
            });
            self.pages.len() - 1
        });
        &mut self.pages[number]
    }

    /// Reports the byte at a position as changed, wherever it is watched.
    fn release(&mut self, position: usize) {
        let offset = position % PAGE_BYTES;
        let mut was_watched = false;
        for number in self
            .pages_at
            .get(&(position / PAGE_BYTES))
            .into_iter()
            .flatten()
        {
            let Page { home, mask, .. } = &mut self.pages[*number];
            if core::mem::take(&mut mask[offset]) == 0 {
                continue;
            }
            was_watched = true;
            for changes in &mut self.changes {
                match changes.get_or_insert(Changes::Bytes(Vec::new())) {
                    Changes::Bytes(bytes) if bytes.len() < MOST_CHANGES => {
                        bytes.push((home.bank, home.address.wrapping_add(offset as u32)));
                    }
                    changes => *changes = Changes::All,
                }
            }
        }
        if was_watched {
            self.mark(position, false);
        }
    }
}

impl Page {
    /// This has no early exit, so that it can compare many bytes at once.
    fn is_intact(&self, memory: &[u8]) -> bool {
        let now = memory
            .get(self.home.index..)
            .and_then(<[u8]>::first_chunk::<PAGE_BYTES>);
        let differences = |now: &[u8; PAGE_BYTES]| {
            (0..PAGE_BYTES).fold(0, |all, at| {
                all | (now[at] ^ self.bytes[at]) & self.mask[at]
            })
        };
        now.map(differences) == Some(0)
    }

    fn has_changed(&self, offset: usize, memory: &[u8]) -> bool {
        self.mask[offset] != 0 && memory.get(self.home.index + offset) != Some(&self.bytes[offset])
    }
}

impl Control {
    /// Watches the instruction from [`Self::here`] up to [`Self::next`], and tells whether it may be
    /// kept. One that reaches into another bank or to the end of the addresses may not.
    pub(crate) fn watch_instruction(&mut self, memories: &impl Memories) -> bool {
        let addresses = self.here..self.next;
        if addresses.is_empty() || !addresses.clone().all(|address| self.is_in_bank(address)) {
            return false;
        }
        let bytes = self.fetch(self.here, memories);
        for (address, byte) in addresses.zip(bytes.iter()) {
            let site = self.mapping.locate(address).expect("it has been fetched");
            let position = (site.window.origin + site.index) as usize;
            let offset = position % PAGE_BYTES;
            let page = self.watch.page(Home {
                bank: self.bank(),
                address: address.wrapping_sub(offset as u32),
                memory: site.window.memory,
                index: site.index as usize - offset,
                position: position - offset,
            });
            page.bytes[offset] = *byte;
            if core::mem::replace(&mut page.mask[offset], u8::MAX) == 0 {
                self.watch.mark(position, true);
            }
        }
        true
    }

    /// Whether a store of up to eight bytes changes a byte that is watched.
    #[inline]
    pub fn is_decoded(&self, at: u64, count: u64) -> bool {
        let entry = (at as usize).wrapping_sub(self.watch.start);
        let distance = self.watch.distances.get(entry);
        distance.is_some_and(|distance| u64::from(*distance) <= count)
    }

    /// The same, for a store that the native engine should know of. It records a run one whole
    /// body at a time, so the fast engine's handlers need not pay for this.
    #[inline]
    pub fn note_store(&self, at: u64, count: u64) -> bool {
        #[cfg(feature = "native")]
        if at < !self.watch.lowest_store.load(Relaxed) {
            self.watch.lowest_store.store(!at, Relaxed);
        }
        self.is_decoded(at, count)
    }

    /// Reports such a store, and so ends the burst after this instruction.
    pub fn rewrite(&mut self, at: u64, count: u64) {
        (at..at + count).for_each(|position| self.watch.release(position as usize));
        self.needs_attention = true;
    }

    /// Reports each watched byte that something other than an instruction has changed.
    pub(crate) fn find_changes(&mut self, memories: &(impl Memories + ?Sized)) {
        for number in 0..self.watch.pages.len() {
            let home = self.watch.pages[number].home;
            let memory = memories.memory(home.memory);
            if self.watch.pages[number].is_intact(memory) {
                continue;
            }
            for offset in 0..PAGE_BYTES {
                if self.watch.pages[number].has_changed(offset, memory) {
                    self.watch.release(home.position + offset);
                }
            }
        }
    }

    /// Reports all code as changed.
    pub(super) fn forget_all_code(&mut self) {
        self.watch = Watch::default();
        self.watch.changes.fill_with(|| Some(Changes::All));
    }

    /// What has changed since the reader last asked, if anything has.
    #[inline]
    pub(crate) fn take_changes(&mut self, reader: Reader) -> Option<Changes> {
        let changes = &mut self.watch.changes[reader as usize];
        changes.is_some().then(|| changes.take())?
    }
}

#[cfg(feature = "native")]
impl Control {
    /// The first position that [`Self::is_decoded`] looks up, and its table.
    #[inline]
    pub(crate) fn watched(&self) -> (usize, &[u8]) {
        (self.watch.start, &self.watch.distances)
    }

    /// Gives that table an entry for each position below this one.
    pub(crate) fn cover_stores(&mut self, end: usize) {
        self.watch.cover(0, end);
    }

    /// The positions from just above all watched bytes to the lowest store so far. There are none
    /// if the guest keeps data below or among its code.
    #[inline]
    pub(crate) fn gap_above_code(&self) -> core::ops::RangeInclusive<u64> {
        self.watch.end as u64..=!self.watch.lowest_store.load(Relaxed)
    }
}
