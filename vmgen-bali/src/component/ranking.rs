//! The total order of components.

use std::cmp::Ordering;
use std::sync::LazyLock;

use icu_collator::CollatorBorrowed;
use icu_collator::options::CollatorOptions;

use super::{Bounds, Component, Value};
use crate::elements::rank_reals;
use crate::limits::Budget;
use crate::{Exception, ExceptionKind};

static COLLATOR: LazyLock<CollatorBorrowed<'static>> = LazyLock::new(|| {
    let root = CollatorBorrowed::try_new(Default::default(), CollatorOptions::default());
    root.expect("the root collation is compiled in")
});

impl Component {
    /// Orders two components: by the names of their types, and within a type by value.
    ///
    /// # Errors
    ///
    /// `$resourceLimit` if they are too deep or too large, and `$abstractMethod` for two
    /// different iterators.
    #[inline]
    pub fn rank(&self, other: &Self) -> Result<Ordering, Exception> {
        match (self.value(), other.value()) {
            (Value::Number(first), Value::Number(second)) => Ok(first.rank(second)),
            _ => self.rank_within(other, &mut Budget::new("$comparison")),
        }
    }

    pub(crate) fn rank_within(
        &self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Ordering, Exception> {
        if !(self.has_plain_type() && other.has_plain_type()) {
            let (first, second) = (self.type_name(), other.type_name());
            budget.spend_bytes(first.len() + second.len())?;
            let order = collate(&first, &second);
            if order.is_ne() {
                return Ok(order);
            }
        }
        let (first, second) = (self.value(), other.value());
        if first.kind() != second.kind() {
            return Ok(first.kind().cmp(&second.kind()));
        }
        budget.spend_bytes(first.string_bytes().min(second.string_bytes()))?;
        match (first, second) {
            (Value::Association(first), Value::Association(second)) => {
                budget.descend(|budget| match first.key.rank_within(&second.key, budget)? {
                    Ordering::Equal => first.value().rank_within(&second.value(), budget),
                    order => Ok(order),
                })
            }
            (Value::Procedure(first), Value::Procedure(second)) => {
                first.rank_within(second, budget)
            }
            (Value::Range(first), Value::Range(second)) => rank_ranges(first, second, budget),
            (Value::Node(left), Value::Node(right)) => {
                let order = budget.descend(|budget| rank_items(first, second, budget))?;
                Ok(order.then_with(|| collate(&left.label, &right.label)))
            }
            (Value::Iterator(_), _) if self.is_same(other) => Ok(Ordering::Equal),
            (Value::Iterator(_), _) => {
                Err(ExceptionKind::AbstractMethod
                    .raised_by("$comparison", "Iterators have no order."))
            }
            _ if first.kind().is_collection() => {
                budget.descend(|budget| rank_items(first, second, budget))
            }
            _ => Ok(rank_elements(first, second)),
        }
    }
}

/// Components that cannot be ranked are unequal.
impl PartialEq for Component {
    fn eq(&self, other: &Self) -> bool {
        self.rank(other).is_ok_and(Ordering::is_eq)
    }
}

fn rank_items(first: &Value, second: &Value, budget: &mut Budget) -> Result<Ordering, Exception> {
    for (left, right) in first.each_item().zip(second.each_item()) {
        budget.spend(1)?;
        let order = left.rank_within(&right, budget)?;
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(first.size().cmp(&second.size()))
}

fn rank_ranges(
    first: &Bounds,
    second: &Bounds,
    budget: &mut Budget,
) -> Result<Ordering, Exception> {
    let starts = match (&first.first, &second.first) {
        (Some(left), Some(right)) => left.rank_within(right, budget)?,
        (left, right) => left.is_some().cmp(&right.is_some()),
    };
    let ends = match (&first.last, &second.last) {
        (Some(left), Some(right)) => left.rank_within(right, budget)?,
        (left, right) => left.is_none().cmp(&right.is_none()),
    };
    Ok(starts.then(ends))
}

fn rank_elements(first: &Value, second: &Value) -> Ordering {
    match (first, second) {
        (Value::Angle(left), Value::Angle(right)) => rank_reals(left.get(), right.get()),
        (Value::Binary(left), Value::Binary(right)) => left.cmp(right),
        (Value::Boolean(left), Value::Boolean(right)) => left.cmp(right),
        (Value::Duration(left), Value::Duration(right)) => {
            (left.total_milliseconds() as i64).cmp(&(right.total_milliseconds() as i64))
        }
        (Value::Moment(left), Value::Moment(right)) => {
            left.epoch_milliseconds().cmp(&right.epoch_milliseconds())
        }
        (Value::Name(left), Value::Name(right)) => {
            let mut orders = left
                .parts()
                .zip(right.parts())
                .map(|(left, right)| collate(left, right));
            let difference = orders.find(|order| order.is_ne());
            difference.unwrap_or(left.len().cmp(&right.len()))
        }
        (Value::Number(left), Value::Number(right)) => left.rank(right),
        (Value::Pattern(left), Value::Pattern(right)) => collate(left.source(), right.source()),
        (Value::Percentage(left), Value::Percentage(right))
        | (Value::Probability(left), Value::Probability(right)) => rank_reals(*left, *right),
        (Value::Resource(left), Value::Resource(right)) => collate(left.as_str(), right.as_str()),
        (Value::Symbol(left), Value::Symbol(right)) | (Value::Tag(left), Value::Tag(right)) => {
            collate(left, right)
        }
        (Value::Text(left), Value::Text(right)) if left == right => Ordering::Equal,
        (Value::Text(left), Value::Text(right)) => COLLATOR.compare_utf16(left, right),
        (Value::Version(left), Value::Version(right)) => left.cmp(right),
        _ => first.kind().cmp(&second.kind()),
    }
}

fn collate(first: &str, second: &str) -> Ordering {
    if first == second {
        return Ordering::Equal;
    }
    COLLATOR.compare(first, second)
}

/// A merge sort that takes from the right half on a tie, and so reverses equal items.
pub(crate) fn sorted<T>(
    mut items: Vec<T>,
    key: fn(&T) -> &Component,
    budget: &mut Budget,
) -> Result<Vec<T>, Exception> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut merged = Vec::with_capacity(items.len());
    let right = items.split_off(items.len() / 2);
    let mut left = sorted(items, key, budget)?.into_iter().peekable();
    let mut right = sorted(right, key, budget)?.into_iter().peekable();
    while let (Some(first), Some(second)) = (left.peek(), right.peek()) {
        let takes_left = key(first).rank_within(key(second), budget)?.is_lt();
        merged.extend(if takes_left {
            left.next()
        } else {
            right.next()
        });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}
