//! How doubles are read, printed, rounded and ranked.

use std::cmp::Ordering;
use std::f64::consts::{E, PI, TAU};
use std::fmt;

use super::precision::round_to_digits;

/// Every whole number below this, 2 to the 53rd, is a double.
pub(crate) const MAX_EXACT_WHOLE: f64 = 9_007_199_254_740_992.0;

const PHI: f64 = 1.618_033_988_749_895;
const CONSTANTS: [(&str, &str, f64); 4] = [
    ("e", "e", E),
    ("π", "pi", PI),
    ("φ", "phi", PHI),
    ("τ", "tau", TAU),
];
/// A real that agrees with a constant to this many digits prints as the constant.
const CONSTANT_DIGITS: i32 = 14;

/// A double in Bali's notation.
#[derive(Clone, Copy)]
pub(crate) struct Real(pub(crate) f64);

impl Real {
    pub(crate) fn parse(source: &str) -> Option<f64> {
        let (sign, size) = match source.strip_prefix('-') {
            Some(size) => (-1.0, size),
            None => (1.0, source),
        };
        let mut constants = CONSTANTS.iter();
        match constants.find(|(symbol, name, _)| size == *symbol || size == *name) {
            Some((_, _, constant)) => Some(sign * constant),
            None => source.parse().ok(),
        }
    }

    pub(crate) fn constant(self) -> Option<&'static str> {
        let size = self.0.abs();
        let (symbol, _, _) = CONSTANTS.iter().find(|(_, _, constant)| {
            (size - constant).abs() < 1e-12
                && round_to_digits(size, CONSTANT_DIGITS)
                    == round_to_digits(*constant, CONSTANT_DIGITS)
        })?;
        Some(symbol)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let real = self.0;
        match self.constant() {
            Some(symbol) if real < 0.0 => write!(formatter, "-{symbol}"),
            Some(symbol) => formatter.write_str(symbol),
            None if real.is_nan() => formatter.write_str("undefined"),
            None if real.is_infinite() => formatter.write_str("∞"),
            None if real == 0.0 => formatter.write_str("0"),
            None if (1e-6..1e21).contains(&real.abs()) => write!(formatter, "{real}"),
            None => write!(formatter, "{real:E}"),
        }
    }
}

/// Compares as 32-bit floats. An undefined real comes before every other.
#[inline]
pub(crate) fn rank_reals(first: f64, second: f64) -> Ordering {
    let order = (first as f32).partial_cmp(&(second as f32));
    order.unwrap_or_else(|| second.is_nan().cmp(&first.is_nan()))
}

pub(crate) fn round_half_up(real: f64) -> f64 {
    let below = real.floor();
    if real - below >= 0.5 {
        below + 1.0
    } else {
        below
    }
}
