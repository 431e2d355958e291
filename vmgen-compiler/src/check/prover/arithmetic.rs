//! What is known of the result of each operation on numbers.

use super::logic::{Condition, Logic};
use super::sum::{Interval, LARGEST_FACTOR, Sum};
use super::symbols::{Operation, Origin};
use super::walk::Walk;
use crate::model::{BinaryOperator, Builtin, IntegerType, Type, UnaryOperator};

impl Walk<'_> {
    pub fn unary(&mut self, operator: UnaryOperator, value: &Sum, ty: &Type) -> Sum {
        match (operator, ty) {
            (UnaryOperator::Not, _) => self.flag(!self.truth(value)),
            (UnaryOperator::Negate, Type::Integer(ty)) => self.wrap(value * -1, *ty),
            (UnaryOperator::Invert, Type::Integer(ty)) => self.wrap(&(value * -1) + -1, *ty),
            _ => self.anything(ty),
        }
    }

    /// Applies an operator other than `and` and `or`. The type is that of the left side.
    pub fn binary(&mut self, operator: BinaryOperator, sides: &[Sum; 2], ty: &Type) -> Sum {
        if operator.is_comparison() {
            let holds = self.compare(operator, sides, ty);
            return self.flag(holds);
        }
        let operation = Operation::Binary(operator, ty.clone());
        self.remembered(operation, sides, |walk| match ty {
            Type::Integer(ty) => walk.wrap(before_wrapping(walk.logic, operator, sides, *ty), *ty),
            _ => walk.anything(ty),
        })
    }

    fn compare(&mut self, operator: BinaryOperator, sides: &[Sum; 2], ty: &Type) -> Condition {
        use BinaryOperator::*;
        let (logic, [left, right]) = (self.logic, sides);
        match (operator, ty) {
            (NotEqual, _) => !self.compare(Equal, sides, ty),
            (_, Type::Integer(_) | Type::Address | Type::Bool) => match operator {
                Less => logic.less(left, right),
                LessOrEqual => logic.at_most(left, right),
                Greater => logic.less(right, left),
                GreaterOrEqual => logic.at_most(right, left),
                _ => logic.equal(left, right),
            },
            (_, Type::List(_)) if sides.contains(&Sum::ZERO) => {
                logic.equal(&self.length(left, ty), &self.length(right, ty))
            }
            // The host may answer differently each time.
            _ if self.machine.holds_host_values(ty) => self.truth(&self.anything(&Type::Bool)),
            _ => {
                let flag = self.opaque(Operation::Binary(operator, ty.clone()), sides, &Type::Bool);
                self.truth(&flag)
            }
        }
    }

    /// Converts to a number's type.
    pub fn cast(&mut self, value: Sum, from: &Type, to: &Type) -> Sum {
        match (from, to) {
            (Type::Integer(_) | Type::Address | Type::Bool, Type::Integer(to)) => {
                self.wrap(value, *to)
            }
            _ => self.opaque(Operation::Cast(from.clone(), to.clone()), &[value], to),
        }
    }

    /// The result of a method of an integer, if more is known of it than its type.
    pub fn integer_method(
        &mut self,
        method: &Builtin,
        arguments: &[Sum],
        ty: IntegerType,
    ) -> Option<Sum> {
        let (logic, bits) = (self.logic, i128::from(ty.bits));
        Some(match (method, arguments) {
            (Builtin::Min, [left, right]) => self.min(left, right),
            (Builtin::Max, [left, right]) => self.max(left, right),
            (Builtin::Abs, [value]) => {
                let magnitude = self.max(value, &(value * -1));
                self.wrap(magnitude, ty)
            }
            (Builtin::CountOnes, [value]) => {
                let most = possible_bits(value).count_ones().into();
                logic.unknown(Interval::new(0, bits.min(most)))
            }
            (Builtin::LeadingZeros | Builtin::TrailingZeros, [value]) => {
                logic.such_that(Interval::new(0, bits), |count| {
                    let has_a_one = logic.less(count, &Sum::constant(bits));
                    logic.any([has_a_one, logic.equal(value, &Sum::ZERO)])
                })
            }
            _ => return None,
        })
    }

    pub fn min(&mut self, left: &Sum, right: &Sum) -> Sum {
        self.choice(self.logic.at_most(left, right), left.clone(), right.clone())
    }

    pub fn max(&mut self, left: &Sum, right: &Sum) -> Sum {
        self.choice(self.logic.at_most(left, right), right.clone(), left.clone())
    }

    /// The value of a type that has the same low bits.
    pub fn wrap(&mut self, exact: Sum, ty: IntegerType) -> Sum {
        let (logic, range, period) = (self.logic, Interval::of(ty), 1 << ty.bits);
        if !exact.is_small() {
            return logic.unknown(range);
        }
        let periods = |value: i128| (value - range.min).div_euclid(period);
        let (fewest, most) = (periods(exact.range().min), periods(exact.range().max));
        let shifted = &exact + -fewest * period;
        if fewest == most && shifted.is_small() {
            return shifted;
        }
        let arguments = [exact.clone()];
        self.remembered(Operation::Wrap(ty), &arguments, |walk| {
            let wrapped = logic.such_that(range, |it| {
                let lost = |fewest: i128, most: i128| {
                    let lost = Interval::new(fewest * period, most * period);
                    logic.within(&(&exact - it), lost)
                };
                logic.any([lost(0, 0), lost(1, most), lost(fewest, -1)])
            });
            walk.with_origin(wrapped, Origin::Wrap(exact))
        })
    }
}

