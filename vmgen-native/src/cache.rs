//! A machine's compiled regions.
//!
//! # Invariants
//!
//! 1. Each entry and each link names a function of a region in this cache.
//! 2. Before any region runs, the frame has a fresh view of each variable that any region uses,
//!    and each memory and the table of watched bytes have the lengths that the regions assume.

use std::sync::Arc;

use cranelift_codegen::Context;
use rustc_hash::FxHashMap;

use crate::backend::{self, Backend, Executable, Unavailable};
use crate::frame::{Frame, MOST_FUEL, Reason, Word, link_key};
use crate::graph::Graph;
use crate::layout::{Guest, Layout, Root};
use crate::prune::prune;
use crate::region::{Region, Stores};
use crate::source::Source;
use crate::translate::{Needs, Surroundings, Use, translate};

/// A region's code takes whole pages.
const PAGE_BYTES: usize = 4096;

/// The native code of one machine.
pub struct CodeCache {
    backend: &'static Backend,
    layout: Layout,
    frame: Frame,
    regions: Vec<Compiled>,
    /// By [`link_key`], the address of a function and the number of its entry.
    entries: FxHashMap<u64, (usize, u32)>,
    uses: Vec<(Root, Use)>,
    /// The largest [`Stores::Covered`] of any region.
    covered: u64,
    bytes: usize,
    /// The fuel that the last run began with.
    last_fuel: u32,
    /// This keeps Cranelift's allocations from one region to the next.
    context: Context,
}

struct Compiled {
    code: Executable,
    bytes: usize,
    keys: Vec<u64>,
    source: Source,
    /// The tables whose addresses are in the code.
    _tables: Vec<Arc<[u8]>>,
}

/// How a region is compiled.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most bytes of machine code that the cache may hold.
    pub byte_limit: usize,
    /// Whether to run Cranelift's verifier.
    pub verifies: bool,
    /// Whether to give a listing of the IR and the machine code.
    pub lists: bool,
    /// Whether the code notes each instruction that it runs, for [`CodeCache::trace`].
    pub traces: bool,
}

/// Why a region has not been compiled.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// Its code alone is over the limit.
    TooLarge,
    /// Cranelift or the system has failed.
    Failed(String),
}

/// The bytes of code that a store must not change without the interpreter.
#[derive(Clone, Copy, Debug)]
pub struct Watched<'a> {
    /// The address that the first distance is for.
    pub start: usize,
    /// For each address, the size of the smallest store there that reaches such a byte.
    pub distances: &'a [u8],
}

/// Where native code is to run, and for how long.
#[derive(Clone, Copy, Debug)]
pub struct Start<'a> {
    /// As in a [`Region`].
    pub bank: u32,
    /// As in a [`Region`].
    pub program: u32,
    /// The address of the first instruction.
    pub address: u32,
    /// The most instructions that may run.
    pub fuel: u32,
    /// The cycle from which on none may begin.
    pub cycle_limit: u64,
    /// The code that it must not change.
    pub watched: Watched<'a>,
}

/// Where native code has returned.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// How many instructions have run.
    pub executed: u64,
    /// Why no more have.
    pub reason: Reason,
    /// The instruction that the reason is about.
    pub address: u32,
    /// After [`Reason::Jump`], the address that comes next. It may be invalid.
    pub target: u32,
}

impl CodeCache {
    /// A cache with no code yet.
    pub fn new(layout: Layout) -> Result<Self, Unavailable> {
        Ok(Self {
            backend: Backend::get()?,
            frame: Frame::new(&layout),
            layout,
            regions: Vec::new(),
            entries: FxHashMap::default(),
            uses: Vec::new(),
            covered: 0,
            bytes: 0,
            last_fuel: 0,
            context: Context::new(),
        })
    }

