//! A machine's native code, and the guesses about the guest that it rests on.

use std::format;
use std::panic::AssertUnwindSafe;
use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_native::{CodeCache, Options, Reason, Refusal, Region, Stop, Watched};

use super::baseline::Baseline;
use super::regions::describe;
use crate::runtime::control::headroom::host_can_spare;
use crate::runtime::control::{Control, Promptness, Reader};

/// How often a check that was moved out of a loop may fail. A few failures are normal, as when a
/// list is about to grow.
const MOST_EARLY_FAILURES: u32 = 1000;

/// What a compilation may need of the host. Running out of either would end the process.
const STACK_BYTES: usize = 1 << 20;
const HEAP_BYTES: u64 = 64 << 20;

#[derive(Default)]
pub(super) struct NativeCode {
    /// There is none until something is compiled. A panic drops it, and so cannot leave it broken.
    cache: Option<AssertUnwindSafe<CodeCache>>,
    /// The [`Region::store_floor`] of all that has been compiled.
    store_floor: Option<u64>,
    /// By program and address, how often a check that was moved out of a loop has failed.
    early_failures: HashMap<(u32, u32), u32>,
}

impl NativeCode {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.cache.as_ref().is_none_or(|cache| cache.is_empty())
    }

    /// Watches the bytes that it was compiled from, after [`Control::stop_watching`].
    pub fn watch_again(&self, control: &mut Control) {
        for bytes in self.cache.iter().flat_map(|cache| cache.sources()) {
            control.watch(bytes);
        }
    }

    /// Drops the code that has been rewritten, or whose guess about stores has proved wrong. Tells
    /// whether any was rewritten.
    #[inline]
    pub fn drop_outdated(&mut self, baseline: &impl Baseline, control: &mut Control) -> bool {
        let Some(cache) = &mut self.cache else {
            return false;
        };
        let is_wrong = |floor: &mut u64| !control.gap_above_code().contains(floor);
        if self.store_floor.take_if(is_wrong).is_some() {
            cache.clear();
        }
        let rewritten = control.take_rewritten(Reader::Compiler);
        rewritten.is_some_and(|bytes| cache.forget_changes(baseline.code_memory(), &bytes))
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
        for node in region.nodes.iter().filter(|node| !node.bytes.is_empty()) {
            control.watch(node.extent());
        }
        self.drop_outdated(baseline, control);
        self.add_guesses(&mut region, control);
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

    fn add_guesses(&mut self, region: &mut Region, control: &Control) {
        if self.is_empty() && control.code_map().is_in_memory() {
            // Code that has yet to run is likely to lie in the program's image.
            let gap = control.gap_above_code();
            let floor = u64::from(control.code_end())
                .max(*gap.start())
                .min(*gap.end());
            self.store_floor = gap.contains(&floor).then_some(floor);
        }
        region.store_floor = self.store_floor;
        for node in &mut region.nodes {
            let failures = self.early_failures.get(&(region.program, node.address));
            node.is_cautious = failures.is_some_and(|failures| *failures >= MOST_EARLY_FAILURES);
        }
    }

    /// Runs at most `budget` instructions from [`Control::here`], if a region has an entry there.
    /// The baseline must be the one that the code was compiled for.
    #[inline]
    #[allow(unsafe_code)]
    pub fn run(
        &mut self,
        baseline: &mut impl Baseline,
        control: &Control,
        budget: u64,
    ) -> Option<Stop> {
        let cache = self.cache.as_mut()?;
        let (start, distances) = control.watched();
        let (program, fuel) = (control.code().0, budget.try_into().unwrap_or(u32::MAX));
        let watched = Watched { start, distances };
        // SAFETY: Each baseline owns its native engine and passes only itself to it. So the cache
        // has this baseline's layout, which the trait promises to be true.
        let stop = unsafe { cache.run((program, control.here), baseline, watched, fuel) }?;
        if stop.reason == Reason::EarlyCheck {
            self.count_early_failure(program, stop.address);
        }
        Some(stop)
    }

    /// A loop whose moved checks keep failing is compiled again, with its checks in place.
    #[cold]
    fn count_early_failure(&mut self, program: u32, address: u32) {
        let failures = self.early_failures.entry((program, address)).or_default();
        *failures = failures.saturating_add(1);
        if let Some(cache) = &mut self.cache
            && *failures >= MOST_EARLY_FAILURES
        {
            cache.forget_entry(program, address);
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
