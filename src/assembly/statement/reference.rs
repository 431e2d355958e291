//! Operand values that depend on labels, constants or pools.

use alloc::rc::Rc;

use vmgen_tables::{Domain, Scanner};

use super::expression::{Expression, SymbolId};
use super::symbols::{NoValue, Symbols};
use crate::assembly::image::PoolDraft;

/// What a label means in an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelUsage {
    Absolute,
    /// Its distance from the point that is this many addresses past the instruction's own.
    Relative(u8),
    /// The same, and the operand takes nothing else.
    RequiredRelative(u8),
    /// The operand takes numbers, such as the distance between two labels, but no addresses.
    Forbidden,
}

impl LabelUsage {
    /// What a spelling makes of a label, if it has one.
    pub fn of(spelling: &[Scanner]) -> Option<Self> {
        spelling.iter().find_map(|scanner| match scanner {
            Scanner::Label => Some(Self::Absolute),
            Scanner::RelativeLabel(lead) => Some(Self::Relative(*lead)),
            _ => None,
        })
    }

    /// The address that labels are counted from, in an instruction at `here`.
    pub fn origin(self, here: i128) -> i128 {
        match self {
            Self::Relative(lead) | Self::RequiredRelative(lead) => here + i128::from(lead),
            Self::Absolute | Self::Forbidden => 0,
        }
    }
}

/// How many addresses count as one where a spelling reads a label.
pub fn slot_size(spelling: &[Scanner]) -> u8 {
    let size = spelling.iter().find_map(|scanner| match scanner {
        Scanner::Slots(size) => Some(*size),
        _ => None,
    });
    size.unwrap_or(1)
}

/// What gives references their values.
#[derive(Clone, Copy)]
pub struct Environment<'s, 't> {
    pub symbols: &'s Symbols<'t>,
    pub pools: &'s [PoolDraft<'t>],
}

/// A value that is known only when the whole source has been read.
#[derive(Clone)]
pub enum Reference {
    /// The last part is how many addresses a slot has, if labels count in slots, or else 1.
    Expression(Expression, LabelUsage, u8),
    PoolItem {
        pool: usize,
        item: Rc<str>,
    },
}

/// Why a reference has no value.
pub enum Unresolved {
    Expression(NoValue),
    /// An undefined name where no label could stand.
    UndefinedConstant(SymbolId),
    UndeclaredItem {
        pool: usize,
        item: Rc<str>,
    },
    ForbiddenLabel,
    MissingLabel,
    /// A label is no whole number of slots of this size away.
    BetweenSlots(u8),
}

impl Reference {
    /// Its value in an instruction at `here`.
    pub fn resolve(
        &self,
        domain: Domain,
        here: i128,
        environment: Environment<'_, '_>,
    ) -> Result<i128, Unresolved> {
        let (expression, usage, slot) = match self {
            Self::Expression(expression, usage, slot) => (expression, *usage, *slot),
            Self::PoolItem { pool, item } => {
                let index = environment.pools[*pool].index_of(item);
                return index.ok_or_else(|| Unresolved::UndeclaredItem {
                    pool: *pool,
                    item: Rc::clone(item),
                });
            }
        };
        let value = environment.symbols.evaluate(expression, usage.origin(here));
        match (value, usage, domain) {
            (Err(NoValue::Undefined(name)), LabelUsage::Forbidden, _) => {
                Err(Unresolved::UndefinedConstant(name))
            }
            (Err(reason), ..) => Err(Unresolved::Expression(reason)),
            (Ok(value), LabelUsage::Forbidden, _) if value.labels != 0 => {
                Err(Unresolved::ForbiddenLabel)
            }
            (Ok(value), LabelUsage::RequiredRelative(_), _) if value.labels != 1 => {
                Err(Unresolved::MissingLabel)
            }
            (Ok(value), _, Domain::Integer(domain)) if value.labels == 0 => {
                Ok(value.in_domain(domain))
            }
            (Ok(value), ..) if slot == 1 => Ok(value.number),
            (Ok(value), ..) if value.number % i128::from(slot) == 0 => {
                Ok(value.number / i128::from(slot))
            }
            (Ok(_), ..) => Err(Unresolved::BetweenSlots(slot)),
        }
    }
}
