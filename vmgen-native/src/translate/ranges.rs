//! What is known about integers. Here every integer is read as signed.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::Translator;
use super::term::Term;

/// The integers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    /// Any length or address of the host's.
    pub const SIZES: Self = Self::new(0, 1 << 60);
    /// Numbers of which two can be added with no overflow.
    pub const MODERATE: Self = Self::new(-(1 << 61), 1 << 61);

    pub const fn new(low: i128, high: i128) -> Self {
        Self { low, high }
    }

    pub fn of_type(ty: Type, is_signed: bool) -> Self {
        let count = 1 << ty.bits();
        match is_signed {
            true => Self::new(-count / 2, count / 2 - 1),
            false => Self::new(0, count - 1),
        }
    }

    pub fn shifted(self, distance: i64) -> Self {
        Self::new(
            self.low + i128::from(distance),
            self.high + i128::from(distance),
        )
    }

    pub fn includes(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }
}

/// The fact that `low + distance <= high`, with no overflow.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub low: Value,
    pub high: Value,
    pub distance: i128,
}

/// The fact that `wide` is `narrow`, extended to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extension {
    pub narrow: Term,
    pub is_signed: bool,
    pub wide: Value,
}

/// What is known on one path about values of 64 bits.
#[derive(Clone, Default)]
pub(super) struct Knowledge {
    pub ranges: Vec<(Value, Interval)>,
    pub gaps: Vec<Gap>,
    pub extensions: Vec<Extension>,
}

/// How many facts of each kind a path keeps. Each is looked up by a linear search.
const MOST_FACTS: usize = 32;

fn remember<T>(facts: &mut Vec<T>, fact: T) {
    if facts.len() == MOST_FACTS {
        facts.remove(0);
    }
    facts.push(fact);
}

impl Knowledge {
    fn range(&self, value: Value) -> Option<Interval> {
        let found = self.ranges.iter().find(|(each, _)| *each == value);
        found.map(|(_, range)| *range)
    }

    fn gap(&self, low: Value, high: Value) -> Option<i128> {
        let mut gaps = self.gaps.iter();
        let found = gaps.find(|gap| (gap.low, gap.high) == (low, high));
        found.map(|gap| gap.distance)
    }

    pub fn learn_range(&mut self, value: Value, range: Interval) {
        self.ranges.retain(|(each, _)| *each != value);
        remember(&mut self.ranges, (value, range));
    }

    pub fn learn_gap(&mut self, gap: Gap) {
        self.gaps
            .retain(|each| (each.low, each.high) != (gap.low, gap.high));
        remember(&mut self.gaps, gap);
    }

    /// Keeps what holds on the other path too.
    pub fn intersect(&mut self, other: &Self) {
        self.ranges.retain_mut(|(value, range)| {
            let theirs = other.range(*value);
            if let Some(theirs) = theirs {
                *range = Interval::new(range.low.min(theirs.low), range.high.max(theirs.high));
            }
            theirs.is_some()
        });
        self.gaps.retain_mut(|gap| {
            let theirs = other.gap(gap.low, gap.high);
            gap.distance = gap.distance.min(theirs.unwrap_or(0));
            theirs.is_some()
        });
        self.extensions
            .retain(|extension| other.extensions.contains(extension));
    }
}

impl Translator<'_> {
    pub(super) fn range_of_value(&self, value: Value) -> Interval {
        let known = self.path.knowledge.range(value);
        let known = known.or_else(|| self.intrinsic_ranges.get(&value).copied());
        known.unwrap_or_else(|| Interval::of_type(self.cursor.func.dfg.value_type(value), true))
    }

    /// A term's range, unless adding its constant may wrap around.
    fn exact_range(&self, term: Term) -> Option<Interval> {
        let base = term.base.map(|base| self.range_of_value(base));
        let range = base.unwrap_or(Interval::new(0, 0)).shifted(term.offset);
        Some(range).filter(|range| Interval::of_type(term.ty, true).includes(*range))
    }

    pub(super) fn range(&self, term: Term) -> Interval {
        self.exact_range(term)
            .unwrap_or(Interval::of_type(term.ty, true))
    }

    /// Gives a new value the range that its operation guarantees.
    pub(super) fn bounded(&mut self, value: Value, range: Interval) -> Term {
        let term = self.term(value);
        if Interval::of_type(term.ty, true).includes(range) {
            self.intrinsic_ranges.insert(value, range);
        }
        term
    }

    /// Whether `low + distance <= high` is known.
    pub(super) fn proves_gap(&self, low: Term, distance: i128, high: Term) -> bool {
        if self.range(low).high + distance <= self.range(high).low {
            return true;
        }
        let (Some(first), Some(second)) = (low.base, high.base) else {
            return false;
        };
        let known = match first == second {
            true => Some(0),
            false => self.path.knowledge.gap(first, second),
        };
        let needed = i128::from(low.offset) + distance - i128::from(high.offset);
        let are_exact = self.exact_range(low).is_some() && self.exact_range(high).is_some();
        are_exact && known.is_some_and(|known| known >= needed)
    }

    /// Whether `count` items from an index on are known to lie within a length.
    pub(super) fn proves_within(&self, index: Term, count: u64, length: Term) -> bool {
        self.range(index).low >= 0 && self.proves_gap(index, count.into(), length)
    }

    /// Extends an integer to 64 bits.
    ///
    /// If `x + 4` has been extended before, and its range rules out a wrap, then `x + 8` is that
    /// value plus 4. Accesses at several displacements from one register then share a check.
    pub(super) fn widen(&mut self, narrow: Term, is_signed: bool) -> Term {
        if narrow.ty == I64 {
            return narrow;
        }
        if let Some(bits) = narrow.bits() {
            return Term::count(if is_signed {
                narrow.offset as u64
            } else {
                bits
            });
        }
        let whole_range = Interval::of_type(narrow.ty, is_signed);
        for known in self.path.knowledge.extensions.iter().rev() {
            if (known.narrow.base, known.is_signed) != (narrow.base, is_signed) {
                continue;
            }
            let distance = narrow.plus(-known.narrow.offset).offset;
            if whole_range.includes(self.range_of_value(known.wide).shifted(distance)) {
                return Term::of(known.wide, I64).plus(distance);
            }
        }
        let value = self.emit(narrow);
        let wide = match is_signed {
            true => self.cursor.ins().sextend(I64, value),
            false => self.cursor.ins().uextend(I64, value),
        };
        self.learn_extension(Extension {
            narrow,
            is_signed,
            wide,
        })
    }

    pub(super) fn learn_extension(&mut self, extension: Extension) -> Term {
        remember(&mut self.path.knowledge.extensions, extension);
        let whole_range = Interval::of_type(extension.narrow.ty, extension.is_signed);
        let range = Some(self.range(extension.narrow)).filter(|range| whole_range.includes(*range));
        self.bounded(extension.wide, range.unwrap_or(whole_range))
    }
}
