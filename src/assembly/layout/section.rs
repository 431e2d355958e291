//! The code or the data of a program, while its addresses can still move.

use alloc::boxed::Box;
use alloc::vec::Vec;

use vmgen_tables::{Addressing, Tables};

use crate::assembly::source::{MAX_DIAGNOSTICS, Problem};
use crate::assembly::statement::{Anchor, Candidate, Candidates, Environment, Rejection, Size};

/// Which of the candidates that fit a growing statement takes.
#[derive(Clone, Copy)]
pub enum Preference {
    Shortest,
    Longest,
}

/// A section. A statement whose values are known is encoded at once, into the _fixed_ bytes. One with
/// references is kept as _pending_ until the layout is final.
pub struct Section<'t> {
    tables: &'t Tables,
    first_address: i128,
    addressing: Addressing,
    fixed_bytes: Vec<u8>,
    fixed_instructions: usize,
    pending: Vec<Pending<'t>>,
    /// The instructions that the pending statements give at least.
    pending_instructions: usize,
    pending_footprint: usize,
    /// For each count of pending statements, the size of that many in the current layout.
    pending_sizes: Vec<Size>,
}

struct Pending<'t> {
    anchor: Anchor,
    candidates: Candidates<'t>,
    size: Size,
}

impl<'t> Section<'t> {
    pub fn new(tables: &'t Tables, first_address: u64, addressing: Addressing) -> Self {
        Self {
            tables,
            first_address: first_address.into(),
            addressing,
            fixed_bytes: Vec::new(),
            fixed_instructions: 0,
            pending: Vec::new(),
            pending_instructions: 0,
            pending_footprint: 0,
            pending_sizes: Vec::new(),
        }
    }

    /// The point after all statements so far.
    pub fn end(&self) -> Anchor {
        Anchor {
            fixed: Size {
                bytes: self.fixed_bytes.len(),
                instructions: self.fixed_instructions,
            },
            pending: self.pending.len(),
        }
    }

    pub fn instruction_count(&self) -> usize {
        self.fixed_instructions + self.pending_instructions
    }

    /// An estimate of the memory that it takes, with the copy that encoding makes.
    pub fn footprint(&self) -> usize {
        2 * self.fixed_bytes.capacity() + self.pending_footprint
    }

    pub fn push(&mut self, candidates: Candidates<'t>) {
        let shortest = candidates.shortest();
        if shortest.is_resolved() {
            shortest.write(self.tables, &mut self.fixed_bytes);
            self.fixed_instructions += shortest.size.instructions;
        } else {
            self.pending_instructions += shortest.size.instructions;
            self.pending_footprint += size_of::<Pending<'_>>() + candidates.footprint();
            self.pending.push(Pending {
                anchor: self.end(),
                size: shortest.size,
                candidates,
            });
        }
    }

    pub fn push_bytes(&mut self, bytes: &[u8], instructions: usize) {
        self.fixed_bytes.extend_from_slice(bytes);
        self.fixed_instructions += instructions;
    }

    /// Works out the addresses from the statements' present sizes.
    pub(super) fn lay_out(&mut self) {
        let mut total = Size::default();
        self.pending_sizes.clear();
        self.pending_sizes.push(total);
        for pending in &self.pending {
            total = total + pending.size;
            self.pending_sizes.push(total);
        }
    }

    /// An anchor's address in the current layout.
    pub fn address(&self, anchor: Anchor) -> i128 {
        let offset = anchor.fixed + self.pending_sizes[anchor.pending];
        self.first_address + offset.in_addresses(self.addressing)
    }

    /// Lengthens the statements that need it, and tells whether any did.
    pub(super) fn grow(
        &mut self,
        environment: Environment<'_, '_>,
        preference: Preference,
    ) -> bool {
        let mut grew = false;
        for index in 0..self.pending.len() {
            if !self.pending[index].candidates.may_grow() {
                continue;
            }
            let here = self.address(self.pending[index].anchor);
            let Pending {
                candidates, size, ..
            } = &mut self.pending[index];
            let size_if_fit = |candidate: &mut Candidate<'t>| {
                let fits = candidate.size >= *size
                    && candidate.resolve(self.tables, here, environment).is_ok();
                fits.then_some(candidate.size)
            };
            let mut sizes = candidates.all().iter_mut().filter_map(size_if_fit);
            let chosen = match preference {
                Preference::Shortest => sizes.next(),
                Preference::Longest => sizes.next_back(),
            };
            if let Some(chosen) = chosen.filter(|chosen| chosen != size) {
                *size = chosen;
                grew = true;
            }
        }
        grew
    }

    /// The section's bytes in the current layout, with zeros for a statement that has an error.
    pub fn encode(
        &mut self,
        environment: Environment<'_, '_>,
        problems: &mut Vec<Problem>,
    ) -> Vec<u8> {
        let mut output = Vec::with_capacity(self.fixed_bytes.len());
        let mut copied = 0;
        let limit = problems.len() + MAX_DIAGNOSTICS;
        for index in 0..self.pending.len() {
            let anchor = self.pending[index].anchor;
            output.extend_from_slice(&self.fixed_bytes[copied..anchor.fixed.bytes]);
            copied = anchor.fixed.bytes;
            let here = self.address(anchor);
            let pending = &mut self.pending[index];
            if let Err(rejections) = pending.encode(self.tables, here, environment, &mut output) {
                output.resize(output.len() + pending.size.bytes, 0);
                if problems.len() < limit {
                    let position = pending.candidates.position;
                    problems.extend(Rejection::explain(rejections, position, environment));
                }
            }
        }
        output.extend_from_slice(&self.fixed_bytes[copied..]);
        output
    }
}

impl<'t> Pending<'t> {
    fn encode(
        &mut self,
        tables: &'t Tables,
        here: i128,
        environment: Environment<'_, '_>,
        output: &mut Vec<u8>,
    ) -> Result<(), Vec<Rejection<'t>>> {
        let dropped = self.candidates.misfits.drain(..).map(Box::new);
        let mut rejections = Vec::from_iter(dropped.map(Rejection::OutOfRange));
        for candidate in self.candidates.all() {
            match candidate.resolve(tables, here, environment) {
                Ok(()) if candidate.size == self.size => {
                    candidate.write(tables, output);
                    return Ok(());
                }
                Ok(()) => {}
                Err(rejection) => rejections.push(rejection),
            }
        }
        Err(rejections)
    }
}
