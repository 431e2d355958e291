//! The limits on the expansion of aliases, and the candidates of an expansion with several lines.

use alloc::vec::Vec;
use core::{iter, ptr};

use vmgen_tables::Alias;

use crate::assembly::statement::CandidateList;

/// Limits on what one statement of the source may expand to.
const MAX_DEPTH: usize = 16;
const MAX_LINES: usize = 4096;
const MAX_BYTES: usize = 1 << 24;

/// The expansions that one statement has caused so far.
#[derive(Default)]
pub struct Expansions<'t> {
    active: Vec<&'t Alias>,
    lines: usize,
    bytes: usize,
}

impl<'t> Expansions<'t> {
    /// Starts on a line of an alias's expansion, and tells whether that is within the limits.
    pub fn enter(&mut self, alias: &'t Alias, line: &str) -> bool {
        self.active.push(alias);
        self.lines += 1;
        self.bytes += line.len();
        self.active.len() <= MAX_DEPTH && self.lines <= MAX_LINES && self.bytes <= MAX_BYTES
    }

    pub fn leave(&mut self) {
        self.active.pop();
    }

    /// Gives an alias in the source itself the whole allowance.
    pub fn restart_if_outermost(&mut self) {
        if self.active.is_empty() {
            (self.lines, self.bytes) = (0, 0);
        }
    }

    pub fn is_expanding(&self) -> bool {
        !self.active.is_empty()
    }

    /// An alias does not apply inside its own expansion, so it may share a row's syntax.
    pub fn is_active(&self, alias: &Alias) -> bool {
        self.active.iter().any(|&active| ptr::eq(active, alias))
    }
}

/// Each of the first candidates, followed by each of the second.
pub fn concatenate<'t>(firsts: CandidateList<'t>, seconds: CandidateList<'t>) -> CandidateList<'t> {
    let mut combined = CandidateList::with_capacity(firsts.len() * seconds.len());
    // `repeat_n` gives the original last, so the usual single pair needs no clone.
    let copies = iter::repeat_n(seconds, firsts.len());
    for (first, seconds) in firsts.into_iter().zip(copies) {
        for (mut first, second) in iter::repeat_n(first, seconds.len()).zip(seconds) {
            first.append(second);
            combined.push(first);
        }
    }
    combined
}
