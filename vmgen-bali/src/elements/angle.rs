//! Angles and trigonometry.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::precision::{difference, product, quotient, remainder, round_result, sum};
use crate::{Exception, ExceptionKind};

/// A sine, cosine or tangent smaller than this is the error of a multiple of π.
const NEAR_ZERO: f64 = 2.449_293_598_294_707e-16;
const NEAR_ONE: f64 = 4e-16;
const NEAR_INFINITY: f64 = 5_443_746_451_065_119.0;
/// How far rounding to 16 digits moves a right angle.
const RIGHT_ANGLE_ERROR: f64 = 5e-16;

/// An angle of more than -π and at most π.
#[derive(Clone, Copy, Default)]
pub(crate) struct Radians(f64);

impl Radians {
    pub(crate) fn new(radians: f64) -> Result<Self, Exception> {
        let mut radians = snap_half_turn(radians);
        if radians.abs() > TAU {
            radians = remainder(radians, TAU);
        }
        if radians > PI {
            radians = difference(radians, TAU);
        } else if radians <= -PI {
            radians = sum(&[radians, TAU]);
        }
        if !radians.is_finite() {
            return Err(
                ExceptionKind::InvalidParameter.raised_by("$angle", "There is no such angle.")
            );
        }
        // Adding zero turns a negative zero into a positive one.
        Ok(Self(radians + 0.0))
    }

    pub(crate) fn from_degrees(degrees: f64) -> Result<Self, Exception> {
        Self::new(quotient(product(&[degrees, PI]), 180.0))
    }

    pub(crate) fn arcsine(ratio: f64) -> Result<Self, Exception> {
        Self::inverse(libm::asin(ratio), ratio, 1.0 - ratio * ratio)
    }

    pub(crate) fn arccosine(ratio: f64) -> Result<Self, Exception> {
        Self::inverse(libm::acos(ratio), ratio, 1.0 - ratio * ratio)
    }

    pub(crate) fn arctangent(opposite: f64, adjacent: f64) -> Result<Self, Exception> {
        let ratio = quotient(opposite, adjacent);
        Self::inverse(libm::atan2(opposite, adjacent), ratio, 1.0 + ratio * ratio)
    }

    fn inverse(angle: f64, ratio: f64, radicand: f64) -> Result<Self, Exception> {
        let angle = snap_half_turn(angle);
        Self::new(round_result(
            angle,
            ratio,
            ratio / (radicand.sqrt() * angle),
        ))
    }

    pub(crate) fn get(self) -> f64 {
        self.0
    }

    pub(crate) fn degrees(self) -> f64 {
        quotient(product(&[self.0, 180.0]), PI)
    }

    pub(crate) fn opposite(self) -> Result<Self, Exception> {
        Self::new(difference(self.0, PI))
    }

    pub(crate) fn sine(self) -> f64 {
        sine(self.0)
    }

    pub(crate) fn cosine(self) -> f64 {
        cosine(self.0)
    }

    pub(crate) fn tangent(self) -> f64 {
        let tangent = snapped(libm::tan, self.0);
        round_result(tangent, self.0, self.0 * (tangent + 1.0 / tangent))
    }
}

pub(super) fn sine(angle: f64) -> f64 {
    round_result(
        snapped(libm::sin, angle),
        angle,
        angle / snapped(libm::tan, angle),
    )
}

pub(super) fn cosine(angle: f64) -> f64 {
    round_result(
        snapped(libm::cos, angle),
        angle,
        angle * snapped(libm::tan, angle),
    )
}

fn snap_half_turn(angle: f64) -> f64 {
    if angle.abs() as f32 == PI as f32 {
        PI
    } else {
        angle
    }
}

/// Applies a function so that multiples of a right angle give exactly 0, ±1 or infinity.
fn snapped(function: fn(f64) -> f64, angle: f64) -> f64 {
    let is_right = (angle.abs() - FRAC_PI_2).abs() < RIGHT_ANGLE_ERROR;
    let result = function(if is_right {
        FRAC_PI_2.copysign(angle)
    } else {
        angle
    });
    match result.abs() {
        size if size < NEAR_ZERO => 0.0,
        size if (size - 1.0).abs() < NEAR_ONE => result.signum(),
        size if size > NEAR_INFINITY => f64::INFINITY,
        _ => result,
    }
}
