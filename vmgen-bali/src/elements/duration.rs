//! Lengths of time.

use std::fmt;

use super::{MAX_EXACT_WHOLE, round_half_up};
use crate::{Exception, ExceptionKind};

const SECOND: f64 = 1000.0;
const MINUTE: f64 = 60.0 * SECOND;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;
/// The Gregorian calendar repeats after 4800 months, which have 146097 days.
const CYCLE_MONTHS: f64 = 4800.0;
const CYCLE_DAYS: f64 = 146_097.0;

/// Months and days are held apart from milliseconds, because their lengths vary.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub(super) months: f64,
    pub(super) days: f64,
    pub(super) milliseconds: f64,
}

/// A span after each unit has been carried into the next.
pub(crate) struct Fields {
    pub(crate) years: f64,
    pub(crate) months: f64,
    pub(crate) days: f64,
    pub(crate) hours: f64,
    pub(crate) minutes: f64,
    pub(crate) seconds: f64,
    pub(crate) milliseconds: f64,
}

impl Span {
    pub(crate) fn new(months: f64, days: f64, milliseconds: f64) -> Result<Self, Exception> {
        let extent = (days_in(months).abs() + days.abs()) * DAY + milliseconds.abs();
        if extent.is_nan() || extent >= MAX_EXACT_WHOLE {
            let text = "The duration is too long.";
            return Err(ExceptionKind::InvalidParameter.raised_by("$duration", text));
        }
        let milliseconds = round_half_up(milliseconds);
        let span = Self {
            months,
            days,
            milliseconds,
        };
        Ok(if span.total_milliseconds() == 0.0 {
            Self::default()
        } else {
            span
        })
    }

    /// Reads the ISO 8601 form that the grammar has checked, such as `-P1DT2.5S`.
    pub(crate) fn parse(source: &str) -> Result<Self, Exception> {
        let sign = if source.starts_with('-') { -1.0 } else { 1.0 };
        let source = source.split_once('P').map_or(source, |(_, fields)| fields);
        let (date, time) = source.split_once('T').unwrap_or((source, ""));
        let count = |fields: &str, unit: char| {
            let mut fields = fields.split_inclusive(char::is_alphabetic);
            let digits = fields.find_map(|field| field.strip_suffix(unit));
            sign * digits.and_then(|digits| digits.parse().ok()).unwrap_or(0.0)
        };
        Self::new(
            count(date, 'Y') * 12.0 + count(date, 'M'),
            count(date, 'W') * 7.0 + count(date, 'D'),
            count(time, 'H') * HOUR + count(time, 'M') * MINUTE + count(time, 'S') * SECOND,
        )
    }

    pub(crate) fn total_milliseconds(&self) -> f64 {
        ((self.days + round_half_up(days_in(self.months))) * DAY).floor() + self.milliseconds
    }

    pub(crate) fn negated(&self) -> Self {
        Self {
            months: -self.months,
            days: -self.days,
            milliseconds: -self.milliseconds,
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Result<Self, Exception> {
        Self::new(
            self.months + other.months,
            self.days + other.days,
            self.milliseconds + other.milliseconds,
        )
    }

    pub(crate) fn fields(&self) -> Fields {
        let Self {
            mut months,
            mut days,
            mut milliseconds,
        } = *self;
        let parts = [months, days, milliseconds];
        if parts.iter().any(|part| *part < 0.0) && parts.iter().any(|part| *part > 0.0) {
            milliseconds += away_from_zero(days_in(months) + days) * DAY;
            (months, days) = (0.0, 0.0);
        }
        days += (milliseconds / DAY).trunc();
        let carried_months = (days * CYCLE_MONTHS / CYCLE_DAYS).trunc();
        months += carried_months;
        Fields {
            years: (months / 12.0).trunc(),
            months: months % 12.0,
            days: days - away_from_zero(days_in(carried_months)),
            hours: (milliseconds % DAY / HOUR).trunc(),
            minutes: (milliseconds % HOUR / MINUTE).trunc(),
            seconds: (milliseconds % MINUTE / SECOND).trunc(),
            milliseconds: milliseconds % SECOND,
        }
    }
}

fn days_in(months: f64) -> f64 {
    months * CYCLE_DAYS / CYCLE_MONTHS
}

fn away_from_zero(real: f64) -> f64 {
    real.abs().ceil().copysign(real)
}

impl fmt::Display for Span {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.total_milliseconds();
        if total == 0.0 {
            return formatter.write_str("P0D");
        }
        let (sign, span) = if total < 0.0 {
            ("-", self.negated())
        } else {
            ("", *self)
        };
        let field = |count: f64, unit: char| match count {
            0.0 => String::new(),
            _ => format!("{count}{unit}"),
        };
        write!(
            formatter,
            "{sign}P{}{}{}",
            field((span.months / 12.0).trunc(), 'Y'),
            field(span.months % 12.0, 'M'),
            field(span.days, 'D'),
        )?;
        if span.milliseconds == 0.0 {
            return Ok(());
        }
        write!(
            formatter,
            "T{}{}{}",
            field((span.milliseconds / HOUR).trunc(), 'H'),
            field((span.milliseconds % HOUR / MINUTE).trunc(), 'M'),
            field(span.milliseconds % MINUTE / SECOND, 'S'),
        )
    }
}
