//! The values of expressions, and exact arithmetic on them.

use alloc::vec::Vec;

use vmgen_tables::{BinaryOperator, FormulaTerm, IntegerDomain};

/// The value of an expression.
#[derive(Clone, Copy)]
pub struct Value {
    pub number: i128,
    /// How many labels are added in, less those subtracted: 1 for an address, 0 for a distance.
    pub labels: i64,
    /// Whether it was written in hexadecimal, octal or binary, or comes from such a number.
    pub is_bit_pattern: bool,
}

impl Value {
    pub fn literal(number: i128, is_bit_pattern: bool) -> Self {
        Self {
            number,
            labels: 0,
            is_bit_pattern,
        }
    }

    pub fn number(number: i128) -> Self {
        Self::literal(number, false)
    }

    pub fn address(address: i128) -> Self {
        Self {
            labels: 1,
            ..Self::number(address)
        }
    }

    /// The same value, with each of its labels measured from another address than zero.
    pub fn counted_from(self, origin: i128) -> Result<Self, ArithmeticError> {
        let shift = origin.checked_mul(self.labels.into());
        let number = shift.and_then(|shift| self.number.checked_sub(shift));
        let number = number.ok_or(ArithmeticError::Overflow)?;
        Ok(Self { number, ..self })
    }

    /// The value, or the negative number that its bits stand for.
    pub fn in_domain(self, domain: IntegerDomain) -> i128 {
        let modulus = 1_i128 << domain.bits.min(64);
        let may_wrap = self.is_bit_pattern && domain.takes_bit_pattern && domain.signed;
        if may_wrap && (modulus / 2..modulus).contains(&self.number) {
            self.number - modulus
        } else {
            self.number
        }
    }
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum ArithmeticError {
    #[error("this expression divides by zero")]
    DivisionByZero,
    #[error("this expression overflows")]
    Overflow,
}

/// The value of a formula. It is a plain number, even if an argument is a label.
pub fn call(formula: &[FormulaTerm], arguments: &[Value]) -> Result<Value, ArithmeticError> {
    let zero = Value::number(0);
    let mut values = Vec::new();
    for term in formula {
        let value = match *term {
            FormulaTerm::Argument(index) => Value::number(arguments[index].number),
            FormulaTerm::Number(value) => Value::number(value),
            FormulaTerm::Binary(operator) => {
                let right = values.pop().unwrap_or(zero);
                combine(operator, values.pop().unwrap_or(zero), right)?
            }
        };
        values.push(value);
    }
    Ok(values.pop().unwrap_or(zero))
}

pub fn combine(
    operator: BinaryOperator,
    left: Value,
    right: Value,
) -> Result<Value, ArithmeticError> {
    let (a, b) = (left.number, right.number);
    let shift_count = || {
        u32::try_from(b)
            .ok()
            .filter(|&count| count < i128::BITS - 1)
    };
    let value = match operator {
        BinaryOperator::Divide | BinaryOperator::Remainder if b == 0 => {
            return Err(ArithmeticError::DivisionByZero);
        }
        BinaryOperator::Or => Some((a != 0 || b != 0).into()),
        BinaryOperator::And => Some((a != 0 && b != 0).into()),
        BinaryOperator::BitOr => Some(a | b),
        BinaryOperator::BitXor => Some(a ^ b),
        BinaryOperator::BitAnd => Some(a & b),
        BinaryOperator::Equal => Some((a == b).into()),
        BinaryOperator::NotEqual => Some((a != b).into()),
        BinaryOperator::Less => Some((a < b).into()),
        BinaryOperator::LessOrEqual => Some((a <= b).into()),
        BinaryOperator::Greater => Some((a > b).into()),
        BinaryOperator::GreaterOrEqual => Some((a >= b).into()),
        BinaryOperator::ShiftLeft => shift_count().and_then(|count| a.checked_mul(1 << count)),
        BinaryOperator::ShiftRight => shift_count().map(|count| a >> count),
        BinaryOperator::Add => a.checked_add(b),
        BinaryOperator::Subtract => a.checked_sub(b),
        BinaryOperator::Multiply => a.checked_mul(b),
        BinaryOperator::Divide => a.checked_div(b),
        BinaryOperator::Remainder => a.checked_rem(b),
    };
    let labels = match operator {
        BinaryOperator::Add => left.labels.checked_add(right.labels),
        BinaryOperator::Subtract => left.labels.checked_sub(right.labels),
        _ => Some(0),
    };
    Ok(Value {
        number: value.ok_or(ArithmeticError::Overflow)?,
        labels: labels.ok_or(ArithmeticError::Overflow)?,
        is_bit_pattern: left.is_bit_pattern || right.is_bit_pattern,
    })
}
