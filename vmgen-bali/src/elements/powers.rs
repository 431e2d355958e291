//! Powers, logarithms and factorials.

use std::f64::consts::{PI, TAU};

use super::complex::ROUNDING_ERROR;
use super::precision::{self, MAX_DIGITS, last_place};
use super::{Complex, Radians, angle};

/// The factorial of anything greater is infinite as a 32-bit float.
const MAX_FACTORIAL: f64 = 35.0;
const LANCZOS_SHIFT: f64 = 7.0;
const LANCZOS_TERMS: [f64; 9] = [
    0.999_999_999_999_809_9,
    676.520_368_121_885_1,
    -1_259.139_216_722_402_8,
    771.323_428_777_653_1,
    -176.615_029_162_140_6,
    12.507_343_278_686_905,
    -0.138_571_095_265_720_12,
    9.984_369_578_019_572e-6,
    1.505_632_735_149_311_6e-7,
];
/// The digits of a complex power that the errors of `exp`, `sin` and `cos` leave intact.
const COMPLEX_POWER_DIGITS: i32 = 14;
/// A logarithm that ends within this many digits is taken to be exact.
const EXACT_LOGARITHM_DIGITS: i32 = 6;
/// Every double above this looks short, whether it is exact or not.
const MAX_EXACT_ROOT: f64 = 1e12;

impl Complex {
    /// Bali takes exp(w ln z) and rounds at each step, which decides how many digits a power
    /// shows. It must not spoil an exact power, or drift from the true one: 9 ^ 0.5 is 3.
    pub(crate) fn raised_to(&self, exponent: &Self) -> Self {
        if !(self.is_ordinary() && exponent.is_ordinary()) {
            return self.degenerate_power(exponent);
        }
        let direct = self.raised_directly(exponent);
        let is_exact = match (exponent.as_whole(), self.least_digits_with(self)) {
            (Some(1.0), _) => return Self::new(self.real(), self.imaginary()),
            (Some(_), digits) => digits == MAX_DIGITS && direct.is_short(),
            (None, _) => direct.is_short() && direct.distance_to(&Self::ZERO) < MAX_EXACT_ROOT,
        };
        if is_exact || !direct.is_ordinary() {
            return direct;
        }
        let stepwise = exponent.times(&self.ln()).exp();
        if stepwise.approximates(&direct, 2.0) {
            stepwise
        } else {
            direct.rounded(self.least_digits_with(exponent))
        }
    }

    fn degenerate_power(&self, exponent: &Self) -> Self {
        let has_no_value = self.is_undefined()
            || exponent.is_undefined()
            || (self.is_zero() && exponent.is_infinite())
            || (!self.is_ordinary() && exponent.real() == 0.0);
        if has_no_value {
            Self::UNDEFINED
        } else if exponent.is_zero() {
            Self::ONE
        } else if exponent.is_infinite() || self.is_infinite() == (exponent.real() > 0.0) {
            Self::INFINITY
        } else {
            Self::ZERO
        }
    }

    fn raised_directly(&self, exponent: &Self) -> Self {
        let is_real = self.imaginary() == 0.0 && exponent.imaginary() == 0.0;
        if is_real && (self.real() > 0.0 || exponent.as_whole().is_some()) {
            return Self::from(libm::pow(self.real(), exponent.real())).rounded(MAX_DIGITS);
        }
        let logarithm = libm::log(libm::hypot(self.real(), self.imaginary()));
        let phase = libm::atan2(self.imaginary(), self.real());
        let size = libm::exp(exponent.real() * logarithm - exponent.imaginary() * phase);
        let turn = exponent.real() * phase + exponent.imaginary() * logarithm;
        let part = |ratio: f64| {
            if ratio.abs() < ROUNDING_ERROR {
                0.0
            } else {
                size * ratio
            }
        };
        Self::new(part(libm::cos(turn)), part(libm::sin(turn))).rounded(COMPLEX_POWER_DIGITS)
    }

    /// Whether the digits that this shows are right, give or take `units` in the last place.
    fn approximates(&self, truth: &Self, units: f64) -> bool {
        let size = truth.distance_to(&Self::ZERO);
        let parts = [self.real(), self.imaginary()].into_iter();
        let place = parts.filter(|part| part.is_normal()).map(last_place).max();
        let unit = place.map_or(0.0, |place| libm::exp10(f64::from(place)));
        self.distance_to(truth)
            <= (units * unit)
                .min(size / 2.0)
                .max(10.0 * ROUNDING_ERROR * size)
    }

    /// Bali divides two rounded values of ln, which decides how many digits a logarithm shows. It
    /// must not spoil an exact one, or show a wrong digit: ln 0.1 rounds to -2, which looks exact.
    pub(crate) fn logarithm(&self, base: &Self) -> Self {
        if self.is_undefined() || base.is_undefined() {
            return Self::UNDEFINED;
        }
        if !self.is_ordinary() {
            return if base.is_ordinary() {
                Self::INFINITY
            } else {
                Self::UNDEFINED
            };
        }
        let truth = self.unrounded_ln().unrounded_quotient(&base.unrounded_ln());
        let brief = truth.rounded(EXACT_LOGARITHM_DIGITS);
        let error = truth.distance_to(&Self::ZERO) * ROUNDING_ERROR;
        if !truth.is_ordinary() || brief.distance_to(&truth) <= error {
            return brief;
        }
        let stepwise = self.ln().times(&base.ln().reciprocal());
        if stepwise.approximates(&truth, 0.5) {
            stepwise
        } else {
            truth.rounded(self.least_digits_with(base))
        }
    }

    fn unrounded_ln(&self) -> Self {
        Self::new(
            libm::log(libm::hypot(self.real(), self.imaginary())),
            libm::atan2(self.imaginary(), self.real()),
        )
    }

    fn ln(&self) -> Self {
        let phase = self.phase().map_or(f64::NAN, Radians::get);
        Self::new(precision::ln(self.magnitude()), phase)
    }

    fn exp(&self) -> Self {
        let size = precision::exp(self.real());
        Self::new(
            precision::product(&[size, angle::cosine(self.imaginary())]),
            precision::product(&[size, angle::sine(self.imaginary())]),
        )
    }

    /// The factorial of the real part: exact for a whole number, and gamma otherwise.
    pub(crate) fn factorial(&self) -> Self {
        match self.real() {
            real if real > MAX_FACTORIAL => Self::INFINITY,
            real if real.fract() != 0.0 => gamma(real + 1.0).into(),
            real if real < 0.0 => Self::INFINITY,
            real => (2..=real as u32).map(f64::from).product::<f64>().into(),
        }
    }
}

fn gamma(real: f64) -> f64 {
    if real < 0.5 {
        return PI / (libm::sin(PI * real) * gamma(1.0 - real));
    }
    let offset = real - 1.0;
    let base = offset + LANCZOS_SHIFT + 0.5;
    let terms = LANCZOS_TERMS[1..].iter().zip(1..);
    let series = terms.fold(LANCZOS_TERMS[0], |series, (term, index)| {
        series + term / (offset + f64::from(index))
    });
    match TAU.sqrt() * libm::pow(base, offset + 0.5) * libm::exp(-base) * series {
        // The power overflowed and the exponential vanished.
        gamma if gamma.is_nan() && !real.is_nan() => f64::INFINITY,
        gamma => gamma,
    }
}
