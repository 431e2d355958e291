//! A machine's native code, and the guesses about the guest that it rests on.

use std::format;
use std::panic::AssertUnwindSafe;
use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_native::{CodeCache, Options, Reason, Refusal, Region, Start, Stop, Stores, Watched};

use super::baseline::Baseline;
use super::regions::describe;
use crate::runtime::control::headroom::host_can_spare;
use crate::runtime::control::{Bank, Control, Promptness};

/// How often a check that was moved out of a loop may fail. A few failures are normal, as when a
/// list is about to grow.
const MOST_EARLY_FAILURES: u32 = 1000;

/// What a compilation may need of the host. Running out of either would end the process.
const STACK_BYTES: usize = 1 << 20;
const HEAP_BYTES: u64 = 64 << 20;

/// The most positions for which the table of watched bytes is filled in ahead.
const LARGEST_COVERED: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct NativeCode {
    /// There is none until something is compiled. A panic drops it, and so cannot leave it broken.
    cache: Option<AssertUnwindSafe<CodeCache>>,
    /// The [`Region::stores`] of all that has been compiled.
    stores: Stores,
    /// By bank and address, how often a check that was moved out of a loop has failed.
    early_failures: HashMap<(u32, u32), u32>,
}

impl NativeCode {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.cache.as_ref().is_none_or(|cache| cache.is_empty())
    }

    /// Whether a region can be entered at [`Control::here`].
    pub fn has_entry(&self, control: &Control) -> bool {
        let has_entry = |cache: &CodeCache| cache.has_entry(control.bank().0, control.here);
        self.cache.as_deref().is_some_and(has_entry)
    }

    pub fn clear(&mut self) {
        if let Some(cache) = &mut self.cache {
            cache.clear();
        }
    }

    /// Drops all code, if its guess about stores has proved wrong.
    #[inline]
    pub fn check_guesses(&mut self, control: &Control) {
        if let Stores::Above(floor) = self.stores
            && !control.gap_above_code().contains(&floor)
        {
            self.stores = Stores::Anywhere;
            self.clear();
        }
    }

    /// Drops each region that has one of these bytes, and tells whether there was one.
    pub fn forget(&mut self, bytes: &[(Bank, u32)]) -> bool {
        let forget = |cache: &mut CodeCache| {
            let each = bytes
                .iter()
                .map(|(bank, address)| cache.forget_byte(bank.0, *address));
            each.fold(false, |any, one| any | one)
        };
        self.cache.as_deref_mut().is_some_and(forget)
    }

    /// Adds a region, and tells whether that has succeeded.
    pub fn compile(
        &mut self,
        mut region: Region,
        baseline: &mut impl Baseline,
        control: &mut Control,
    ) -> bool {
        if !host_can_spare(HEAP_BYTES) {
            return false;
        }
        self.check_guesses(control);
        self.add_guesses(&mut region, baseline, control);
        if self.cache.is_none() {
            self.cache = CodeCache::new(baseline.layout()).ok().map(AssertUnwindSafe);
        }
        let Some(cache) = &mut self.cache else {
            return false;
        };
        let options = Options {
            byte_limit: control
                .compilation
                .code_limit
                .try_into()
                .unwrap_or(usize::MAX),
            verifies: control.testing.native != Promptness::Usual,
            lists: control.compilation.listings.is_some(),
            traces: control.compilation.statistics.is_some(),
        };
        let compile = || cache.compile(&region, baseline, options);
        let listing = match stacker::maybe_grow(STACK_BYTES, 2 * STACK_BYTES, compile) {
            Ok(listing) => listing.map(|it| format!("{}\n{it}", describe(&region, control))),
            Err(Refusal::Failed(cause)) if options.verifies => panic!("{cause}"),
            Err(_) => return false,
        };
        if let Some(listings) = &mut control.compilation.listings {
            listings.extend(listing);
        }
        if let Some(statistics) = &mut control.compilation.statistics {
            statistics.regions += 1;
            statistics.compiled_instructions += region.nodes.len() as u64;
        }
        true
    }

    fn add_guesses(
        &mut self,
        region: &mut Region,
        baseline: &impl Baseline,
        control: &mut Control,
    ) {
        if self.is_empty() && control.code_map().is_in_memory() {
            self.stores = guess_stores(baseline, control);
        }
        region.stores = self.stores;
        for node in &mut region.nodes {
            let failures = self.early_failures.get(&(region.bank, node.address));
            node.is_cautious = failures.is_some_and(|failures| *failures >= MOST_EARLY_FAILURES);
        }
    }

    /// Runs at most `budget` instructions from [`Control::here`], if a region has an entry there.
    /// The baseline must be the one that the code was compiled for.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn run(
        &mut self,
        baseline: &mut impl Baseline,
        control: &Control,
        budget: u64,
    ) -> Option<Stop> {
        let cache = self.cache.as_mut()?;
        let (start, distances) = control.watched();
        let (bank, program) = (control.bank().0, control.code().0);
        let surroundings = Start {
            bank,
            program,
            address: control.here,
            fuel: budget.try_into().unwrap_or(u32::MAX),
            cycle_limit: control.cycle_limit(),
            watched: Watched { start, distances },
        };
        // SAFETY: Each baseline owns its native engine and passes only itself to it. So the cache
        // has this baseline's layout, which the trait promises to be true.
        let stop = unsafe { cache.run(surroundings, baseline) }?;
        if stop.reason == Reason::EarlyCheck {
            self.count_early_failure(bank, stop.address);
        }
        Some(stop)
    }

    /// A loop whose moved checks keep failing is compiled again, with its checks in place.
    #[cold]
    fn count_early_failure(&mut self, bank: u32, address: u32) {
        let failures = self.early_failures.entry((bank, address)).or_default();
        *failures = failures.saturating_add(1);
        if let Some(cache) = &mut self.cache
            && *failures >= MOST_EARLY_FAILURES
        {
            cache.forget_entry(bank, address);
        }
    }

    /// The address of each instruction of the last run, where statistics are kept.
    pub fn trace(&self, stop: Stop) -> Vec<u32> {
        self.cache
            .iter()
            .flat_map(|cache| cache.trace(stop))
            .collect()
    }
}

/// The cheapest way to tell stores into code from others that has been right so far.
fn guess_stores(baseline: &impl Baseline, control: &mut Control) -> Stores {
    // Code that has yet to run is likely to lie in the program's image.
    let gap = control.gap_above_code();
    let floor = control.program_end().max(*gap.start()).min(*gap.end());
    if gap.contains(&floor) && control.hardware.bus_size.is_none() {
        return Stores::Above(floor);
    }
    let windows = control.hardware.windows.iter();
    let ends = windows.map(|it| it.origin + baseline.memory(it.memory).len() as u64);
    let covered = ends.max().unwrap_or(0).min(LARGEST_COVERED);
    control.cover_stores(covered as usize);
    Stores::Covered(covered)
}
