//! Trigonometry.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Outcome;
use crate::component::Value;
use crate::elements::{Radians, precision};
use crate::{Angle, Continuous, World};

impl World {
    pub fn arccosine(&mut self, ratio: Continuous) -> Outcome {
        Ok(Value::Angle(Radians::arccosine(ratio.real())?).into())
    }

    pub fn arcsine(&mut self, ratio: Continuous) -> Outcome {
        Ok(Value::Angle(Radians::arcsine(ratio.real())?).into())
    }

    pub fn arctangent(&mut self, y: Continuous, x: Continuous) -> Outcome {
        Ok(Value::Angle(Radians::arctangent(y.real(), x.real())?).into())
    }

    pub fn complement(&mut self, angle: Angle) -> Outcome {
        rest_of(FRAC_PI_2, &angle)
    }

    pub fn cosine(&mut self, angle: Angle) -> Outcome {
        Ok(angle.radians().cosine().into())
    }

    pub fn degrees(&mut self, angle: Angle) -> Outcome {
        Ok(angle.radians().degrees().into())
    }

    pub fn radians(&mut self, angle: Angle) -> Outcome {
        Ok(angle.radians().get().into())
    }

    pub fn sine(&mut self, angle: Angle) -> Outcome {
        Ok(angle.radians().sine().into())
    }

    pub fn supplement(&mut self, angle: Angle) -> Outcome {
        rest_of(PI, &angle)
    }

    pub fn tangent(&mut self, angle: Angle) -> Outcome {
        Ok(angle.radians().tangent().into())
    }
}

fn rest_of(whole: f64, angle: &Angle) -> Outcome {
    let rest = Radians::new(precision::difference(whole, angle.radians().get()))?;
    Ok(angle.derive(Value::Angle(rest)))
}
