//! What a symbolic value may stand for, or be made from.

use super::logic::Condition;
use super::sum::{Interval, Sum};
use crate::model::{BinaryOperator, Builtin, Fact, Id, IntegerType, Local, StateVariable, Type};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    State(Id<StateVariable>),
    /// With the depth of its frame.
    Local(usize, Id<Local>),
}

/// Something that always gives the same result for the same arguments.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Here,
    Next,
    CodeEnd,
    ThisCode,
    /// The value before the row has run.
    Initial(Id<StateVariable>),
    MemoryEnd(Id<StateVariable>),
    Fact(Id<Fact>),
    /// A variable of the operand at a position.
    Variable(usize, usize),
    Text(Vec<u8>),
    Float(u64),
    Part(Part),
    Load(Id<StateVariable>, Type),
    Choice(Condition),
    Wrap(IntegerType),
    /// With the type of its operands.
    Binary(BinaryOperator, Type),
    /// With the types of its receiver and its result.
    Builtin(Builtin, Type, Type),
    /// From one type to another.
    Cast(Type, Type),
}

/// Something that can be asked of an array, a list, a map or a struct.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// The item, entry or field at an index, key or position. It is zero if there is none.
    Item(Sum),
    Contains(Sum),
    Length,
}

/// How an unknown was made from older values.
#[derive(Clone)]
pub(super) enum Origin {
    /// The first value if the condition holds, and else the second.
    Choice(Condition, Sum, Sum),
    /// A whole, one of its parts, and what replaces that part.
    Update(Sum, Part, Sum),
    /// An exact result that may not fit its type.
    Wrap(Sum),
}

pub(super) fn range_of(ty: &Type) -> Interval {
    match ty {
        Type::Unit | Type::Never => Interval::new(0, 0),
        Type::Bool => Interval::new(0, 1),
        Type::Integer(integer) => Interval::of(*integer),
        Type::Address => range_of(&Type::U32),
        _ => Interval::WIDEST,
    }
}
