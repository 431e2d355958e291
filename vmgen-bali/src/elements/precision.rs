//! Arithmetic whose results show no more digits than their operands do.
//!
//! A whole number is exact and sets no limit. Functions come from `libm`, so that the last digit
//! is the same on every platform.

pub(super) const MAX_DIGITS: i32 = 16;
/// Whole numbers below this have at most `MAX_DIGITS` digits, so rounding leaves them alone.
const ROUNDING_THRESHOLD: f64 = 1e16;

/// The significand and exponent of a double's size, as `{:e}` prints them.
struct Scientific {
    digits: Vec<u8>,
    exponent: i32,
}

impl Scientific {
    fn shortest(real: f64) -> Self {
        Self::read(&format!("{:e}", real.abs()))
    }

    /// Has enough digits to tell on which side of a tie the double lies.
    fn exact(real: f64) -> Self {
        Self::read(&format!("{:.60e}", real.abs()))
    }

    fn read(printed: &str) -> Self {
        let (significand, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
        let digits = significand.bytes().filter(u8::is_ascii_digit);
        Self {
            digits: digits.map(|digit| digit - b'0').collect(),
            exponent: exponent.parse().unwrap_or(0),
        }
    }

    fn count(&self) -> i32 {
        self.digits.len() as i32
    }
}

/// Whether the real sets no limit on digits.
#[inline]
pub(super) fn is_exact(real: f64) -> bool {
    // The cast is a fast `trunc` on processors that have no instruction for it.
    real as i64 as f64 == real || !real.is_finite() || real.abs() >= ROUNDING_THRESHOLD
}

/// A size that a 32-bit float cannot hold becomes 0 or the one unsigned infinity.
#[inline]
pub(super) fn clamp(real: f64) -> f64 {
    let size = real.abs() as f32;
    if size == 0.0 || size.is_infinite() {
        f64::from(size)
    } else {
        real
    }
}

/// The digits that a real shows. Zeros after the point count, unless it prints with an exponent.
pub(super) fn shown_digits(real: f64) -> i32 {
    if is_exact(real) {
        return MAX_DIGITS;
    }
    let shortest = Scientific::shortest(real);
    let zeros = match shortest.exponent {
        exponent @ -6..0 => -exponent - 1,
        _ => 0,
    };
    (shortest.count() + zeros).min(MAX_DIGITS)
}

pub(super) fn least_digits(operands: &[f64]) -> i32 {
    operands
        .iter()
        .copied()
        .map(shown_digits)
        .fold(MAX_DIGITS, i32::min)
}

/// The power of ten of the last digit that is not zero.
pub(super) fn last_place(real: f64) -> i32 {
    let shortest = Scientific::shortest(real);
    shortest.exponent + 1 - shortest.count()
}

/// Rounds the exact value of the double, with ties away from zero.
pub(super) fn round_to_digits(real: f64, digits: i32) -> f64 {
    let fits = digits >= MAX_DIGITS && is_exact(real) && real.abs() < ROUNDING_THRESHOLD;
    if fits { real } else { round(real, |_| digits) }
}

fn round_to_places(real: f64, places: i32) -> f64 {
    if is_exact(real) {
        real
    } else {
        round(real, |exponent| exponent + 1 + places)
    }
}

fn round(real: f64, digits_for_exponent: impl Fn(i32) -> i32) -> f64 {
    if !real.is_finite() {
        return real;
    }
    let mut decimal = Scientific::shortest(real);
    let Ok(kept) = usize::try_from(digits_for_exponent(decimal.exponent)) else {
        return 0.0;
    };
    match decimal.digits.get(kept..) {
        None | Some([]) => return real,
        Some([5]) => decimal = Scientific::exact(real),
        Some(_) => {}
    }
    let (head, tail) = decimal.digits.split_at(kept);
    let truncated = head
        .iter()
        .fold(0, |sum, digit| sum * 10 + u64::from(*digit));
    let rounded = truncated + u64::from(tail[0] >= 5);
    let size = format!("{rounded}e{}", decimal.exponent + 1 - kept as i32);
    size.parse().map_or(real, |size: f64| size.copysign(real))
}

/// Adds, and rounds to the fewest decimal places among the terms.
pub(crate) fn sum(terms: &[f64]) -> f64 {
    let total = terms
        .iter()
        .fold(0.0, |total, term| clamp(total + clamp(*term)));
    let inexact = terms.iter().filter(|term| !is_exact(**term));
    let Some(places) = inexact.map(|term| -last_place(*term)).min() else {
        return total;
    };
    // The cap would erase terms that lie wholly below it.
    let is_tiny = terms
        .iter()
        .all(|term| term.abs() < 1.0 / ROUNDING_THRESHOLD);
    round_to_places(
        total,
        if is_tiny {
            places
        } else {
            places.min(MAX_DIGITS)
        },
    )
}

pub(crate) fn difference(minuend: f64, subtrahend: f64) -> f64 {
    sum(&[minuend, -subtrahend])
}

/// Multiplies, and rounds to the fewest digits among the factors.
pub(crate) fn product(factors: &[f64]) -> f64 {
    let total = factors
        .iter()
        .fold(1.0, |total, factor| clamp(total * clamp(*factor)));
    round_to_digits(total, least_digits(factors))
}

pub(crate) fn quotient(dividend: f64, divisor: f64) -> f64 {
    let ratio = clamp(clamp(dividend) / clamp(divisor));
    round_to_digits(ratio, least_digits(&[dividend, divisor]))
}

pub(super) fn remainder(dividend: f64, divisor: f64) -> f64 {
    let rest = clamp(clamp(dividend) % clamp(divisor));
    round_to_digits(rest, least_digits(&[dividend, divisor]))
}

/// Multiplies by a factor that is taken as exact.
pub(crate) fn scaled(real: f64, factor: f64) -> f64 {
    round_to_digits(clamp(real * factor), shown_digits(real))
}

/// Rounds the result of a function, giving up digits as its condition number departs from 1.
pub(super) fn round_result(result: f64, operand: f64, condition: f64) -> f64 {
    let condition = clamp(condition);
    let lost = match condition.is_finite() && condition != 0.0 {
        true => libm::log10(condition.abs()).abs().round() as i32,
        false => 0,
    };
    round_to_digits(result, (shown_digits(operand) - lost).max(1))
}

pub(super) fn exp(exponent: f64) -> f64 {
    round_result(clamp(libm::exp(exponent)), exponent, exponent)
}

pub(super) fn ln(real: f64) -> f64 {
    let logarithm = libm::log(real);
    round_result(clamp(logarithm), real, 1.0 / logarithm)
}
