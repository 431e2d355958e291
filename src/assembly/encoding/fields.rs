//! An instruction of any machine, taken apart.

use alloc::string::String;
use alloc::vec::Vec;

/// The value of one of an operand's variables.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Atom {
    /// An integer, a `bool`, or the bits of a float.
    Number(i128),
    /// A string.
    Text(String),
    /// A string that is not UTF-8, which only data may hold.
    Bytes(Vec<u8>),
}

/// An instruction, in terms of its machine's tables.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    /// The index of its row.
    pub row: usize,
    /// The mode of each operand.
    pub modes: Vec<usize>,
    /// The variables of all operands in order, except those that define a label.
    pub atoms: Vec<Atom>,
}

impl Fields {
    /// The instruction of a row with these operands.
    pub fn of(row: usize, operands: &[&dyn OperandValue]) -> Self {
        let mut fields = Self {
            row,
            modes: Vec::with_capacity(operands.len()),
            atoms: Vec::new(),
        };
        for operand in operands {
            operand.push_to(&mut fields);
        }
        fields
    }

    /// Adds an operand.
    pub fn push_mode(&mut self, mode: usize, variables: &[&dyn VariableValue]) {
        self.modes.push(mode);
        self.atoms
            .extend(variables.iter().map(|variable| variable.atom()));
    }
}

/// What a typed instruction holds for an operand.
#[doc(hidden)]
pub trait OperandValue {
    /// Adds its mode and its variables.
    fn push_to(&self, fields: &mut Fields);
}

/// What a typed instruction holds for a variable.
#[doc(hidden)]
pub trait VariableValue {
    /// Its value.
    fn atom(&self) -> Atom;
}

impl OperandValue for () {
    fn push_to(&self, fields: &mut Fields) {
        fields.push_mode(0, &[]);
    }
}

macro_rules! variables {
    ($($type:ty),* => |$value:ident| $atom:expr) => {$(
        impl VariableValue for $type {
            fn atom(&self) -> Atom {
                let $value = self;
                $atom
            }
        }

        impl OperandValue for $type {
            fn push_to(&self, fields: &mut Fields) {
                fields.push_mode(0, &[self]);
            }
        }
    )*};
}

variables!(bool, u8, u16, u32, u64, i8, i16, i32, i64 => |value| Atom::Number((*value).into()));
variables!(f32, f64 => |value| Atom::Number(value.to_bits().into()));
variables!(String => |value| Atom::Text(value.clone()));