/// A value that wraps to the result of an operator.
fn before_wrapping(
    logic: &Logic,
    operator: BinaryOperator,
    [left, right]: &[Sum; 2],
    ty: IntegerType,
) -> Sum {
    let range = Interval::of(ty);
    match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => product(logic, left, right, range),
        BinaryOperator::Divide => quotient(logic, left, right, range),
        BinaryOperator::Remainder => remainder(logic, left, right),
        BinaryOperator::ShiftLeft => {
            let counts = shift_counts(right, ty);
            let power = logic.unknown(Interval::new(1 << counts.min, 1 << counts.max));
            product(logic, left, &power, range)
        }
        BinaryOperator::ShiftRight => shifted_right(logic, left, shift_counts(right, ty), range),
        _ => bitwise(logic, operator, left, right, range),
    }
}

fn product(logic: &Logic, left: &Sum, right: &Sum, of_type: Interval) -> Sum {
    match (left.as_constant(), right.as_constant()) {
        (Some(factor), _) if factor.abs() <= LARGEST_FACTOR => right * factor,
        (_, Some(factor)) if factor.abs() <= LARGEST_FACTOR => left * factor,
        _ => {
            let range = left.range().map_with(right.range(), i128::checked_mul);
            logic.unknown(range.filter(|it| of_type.covers(*it)).unwrap_or(of_type))
        }
    }
}

fn quotient(logic: &Logic, left: &Sum, right: &Sum, of_type: Interval) -> Sum {
    let range = left.range().map_with(right.range(), i128::checked_div);
    let range = range.filter(|_| right.range().min > 0).unwrap_or(of_type);
    logic.such_that(range, |it| match right.as_constant() {
        Some(divisor @ 1..=LARGEST_FACTOR) => {
            let rest = left - &(it * divisor);
            logic.cases(
                logic.is_negative(left),
                logic.within(&rest, Interval::new(1 - divisor, 0)),
                logic.within(&rest, Interval::new(0, divisor - 1)),
            )
        }
        _ => logic.any([logic.is_negative(right), shrinks(logic, left, it)]),
    })
}

fn remainder(logic: &Logic, left: &Sum, right: &Sum) -> Sum {
    if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant()) {
        return Sum::constant(left.checked_rem(right).unwrap_or(left));
    }
    let mut range = left.range().hull(Interval::new(0, 0));
    if let Interval { min: 1.., max } = right.range() {
        range = Interval::new(range.min.max(1 - max), range.max.min(max - 1));
    }
    logic.such_that(range, |it| {
        let is_smaller = logic.between(&(&Sum::ONE - right), it, &(right + -1));
        let is_smaller = logic.implies(logic.less(&Sum::ZERO, right), is_smaller);
        logic.all([is_smaller, shrinks(logic, left, it)])
    })
}

fn shift_counts(count: &Sum, ty: IntegerType) -> Interval {
    let width = i128::from(ty.bits);
    let all = Interval::new(0, width - 1);
    match count.as_constant() {
        Some(count) => Interval::new(count.rem_euclid(width), count.rem_euclid(width)),
        None if all.covers(count.range()) => count.range(),
        None => all,
    }
}

fn shifted_right(logic: &Logic, value: &Sum, counts: Interval, of_type: Interval) -> Sum {
    let range = (value.range()).map_with(counts, |value, count| Some(value >> count));
    let divisor = 1 << counts.min;
    logic.such_that(range.unwrap_or(of_type), |it| {
        if counts.min == counts.max && divisor <= LARGEST_FACTOR {
            logic.within(&(value - &(it * divisor)), Interval::new(0, divisor - 1))
        } else {
            shrinks(logic, value, it)
        }
    })
}

fn bitwise(
    logic: &Logic,
    operator: BinaryOperator,
    left: &Sum,
    right: &Sum,
    of_type: Interval,
) -> Sum {
    let (left_bits, right_bits) = (possible_bits(left), possible_bits(right));
    let is_constant = left.terms.is_empty() && right.terms.is_empty();
    let bits = match operator {
        BinaryOperator::BitAnd => left_bits & right_bits,
        BinaryOperator::BitXor if is_constant => left_bits ^ right_bits,
        _ => left_bits | right_bits,
    };
    let range = match bits {
        _ if is_constant => Interval::new(bits, bits),
        0.. => Interval::new(0, bits),
        _ => of_type,
    };
    logic.such_that(range, |it| {
        if operator == BinaryOperator::BitAnd {
            return logic.all([
                masked(logic, left, right, it),
                masked(logic, right, left, it),
            ]);
        }
        let is_within_sum = logic.between(&Sum::ZERO, it, &(left + right));
        logic.any([
            logic.is_negative(left),
            logic.is_negative(right),
            is_within_sum,
        ])
    })
}

/// What `result == value & mask` says about `value`.
fn masked(logic: &Logic, value: &Sum, mask: &Sum, result: &Sum) -> Condition {
    let cleared = match possible_bits(value) & !mask.as_constant().unwrap_or(0) {
        bits @ 0.. => logic.within(&(value - result), Interval::new(0, bits)),
        _ => Condition::TRUE,
    };
    logic.all([cleared, shrinks(logic, value, result)])
}

/// That a result lies between zero and a value, unless that value is negative.
fn shrinks(logic: &Logic, value: &Sum, result: &Sum) -> Condition {
    let is_between = logic.between(&Sum::ZERO, result, value);
    logic.any([logic.is_negative(value), is_between])
}

/// The bits that may be set in a value.
fn possible_bits(value: &Sum) -> i128 {
    match value.range() {
        Interval { min, max } if min == max => min,
        Interval { min: 0.., max } => (2 << max.ilog2()) - 1,
        _ => -1,
    }
}
