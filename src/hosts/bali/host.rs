//! The state that the intrinsics and the repository instructions share.

use std::boxed::Box;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::{self, SystemTime, UNIX_EPOCH};
use std::vec::Vec;

use super::component::Value;
use super::elements::{Encoding, Instant};
use super::methods::MethodCache;
use super::queue::Leases;
use super::tables::Programs;
use super::tasks::Task;
use super::{Component, Exception, MemoryRepository, Repository};

const DEFAULT_TAG_BYTES: usize = 20;
/// Where the clock of a seeded host starts: 1 September 2021.
const SEEDED_START: time::Duration = time::Duration::from_secs(1_630_454_400);

/// The world outside a Bali task: a repository, a source of randomness and a clock.
pub struct BaliHost {
    pub(super) repository: Box<dyn Repository>,
    pub(super) methods: MethodCache,
    pub(super) programs: Programs,
    pub(super) task: Task,
    pub(super) leases: Leases,
    randomness: Box<dyn FnMut() -> u64>,
    clock: Box<dyn FnMut() -> SystemTime>,
    pub(super) account: Option<Component>,
    booleans: [Component; 2],
}

impl BaliHost {
    /// A host with an empty repository in memory, the system clock and an unpredictable seed.
    ///
    /// The generator is not cryptographic. See [`with_randomness`](Self::with_randomness).
    pub fn new() -> Self {
        let mut generator = fastrand::Rng::with_seed(RandomState::new().hash_one(()));
        Self {
            repository: Box::new(MemoryRepository::default()),
            methods: MethodCache::default(),
            programs: Programs::default(),
            task: Task::default(),
            leases: Leases::default(),
            randomness: Box::new(move || generator.u64(..)),
            clock: Box::new(SystemTime::now),
            account: None,
            booleans: [false, true].map(Component::from),
        }
    }

    /// Makes a run repeatable: randomness follows from the seed, and the clock starts on
    /// 1 September 2021 and gains a millisecond each time it is read.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        let mut generator = fastrand::Rng::with_seed(seed);
        let mut next = UNIX_EPOCH + SEEDED_START;
        let clock = move || {
            let now = next;
            next += time::Duration::from_millis(1);
            now
        };
        self.with_randomness(move || generator.u64(..))
            .with_clock(clock)
    }

    /// Takes random bits from `randomness`, 64 at a time.
    #[must_use]
    pub fn with_randomness(mut self, randomness: impl FnMut() -> u64 + 'static) -> Self {
        self.randomness = Box::new(randomness);
        self
    }

    /// Takes `$now` and the timestamps of contracts from `clock`.
    #[must_use]
    pub fn with_clock(mut self, clock: impl FnMut() -> SystemTime + 'static) -> Self {
        self.clock = Box::new(clock);
        self
    }

    /// Keeps drafts, contracts and messages in `repository`.
    #[must_use]
    pub fn with_repository(mut self, repository: impl Repository + 'static) -> Self {
        self.repository = Box::new(repository);
        self.methods = MethodCache::default();
        self.leases = Leases::default();
        self
    }

    /// A new random tag, such as a task or a document needs.
    pub(super) fn fresh_tag(&mut self) -> Component {
        self.random_tag(DEFAULT_TAG_BYTES)
    }

    /// The tag of the account that publishes this host's contracts, drawn when first needed.
    pub(super) fn account(&mut self) -> Component {
        let account = self.account.take().unwrap_or_else(|| self.fresh_tag());
        self.account.insert(account).clone()
    }

    pub(super) fn random_tag(&mut self, size: usize) -> Component {
        let digits = Encoding::Base32.encode(&self.random_bytes(size));
        Value::Tag(digits.into()).into()
    }

    pub(super) fn random_bytes(&mut self, size: usize) -> Vec<u8> {
        std::iter::repeat_with(&mut self.randomness)
            .flat_map(u64::to_be_bytes)
            .take(size)
            .collect()
    }

    pub(super) fn random_below(&mut self, bound: usize) -> usize {
        ((u128::from((self.randomness)()) * bound as u128) >> 64) as usize
    }

    pub(super) fn random_chance(&mut self) -> f64 {
        ((self.randomness)() >> 32) as f64 / (1u64 << 32) as f64
    }

    pub(super) fn read_clock(&mut self) -> Result<Component, Exception> {
        Ok(Value::Moment(Instant::try_from((self.clock)())?).into())
    }

    /// A boolean with an identity of its own. The last one is used again if nothing kept or
    /// changed it, so a comparison that only feeds a jump does not allocate.
    #[inline]
    pub(super) fn answer(&mut self, truth: bool) -> Component {
        let spare = &mut self.booleans[usize::from(truth)];
        if !spare.is_reusable() {
            *spare = truth.into();
        }
        spare.clone()
    }
}

impl Default for BaliHost {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for BaliHost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("BaliHost").finish_non_exhaustive()
    }
}
