//! The encodings that a statement could have.
//!
//! A statement may match several modes, rows and aliases, and which of them fit may depend on labels
//! that are not defined yet. So the parser keeps them all, and the layout chooses.

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;
use vmgen_tables::Tables;

use super::anchor::Size;
use super::chunk::{Chunk, Purpose};
use super::expression::SymbolId;
use super::range::OutOfRange;
use super::reference::Environment;
use super::rejection::Rejection;

/// One way to encode a statement: an instruction, some data, or an alias and its expansion.
#[derive(Clone)]
pub struct Candidate<'t> {
    chunks: SmallVec<[Box<Chunk<'t>>; 1]>,
    pub size: Size,
}

impl<'t> Candidate<'t> {
    pub fn of(tables: &'t Tables, mut chunk: Box<Chunk<'t>>) -> Self {
        chunk.note_override(tables);
        Self {
            size: chunk.size(tables),
            chunks: [chunk].into(),
        }
    }

    pub fn append(&mut self, next: Self) {
        // An alias's own operands give no bytes, so they can go once they are known to fit.
        let is_checked =
            |chunk: &Chunk<'_>| matches!(chunk.purpose, Purpose::Alias(_)) && chunk.is_resolved();
        self.chunks.retain(|chunk| !is_checked(chunk));
        self.chunks.extend(next.chunks);
        self.size = self.size + next.size;
    }

    /// Moves its errors from the text of an expansion to a position in the source.
    pub fn relocate(&mut self, position: usize) {
        for chunk in &mut self.chunks {
            chunk.positions.fill(position);
            if let Some(condition) = &mut chunk.condition {
                condition.1 = position;
            }
            for (_, defined_at) in &mut chunk.definitions {
                *defined_at = position;
            }
        }
    }

    /// Whether all its values are known.
    pub fn is_resolved(&self) -> bool {
        self.chunks.iter().all(|chunk| chunk.is_resolved())
    }

    fn check_known_values(&self, tables: &'t Tables) -> Result<(), Box<OutOfRange<'t>>> {
        let mut known = self.chunks.iter().filter(|chunk| chunk.has_no_references());
        known.try_for_each(|chunk| chunk.check(tables))
    }

    /// Fills in its references as if it stood at an address, and checks that all values fit.
    pub fn resolve(
        &mut self,
        tables: &'t Tables,
        mut here: i128,
        environment: Environment<'_, '_>,
    ) -> Result<(), Rejection<'t>> {
        for chunk in &mut self.chunks {
            chunk.resolve(tables, here, environment)?;
            here += chunk.size(tables).in_addresses(tables.layout.addressing);
        }
        Ok(())
    }

    /// Appends its bytes. All its values must be known.
    pub fn write(&self, tables: &'t Tables, output: &mut Vec<u8>) {
        for chunk in &self.chunks {
            chunk.write(tables, output);
        }
    }
}

/// Most statements have only one candidate.
pub type CandidateList<'t> = SmallVec<[Candidate<'t>; 1]>;

/// A statement's candidates, from the shortest to the longest. Only in an expansion may there be none.
pub struct Candidates<'t> {
    candidates: CandidateList<'t>,
    /// Why others were dropped, in case none of these fits either.
    pub misfits: Vec<OutOfRange<'t>>,
    /// Where the statement is written.
    pub position: usize,
}

impl<'t> Candidates<'t> {
    /// Drops those that are known not to fit, and those after the first that is known to.
    pub fn shortlist(
        tables: &'t Tables,
        mut candidates: CandidateList<'t>,
        mut misfits: Vec<OutOfRange<'t>>,
        position: usize,
    ) -> Self {
        if candidates.len() > 1 {
            candidates.sort_by_key(|candidate| candidate.size);
        }
        let mut found_fit = false;
        candidates.retain(|candidate| {
            if found_fit {
                return false;
            }
            if let Err(misfit) = candidate.check_known_values(tables) {
                misfits.push(*misfit);
                return false;
            }
            found_fit = candidate.is_resolved();
            true
        });
        if found_fit {
            misfits.clear();
        }
        Self {
            candidates,
            misfits,
            position,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.candidates.is_empty()
    }

    pub fn shortest(&self) -> &Candidate<'t> {
        &self.candidates[0]
    }

    pub fn all(&mut self) -> &mut [Candidate<'t>] {
        &mut self.candidates
    }

    pub fn into_list(self) -> CandidateList<'t> {
        self.candidates
    }

    /// An estimate of the memory that they take.
    pub fn footprint(&self) -> usize {
        let chunks = self.candidates.iter().flat_map(|it| &it.chunks);
        2 * size_of::<Self>()
            + size_of_val(&*self.misfits)
            + chunks.map(|chunk| chunk.footprint()).sum::<usize>()
    }

    /// Whether the statement's size depends on its values.
    pub fn may_grow(&self) -> bool {
        let mut sizes = self.candidates.iter().map(|candidate| candidate.size);
        sizes.any(|size| size != self.shortest().size)
    }

    /// The pool items that they name, each with its pool and its position.
    pub fn pool_items(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        let chunks = self.candidates.iter().flat_map(|it| &it.chunks);
        chunks.flat_map(|chunk| chunk.pool_items())
    }

    /// The labels that the statement defines, with their offsets in it and their positions.
    ///
    /// A label inside an expansion leaves only the shortest candidate, for which its offset holds.
    pub fn take_definitions(&mut self, tables: &'t Tables) -> Vec<(SymbolId, Size, usize)> {
        let chunks = &self.shortest().chunks;
        let mut definitions = Vec::new();
        if chunks.iter().all(|chunk| chunk.definitions.is_empty()) {
            return definitions;
        }
        let mut offset = Size::default();
        for chunk in chunks {
            if let Purpose::Instruction(_) = chunk.purpose {
                let own = chunk.definitions.iter();
                definitions.extend(own.map(|&(symbol, position)| (symbol, offset, position)));
            }
            offset = offset + chunk.size(tables);
        }
        if definitions.iter().any(|(_, offset, _)| offset.bytes > 0) {
            self.candidates.truncate(1);
        }
        definitions
    }
}
