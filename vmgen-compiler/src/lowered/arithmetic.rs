//! Arithmetic on scalars, each held as its bits with zeros above them.
//!
//! This defines each primitive for every input. Constant folding and the stepper call it, and the
//! Rust and native back ends must match it.

use std::cmp::Ordering;

use crate::model::{BinaryOperator, FloatType, IntegerType, Type};

/// An operation on one scalar, or on two of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum Primitive {
    /// An operator other than `and` and `or`. A shift's count is taken modulo the width, `x / 0` is
    /// 0 and `x % 0` is `x`.
    Binary(BinaryOperator),
    /// Rotates an integer by the second operand.
    RotateLeft,
    /// Changes a number's sign.
    Negate,
    /// Flips a `bool`, or every bit of an integer.
    Not,
    /// Converts as Rust's `as` does.
    Cast,
    /// The same bits as another type of the same width.
    Reinterpret,
    /// Clears a float's sign.
    Abs,
    /// Counts the bits that are set. Like the next two, it gives its operand's type.
    CountOnes,
    /// Counts the zeros above the highest one.
    LeadingZeros,
    /// Counts the zeros below the lowest one.
    TrailingZeros,
    /// Reverses the bytes.
    SwapBytes,
}

/// How the bits of a scalar are read. A `bool` is an integer of one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    /// As an integer.
    Integer(IntegerType),
    /// As a float.
    Float(FloatType),
}

impl Scalar {
    /// That of a scalar type.
    pub fn of(ty: &Type) -> Self {
        let unsigned = |bits| {
            Self::Integer(IntegerType {
                signed: false,
                bits,
            })
        };
        match ty {
            Type::Integer(integer) => Self::Integer(*integer),
            Type::Float(float) => Self::Float(*float),
            Type::Bool => unsigned(1),
            Type::Address | Type::Code => unsigned(32),
            _ => unreachable!("{ty:?} is no scalar"),
        }
    }

    /// How many bits it has.
    #[inline]
    pub fn bits(self) -> u32 {
        match self {
            Self::Integer(integer) => integer.bits.into(),
            Self::Float(FloatType::Single) => 32,
            Self::Float(FloatType::Double) => 64,
        }
    }

    /// How many bytes it takes in memory.
    #[inline]
    pub fn bytes(self) -> u32 {
        self.bits().div_ceil(8)
    }

    /// A word with just its bits set.
    #[inline]
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    /// Whether it is an integer with negative values.
    #[inline]
    pub fn is_signed(self) -> bool {
        matches!(self, Self::Integer(integer) if integer.signed)
    }

    /// The integer that has these bits.
    #[inline]
    pub fn integer(self, bits: u64) -> i128 {
        let unused = 64 - self.bits();
        match self.is_signed() {
            true => (((bits << unused) as i64) >> unused).into(),
            false => bits.into(),
        }
    }

    /// The float that has these bits. A double holds any single exactly.
    #[inline]
    pub fn float(self, bits: u64) -> f64 {
        match self {
            Self::Float(FloatType::Single) => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    /// The bits of the nearest float, or integer towards zero. For the four operations, rounding
    /// to a double and then to a single is the same as rounding once.
    #[inline]
    pub fn round(self, value: f64) -> u64 {
        match self {
            Self::Float(FloatType::Single) => (value as f32).to_bits().into(),
            Self::Float(FloatType::Double) => value.to_bits(),
            Self::Integer(integer) => {
                (value as i128).clamp(integer.min(), integer.max()) as u64 & self.mask()
            }
        }
    }
}

impl Primitive {
    /// How many operands it takes.
    pub fn arity(self) -> usize {
        1 + usize::from(matches!(self, Self::Binary(_) | Self::RotateLeft))
    }

    /// Its result, of the type `to`, for operands of the type `from`. It may ignore `right`.
    #[inline]
    pub fn apply(self, from: Scalar, to: Scalar, left: u64, right: u64) -> u64 {
        let width = from.bits();
        let sign = 1 << (width - 1);
        let result = match (self, from) {
            (Self::Binary(operator), Scalar::Integer(_)) => {
                on_integers(operator, from, left, right)
            }
            (Self::Binary(operator), Scalar::Float(_)) => on_floats(operator, from, left, right),
            (Self::RotateLeft, _) => {
                let count = right as u32 % width;
                left << count | left >> ((width - count) % width)
            }
            (Self::Negate, Scalar::Integer(_)) => left.wrapping_neg(),
            (Self::Negate, Scalar::Float(_)) => left ^ sign,
            (Self::Not, _) => !left,
            (Self::Cast, Scalar::Float(_)) => to.round(from.float(left)),
            (Self::Cast, Scalar::Integer(_)) => match to {
                Scalar::Integer(_) => from.integer(left) as u64,
                Scalar::Float(FloatType::Single) => (from.integer(left) as f32).to_bits().into(),
                Scalar::Float(FloatType::Double) => (from.integer(left) as f64).to_bits(),
            },
            (Self::Reinterpret, _) => left,
            (Self::Abs, _) => left & !sign,
            (Self::CountOnes, _) => left.count_ones().into(),
            (Self::LeadingZeros, _) => (left.leading_zeros() - (64 - width)).into(),
            (Self::TrailingZeros, _) => left.trailing_zeros().min(width).into(),
            (Self::SwapBytes, _) => left.swap_bytes() >> (64 - width),
        };
        result & to.mask()
    }
}

#[inline]
fn on_integers(operator: BinaryOperator, ty: Scalar, left: u64, right: u64) -> u64 {
    use BinaryOperator::*;
    let count = right as u32 % ty.bits();
    let (first, second) = (ty.integer(left), ty.integer(right));
    match operator {
        Add => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        Multiply => left.wrapping_mul(right),
        Divide if right == 0 => 0,
        Divide if ty.is_signed() => (first as i64).wrapping_div(second as i64) as u64,
        Divide => left / right,
        Remainder if right == 0 => left,
        Remainder if ty.is_signed() => (first as i64).wrapping_rem(second as i64) as u64,
        Remainder => left % right,
        ShiftLeft => left << count,
        ShiftRight => (first >> count) as u64,
        BitAnd => left & right,
        BitXor => left ^ right,
        BitOr => left | right,
        _ => compare(operator, Some(first.cmp(&second))).into(),
    }
}

#[inline]
fn on_floats(operator: BinaryOperator, ty: Scalar, left: u64, right: u64) -> u64 {
    use BinaryOperator::*;
    let (left, right) = (ty.float(left), ty.float(right));
    match operator {
        Add => ty.round(left + right),
        Subtract => ty.round(left - right),
        Multiply => ty.round(left * right),
        Divide => ty.round(left / right),
        Remainder => ty.round(left % right),
        _ => compare(operator, left.partial_cmp(&right)).into(),
    }
}

#[inline]
fn compare(operator: BinaryOperator, order: Option<Ordering>) -> bool {
    use BinaryOperator::*;
    let Some(order) = order else {
        return operator == NotEqual;
    };
    match operator {
        Equal => order.is_eq(),
        NotEqual => order.is_ne(),
        Less => order.is_lt(),
        LessOrEqual => order.is_le(),
        Greater => order.is_gt(),
        GreaterOrEqual => order.is_ge(),
        _ => unreachable!("{operator:?} is no primitive for this type"),
    }
}
