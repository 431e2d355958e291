//! Arithmetic, on numbers and on whatever else can be added and scaled.

use super::Outcome;
use crate::component::Value;
use crate::component::unequal_types;
use crate::elements::{Complex, Radians, Span, precision};
use crate::{Continuous, Discrete, Exception, ExceptionKind, Number, Scalable, World};

impl World {
    pub fn conjugate(&mut self, number: Number) -> Outcome {
        like(&number, number.complex().conjugate())
    }

    #[inline]
    pub fn difference(&mut self, first: Scalable, second: Scalable) -> Outcome {
        let difference = match (first.value(), second.value()) {
            (Value::Number(left), Value::Number(right)) => Value::Number(left.minus(right)),
            (left, right) => add(left, right, -1.0, "$difference")?,
        };
        Ok(first.derive(difference))
    }

    pub fn exponential(&mut self, base: Number, exponent: Number) -> Outcome {
        like(&base, base.complex().raised_to(exponent.complex()))
    }

    pub fn factorial(&mut self, number: Number) -> Outcome {
        like(&number, number.complex().factorial())
    }

    pub fn imaginary(&mut self, number: Number) -> Outcome {
        Ok(number.complex().imaginary().into())
    }

    pub fn integer(&mut self, value: Discrete) -> Outcome {
        Ok(value.whole().into())
    }

    pub fn inverse(&mut self, value: Scalable) -> Outcome {
        Ok(value.derive(match value.value() {
            Value::Angle(radians) => Value::Angle(radians.opposite()?),
            Value::Duration(span) => Value::Duration(span.negated()),
            Value::Number(complex) => Value::Number(complex.negated()),
            Value::Percentage(percent) => Value::Percentage(-percent),
            _ => unreachable!("nothing else is scalable"),
        }))
    }

    pub fn is_infinite(&mut self, number: Number) -> Outcome {
        Ok(self.answer(number.complex().is_infinite()))
    }

    pub fn is_undefined(&mut self, number: Number) -> Outcome {
        Ok(self.answer(number.complex().is_undefined()))
    }

    pub fn is_zero(&mut self, number: Number) -> Outcome {
        Ok(self.answer(number.complex().is_zero()))
    }

    pub fn logarithm(&mut self, base: Number, number: Number) -> Outcome {
        like(&base, number.complex().logarithm(base.complex()))
    }

    pub fn magnitude(&mut self, number: Number) -> Outcome {
        Ok(number.complex().magnitude().into())
    }

    pub fn phase(&mut self, number: Number) -> Outcome {
        let phase = number.complex().phase();
        Ok(phase
            .map(|radians| Value::Angle(radians).into())
            .unwrap_or_default())
    }

    pub fn product(&mut self, first: Number, second: Number) -> Outcome {
        like(&first, first.complex().times(second.complex()))
    }

    pub fn quotient(&mut self, dividend: Number, divisor: Number) -> Outcome {
        like(&dividend, dividend.complex().divided_by(divisor.complex()))
    }

    pub fn real(&mut self, value: Continuous) -> Outcome {
        Ok(value.real().into())
    }

    pub fn reciprocal(&mut self, number: Number) -> Outcome {
        like(&number, number.complex().reciprocal())
    }

    pub fn remainder(&mut self, dividend: Number, divisor: Number) -> Outcome {
        like(&dividend, dividend.complex().remainder(divisor.complex()))
    }

    pub fn scaled(&mut self, value: Scalable, factor: Number) -> Outcome {
        let factor = factor.complex().real();
        Ok(value.derive(match value.value() {
            Value::Angle(radians) => {
                Value::Angle(Radians::new(precision::scaled(radians.get(), factor))?)
            }
            Value::Duration(span) => {
                Value::Duration(Span::new(0.0, 0.0, span.total_milliseconds() * factor)?)
            }
            Value::Number(complex) => Value::Number(complex.scaled(factor)),
            Value::Percentage(percent) => {
                percentage(precision::scaled(*percent, factor), "$scaled")?
            }
            _ => unreachable!("nothing else is scalable"),
        }))
    }

    #[inline]
    pub fn sum(&mut self, first: Scalable, second: Scalable) -> Outcome {
        let sum = match (first.value(), second.value()) {
            (Value::Number(left), Value::Number(right)) => Value::Number(left.plus(right)),
            (left, right) => add(left, right, 1.0, "$sum")?,
        };
        Ok(first.derive(sum))
    }
}

/// A number that has the parameters of `model`.
#[inline]
fn like(model: &Number, result: Complex) -> Outcome {
    Ok(model.derive(Value::Number(result)))
}

/// Adds or subtracts, as `sign` says, two values that are not numbers.
fn add(
    first: &Value,
    second: &Value,
    sign: f64,
    procedure: &'static str,
) -> Result<Value, Exception> {
    match (first, second) {
        (Value::Angle(first), Value::Angle(second)) => {
            Radians::new(precision::sum(&[first.get(), sign * second.get()])).map(Value::Angle)
        }
        (Value::Duration(first), Value::Duration(second)) => {
            let second = if sign < 0.0 {
                second.negated()
            } else {
                *second
            };
            first.plus(&second).map(Value::Duration)
        }
        (Value::Percentage(first), Value::Percentage(second)) => {
            percentage(precision::sum(&[*first, sign * second]), procedure)
        }
        _ => Err(unequal_types(procedure)),
    }
}

fn percentage(percent: f64, procedure: &'static str) -> Result<Value, Exception> {
    if percent.is_finite() {
        return Ok(Value::Percentage(percent));
    }
    Err(ExceptionKind::InvalidParameter.raised_by(procedure, "There is no such percentage."))
}