    /// Whether it has no code.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.regions.is_empty()
    }

    /// Compiles a region, and gives the listing that the options ask for. If the code does not fit
    /// beside the other regions, they are all dropped.
    ///
    /// # Panics
    ///
    /// If the region is empty, or has an instruction that [`Layout::supports`] refuses.
    pub fn compile(
        &mut self,
        region: &Region,
        guest: &mut dyn Guest,
        options: Options,
    ) -> Result<Option<String>, Refusal> {
        if options.traces {
            self.frame.allocate_trace();
        }
        let graph = Graph::new(region);
        let needs = self.translate(region, &graph, guest);
        if options.verifies
            && let Err(errors) = self.context.verify(self.backend.isa())
        {
            return Err(Refusal::Failed(format!("{errors}\n{}", self.context.func)));
        }
        let output = backend::compile(self.backend.isa(), &mut self.context, options.lists);
        let output = output.map_err(Refusal::Failed)?;
        let bytes = output.code_buffer().len().next_multiple_of(PAGE_BYTES);
        if bytes > options.byte_limit {
            return Err(Refusal::TooLarge);
        }
        let code = Executable::new(output.code_buffer());
        let code = code.map_err(|cause| Refusal::Failed(cause.to_string()))?;

        if self.bytes + bytes > options.byte_limit {
            self.clear();
        }
        if let Stores::Covered(end) = region.stores {
            self.covered = self.covered.max(end);
        }
        for usage in needs.uses {
            if !self.uses.contains(&usage) {
                self.uses.push(usage);
            }
        }
        let addresses = graph
            .entries()
            .map(|entry| graph.vertices[entry].node.address);
        self.add(Compiled {
            code,
            bytes,
            keys: addresses
                .map(|address| link_key(region.bank, address))
                .collect(),
            source: Source::of(region),
            _tables: needs.tables,
        });
        Ok(output
            .vcode
            .map(|assembly| format!("{}\n{assembly}", self.context.func)))
    }

    /// Leaves the IR in the context.
    fn translate(&mut self, region: &Region, graph: &Graph<'_>, guest: &mut dyn Guest) -> Needs {
        let memory_lengths = &self.memory_lengths(guest);
        let is_empty = |position| guest.view(Root::Fact(position), region.program).length == 0;
        let empty_facts: Vec<bool> = (0..self.layout.facts.len()).map(is_empty).collect();
        let surroundings = Surroundings {
            layout: &self.layout,
            frame: &self.frame,
            memory_lengths,
            empty_facts: &empty_facts,
            host_call_conv: self.backend.isa().default_call_conv(),
        };
        self.context.clear();
        let needs = translate(region, graph, surroundings, &mut self.context.func);
        prune(&mut self.context.func);
        needs
    }

    fn memory_lengths(&self, guest: &mut dyn Guest) -> Vec<Option<u64>> {
        let variables = self.layout.state.iter().enumerate();
        let lengths = variables.map(|(position, variable)| {
            let length = || guest.view(Root::State(position), 0).length;
            variable.is_memory.then(length)
        });
        lengths.collect()
    }

    fn add(&mut self, region: Compiled) {
        for (key, entry) in region.keys.iter().zip(0..) {
            self.entries.insert(*key, (region.code.address(), entry));
            self.link(*key);
        }
        self.bytes += region.bytes;
        self.regions.push(region);
    }

    /// Puts an entry in the table of links, and tells whether there is such an entry.
    fn link(&self, key: u64) -> bool {
        let Some(&(function, entry)) = self.entries.get(&key) else {
            return false;
        };
        let link = self.frame.link(key as u32);
        link.key.set(key);
        link.function.set(function as u64);
        link.entry.set(entry.into());
        true
    }

    /// Whether a region has an entry at an address of a bank.
    pub fn has_entry(&self, bank: u32, address: u32) -> bool {
        self.entries.contains_key(&link_key(bank, address))
    }

    /// Drops all code.
    pub fn clear(&mut self) {
        while !self.regions.is_empty() {
            self.remove(self.regions.len() - 1);
        }
        self.uses.clear();
        self.covered = 0;
    }

    /// Drops each region that has an entry at an address of a bank.
    pub fn forget_entry(&mut self, bank: u32, address: u32) {
        for position in (0..self.regions.len()).rev() {
            if self.regions[position]
                .keys
                .contains(&link_key(bank, address))
            {
                self.remove(position);
            }
        }
    }

    fn remove(&mut self, position: usize) {
        let region = self.regions.swap_remove(position);
        let address = region.code.address();
        for key in &region.keys {
            // A later region may have taken the entry over.
            if self
                .entries
                .get(key)
                .is_some_and(|entry| entry.0 == address)
            {
                self.entries.remove(key);
            }
            self.frame.link(*key as u32).key.set(0);
        }
        self.bytes -= region.bytes;
    }

    /// Drops each region that was compiled from this byte, and tells whether there was one.
    pub fn forget_byte(&mut self, bank: u32, address: u32) -> bool {
        let count = self.regions.len();
        for position in (0..count).rev() {
            if self.regions[position].source.has_byte(bank, address) {
                self.remove(position);
            }
        }
        self.regions.len() < count
    }

    /// The address of each instruction of the last run, if its code was compiled to trace them.
    pub fn trace(&self, stop: Stop) -> impl Iterator<Item = u32> {
        self.frame
            .trace(self.last_fuel)
            .take(stop.executed as usize)
    }

    /// Runs instructions, if a region has an entry at the first.
    ///
    /// # Safety
    ///
    /// The cache's layout must describe the guest's memory, as its methods now give it.
    #[inline(always)]
    pub unsafe fn run(&mut self, start: Start<'_>, guest: &mut impl Guest) -> Option<Stop> {
        let Start { address, fuel, .. } = start;
        let key = link_key(start.bank, address);
        if self.frame.link(address).key.get() != key && !self.link(key) {
            return None;
        }
        if !self.lend(guest, start) {
            self.clear();
            return None;
        }
        let fuel = fuel.min(MOST_FUEL);
        self.last_fuel = fuel;
        let link = self.frame.link(address);
        let (function, entry) = (link.function.get() as usize, link.entry.get() as u32);
        // SAFETY: The module's invariants hold, and the caller answers for the layout. The guest is
        // borrowed until the code returns, so nothing else changes what the views describe.
        let result = unsafe {
            self.backend
                .call(function, guest.base(), fuel.into(), entry)
        };
        for (root, usage) in &self.uses {
            if let (Root::State(position), Use::Resized) = (root, usage) {
                let length = self.frame.word(Word::Length(*root)).get();
                // SAFETY: Native code only lengthens a list by writing a whole item in its room.
                unsafe { guest.set_length(*position, length) };
            }
        }
        let (reason, address, left) =
            Reason::decode(result).expect("a fast path checks each access");
        Some(Stop {
            executed: (fuel - left).into(),
            reason,
            address,
            target: self.frame.word(Word::Target).get() as u32,
        })
    }

    /// Fills the frame, and tells whether each memory has the length that the code assumes.
    #[inline(always)]
    fn lend(&self, guest: &mut impl Guest, start: Start<'_>) -> bool {
        let Start {
            program, watched, ..
        } = start;
        let is_covered = watched.start == 0 && watched.distances.len() as u64 >= self.covered;
        if self.covered > 0 && !is_covered {
            return false;
        }
        let set = |word, value: u64| self.frame.word(word).set(value);
        // The translator takes every word to be this small. A lower limit only makes it bail.
        set(Word::CycleLimit, start.cycle_limit.min(1 << 60));
        // A lookup outside the table reads its first byte, and then ignores it.
        let first_distance = watched
            .distances
            .first()
            .map(|_| watched.distances.as_ptr());
        let distances = first_distance.unwrap_or(&u8::MAX);
        set(Word::WatchedStart, watched.start as u64);
        set(Word::WatchedLength, watched.distances.len() as u64);
        set(Word::WatchedDistances, distances.expose_provenance() as u64);
        self.uses.iter().all(|&(root, usage)| {
            if usage == Use::Resized {
                return true;
            }
            let view = guest.view(root, program);
            set(Word::Address(root), view.address.expose_provenance() as u64);
            set(Word::Length(root), view.length);
            set(Word::Capacity(root), view.capacity);
            !matches!(usage, Use::Memory(length) if length != view.length)
        })
    }
}
