//! Arithmetic. An integer is worked out exactly, and then wrapped to its type.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Rem, Sub};

use vmgen_compiler::model::{BinaryOperator, Builtin, FloatType, IntegerType, Type, UnaryOperator};

use crate::lib::engines::store::Datum;

/// The value of the type that has the same low bits.
pub(super) fn wrap(value: i128, ty: IntegerType) -> i128 {
    let spare = 128 - u32::from(ty.bits);
    if ty.signed {
        (value << spare) >> spare
    } else {
        value & ((1 << ty.bits) - 1)
    }
}

pub(super) fn unary(operator: UnaryOperator, operand: &Datum, ty: &Type) -> Datum {
    match (operator, operand, ty) {
        (UnaryOperator::Negate, Datum::Single(value), _) => Datum::Single(-value),
        (UnaryOperator::Negate, Datum::Double(value), _) => Datum::Double(-value),
        (UnaryOperator::Negate, Datum::Integer(value), Type::Integer(ty)) => {
            Datum::Integer(wrap(-value, *ty))
        }
        (UnaryOperator::Invert, Datum::Integer(value), Type::Integer(ty)) => {
            Datum::Integer(wrap(-value - 1, *ty))
        }
        _ => Datum::Bool(!operand.is_true()),
    }
}

/// Applies an operator other than `==`, `!=`, `and` and `or`. `ty` is the result's type.
pub(super) fn binary(operator: BinaryOperator, left: &Datum, right: &Datum, ty: &Type) -> Datum {
    match (left, right, ty) {
        (_, _, Type::Bool) => {
            Datum::Bool(order(left, right).is_some_and(|order| satisfies(operator, order)))
        }
        (Datum::Single(left), Datum::Single(right), _) => {
            Datum::Single(on_floats(operator, *left, *right))
        }
        (Datum::Double(left), Datum::Double(right), _) => {
            Datum::Double(on_floats(operator, *left, *right))
        }
        (Datum::Integer(left), Datum::Integer(right), Type::Integer(ty)) => {
            Datum::Integer(wrap(on_integers(operator, *left, *right, *ty), *ty))
        }
        _ => unreachable!("the checker requires numbers of one type"),
    }
}

fn order(left: &Datum, right: &Datum) -> Option<Ordering> {
    match (left, right) {
        (Datum::Single(left), Datum::Single(right)) => left.partial_cmp(right),
        (Datum::Double(left), Datum::Double(right)) => left.partial_cmp(right),
        _ => Some(left.integer().cmp(&right.integer())),
    }
}

fn satisfies(comparison: BinaryOperator, order: Ordering) -> bool {
    match comparison {
        BinaryOperator::Less => order.is_lt(),
        BinaryOperator::LessOrEqual => order.is_le(),
        BinaryOperator::Greater => order.is_gt(),
        _ => order.is_ge(),
    }
}

fn on_floats<T>(operator: BinaryOperator, left: T, right: T) -> T
where
    T: Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T> + Rem<Output = T>,
{
    match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left * right,
        BinaryOperator::Divide => left / right,
        _ => left % right,
    }
}

fn on_integers(operator: BinaryOperator, left: i128, right: i128, ty: IntegerType) -> i128 {
    match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left.wrapping_mul(right),
        BinaryOperator::Divide => left.checked_div(right).unwrap_or(0),
        BinaryOperator::Remainder => left.checked_rem(right).unwrap_or(left),
        BinaryOperator::ShiftLeft => left << right.rem_euclid(ty.bits.into()),
        BinaryOperator::ShiftRight => left >> right.rem_euclid(ty.bits.into()),
        BinaryOperator::BitAnd => left & right,
        BinaryOperator::BitXor => left ^ right,
        _ => left | right,
    }
}

/// `value as ty`, for a number's type.
pub(super) fn cast(value: &Datum, ty: &Type) -> Datum {
    match (value, ty) {
        (Datum::Bool(value), _) => Datum::Integer((*value).into()),
        (Datum::Single(value), _) => cast(&Datum::Double((*value).into()), ty),
        (Datum::Double(value), Type::Integer(ty)) => {
            Datum::Integer((*value as i128).clamp(ty.min(), ty.max()))
        }
        (Datum::Double(value), Type::Float(FloatType::Single)) => Datum::Single(*value as f32),
        (Datum::Integer(value), Type::Integer(ty)) => Datum::Integer(wrap(*value, *ty)),
        (Datum::Integer(value), Type::Float(FloatType::Single)) => Datum::Single(*value as f32),
        (Datum::Integer(value), Type::Float(FloatType::Double)) => Datum::Double(*value as f64),
        _ => value.clone(),
    }
}

/// The bits of a number as a guest may see them, with one pattern for every NaN.
pub(super) fn to_bits(value: &Datum) -> Datum {
    Datum::Integer(match value {
        Datum::Single(value) if value.is_nan() => 0x7FC << 20,
        Datum::Double(value) if value.is_nan() => 0x7FF8 << 48,
        Datum::Single(value) => value.to_bits().into(),
        Datum::Double(value) => value.to_bits().into(),
        _ => value.integer(),
    })
}

/// A method of floats, or one of integers whose receiver has the type `ty`.
pub(super) fn method(builtin: &Builtin, arguments: &[Datum], ty: &Type) -> Datum {
    match (builtin, &arguments[0], ty) {
        (Builtin::Abs, Datum::Single(value), _) => Datum::Single(value.abs()),
        (Builtin::Abs, Datum::Double(value), _) => Datum::Double(value.abs()),
        (Builtin::IsNan, value, _) => Datum::Bool(order(value, value).is_none()),
        (Builtin::ToBits, value, _) => to_bits(value),
        (_, Datum::Integer(value), Type::Integer(ty)) => {
            let argument = arguments.get(1).map_or(0, Datum::integer);
            Datum::Integer(integer_method(builtin, *value, argument, *ty))
        }
        _ => unreachable!("the checker requires a number"),
    }
}

fn integer_method(builtin: &Builtin, value: i128, argument: i128, ty: IntegerType) -> i128 {
    let width = i128::from(ty.bits);
    let is_set = |position: &i128| (value >> position.rem_euclid(width)) & 1 == 1;
    // The value whose every bit comes from the position that `source` gives.
    let permuted = |source: &dyn Fn(i128) -> i128| {
        let set = (0..width).filter(|position| is_set(&source(*position)));
        wrap(set.map(|position| 1 << position).sum(), ty)
    };
    match builtin {
        Builtin::Min => value.min(argument),
        Builtin::Max => value.max(argument),
        Builtin::Abs => wrap(value.abs(), ty),
        Builtin::RotateLeft => permuted(&|position| position - argument),
        Builtin::RotateRight => permuted(&|position| position + argument),
        Builtin::SwapBytes => permuted(&|position| position ^ (width - 8)),
        Builtin::CountOnes => (0..width).filter(is_set).count() as i128,
        Builtin::LeadingZeros => width - (0..width).rfind(is_set).map_or(0, |top| top + 1),
        Builtin::TrailingZeros => (0..width).find(is_set).unwrap_or(width),
        _ => unreachable!("integers have no other methods"),
    }
}
