//! The state that the intrinsics and the repository instructions share.

mod bags;
mod documents;
mod methods;
mod queue;
mod tasks;
mod types;

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::time::{self, SystemTime, UNIX_EPOCH};

use crate::component::Value;
use crate::elements::{Encoding, Instant};
use crate::{Assembler, Catalog, Component, Exception, MemoryRepository, Repository, Symbol, Task};

const DEFAULT_TAG_BYTES: usize = 20;
/// Where the clock of a seeded world starts: 1 September 2021.
const SEEDED_START: time::Duration = time::Duration::from_secs(1_630_454_400);

/// The world outside a task: a repository, a source of randomness and a clock.
///
/// Each intrinsic is one of its methods.
pub struct World {
    pub(crate) assembler: Assembler,
    repository: Box<dyn Repository>,
    randomness: Box<dyn FnMut() -> u64>,
    clock: Box<dyn FnMut() -> SystemTime>,
    methods: MethodCache,
    leases: Leases,
    resumed_task: Option<Task>,
    /// Drawn when first needed, so that most runs use no randomness.
    task_tag: Option<Component>,
    account: Option<Component>,
    booleans: [Component; 2],
}

/// The messages that a world has taken from the queue.
#[derive(Default)]
struct Leases {
    /// That of the task that is running.
    current: Option<Catalog>,
    /// The keys of all whose tasks have not ended.
    keys: Vec<String>,
}

/// The methods that have been found. A name is bound once, so only a drop makes one stale.
#[derive(Default)]
struct MethodCache {
    by_type: HashMap<String, HashMap<Symbol, usize>>,
    /// The names of the contracts that the searches read.
    contracts: HashSet<String>,
}

impl MethodCache {
    fn forget(&mut self, contract: &str) {
        if self.contracts.contains(contract) {
            *self = Self::default();
        }
    }
}

impl World {
    /// A world with an empty repository in memory, the system clock and an unpredictable seed.
    /// `$compileType` uses the assembler.
    pub fn new(assembler: Assembler) -> Self {
        let mut generator = fastrand::Rng::with_seed(RandomState::new().hash_one(()));
        Self {
            assembler,
            repository: Box::new(MemoryRepository::default()),
            randomness: Box::new(move || generator.u64(..)),
            clock: Box::new(SystemTime::now),
            methods: MethodCache::default(),
            leases: Leases::default(),
            resumed_task: None,
            task_tag: None,
            account: None,
            booleans: [false, true].map(Component::from),
        }
    }

    /// Makes randomness follow from the seed. The clock starts on 1 September 2021, and gains a
    /// millisecond each time it is read.
    pub fn set_seed(&mut self, seed: u64) {
        let mut generator = fastrand::Rng::with_seed(seed);
        self.set_randomness(move || generator.u64(..));
        let mut next = UNIX_EPOCH + SEEDED_START;
        self.set_clock(move || {
            let now = next;
            next += time::Duration::from_millis(1);
            now
        });
    }

    /// Takes random bits from `randomness`, 64 at a time.
    pub fn set_randomness(&mut self, randomness: impl FnMut() -> u64 + 'static) {
        self.randomness = Box::new(randomness);
    }

    /// Takes `$now` and the timestamps of contracts from `clock`.
    pub fn set_clock(&mut self, clock: impl FnMut() -> SystemTime + 'static) {
        self.clock = Box::new(clock);
    }

    /// Keeps drafts, contracts and messages in `repository`.
    pub fn set_repository(&mut self, repository: impl Repository + 'static) {
        self.repository = Box::new(repository);
        self.methods = MethodCache::default();
        self.leases = Leases::default();
    }

    /// A new random tag, such as a task or a document needs.
    pub(crate) fn fresh_tag(&mut self) -> Component {
        self.random_tag(DEFAULT_TAG_BYTES)
    }

    /// The tag of the account that publishes this world's contracts, drawn when first needed.
    fn account(&mut self) -> Component {
        let account = self.account.take().unwrap_or_else(|| self.fresh_tag());
        self.account.insert(account).clone()
    }

    pub(crate) fn random_tag(&mut self, size: usize) -> Component {
        let digits = Encoding::Base32.encode(&self.random_bytes(size));
        Value::Tag(digits.into()).into()
    }

    pub(crate) fn random_bytes(&mut self, size: usize) -> Vec<u8> {
        std::iter::repeat_with(&mut self.randomness)
            .flat_map(u64::to_be_bytes)
            .take(size)
            .collect()
    }

    pub(crate) fn random_below(&mut self, bound: usize) -> usize {
        ((u128::from((self.randomness)()) * bound as u128) >> 64) as usize
    }

    pub(crate) fn random_chance(&mut self) -> f64 {
        ((self.randomness)() >> 32) as f64 / (1u64 << 32) as f64
    }

    pub(crate) fn read_clock(&mut self) -> Result<Component, Exception> {
        Ok(Value::Moment(Instant::try_from((self.clock)())?).into())
    }

    /// A boolean with an identity of its own. The last one is used again if nothing kept or
    /// changed it, so a comparison that only feeds a jump does not allocate.
    #[inline]
    pub(crate) fn answer(&mut self, truth: bool) -> Component {
        let spare = &mut self.booleans[usize::from(truth)];
        if !spare.is_reusable() {
            *spare = truth.into();
        }
        spare.clone()
    }
}
