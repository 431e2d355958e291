//! Points in time, in UTC.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use chrono::{DateTime, Datelike, Months, NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::Span;
use crate::{Exception, ExceptionKind};

/// What each field adds to the name of a precision, from the year down.
const FORMAT_PARTS: [&str; 7] = ["Y", "-MM", "-DD", "THH", ":mm", ":ss", ".SSS"];

#[derive(Clone, Copy)]
pub(crate) struct Instant {
    pub(crate) time: NaiveDateTime,
    /// How many fields it prints with, from the year down.
    precision: usize,
}

impl Instant {
    /// Reads the form that the grammar has checked. The date may still not exist.
    pub(crate) fn parse(source: &str) -> Option<Self> {
        let (sign, unsigned) = match source.strip_prefix('-') {
            Some(unsigned) => (-1, unsigned),
            None => (1, source),
        };
        let fields: Vec<&str> = unsigned.split(['-', 'T', ':', '.']).collect();
        let field = |index: usize, default: u32| match fields.get(index) {
            Some(digits) => digits.parse().ok(),
            None => Some(default),
        };
        let year = sign * fields.first()?.parse::<i32>().ok()?;
        let date = NaiveDate::from_ymd_opt(year, field(1, 1)?, field(2, 1)?)?;
        let minute = date.and_hms_opt(field(3, 0)?, field(4, 0)?, 0)?;
        // A leap second runs on into the next minute.
        let seconds = field(5, 0).filter(|seconds| *seconds <= 60)?;
        let fraction: u32 = format!("{:0<3.3}", fields.get(6).unwrap_or(&""))
            .parse()
            .ok()?;
        let rest = TimeDelta::try_milliseconds(i64::from(seconds * 1000 + fraction))?;
        Some(Self {
            time: minute.checked_add_signed(rest)?,
            precision: fields.len(),
        })
    }

    fn precise(time: Option<NaiveDateTime>) -> Result<Self, Exception> {
        let time = time.ok_or_else(|| {
            ExceptionKind::InvalidParameter
                .raised_by("$moment", "The moment lies outside the calendar.")
        })?;
        Ok(Self {
            time,
            precision: FORMAT_PARTS.len(),
        })
    }

    pub(crate) fn epoch_milliseconds(&self) -> i64 {
        self.time.and_utc().timestamp_millis()
    }

    pub(crate) fn millisecond(&self) -> u32 {
        self.time.and_utc().timestamp_subsec_millis()
    }

    pub(crate) fn format(&self) -> String {
        FORMAT_PARTS.iter().take(self.precision).copied().collect()
    }

    /// Applies the months first, keeping the day within the month, and then the rest.
    pub(crate) fn moved_by(&self, span: &Span) -> Result<Self, Exception> {
        let months = Months::new(span.months.abs().round() as u32);
        let time = match span.months < 0.0 {
            true => self.time.checked_sub_months(months),
            false => self.time.checked_add_months(months),
        };
        Self::precise(time.and_then(|time| {
            time.checked_add_signed(TimeDelta::try_days(span.days.round() as i64)?)?
                .checked_add_signed(TimeDelta::try_milliseconds(span.milliseconds as i64)?)
        }))
    }

    pub(crate) fn until(&self, other: &Self) -> Result<Span, Exception> {
        Span::new(
            0.0,
            0.0,
            (other.epoch_milliseconds() - self.epoch_milliseconds()) as f64,
        )
    }
}

impl TryFrom<SystemTime> for Instant {
    type Error = Exception;

    fn try_from(time: SystemTime) -> Result<Self, Exception> {
        let milliseconds = match time.duration_since(UNIX_EPOCH) {
            Ok(after) => i64::try_from(after.as_millis()),
            Err(before) => i64::try_from(before.duration().as_millis()).map(|count| -count),
        };
        let time = milliseconds.ok().and_then(DateTime::from_timestamp_millis);
        Self::precise(time.map(|time| time.naive_utc()))
    }
}

impl fmt::Display for Instant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = self.time;
        let sign = if time.year() < 0 { "-" } else { "" };
        write!(formatter, "{sign}{:04}", time.year().abs())?;
        let fields = [
            time.month(),
            time.day(),
            time.hour(),
            time.minute(),
            time.second(),
            self.millisecond(),
        ];
        for (format, field) in FORMAT_PARTS.iter().take(self.precision).skip(1).zip(fields) {
            let (separator, placeholder) = format.split_at(1);
            write!(
                formatter,
                "{separator}{field:0width$}",
                width = placeholder.len()
            )?;
        }
        Ok(())
    }
}
