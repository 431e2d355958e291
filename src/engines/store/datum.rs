//! Values of any type. A value does not know its type: the model does.

use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_compiler::model::{FloatType, Type};

use crate::runtime::control::{Control, Exit, Shown};
use crate::runtime::value::AnyHostValue;

/// A value. The methods that take one apart rely on the checker for its kind.
#[derive(Clone, Debug, Default)]
pub(in crate::lib::engines) enum Datum {
    #[default]
    Unit,
    Bool(bool),
    /// An integer, an `address` or a `code`.
    Integer(i128),
    Single(f32),
    Double(f64),
    Host(AnyHostValue),
    /// A struct, an array or a list of plain parts, laid end to end, lowest byte first. The host
    /// then spends about what the guest is charged.
    Packed(Vec<u8>),
    /// Any other struct, array or list.
    Parts(Vec<Datum>),
    Map(BTreeMap<Key, Datum>),
}

/// A key of a map.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::lib::engines) enum Key {
    Integer(i128),
    Text(Vec<u8>),
}

impl Datum {
    pub fn text(text: &str) -> Self {
        Self::Packed(text.as_bytes().into())
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    pub fn integer(&self) -> i128 {
        match self {
            Self::Integer(value) => *value,
            _ => unreachable!("the checker requires an integer"),
        }
    }

    /// An integer as an index, a count or a length. A negative one is too large.
    pub fn count(&self) -> u64 {
        self.integer().try_into().unwrap_or(u64::MAX)
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Packed(bytes) => bytes,
            _ => unreachable!("the checker requires text or a memory"),
        }
    }

    /// A clone, unless the host has no memory for it.
    pub fn copy(&self, control: &mut Control) -> Result<Self, Exit> {
        control.expect_allocation(self.footprint())?;
        Ok(self.clone())
    }

    /// At least as many bytes as the host has allocated for it.
    pub fn footprint(&self) -> u64 {
        /// What an allocator may add to a block.
        const BLOCK: u64 = 32;
        /// A map's nodes hold eleven entries, and are about half full.
        const NODE: u64 = 12 * size_of::<(Key, Datum)>() as u64;
        let entry = |(key, value): (&Key, &Self)| match key {
            Key::Text(text) => NODE / 4 + value.footprint() + BLOCK + text.len() as u64,
            Key::Integer(_) => NODE / 4 + value.footprint(),
        };
        let part = |part: &Self| size_of::<Self>() as u64 + part.footprint();
        match self {
            Self::Packed(bytes) if !bytes.is_empty() => BLOCK + bytes.len() as u64,
            Self::Parts(parts) if !parts.is_empty() => BLOCK + parts.iter().map(part).sum::<u64>(),
            Self::Map(entries) if !entries.is_empty() => {
                NODE + entries.iter().map(entry).sum::<u64>()
            }
            _ => 0,
        }
    }

    pub fn into_key(self) -> Key {
        match self {
            Self::Packed(text) => Key::Text(text),
            _ => Key::Integer(self.integer()),
        }
    }

    /// The value of a plain type that these bytes hold.
    pub fn unpack(bytes: &[u8], ty: &Type) -> Self {
        if !ty.is_scalar() {
            return Self::Packed(bytes.into());
        }
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        Self::from_bits(u64::from_le_bytes(word), ty)
    }

    /// The scalar that has these bits.
    pub fn from_bits(word: u64, ty: &Type) -> Self {
        match ty {
            Type::Bool => Self::Bool(word != 0),
            Type::Integer(integer) if integer.signed => {
                let unused = 64 - integer.bits;
                Self::Integer((((word << unused) as i64) >> unused).into())
            }
            Type::Integer(integer) => Self::Integer(i128::from(word) & integer.max()),
            Type::Float(FloatType::Single) => Self::Single(f32::from_bits(word as u32)),
            Type::Float(FloatType::Double) => Self::Double(f64::from_bits(word)),
            _ => Self::Integer(word.into()),
        }
    }

    /// The bits of a scalar, where a negative integer has ones above them.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Bool(value) => u64::from(*value),
            Self::Single(value) => value.to_bits().into(),
            Self::Double(value) => value.to_bits(),
            _ => self.integer() as u64,
        }
    }

    /// Writes a plain value into as many bytes as its type takes.
    pub fn pack(&self, bytes: &mut [u8]) {
        match self {
            Self::Packed(packed) => bytes.copy_from_slice(packed),
            _ => bytes.copy_from_slice(&self.bits().to_le_bytes()[..bytes.len()]),
        }
    }

    /// The value as a message shows it. `write` differs only for text.
    pub fn show(&self) -> String {
        match self {
            Self::Bool(value) => value.to_string(),
            Self::Integer(value) => value.to_string(),
            Self::Single(value) => value.to_string(),
            Self::Double(value) => value.to_string(),
            Self::Host(value) => value.to_string(),
            _ => Shown(self.bytes()).to_string(),
        }
    }
}
