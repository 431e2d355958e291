//! The encodings that a statement could have.

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;
use vmgen_tables::Tables;

use super::fault::{Fault, OutOfRange};
use super::form::{Form, Purpose, Scope, Size};
use super::symbols::SymbolId;

/// One way to encode a statement: an instruction, some data, or an alias and its expansion.
#[derive(Clone)]
pub struct Candidate<'t> {
    forms: SmallVec<[Box<Form<'t>>; 1]>,
    pub size: Size,
}

impl<'t> Candidate<'t> {
    pub fn of(tables: &'t Tables, form: Box<Form<'t>>) -> Self {
        Self {
            size: form.size(tables),
            forms: [form].into(),
        }
    }

    pub fn append(&mut self, next: Self) {
        // An alias whose own operands are known to fit has nothing more to say.
        let is_spent =
            |form: &Form<'_>| matches!(form.purpose, Purpose::Alias(_)) && form.is_settled();
        self.forms.retain(|form| !is_spent(form));
        self.forms.extend(next.forms);
        self.size = self.size + next.size;
    }

    /// Moves its errors from the text of an expansion to a position in the source.
    pub fn relocate(&mut self, position: usize) {
        for form in &mut self.forms {
            form.positions.fill(position);
            if let Some(condition) = &mut form.condition {
                condition.1 = position;
            }
            for (_, defined_at) in &mut form.definitions {
                *defined_at = position;
            }
        }
    }

    /// Whether all its values are known.
    pub fn is_settled(&self) -> bool {
        self.forms.iter().all(|form| form.is_settled())
    }

    fn check_known_values(&self, tables: &'t Tables) -> Result<(), Box<OutOfRange<'t>>> {
        let mut known = self.forms.iter().filter(|form| form.has_known_values());
        known.try_for_each(|form| form.check(tables))
    }

    /// Fills in its references as if it stood at an address, and checks that all values fit.
    pub fn resolve(
        &mut self,
        tables: &'t Tables,
        mut here: i128,
        scope: Scope<'_, '_>,
    ) -> Result<(), Fault<'t>> {
        for form in &mut self.forms {
            form.resolve(tables, here, scope)?;
            here += form.size(tables).in_addresses(tables.layout.addressing);
        }
        Ok(())
    }

    /// Appends its bytes. It must be settled or resolved.
    pub fn write(&self, tables: &'t Tables, output: &mut Vec<u8>) {
        for form in &self.forms {
            form.write(tables, output);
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
            found_fit = candidate.is_settled();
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
        let forms = self.candidates.iter().flat_map(|it| &it.forms);
        2 * size_of::<Self>()
            + size_of_val(&*self.misfits)
            + forms.map(|form| form.footprint()).sum::<usize>()
    }

    /// Whether the statement's size depends on its values.
    pub fn may_grow(&self) -> bool {
        let mut sizes = self.candidates.iter().map(|candidate| candidate.size);
        sizes.any(|size| size != self.shortest().size)
    }

    /// The pool items that they name, each with its pool and its position.
    pub fn pool_items(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        let forms = self.candidates.iter().flat_map(|it| &it.forms);
        forms.flat_map(|form| form.pool_items())
    }

    /// The labels that the statement defines, with their offsets in it and their positions.
    ///
    /// A label inside an expansion leaves only the shortest candidate, for which its offset holds.
    pub fn take_definitions(&mut self, tables: &'t Tables) -> Vec<(SymbolId, Size, usize)> {
        let forms = &self.shortest().forms;
        let mut definitions = Vec::new();
        if forms.iter().all(|form| form.definitions.is_empty()) {
            return definitions;
        }
        let mut offset = Size::default();
        for form in forms {
            if let Purpose::Instruction(_) = form.purpose {
                let own = form.definitions.iter();
                definitions.extend(own.map(|&(symbol, position)| (symbol, offset, position)));
            }
            offset = offset + form.size(tables);
        }
        if definitions.iter().any(|(_, offset, _)| offset.bytes > 0) {
            self.candidates.truncate(1);
        }
        definitions
    }
}
