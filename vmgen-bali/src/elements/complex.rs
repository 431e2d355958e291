//! Numbers: the complex plane, one unsigned infinity, and `undefined`.

use std::cmp::Ordering;
use std::fmt;

use super::precision::{self, MAX_DIGITS, clamp, is_exact, least_digits, round_to_digits};
use super::{Radians, Real, rank_reals, round_half_up};
use crate::Exception;

/// Two results this close, relative to their size, differ only by rounding in the last digits.
pub(super) const ROUNDING_ERROR: f64 = 1e-14;
/// A result that ends within this many digits is taken to be exact.
const EXACT_DIGITS: i32 = 12;

#[derive(Clone, Copy)]
pub(crate) struct Complex {
    real: f64,
    imaginary: f64,
    /// The magnitude and phase, if the number was written with them.
    polar: Option<(f64, Radians)>,
}

impl From<f64> for Complex {
    #[inline]
    fn from(real: f64) -> Self {
        Self::new(real, 0.0)
    }
}

impl Complex {
    pub(crate) const ZERO: Self = Self::unchecked(0.0, 0.0);
    pub(crate) const ONE: Self = Self::unchecked(1.0, 0.0);
    pub(crate) const INFINITY: Self = Self::unchecked(f64::INFINITY, f64::INFINITY);
    pub(crate) const UNDEFINED: Self = Self::unchecked(f64::NAN, f64::NAN);

    const fn unchecked(real: f64, imaginary: f64) -> Self {
        Self {
            real,
            imaginary,
            polar: None,
        }
    }

    #[inline]
    pub(crate) fn new(real: f64, imaginary: f64) -> Self {
        let (real, imaginary) = (clamp(real), clamp(imaginary));
        match real + imaginary {
            total if total.is_finite() => Self::unchecked(real, imaginary),
            total if total.is_nan() => Self::UNDEFINED,
            _ => Self::INFINITY,
        }
    }

    pub(crate) fn from_polar(magnitude: f64, phase: Radians) -> Result<Self, Exception> {
        let phase = if magnitude < 0.0 {
            phase.opposite()?
        } else {
            phase
        };
        let magnitude = clamp(magnitude.abs());
        if magnitude == 0.0 || magnitude.is_infinite() {
            return Ok(magnitude.into());
        }
        Ok(Self {
            polar: Some((magnitude, phase)),
            ..Self::new(magnitude * phase.cosine(), magnitude * phase.sine())
        })
    }

    #[inline]
    pub(crate) fn real(&self) -> f64 {
        self.real
    }

    pub(crate) fn imaginary(&self) -> f64 {
        self.imaginary
    }

    #[inline]
    pub(crate) fn as_whole(&self) -> Option<f64> {
        (self.imaginary == 0.0 && is_exact(self.real)).then_some(self.real)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.real == 0.0 && self.imaginary == 0.0
    }

    pub(crate) fn is_infinite(&self) -> bool {
        self.real.is_infinite()
    }

    pub(crate) fn is_undefined(&self) -> bool {
        self.real.is_nan()
    }

    /// Whether this is neither 0, infinite nor undefined.
    pub(super) fn is_ordinary(&self) -> bool {
        self.real.is_finite() && !self.is_zero()
    }

    #[inline]
    pub(crate) fn rank(&self, other: &Self) -> Ordering {
        rank_reals(self.real, other.real).then_with(|| rank_reals(self.imaginary, other.imaginary))
    }

    pub(crate) fn magnitude(&self) -> f64 {
        if let Some((magnitude, _)) = self.polar {
            return magnitude;
        }
        if self.imaginary == 0.0 || self.real == 0.0 {
            return (self.real + self.imaginary).abs();
        }
        let squares = [self.real * self.real, self.imaginary * self.imaginary];
        match precision::sum(&squares).sqrt() {
            root if root.is_normal() => root,
            // The squares can leave the range of a number when the magnitude does not.
            _ => self.rounded_like(libm::hypot(self.real, self.imaginary)),
        }
    }

    fn rounded_like(&self, real: f64) -> f64 {
        round_to_digits(real, least_digits(&[self.real, self.imaginary]))
    }

    /// An undefined number has no phase.
    pub(crate) fn phase(&self) -> Option<Radians> {
        match self.polar {
            Some((_, phase)) => Some(phase),
            None if self.is_infinite() => Some(Radians::default()),
            None => Radians::arctangent(self.imaginary, self.real).ok(),
        }
    }

    #[inline]
    pub(crate) fn negated(&self) -> Self {
        Self::new(-self.real, -self.imaginary)
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self::new(self.real, -self.imaginary)
    }

    #[inline]
    pub(crate) fn plus(&self, other: &Self) -> Self {
        match (self.as_whole(), other.as_whole()) {
            (Some(first), Some(second)) => (first + second).into(),
            _ => self.plus_inexact(other),
        }
    }

    #[inline]
    pub(crate) fn minus(&self, other: &Self) -> Self {
        match (self.as_whole(), other.as_whole()) {
            (Some(first), Some(second)) => (first - second).into(),
            _ => self.plus_inexact(&other.negated()),
        }
    }

