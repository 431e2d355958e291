//! The operands of one instruction, alias or datum, some of whose values may not be known yet.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::ops::Add;

use smallvec::SmallVec;
use vmgen_tables::{Addressing, Alias, Domain, Row, Tables, Text};

use super::expression::{Expression, LabelUsage};
use super::fault::{Cause, Fault, OutOfRange};
use super::symbols::{SymbolId, Symbols};
use crate::assembly::binary::{Atom, Operands};
use crate::assembly::pools::PoolDraft;

/// How much room something takes. Bytes count first in its order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub bytes: usize,
    pub instructions: usize,
}

impl Size {
    pub fn in_addresses(self, addressing: Addressing) -> i128 {
        match addressing {
            Addressing::Instructions => self.instructions as i128,
            Addressing::Bytes => self.bytes as i128,
        }
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            bytes: self.bytes + other.bytes,
            instructions: self.instructions + other.instructions,
        }
    }
}

/// What gives references their values.
#[derive(Clone, Copy)]
pub struct Scope<'s, 't> {
    pub symbols: &'s Symbols<'t>,
    pub pools: &'s [PoolDraft<'t>],
}

/// A value that is known only when the whole source has been read.
#[derive(Clone)]
pub enum Reference {
    Expression(Expression, LabelUsage),
    PoolItem { pool: usize, item: Rc<str> },
}

impl Reference {
    fn resolve(
        &self,
        domain: Domain,
        here: i128,
        scope: Scope<'_, '_>,
    ) -> Result<i128, Cause<'static>> {
        let (expression, usage) = match self {
            Self::Expression(expression, usage) => (expression, *usage),
            Self::PoolItem { pool, item } => {
                let index = scope.pools[*pool].index_of(item);
                return index.ok_or_else(|| Cause::UndeclaredItem {
                    pool: *pool,
                    item: item.to_string(),
                });
            }
        };
        let origin = usage.origin(here);
        match (expression.evaluate(scope.symbols, origin), usage, domain) {
            (Err(Cause::UndefinedLabel(name)), LabelUsage::Forbidden, _) => {
                Err(Cause::UndefinedConstant(name))
            }
            (Ok(term), LabelUsage::Forbidden, _) if term.labels != 0 => Err(Cause::ForbiddenLabel),
            (Ok(term), LabelUsage::RequiredRelative(_), _) if term.labels != 1 => {
                Err(Cause::MissingLabel)
            }
            (Ok(term), _, Domain::Integer(domain)) if term.labels == 0 => {
                Ok(term.in_domain(domain))
            }
            (term, ..) => Ok(term?.value),
        }
    }
}

/// What becomes of a form's operands.
#[derive(Clone, Copy)]
pub enum Purpose<'t> {
    Instruction(&'t Row),
    Data,
    /// They are only checked. The alias's expansion gives the bytes.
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

/// Operands in chosen modes, with their values. The usual one takes a single allocation.
#[derive(Clone)]
pub struct Form<'t> {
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
}

#[derive(Clone)]
struct DeferredAtom<'t> {
    index: usize,
    reference: Reference,
    domain: &'t Domain,
}

impl<'t> Form<'t> {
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
            Reference::Expression(expression, _) => expression.footprint(),
            Reference::PoolItem { item, .. } => item.len() + PoolDraft::ITEM_FOOTPRINT,
        });
        let condition = self.condition.as_ref().map_or(0, |it| it.0.footprint());
        size_of::<Self>() + references.sum::<usize>() + condition
    }

    pub(super) fn is_settled(&self) -> bool {
        self.deferred.is_empty() && self.condition.is_none()
    }

    fn operands<'a>(&'a self, tables: &'t Tables) -> Operands<'t, 'a> {
        Operands {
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
    pub(super) fn has_known_values(&self) -> bool {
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
        scope: Scope<'_, '_>,
    ) -> Result<(), Fault<'t>> {
        for deferred in &self.deferred {
            let position = self.positions[deferred.index];
            let value = deferred.reference.resolve(*deferred.domain, here, scope);
            let value = value.map_err(|cause| Fault { position, cause })?;
            self.atoms[deferred.index] = Atom::Number(value);
        }
        self.check(tables).map_err(|mut misfit| {
            let deferred = self
                .deferred
                .iter()
                .find(|it| it.index == misfit.misfit.atom);
            if let Some(Reference::Expression(_, usage)) = deferred.map(|it| &it.reference) {
                misfit.origin = usage.origin(here);
            }
            Fault {
                position: misfit.position,
                cause: Cause::Misfit(misfit),
            }
        })?;
        if let Some(&(ref condition, position)) = self.condition.as_deref() {
            let fault = |cause| Fault { position, cause };
            if condition.evaluate(scope.symbols, 0).map_err(fault)?.value == 0 {
                return Err(fault(Cause::UnmetCondition));
            }
        }
        Ok(())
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
