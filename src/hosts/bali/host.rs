//! The host, and what an embedder can ask of it.

use std::fmt;
use std::time::SystemTime;
use std::vec;
use std::vec::Vec;

use vmgen_bali::{Component, Exception, Repository, Symbol, World};

use super::programs::{self, Programs};
use crate::bali::Machine;
use crate::{BadFile, Program};

/// The world outside a Bali task: a repository, a source of randomness and a clock.
pub struct BaliHost {
    pub(super) world: World,
    pub(super) programs: Programs,
    /// The target, and then the arguments.
    pub(super) arguments: Vec<Component>,
}

impl BaliHost {
    /// A host with an empty repository in memory, the system clock and an unpredictable seed.
    ///
    /// The generator is not cryptographic. See [`with_randomness`](Self::with_randomness).
    pub fn new() -> Self {
        Self {
            world: World::new(programs::assemble),
            programs: Programs::default(),
            arguments: Vec::new(),
        }
    }

    /// Makes a run repeatable: randomness follows from the seed, and the clock starts on
    /// 1 September 2021 and gains a millisecond each time it is read.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.world.set_seed(seed);
        self
    }

    /// Takes random bits from `randomness`, 64 at a time.
    #[must_use]
    pub fn with_randomness(mut self, randomness: impl FnMut() -> u64 + 'static) -> Self {
        self.world.set_randomness(randomness);
        self
    }

    /// Takes `$now` and the timestamps of contracts from `clock`.
    #[must_use]
    pub fn with_clock(mut self, clock: impl FnMut() -> SystemTime + 'static) -> Self {
        self.world.set_clock(clock);
        self
    }

    /// Keeps drafts, contracts and messages in `repository`.
    #[must_use]
    pub fn with_repository(mut self, repository: impl Repository + 'static) -> Self {
        self.world.set_repository(repository);
        self
    }

    /// Makes a machine that runs the program with this host.
    ///
    /// Unlike with [`Machine::with_host`], the host then knows the program, and can save a task
    /// that pauses in it.
    ///
    /// # Errors
    ///
    /// If the program is not one of Bali's.
    pub fn start(mut self, program: &Program) -> Result<Machine<Self>, BadFile> {
        self.programs.first = Some(program.clone());
        Machine::with_host(program, self)
    }

    /// Gives the program's first context a target and arguments.
    pub fn set_arguments(&mut self, target: Component, arguments: Vec<Component>) {
        self.arguments = [vec![target], arguments].concat();
    }

    /// The method for a message, from the target's type or its nearest ancestor that has one.
    ///
    /// # Errors
    ///
    /// `$unsupportedMessage` if none has it, `$unsupported` if it is not compiled, and
    /// `$invalidParameter` if it is ill-formed.
    pub fn find_method(
        &mut self,
        target: &Component,
        message: &Symbol,
    ) -> Result<Program, Exception> {
        let load = |method| self.programs.add(method);
        let number = self.world.find_method(target, message, load)?;
        Ok(self.programs.loaded[number].clone())
    }

    /// Takes a task from the queue, if one waits there. A machine that is made with this host
    /// and the returned program goes on with that task.
    ///
    /// The task goes back to the queue if the host is dropped before the task has ended.
    ///
    /// # Errors
    ///
    /// `$invalidParameter` if what was queued is no task. It is then deleted.
    pub fn take_task(&mut self) -> Result<Option<Program>, Exception> {
        let method = self.world.take_task(programs::check)?;
        method.map(|method| self.programs.load(method)).transpose()
    }

    /// The draft that a citation names, or `none`.
    pub fn load_document(&self, citation: &Component) -> Result<Component, Exception> {
        self.world.load_document(citation)
    }

    /// Stores a document as a draft, and gives its citation.
    ///
    /// # Errors
    ///
    /// `$contractExists` if its tag and version have been published. `$invalidParameter` if it
    /// lacks either, or its source would not read back.
    pub fn save_document(&mut self, document: &Component) -> Result<Component, Exception> {
        self.world.save_document(document)
    }

    /// Deletes the draft that a citation names, if there is one.
    pub fn drop_document(&mut self, citation: &Component) -> Result<(), Exception> {
        self.world.drop_document(citation)
    }

    /// The whole contract that has the name, or `none`.
    pub fn load_contract(&self, name: &Component) -> Result<Component, Exception> {
        self.world.load_contract(name)
    }

    /// Publishes a document, unsigned, under the name, and removes its draft.
    ///
    /// # Errors
    ///
    /// `$nameExists` if the name is bound, and otherwise as for a draft.
    pub fn save_contract(
        &mut self,
        name: &Component,
        document: &Component,
    ) -> Result<(), Exception> {
        self.world.save_contract(name, document)
    }

    /// Deletes the contract that has the name, if there is one. A bag's messages go with it.
    pub fn drop_contract(&mut self, name: &Component) -> Result<(), Exception> {
        self.world.drop_contract(name)
    }

    /// Publishes an empty bag, unless the name is bound. It holds 10 messages by default.
    ///
    /// # Errors
    ///
    /// `$argumentType` if `name` is no name.
    pub fn ensure_bag(
        &mut self,
        name: &Component,
        capacity: Option<usize>,
    ) -> Result<(), Exception> {
        self.world.ensure_bag(name, capacity)
    }

    /// Adds a new message to a bag. It has the entries of the catalog `message`, and then `$bag`.
    ///
    /// # Errors
    ///
    /// `$unknownBag`, or `$atCapacity`. Messages that have been taken leave room for others.
    pub fn post_message(&mut self, bag: &Component, message: &Component) -> Result<(), Exception> {
        self.world.post_message(bag, message)
    }

    /// Picks a message at random and sets it aside. An empty bag gives `None`.
    ///
    /// # Errors
    ///
    /// `$unknownBag`.
    pub fn take_message(&mut self, bag: &Component) -> Result<Option<Component>, Exception> {
        self.world.take_message(bag)
    }

    /// Deletes a message that has been taken.
    ///
    /// # Errors
    ///
    /// `$unknownMessage` if it has not been taken, or is already gone.
    pub fn drop_message(&mut self, message: &Component) -> Result<(), Exception> {
        self.world.drop_message(message)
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
