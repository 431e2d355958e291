//! From an address to the bytes of code that lie there, for a machine whose code is in memory.
//!
//! What an engine makes of code belongs to the _bank_ that the code came from: one part of a memory,
//! as one window shows it. All windows that never move count as one bank. An engine runs the code of
//! one bank in each burst, so switching banks drops nothing.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use hashbrown::HashMap;
use vmgen_tables::Window;

#[cfg(feature = "native")]
use super::Code;
use super::{Control, Executor};

/// No instruction that crosses the end of a window may be longer.
const GATHERED_BYTES: usize = 64;

/// With more banks than this, all that has been decoded is dropped.
const MOST_BANKS: usize = 4096;

/// The number of a bank, or for a machine whose code is not in memory that of a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bank(pub u32);

/// The memories of a machine's state.
pub(crate) trait Memories {
    /// The bytes of the one with this position in the State table.
    fn memory(&self, position: usize) -> &[u8];
}

impl<E: Executor + ?Sized> Memories for E {
    fn memory(&self, position: usize) -> &[u8] {
        Executor::memory(self, position)
    }
}

#[derive(Debug, Default)]
pub(super) struct Mapping {
    windows: Vec<Mapped>,
    pub has_banks: bool,
    /// Whether the state that chooses the banks may have changed.
    pub is_stale: bool,
    /// By the position of a window and its base.
    banks: HashMap<(usize, u64), Bank>,
    running: Bank,
}

#[derive(Debug)]
struct Mapped {
    window: Window,
    /// The index in the memory of the byte at the window's first address.
    base: u64,
    /// It is only numbered once code runs in it.
    bank: Option<Bank>,
}

/// Where the byte for an address lies.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub window: Window,
    pub index: u64,
    /// How many addresses from there on show consecutive bytes.
    pub run: u64,
}

impl Mapping {
    pub fn new(windows: &[Window]) -> Self {
        let mapped = |window: &Window| Mapped {
            window: *window,
            base: 0,
            bank: (!window.is_banked).then_some(Bank::default()),
        };
        Self {
            windows: windows.iter().map(mapped).collect(),
            has_banks: windows.iter().any(|window| window.is_banked),
            ..Self::default()
        }
    }

    #[inline]
    fn position(&self, address: u32) -> Option<usize> {
        let holds = |it: &Mapped| (it.window.first..=it.window.last).contains(&address);
        self.windows.iter().position(holds)
    }

    #[inline]
    pub fn locate(&self, address: u32) -> Option<Site> {
        let Mapped { window, base, .. } = self.windows[self.position(address)?];
        let mut offset = u64::from(address - window.first);
        if offset >= window.period {
            offset %= window.period;
        }
        Some(Site {
            window,
            index: base.checked_add(offset)?,
            run: (window.period - offset).min(u64::from(window.last - address) + 1),
        })
    }

    /// The consecutive bytes that the addresses from this one on show.
    #[inline(always)]
    fn run_at<'m>(&self, address: u32, memories: &'m (impl Memories + ?Sized)) -> Option<&'m [u8]> {
        let site = self.locate(address)?;
        let memory = memories.memory(site.window.memory);
        let rest = memory.get(usize::try_from(site.index).ok()?..)?;
        Some(&rest[..site.run.min(rest.len() as u64) as usize])
    }
}

impl Control {
    /// Says which part of its memory a window shows.
    pub fn map_window(&mut self, position: u64, base: u64) {
        let mapped = &mut self.mapping.windows[position as usize];
        if mapped.base != base && mapped.window.is_banked {
            mapped.bank = None;
        }
        mapped.base = base;
    }

    /// Notes that a window may have moved, and so ends the burst after this instruction.
    pub fn remap(&mut self) {
        self.mapping.is_stale |= self.mapping.has_banks;
        self.needs_attention = true;
    }

    /// The bank or the program that is running.
    #[inline]
    pub(crate) fn bank(&self) -> Bank {
        Bank(self.mapping.running.0 | self.code().0)
    }

    /// The program that a bank is a part of.
    #[cfg(feature = "native")]
    pub(crate) fn code_of(&self, bank: Bank) -> Code {
        self.known(Code(bank.0))
    }

    /// Whether an address lies in the running bank.
    #[inline]
    pub(crate) fn is_in_bank(&self, address: u32) -> bool {
        let mapping = &self.mapping;
        let bank = |position: usize| mapping.windows[position].bank;
        !mapping.has_banks || mapping.position(address).and_then(bank) == Some(mapping.running)
    }

    /// Makes the bank of [`Self::here`] the running one.
    pub(super) fn enter_bank(&mut self) {
        let Some(position) = self.mapping.position(self.here) else {
            return;
        };
        if self.mapping.banks.len() >= MOST_BANKS {
            self.mapping.banks.clear();
            let windows = self.mapping.windows.iter_mut();
            windows.for_each(|it| it.bank = it.bank.filter(|_| !it.window.is_banked));
            self.forget_all_code();
        }
        let Mapping { windows, banks, .. } = &mut self.mapping;
        let (mapped, unused) = (&mut windows[position], Bank(banks.len() as u32 + 1));
        let numbered = || *banks.entry((position, mapped.base)).or_insert(unused);
        let bank = mapped.bank.unwrap_or_else(numbered);
        mapped.bank = Some(bank);
        self.mapping.running = bank;
    }

    /// The address that lies some bytes after another. On a bus, it wraps round.
    #[inline]
    pub(crate) fn address_after(&self, address: u32, bytes: usize) -> u32 {
        let mask = self
            .hardware
            .bus_size
            .map_or(u32::MAX, |it| (it - 1) as u32);
        address.wrapping_add(bytes as u32) & mask
    }

    /// The bytes from an address on: enough for any instruction, unless the memory ends first.
    #[inline(always)]
    pub(crate) fn fetch<'m>(
        &self,
        address: u32,
        memories: &'m (impl Memories + ?Sized),
    ) -> Cow<'m, [u8]> {
        let run = self.mapping.run_at(address, memories).unwrap_or_default();
        if run.len() >= GATHERED_BYTES || self.hardware.bus_size.is_none() {
            return run.into();
        }
        self.gather(address, memories).into()
    }

    #[cold]
    fn gather(&self, address: u32, memories: &(impl Memories + ?Sized)) -> Vec<u8> {
        let run = |offset| {
            self.mapping
                .run_at(self.address_after(address, offset), memories)
        };
        (0..GATHERED_BYTES)
            .map_while(|offset| run(offset)?.first().copied())
            .collect()
    }
}
