//! Moments and durations.

use chrono::{Datelike, Timelike};

use super::Outcome;
use crate::component::Value;
use crate::{Component, Duration, Moment, World};

impl World {
    pub fn day(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().time.day()).into())
    }

    pub fn days(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().days.into())
    }

    pub fn duration(&mut self, start: Moment, end: Moment) -> Outcome {
        Ok(Value::Duration(start.instant().until(end.instant())?).into())
    }

    pub fn earlier(&mut self, moment: Moment, duration: Duration) -> Outcome {
        let moved = moment.instant().moved_by(&duration.span().negated())?;
        Ok(moment.derive(Value::Moment(moved)))
    }

    pub fn format(&mut self, moment: Moment) -> Outcome {
        Ok(Component::text(&moment.instant().format()))
    }

    pub fn hour(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().time.hour()).into())
    }

    pub fn hours(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().hours.into())
    }

    pub fn later(&mut self, moment: Moment, duration: Duration) -> Outcome {
        let moved = moment.instant().moved_by(duration.span())?;
        Ok(moment.derive(Value::Moment(moved)))
    }

    pub fn millisecond(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().millisecond()).into())
    }

    pub fn milliseconds(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().milliseconds.into())
    }

    pub fn minute(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().time.minute()).into())
    }

    pub fn minutes(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().minutes.into())
    }

    pub fn month(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().time.month()).into())
    }

    pub fn months(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().months.into())
    }

    pub fn now(&mut self) -> Outcome {
        self.read_clock()
    }

    pub fn second(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().time.second()).into())
    }

    pub fn seconds(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().seconds.into())
    }

    pub fn weeks(&mut self, duration: Duration) -> Outcome {
        Ok((duration.span().fields().days / 7.0).trunc().into())
    }

    pub fn year(&mut self, moment: Moment) -> Outcome {
        Ok(f64::from(moment.instant().time.year()).into())
    }

    pub fn years(&mut self, duration: Duration) -> Outcome {
        Ok(duration.span().fields().years.into())
    }
}
