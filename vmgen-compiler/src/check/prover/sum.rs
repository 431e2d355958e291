//! Linear expressions over unknown integers.

use std::ops::{Add, Mul, Sub};

use crate::model::IntegerType;

/// The largest factor of a [small](Sum::is_small) sum.
pub(super) const LARGEST_FACTOR: i128 = 1 << 32;
const LARGEST_CONSTANT: i128 = 1 << 90;
const MOST_TERMS: usize = 16;

/// The integers from `min` to `max`, both included.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Interval {
    pub min: i128,
    pub max: i128,
}

impl Interval {
    /// Holds every value of every integer type, and the range of every unknown.
    pub const WIDEST: Self = Self::new(-(1 << 66), 1 << 66);

    pub const fn new(min: i128, max: i128) -> Self {
        Self { min, max }
    }

    pub fn of(ty: IntegerType) -> Self {
        Self::new(ty.min(), ty.max())
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn covers(self, other: Self) -> bool {
        self.hull(other) == self
    }

    /// The results of an operation that is monotonic in each argument, unless one overflows.
    pub fn map_with(self, other: Self, apply: fn(i128, i128) -> Option<i128>) -> Option<Self> {
        let corner = |left, right| apply(left, right).map(|value| Self::new(value, value));
        let low = corner(self.min, other.min)?.hull(corner(self.min, other.max)?);
        let high = corner(self.max, other.min)?.hull(corner(self.max, other.max)?);
        Some(low.hull(high))
    }
}

/// An integer that is only known when the row runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Unknown {
    /// A newer unknown has a higher number.
    pub number: usize,
    pub range: Interval,
}

/// A constant plus multiples of unknowns. It never wraps.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Sum {
    /// Each unknown with its factor, which is not zero. The oldest is first.
    pub terms: Vec<(Unknown, i128)>,
    pub constant: i128,
}

impl Sum {
    pub const ZERO: Self = Self::constant(0);
    pub const ONE: Self = Self::constant(1);

    pub const fn constant(constant: i128) -> Self {
        let terms = Vec::new();
        Self { terms, constant }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn as_unknown(&self) -> Option<Unknown> {
        match (self.terms.as_slice(), self.constant) {
            ([(unknown, 1)], 0) => Some(*unknown),
            _ => None,
        }
    }

    /// Whether it can be multiplied by up to [`LARGEST_FACTOR`], or be added to a few others and
    /// asked for its range, with no overflow. Only small sums are kept.
    pub fn is_small(&self) -> bool {
        let mut factors = self.terms.iter().map(|(_, factor)| factor.abs());
        self.terms.len() <= MOST_TERMS
            && self.constant.abs() <= LARGEST_CONSTANT
            && factors.all(|factor| factor <= LARGEST_FACTOR)
    }

    /// The values that it can have on any path.
    pub fn range(&self) -> Interval {
        let mut range = Interval::new(self.constant, self.constant);
        for (unknown, factor) in &self.terms {
            let (first, last) = (unknown.range.min * factor, unknown.range.max * factor);
            range.min += first.min(last);
            range.max += first.max(last);
        }
        range
    }
}

impl From<Unknown> for Sum {
    fn from(unknown: Unknown) -> Self {
        let terms = vec![(unknown, 1)];
        Self { terms, constant: 0 }
    }
}

impl Add for &Sum {
    type Output = Sum;

    fn add(self, other: &Sum) -> Sum {
        let mut terms = self.terms.clone();
        for &(unknown, factor) in &other.terms {
            match terms.binary_search_by_key(&unknown.number, |(each, _)| each.number) {
                Ok(position) => terms[position].1 += factor,
                Err(position) => terms.insert(position, (unknown, factor)),
            }
        }
        terms.retain(|(_, factor)| *factor != 0);
        let constant = self.constant + other.constant;
        Sum { terms, constant }
    }
}

impl Sub for &Sum {
    type Output = Sum;

    fn sub(self, other: &Sum) -> Sum {
        self + &(other * -1)
    }
}

impl Add<i128> for &Sum {
    type Output = Sum;

    fn add(self, offset: i128) -> Sum {
        self + &Sum::constant(offset)
    }
}

impl Mul<i128> for &Sum {
    type Output = Sum;

    fn mul(self, scale: i128) -> Sum {
        if scale == 0 {
            return Sum::ZERO;
        }
        let scaled = |&(unknown, factor): &(Unknown, i128)| (unknown, factor * scale);
        Sum {
            terms: self.terms.iter().map(scaled).collect(),
            constant: self.constant * scale,
        }
    }
}
