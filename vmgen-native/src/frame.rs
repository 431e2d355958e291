//! The words that native code and its caller share. They never move, so code holds their addresses.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::layout::{Layout, Root};

/// Why native code has returned. Each reason comes with the address of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    /// The instruction has run, and what comes after it has not been compiled.
    Jump,
    /// The instruction has run, and has halted.
    Halt,
    /// The instruction has not run, because a check has failed.
    Bail,
    /// The instruction has not run, because the fuel might end before it is next checked.
    Fuel,
    /// The instruction begins a loop, and has not run, because a check that was moved out of the
    /// loop has failed. The loop might never have come to that check.
    EarlyCheck,
}

impl Reason {
    /// What native code adds to the fuel that is left, to make its result.
    pub(crate) fn encode(self, address: u32) -> i64 {
        ((self as i64) << u32::BITS | i64::from(address)) << FUEL_BITS
    }

    /// The reason, the address and the fuel in a result, unless that is [`OUT_OF_BOUNDS`].
    #[inline]
    pub(crate) fn decode(result: u64) -> Option<(Self, u32, u32)> {
        let reason = match result >> (FUEL_BITS + u32::BITS) {
            0 => Self::Jump,
            1 => Self::Halt,
            2 => Self::Bail,
            3 => Self::Fuel,
            4 => Self::EarlyCheck,
            _ => return None,
        };
        Some((
            reason,
            (result >> FUEL_BITS) as u32,
            result as u32 % (1 << FUEL_BITS),
        ))
    }
}

/// How many of a result's lowest bits hold the fuel.
pub(crate) const FUEL_BITS: u32 = MOST_FUEL.ilog2() + 1;

/// What native code returns instead of making an access that its fast path has failed to check.
pub(crate) const OUT_OF_BOUNDS: u64 = u64::MAX;

/// One of a [`Frame`]'s words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Word {
    /// After [`Reason::Jump`], the address that comes next.
    Target,
    CycleLimit,
    /// The parts of [`Watched`](crate::Watched).
    WatchedStart,
    WatchedLength,
    WatchedDistances,
    /// The parts of a variable's [`View`](crate::View).
    Address(Root),
    Length(Root),
    Capacity(Root),
}

/// A word that native code reads or writes through its address. One thread uses it at a time: it is
/// an atomic and no `Cell` only so that a machine is `Sync`.
#[derive(Default)]
#[repr(transparent)]
pub(crate) struct Shared(AtomicU64);

impl Shared {
    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, value: u64) {
        self.0.store(value, Relaxed);
    }
}

fn defaults<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}

pub(crate) struct Frame {
    words: Vec<Shared>,
    state_count: usize,
    links: Vec<Link>,
    /// If code is traced: the address of each instruction, by the fuel that was left before it.
    trace: Vec<Shared>,
}

/// The most instructions in one run.
pub(crate) const MOST_FUEL: u32 = 1 << 18;

/// A slot of the direct-mapped table through which one region jumps to another.
#[derive(Default)]
#[repr(C, align(32))]
pub(crate) struct Link {
    /// The result of [`link_key`], or 0.
    pub key: Shared,
    /// The address of the region's function.
    pub function: Shared,
    /// The number of the entry.
    pub entry: Shared,
}

/// The base-2 logarithm of the number of links.
pub(crate) const LINK_BITS: u32 = 13;

/// Tells the addresses of all banks apart, and is never 0.
#[inline]
pub(crate) fn link_key(bank: u32, address: u32) -> u64 {
    (u64::from(bank) + 1) << 32 | u64::from(address)
}

impl Frame {
    const FIXED_WORDS: usize = 5;
    const WORDS_PER_VIEW: usize = 3;

    pub fn new(layout: &Layout) -> Self {
        let views = layout.state.len() + layout.facts.len();
        Self {
            words: defaults(Self::FIXED_WORDS + Self::WORDS_PER_VIEW * views),
            state_count: layout.state.len(),
            links: defaults(1 << LINK_BITS),
            trace: Vec::new(),
        }
    }

    #[inline]
    pub fn word(&self, word: Word) -> &Shared {
        let view = |root| {
            let number = match root {
                Root::State(position) => position,
                Root::Fact(position) => self.state_count + position,
            };
            Self::FIXED_WORDS + Self::WORDS_PER_VIEW * number
        };
        &self.words[match word {
            Word::Target => 0,
            Word::WatchedStart => 1,
            Word::WatchedLength => 2,
            Word::WatchedDistances => 3,
            Word::CycleLimit => 4,
            Word::Address(root) => view(root),
            Word::Length(root) => view(root) + 1,
            Word::Capacity(root) => view(root) + 2,
        }]
    }

    pub fn words_address(&self) -> usize {
        self.words.as_ptr().expose_provenance()
    }

    /// The distance of a word from [`Self::words_address`].
    pub fn offset(&self, word: Word) -> i32 {
        (std::ptr::from_ref(self.word(word)).addr() - self.words_address()) as i32
    }

    /// The slot for an address. Folding in the higher bits spreads aligned addresses over all slots.
    #[inline]
    pub fn link(&self, address: u32) -> &Link {
        &self.links[(address ^ (address >> LINK_BITS)) as usize % (1 << LINK_BITS)]
    }

    pub fn allocate_trace(&mut self) {
        self.trace
            .resize_with(MOST_FUEL as usize + 1, Shared::default);
    }

    pub fn trace_address(&self) -> Option<usize> {
        (!self.trace.is_empty()).then(|| self.trace.as_ptr().expose_provenance())
    }

    /// The trace of a run that began with this much fuel.
    pub fn trace(&self, fuel: u32) -> impl Iterator<Item = u32> {
        self.trace
            .iter()
            .take(fuel as usize + 1)
            .rev()
            .map(|address| address.get() as u32)
    }

    pub fn links_address(&self) -> usize {
        self.links.as_ptr().expose_provenance()
    }
}
