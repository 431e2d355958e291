//! The code or the data of a program, while its addresses can still move.

use alloc::vec::Vec;

use vmgen_tables::{Addressing, Tables};

use super::candidate::{Candidate, Candidates};
use super::fault::{self, Cause, Fault};
use super::form::{Scope, Size};
use crate::assembly::diagnostic::Problem;

/// A place between two statements, in terms that stay true as statements grow.
#[derive(Clone, Copy)]
pub struct Place {
    /// The size of the settled statements before it.
    settled: Size,
    /// How many pending statements come before it.
    pending: usize,
}

impl Place {
    pub fn advanced(self, size: Size) -> Self {
        Self {
            settled: self.settled + size,
            ..self
        }
    }
}

#[derive(Clone, Copy)]
pub enum Preference {
    Shortest,
    Longest,
}

/// Most statements are encoded as they are read. Only those with references are kept, as pending.
pub struct Section<'t> {
    tables: &'t Tables,
    first_address: i128,
    addressing: Addressing,
    settled_bytes: Vec<u8>,
    settled_instructions: usize,
    pending: Vec<Pending<'t>>,
    /// The instructions that the pending statements give at least.
    pending_instructions: usize,
    pending_footprint: usize,
    /// For each count of pending statements, the size of that many in the current layout.
    pending_sizes: Vec<Size>,
}

struct Pending<'t> {
    place: Place,
    candidates: Candidates<'t>,
    size: Size,
}

impl<'t> Section<'t> {
    pub fn new(tables: &'t Tables, first_address: u64, addressing: Addressing) -> Self {
        Self {
            tables,
            first_address: first_address.into(),
            addressing,
            settled_bytes: Vec::new(),
            settled_instructions: 0,
            pending: Vec::new(),
            pending_instructions: 0,
            pending_footprint: 0,
            pending_sizes: Vec::new(),
        }
    }

    /// The place after all statements so far.
    pub fn end(&self) -> Place {
        Place {
            settled: Size {
                bytes: self.settled_bytes.len(),
                instructions: self.settled_instructions,
            },
            pending: self.pending.len(),
        }
    }

    pub fn instruction_count(&self) -> usize {
        self.settled_instructions + self.pending_instructions
    }

    /// An estimate of the memory that it takes, with the copy that encoding makes.
    pub fn footprint(&self) -> usize {
        2 * self.settled_bytes.capacity() + self.pending_footprint
    }

    pub fn push(&mut self, candidates: Candidates<'t>) {
        let shortest = candidates.shortest();
        if shortest.is_settled() {
            shortest.write(self.tables, &mut self.settled_bytes);
            self.settled_instructions += shortest.size.instructions;
        } else {
            self.pending_instructions += shortest.size.instructions;
            self.pending_footprint += size_of::<Pending<'_>>() + candidates.footprint();
            self.pending.push(Pending {
                place: self.end(),
                size: shortest.size,
                candidates,
            });
        }
    }

    pub fn push_bytes(&mut self, bytes: &[u8], instructions: usize) {
        self.settled_bytes.extend_from_slice(bytes);
        self.settled_instructions += instructions;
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

    /// A place's address in the current layout.
    pub fn address(&self, place: Place) -> i128 {
        let offset = place.settled + self.pending_sizes[place.pending];
        self.first_address + offset.in_addresses(self.addressing)
    }

    /// Lengthens the statements that need it, and tells whether any did.
    pub(super) fn grow(&mut self, scope: Scope<'_, '_>, preference: Preference) -> bool {
        let mut grew = false;
        for index in 0..self.pending.len() {
            if !self.pending[index].candidates.may_grow() {
                continue;
            }
            let here = self.address(self.pending[index].place);
            let Pending {
                candidates, size, ..
            } = &mut self.pending[index];
            let size_if_fit = |candidate: &mut Candidate<'t>| {
                let fits =
                    candidate.size >= *size && candidate.resolve(self.tables, here, scope).is_ok();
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
    pub fn encode(&mut self, scope: Scope<'_, '_>, problems: &mut Vec<Problem>) -> Vec<u8> {
        let mut output = Vec::with_capacity(self.settled_bytes.len());
        let mut faults = Vec::new();
        let mut copied = 0;
        for index in 0..self.pending.len() {
            let place = self.pending[index].place;
            output.extend_from_slice(&self.settled_bytes[copied..place.settled.bytes]);
            copied = place.settled.bytes;
            let here = self.address(place);
            let pending = &mut self.pending[index];
            if let Err(fault) = pending.encode(self.tables, here, scope, &mut output) {
                output.resize(output.len() + pending.size.bytes, 0);
                faults.push(fault);
            }
        }
        output.extend_from_slice(&self.settled_bytes[copied..]);
        problems.extend(fault::explain_all(faults, scope));
        output
    }
}

impl<'t> Pending<'t> {
    fn encode(
        &mut self,
        tables: &'t Tables,
        here: i128,
        scope: Scope<'_, '_>,
        output: &mut Vec<u8>,
    ) -> Result<(), Fault<'t>> {
        let dropped = self.candidates.misfits.drain(..).map(|misfit| Fault {
            position: misfit.position,
            cause: Cause::Misfit(misfit.into()),
        });
        let mut faults = Vec::from_iter(dropped);
        for candidate in self.candidates.all() {
            match candidate.resolve(tables, here, scope) {
                Ok(()) if candidate.size == self.size => {
                    candidate.write(tables, output);
                    return Ok(());
                }
                Ok(()) => {}
                Err(fault) => faults.push(fault),
            }
        }
        Err(Fault::most_telling(faults, self.candidates.position))
    }
}
