//! The limits that turn a runaway value into a `$resourceLimit` exception.

use crate::exception::{Exception, ExceptionKind};

/// Levels of nesting that parsing, printing, ranking, matching and copying follow.
pub(crate) const MAX_DEPTH: usize = 1024;
/// Steps in one such walk. Depth alone would let shared values take exponential time.
pub(crate) const MAX_STEPS: usize = 1 << 24;
/// Items in one collection.
pub(crate) const MAX_ITEMS: usize = 1 << 20;
/// Units of a text, bytes of a binary, levels of a version, characters of a name or symbol.
pub(crate) const MAX_STRING_SIZE: usize = 1 << 23;
/// Bytes of source, parsed or printed.
pub const MAX_SOURCE_BYTES: usize = 1 << 24;
/// Bytes in all the components of a thread.
pub(crate) const MAX_LIVE_BYTES: usize = 1 << 30;
/// Bytes in all the records of a repository in memory.
pub(crate) const MAX_STORED_BYTES: usize = 1 << 28;
/// Bytes of a regular expression's source.
pub(crate) const MAX_PATTERN_BYTES: usize = 4096;
/// Bytes of a compiled regular expression.
pub(crate) const MAX_AUTOMATON_BYTES: usize = 1 << 18;
/// Times that one search with back references or look-around may back up.
pub(crate) const MAX_BACKTRACKS: usize = 1_000_000;
/// Types that the search for a method visits.
pub(crate) const MAX_ANCESTORS: usize = 1024;

/// Bytes of a string that cost as much as one step.
const BYTES_PER_STEP: usize = 16;
/// Stack that one level of a walk may use in a debug build.
const STACK_RED_ZONE: usize = 96 * 1024;
const STACK_SEGMENT: usize = 1024 * 1024;

/// What is left of the depth and the steps that one operation may use.
pub(crate) struct Budget {
    procedure: &'static str,
    depth: usize,
    steps: usize,
}

impl Budget {
    pub(crate) fn new(procedure: &'static str) -> Self {
        Self {
            procedure,
            depth: MAX_DEPTH,
            steps: MAX_STEPS,
        }
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exception> {
        let left = self.steps.checked_sub(steps);
        self.steps = left.ok_or_else(|| too_large(self.procedure))?;
        Ok(())
    }

    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Result<(), Exception> {
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Takes a walk one level down, on a fresh piece of stack if the thread's is running out.
    pub(crate) fn descend<T>(
        &mut self,
        walk: impl FnOnce(&mut Self) -> Result<T, Exception>,
    ) -> Result<T, Exception> {
        if self.depth == 0 {
            return Err(too_deep(self.procedure));
        }
        self.spend(1)?;
        self.depth -= 1;
        let outcome = stacker::maybe_grow(STACK_RED_ZONE, STACK_SEGMENT, || walk(self));
        self.depth += 1;
        outcome
    }
}

pub(crate) fn check_size(
    size: usize,
    limit: usize,
    procedure: &'static str,
) -> Result<(), Exception> {
    if size > limit {
        return Err(too_large(procedure).with("$limit", limit));
    }
    Ok(())
}

pub(crate) fn too_deep(procedure: &'static str) -> Exception {
    ExceptionKind::ResourceLimit
        .raised_by(procedure, "The value nests too deeply or contains itself.")
        .with("$limit", MAX_DEPTH)
}

pub(crate) fn too_large(procedure: &'static str) -> Exception {
    ExceptionKind::ResourceLimit.raised_by(procedure, "The value is too large.")
}

/// Whether the allocator has this much to give now. None of it is touched.
pub(crate) fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes);
    // The optimiser would take an unused allocation for one that succeeds.
    std::hint::black_box(&trial);
    reserved.is_ok()
}
