//! Ranges, both as sequences of whole numbers and as selections of positions.

use std::ops::Range;

use super::arguments::{Discrete, Element, unequal_types};
use super::{Component, Value};
use crate::elements::MAX_EXACT_WHOLE;
use crate::{Exception, ExceptionKind};

/// Which ends a range leaves out.
#[derive(Clone, Copy, Default)]
pub(crate) struct Connector {
    omits_first: bool,
    omits_last: bool,
}

impl Connector {
    pub(crate) fn parse(source: &str) -> Option<Self> {
        let connector = Self {
            omits_first: source.starts_with('<'),
            omits_last: source.ends_with('<'),
        };
        (connector.source() == source).then_some(connector)
    }

    pub(crate) fn source(self) -> &'static str {
        match (self.omits_first, self.omits_last) {
            (false, false) => "..",
            (true, false) => "<..",
            (false, true) => "..<",
            (true, true) => "<..<",
        }
    }
}

/// The ends are elements of one type. An absent one is open.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub(crate) first: Option<Component>,
    pub(crate) connector: Connector,
    pub(crate) last: Option<Component>,
}

impl Bounds {
    /// An end that is `none` is open.
    pub(crate) fn new(
        first: Component,
        connector: Connector,
        last: Component,
    ) -> Result<Self, Exception> {
        let end = |end| {
            let end = Component::from(Element::try_from(end)?);
            Ok::<_, Exception>((!end.is_none()).then_some(end))
        };
        match (end(first)?, end(last)?) {
            (Some(first), Some(last)) if first.kind() != last.kind() => {
                Err(unequal_types("$range"))
            }
            (first, last) => Ok(Self {
                first,
                connector,
                last,
            }),
        }
    }

    /// The first item, if the range starts at a whole number.
    fn start(&self) -> Option<i64> {
        Some(whole(self.first.as_ref()?)? + i64::from(self.connector.omits_first))
    }

    /// The whole numbers in the range. With an open end they run as far as doubles are exact.
    fn wholes(&self) -> Option<Range<i64>> {
        let end = match &self.last {
            Some(last) => whole(last)? + i64::from(!self.connector.omits_last),
            None => MAX_EXACT_WHOLE as i64,
        };
        Some(self.start()?..end)
    }

    /// How many items an iterator can pass.
    pub(super) fn reach(&self) -> Option<usize> {
        let wholes = self.wholes()?;
        let count = (wholes.end - wholes.start).max(0);
        Some(usize::try_from(count).unwrap_or(usize::MAX))
    }

    pub(super) fn size(&self) -> Option<usize> {
        self.last.as_ref().and_then(|_| self.reach())
    }

    pub(super) fn item(&self, index: usize) -> Option<f64> {
        Some(self.wholes()?.nth(index)? as f64)
    }

    pub(super) fn find(&self, item: &Component) -> Result<Option<usize>, Exception> {
        let wholes = self.wholes().ok_or_else(uncountable)?;
        let found = whole(item).filter(|item| wholes.contains(item));
        Ok(found.and_then(|item| usize::try_from(item - wholes.start).ok()))
    }

    /// A range that cannot be counted holds whatever ranks between its ends.
    pub(crate) fn contains(&self, item: &Component) -> Result<bool, Exception> {
        if self.wholes().is_some() {
            return Ok(self.find(item)?.is_some());
        }
        let mut ends = self.first.iter().chain(&self.last);
        if ends.any(|end| end.kind() != item.kind()) {
            return Ok(false);
        }
        let connector = self.connector;
        Ok(
            ordered(self.first.as_ref(), Some(item), connector.omits_first)?
                && ordered(Some(item), self.last.as_ref(), connector.omits_last)?,
        )
    }

    pub(crate) fn is_empty(&self) -> Result<bool, Exception> {
        if let Some(wholes) = self.wholes() {
            return Ok(wholes.is_empty());
        }
        let strictly = self.connector.omits_first || self.connector.omits_last;
        Ok(!ordered(self.first.as_ref(), self.last.as_ref(), strictly)?)
    }

    pub(super) fn slice(&self, indices: Range<usize>) -> Result<Self, Exception> {
        let start = self.start().ok_or_else(uncountable)? as f64;
        let first = start + indices.start as f64;
        let last = start + indices.end as f64 - 1.0;
        Self::new(first.into(), Connector::default(), last.into())
    }

    /// The indices from 0 that the range selects in a sequence of the given size.
    pub(crate) fn indices(
        &self,
        size: usize,
        procedure: &'static str,
    ) -> Result<Range<usize>, Exception> {
        let count = size as f64;
        let position = |end: &Component, step: f64| {
            let written = Discrete::try_from(end.clone())?.whole();
            // A range such as -3..<0 counts from the end throughout.
            let from_end =
                written < 0.0 || (written == 0.0 && step < 0.0 && self.start() < Some(0));
            let position = if from_end {
                written + count + 1.0
            } else {
                written
            };
            let omitted = step != 0.0 && (1.0..=count).contains(&position);
            if omitted || (1.0..=count).contains(&(position + step)) {
                return Ok(position + step);
            }
            Err(ExceptionKind::InvalidIndex
                .raised_by(procedure, "The range reaches past the ends.")
                .with("$index", end)
                .with("$size", size))
        };
        let start = match &self.first {
            Some(first) => position(first, f64::from(self.connector.omits_first))? as usize - 1,
            None => 0,
        };
        let end = match &self.last {
            Some(last) => position(last, -f64::from(self.connector.omits_last))? as usize,
            None => size,
        };
        let end = end.min(size);
        Ok(start.min(end)..end)
    }
}

fn whole(component: &Component) -> Option<i64> {
    let Value::Number(complex) = component.value() else {
        return None;
    };
    let whole = complex
        .as_whole()
        .filter(|whole| whole.abs() < MAX_EXACT_WHOLE)?;
    Some(whole as i64)
}

fn ordered(
    lower: Option<&Component>,
    upper: Option<&Component>,
    strictly: bool,
) -> Result<bool, Exception> {
    let (Some(lower), Some(upper)) = (lower, upper) else {
        return Ok(true);
    };
    let order = lower.rank(upper)?;
    Ok(if strictly {
        order.is_lt()
    } else {
        order.is_le()
    })
}

pub(super) fn uncountable() -> Exception {
    ExceptionKind::NonInteger.raised_by("$size", "The ends of the range are not whole numbers.")
}