    fn plus_inexact(&self, other: &Self) -> Self {
        Self::new(
            precision::sum(&[self.real, other.real]),
            precision::sum(&[self.imaginary, other.imaginary]),
        )
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        use precision::{difference, product, sum};
        if let (Some(first), Some(second)) = (self.as_whole(), other.as_whole()) {
            return round_to_digits(first * second, MAX_DIGITS).into();
        }
        if !(self.is_ordinary() && other.is_ordinary()) {
            return (self.extent() * other.extent()).into();
        }
        Self::new(
            difference(
                product(&[self.real, other.real]),
                product(&[self.imaginary, other.imaginary]),
            ),
            sum(&[
                product(&[self.real, other.imaginary]),
                product(&[self.imaginary * other.real]),
            ]),
        )
    }

    /// A real that is 0, infinite or undefined just when this is, and so follows the same rules.
    fn extent(&self) -> f64 {
        self.real.abs() + self.imaginary.abs()
    }

    /// Multiplies by a real factor that is taken as exact.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        if !self.is_ordinary() || !factor.is_finite() {
            return (self.extent() * factor).into();
        }
        Self::new(
            precision::scaled(self.real, factor),
            precision::scaled(self.imaginary, factor),
        )
    }

    pub(crate) fn reciprocal(&self) -> Self {
        use precision::{product, quotient, sum};
        let norm = sum(&[product(&[self.real; 2]), product(&[self.imaginary; 2])]);
        if !norm.is_normal() {
            let digits = self.least_digits_with(self);
            return Self::ONE.unrounded_quotient(self).rounded(digits);
        }
        Self::new(quotient(self.real, norm), -quotient(self.imaginary, norm))
    }

    /// Bali divides by multiplying with the reciprocal, and that decides the last digits of an
    /// endless quotient. It must not spoil an exact one, or cut one short: 7 / 2 is 3.5. Where it
    /// loses nothing, it stands: 7 / 0.5 is 14, although 0.5 has one digit.
    pub(crate) fn divided_by(&self, divisor: &Self) -> Self {
        let truth = self.unrounded_quotient(divisor).rounded(MAX_DIGITS);
        let digits = self.least_digits_with(divisor);
        if !truth.is_ordinary() || (digits == MAX_DIGITS && truth.is_short()) {
            return truth;
        }
        let stepwise = self.times(&divisor.reciprocal());
        if stepwise.distance_to(&truth) > truth.extent() * ROUNDING_ERROR {
            return self.unrounded_quotient(divisor).rounded(digits);
        }
        if truth.is_short() { truth } else { stepwise }
    }

    pub(super) fn unrounded_quotient(&self, divisor: &Self) -> Self {
        if !(self.is_ordinary() && divisor.is_ordinary()) {
            return (self.extent() / divisor.extent()).into();
        }
        if divisor.imaginary == 0.0 {
            Self::new(self.real / divisor.real, self.imaginary / divisor.real)
        } else {
            let norm = divisor.real * divisor.real + divisor.imaginary * divisor.imaginary;
            Self::new(
                (self.real * divisor.real + self.imaginary * divisor.imaginary) / norm,
                (self.imaginary * divisor.real - self.real * divisor.imaginary) / norm,
            )
        }
    }

    /// The remainder of the real parts, each rounded to a whole number.
    pub(crate) fn remainder(&self, divisor: &Self) -> Self {
        let (dividend, divisor) = (round_half_up(self.real), round_half_up(divisor.real));
        if divisor == 0.0 || !divisor.is_finite() {
            return (dividend / divisor).into();
        }
        precision::remainder(dividend, divisor).into()
    }

    pub(super) fn least_digits_with(&self, other: &Self) -> i32 {
        least_digits(&[self.real, self.imaginary, other.real, other.imaginary])
    }

    pub(super) fn rounded(&self, digits: i32) -> Self {
        Self::new(
            round_to_digits(self.real, digits),
            round_to_digits(self.imaginary, digits),
        )
    }

    /// Whether each part is whole, or ends well before a double runs out of digits.
    pub(super) fn is_short(&self) -> bool {
        let ends = |part| is_exact(part) || round_to_digits(part, EXACT_DIGITS) == part;
        ends(self.real) && ends(self.imaginary)
    }

    pub(super) fn distance_to(&self, other: &Self) -> f64 {
        libm::hypot(self.real - other.real, self.imaginary - other.imaginary)
    }
}

impl fmt::Display for Complex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let imaginary = |part: f64| match Real(part).constant() {
            Some(_) => format!("{} i", Real(part)),
            None => format!("{}i", Real(part)),
        };
        match self.polar {
            _ if self.imaginary == 0.0 || !self.real.is_finite() => Real(self.real).fmt(formatter),
            _ if self.real == 0.0 => formatter.write_str(&imaginary(self.imaginary)),
            Some((magnitude, phase)) => {
                write!(
                    formatter,
                    "({} e^~{})",
                    Real(magnitude),
                    imaginary(phase.get())
                )
            }
            None => write!(
                formatter,
                "({}, {})",
                Real(self.real),
                imaginary(self.imaginary)
            ),
        }
    }
}
