//! One instruction or datum with its operands, some of whose values may not be known yet.

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;
use vmgen_tables::{Alias, Domain, Row, Tables, Text};

use super::anchor::Size;
use super::expression::{Expression, SymbolId};
use super::range::OutOfRange;
use super::reference::{Environment, Reference};
use super::rejection::Rejection;
use crate::assembly::encoding::{Atom, BoundOperands, winner_over};
use crate::assembly::image::PoolDraft;

/// What becomes of a chunk's operands.
#[derive(Clone, Copy)]
pub enum Purpose<'t> {
    Instruction(&'t Row),
    Data,
    /// They are only checked against their ranges. The alias's expansion gives the bytes.
    Alias(&'t Alias),
}

impl<'t> Purpose<'t> {
    /// What the statement calls its operands, if it has names of its own for them.
    pub fn operand_names(self) -> &'t [Text] {
        match self {
            Self::Instruction(row) => &row.operand_names,
            Self::Alias(alias) => &alias.operand_names,
            Self::Data => &[],
        }
    }
}

/// An instruction, a datum or an alias's own operands, in chosen modes and with their values.
///
/// Its lists are inline, so that the usual statement takes a single allocation.
#[derive(Clone)]
pub struct Chunk<'t> {
    pub purpose: Purpose<'t>,
    kinds: &'t [usize],
    pub modes: SmallVec<[usize; 3]>,
    pub atoms: SmallVec<[Atom; 3]>,
    /// Where each atom's operand is written.
    pub positions: SmallVec<[usize; 3]>,
    /// The labels that it defines, and where.
    pub definitions: Vec<(SymbolId, usize)>,
    deferred: SmallVec<[DeferredAtom<'t>; 1]>,
    /// For an alias, what must not be zero, and where the statement is written.
    pub condition: Option<Box<(Expression, usize)>>,
    /// Whether another row has its encoding. It is then kept, to be rejected with the layout.
    is_overridden: bool,
}

#[derive(Clone)]
struct DeferredAtom<'t> {
    index: usize,
    reference: Reference,
    domain: &'t Domain,
}

impl<'t> Chunk<'t> {
    pub fn new(purpose: Purpose<'t>, kinds: &'t [usize]) -> Self {
        Self {
            purpose,
            kinds,
            modes: SmallVec::new(),
            atoms: SmallVec::new(),
            positions: SmallVec::new(),
            definitions: Vec::new(),
            deferred: SmallVec::new(),
            condition: None,
            is_overridden: false,
        }
    }

    /// Makes the next atom a placeholder for a reference.
    pub fn defer(&mut self, reference: Reference, domain: &'t Domain) {
        self.deferred.push(DeferredAtom {
            index: self.atoms.len(),
            reference,
            domain,
        });
    }

    pub(super) fn footprint(&self) -> usize {
        let references = self.deferred.iter().map(|it| match &it.reference {
            Reference::Expression(expression, ..) => expression.footprint(),
            Reference::PoolItem { item, .. } => item.len() + PoolDraft::ITEM_FOOTPRINT,
        });
        let condition = self.condition.as_ref().map_or(0, |it| it.0.footprint());
        size_of::<Self>() + references.sum::<usize>() + condition
    }

    /// Whether it can be encoded without knowing the rest of the program.
    pub(super) fn is_resolved(&self) -> bool {
        self.deferred.is_empty() && self.condition.is_none() && !self.is_overridden
    }

    /// Notes whether another row has its encoding, if its values are known.
    pub(super) fn note_override(&mut self, tables: &'t Tables) {
        self.is_overridden = self.has_no_references() && self.check_override(tables).is_err();
    }

    fn check_override(&self, tables: &'t Tables) -> Result<(), Rejection<'t>> {
        let Purpose::Instruction(row) = self.purpose else {
            return Ok(());
        };
        match winner_over(row, self.operands(tables)) {
            Some(winner) => Err(Rejection::Overridden(row, winner)),
            None => Ok(()),
        }
    }

    fn operands<'a>(&'a self, tables: &'t Tables) -> BoundOperands<'t, 'a> {
        BoundOperands {
            tables,
            kinds: self.kinds,
            names: self.purpose.operand_names(),
            modes: &self.modes,
            atoms: &self.atoms,
        }
    }

    pub(super) fn size(&self, tables: &'t Tables) -> Size {
        let (bytes, instructions) = match self.purpose {
            Purpose::Instruction(row) => (self.operands(tables).length(Some(row)), 1),
            Purpose::Data => (self.operands(tables).length(None), 0),
            Purpose::Alias(_) => (0, 0),
        };
        Size {
            bytes,
            instructions,
        }
    }

    /// Whether no value waits for a reference.
    pub(super) fn has_no_references(&self) -> bool {
        self.deferred.is_empty()
    }

    /// The pool items that it names, each with its pool and its position.
    pub(super) fn pool_items(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        self.deferred.iter().filter_map(|it| match &it.reference {
            Reference::PoolItem { pool, item } => Some((*pool, &**item, self.positions[it.index])),
            Reference::Expression(..) => None,
        })
    }

    /// Fills in its references as if it stood at an address, and checks that all values fit.
    pub(super) fn resolve(
        &mut self,
        tables: &'t Tables,
        here: i128,
        environment: Environment<'_, '_>,
    ) -> Result<(), Rejection<'t>> {
        for deferred in &self.deferred {
            let position = self.positions[deferred.index];
            let value = deferred
                .reference
                .resolve(*deferred.domain, here, environment);
            let value = value.map_err(|reason| Rejection::Unresolved(position, reason))?;
            self.atoms[deferred.index] = Atom::Number(value);
        }
        self.check(tables).map_err(|mut misfit| {
            let deferred = self
                .deferred
                .iter()
                .find(|it| it.index == misfit.misfit.atom);
            if let Some(Reference::Expression(_, usage, 1)) = deferred.map(|it| &it.reference) {
                misfit.origin = usage.origin(here);
            }
            Rejection::OutOfRange(misfit)
        })?;
        if let Some(&(ref condition, position)) = self.condition.as_deref() {
            let value = environment.symbols.evaluate(condition, 0);
            if value
                .map_err(|it| Rejection::no_value(position, it))?
                .number
                == 0
            {
                return Err(Rejection::UnmetCondition(position));
            }
        }
        self.check_override(tables)
    }

    pub(super) fn check(&self, tables: &'t Tables) -> Result<(), Box<OutOfRange<'t>>> {
        self.operands(tables).check().map_err(|misfit| {
            Box::new(OutOfRange {
                misfit,
                position: self.positions[misfit.atom],
                origin: 0,
            })
        })
    }

    pub(super) fn write(&self, tables: &'t Tables, output: &mut Vec<u8>) {
        match self.purpose {
            Purpose::Instruction(row) => self.operands(tables).write(Some(row), output),
            Purpose::Data => self.operands(tables).write(None, output),
            Purpose::Alias(_) => {}
        }
    }
}
