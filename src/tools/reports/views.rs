//! The values of views, from a copy of the state.

use vmgen_compiler::model::{BitSource, Register, Type, View, ViewPart};

use crate::runtime::value::Value;

/// `state` is in the order of the State table.
pub(super) fn value_of(view: &View, state: &[Value]) -> Value {
    let placed = |part: &ViewPart| {
        let bits = match part.source {
            BitSource::Constant(is_set) => u64::from(is_set).wrapping_neg(),
            BitSource::Register(register, lowest) => bits_of(register, state) >> lowest,
        };
        (bits & part.mask()) << part.position
    };
    let bits: u64 = view.parts.iter().map(placed).sum();
    match view.value.ty {
        Type::Bool => Value::Bool(bits != 0),
        _ => Value::Integer(bits.into()),
    }
}

fn bits_of(register: Register, state: &[Value]) -> u64 {
    let value = match (&state[register.variable.index()], register.item) {
        (Value::Bytes(bytes), Some(item)) => return bytes[item].into(),
        (Value::List(items), Some(item)) => &items[item],
        (value, _) => value,
    };
    match *value {
        Value::Bool(value) => value.into(),
        Value::Integer(value) => value as u64,
        _ => 0,
    }
}
