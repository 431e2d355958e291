//! The rules of the element types: their arithmetic, their calendars and their encodings.

mod angle;
mod complex;
mod duration;
mod encoding;
mod moment;
mod name;
mod pattern;
mod powers;
pub(crate) mod precision;
mod real;

pub(crate) use angle::Radians;
pub(crate) use complex::Complex;
pub(crate) use duration::Span;
pub(crate) use encoding::{Encoding, tag_bytes, wrap};
pub(crate) use moment::Instant;
pub(crate) use name::{Path, checked_symbol};
pub(crate) use pattern::Pattern;
pub(crate) use real::{MAX_EXACT_WHOLE, Real, rank_reals, round_half_up};
