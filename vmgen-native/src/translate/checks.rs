//! The tests that lead to a bail.
//!
//! Bailing more often than needed is always correct, since the interpreter then runs the
//! instruction. So a check may be made stricter: where a later check is sure to be reached, an
//! earlier one on the same value takes over its work.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, Inst, InstBuilder, MemFlags, Value};
use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Expr, Op, Primitive};
use vmgen_compiler::model::BinaryOperator;

use super::Translator;
use super::ranges::{Gap, Interval};
use super::term::Term;
use crate::frame::Word;
use crate::region::Stores;

/// A check on the current path, with no branch between it and the current position.
#[derive(Clone, Copy)]
pub(super) struct OpenCheck {
    branch: Inst,
    subject: Subject,
}

/// What a check tests.
#[derive(Clone, Copy)]
enum Subject {
    /// That a value, which is known to be in one range, is in a smaller one.
    Range {
        value: Value,
        known: Interval,
        wanted: Interval,
    },
    Gap(Gap),
}

/// How many checks of a path stay open. Each is looked up by a linear search.
const MOST_OPEN: usize = 16;

impl Subject {
    /// One test that implies both, if they are about the same values.
    fn combined(self, later: Self) -> Option<Self> {
        match (self, later) {
            (
                Self::Range {
                    value,
                    known,
                    wanted,
                },
                Self::Range {
                    value: other,
                    wanted: also,
                    ..
                },
            ) if value == other => {
                let wanted = Some(wanted.intersection(also)).filter(|it| !it.is_empty())?;
                Some(Self::Range {
                    value,
                    known,
                    wanted,
                })
            }
            (Self::Gap(first), Self::Gap(second))
                if (first.low, first.high) == (second.low, second.high) =>
            {
                let distance = first.distance.max(second.distance);
                Some(Self::Gap(Gap { distance, ..first }))
            }
            _ => None,
        }
    }
}

impl Translator<'_> {
    /// Bails unless a test has this truth.
    pub(super) fn require(&mut self, test: &Expr, truth: bool) {
        let is_done = match (&test.op, test.operands.as_slice()) {
            (Op::Primitive(Primitive::Not), [inner]) => return self.require(inner, !truth),
            (Op::If, [first, second, last]) if truth && last.as_literal() == Some(0) => {
                self.require(first, true);
                return self.require(second, true);
            }
            (Op::If, [first, middle, second]) if !truth && middle.as_literal() == Some(1) => {
                self.require(first, false);
                return self.require(second, false);
            }
            (_, [_, limit]) if limit.op == Op::CycleLimit && self.region.pauses_anywhere => false,
            (Op::Primitive(Primitive::Binary(operator)), [left, right]) => {
                self.require_comparison(*operator, left, right, truth)
            }
            (Op::Fits, [memory, at, count]) if truth => count.as_literal().is_some_and(|count| {
                let (at, length) = (self.value(at), self.length(memory));
                self.require_order(at, count.into(), length, false)
            }),
            (Op::Contains, [map, key]) if truth => {
                let entry = self.entry_address(map, key);
                self.require_order(Term::count(0), 1, entry, true)
            }
            (Op::IsDecoded, [at, count]) if !truth => return self.require_unwatched(at, count),
            _ => false,
        };
        if !is_done {
            let value = self.value(test);
            self.require_value(value, truth);
        }
    }

    pub(super) fn require_value(&mut self, test: Term, truth: bool) {
        if test.bits() != Some(truth.into()) {
            let holds = if truth { test } else { self.negated(test) };
            let holds = self.emit(holds);
            self.bail_unless(holds);
        }
    }

    /// Tells whether it has checked the comparison, in a way that adds to what is known.
    fn require_comparison(
        &mut self,
        operator: BinaryOperator,
        left: &Expr,
        right: &Expr,
        truth: bool,
    ) -> bool {
        use BinaryOperator::*;
        let Scalar::Integer(integer) = Scalar::of(&left.ty) else {
            return false;
        };
        let (low, distance, high) = match (operator, truth) {
            (Less, true) | (GreaterOrEqual, false) => (left, 1, right),
            (LessOrEqual, true) | (Greater, false) => (left, 0, right),
            (Greater, true) | (LessOrEqual, false) => (right, 1, left),
            (GreaterOrEqual, true) | (Less, false) => (right, 0, left),
            (NotEqual, true) | (Equal, false)
                if left.op == Op::Length && right.as_literal() == Some(0) =>
            {
                (right, 1, left)
            }
            _ => return false,
        };
        let low = self.value(low);
        if let (Some(count), Op::Room) = (low.bits(), &high.op) {
            let list = &high.operands[0];
            let (length, capacity) = (self.length(list), self.capacity(list));
            return self.require_order(length, i128::from(count) + distance, capacity, true);
        }
        let high = self.value(high);
        self.require_order(low, distance, high, integer.signed)
    }

    /// Bails unless `low + distance <= high`. It does nothing, and gives `false`, if the values may
    /// be too large to reason about.
    pub(super) fn require_order(
        &mut self,
        low: Term,
        distance: i128,
        high: Term,
        is_signed: bool,
    ) -> bool {
        let (low, high) = (self.widen(low, is_signed), self.widen(high, is_signed));
        let any = Interval::of_type(I64, true);
        let least = if is_signed { any.low } else { 0 };
        if self.range(high).low < least {
            return false;
        }
        if let Some(limit) = high.bits() {
            self.require_range(
                low,
                Interval::new(least, i128::from(limit as i64) - distance),
            );
            return true;
        }
        if self.range(low).low < least {
            self.require_range(low, Interval::new(least, self.range(high).high));
        }
        if self.proves_gap(low, distance, high) {
            return true;
        }
        let (Some(first), Some(second)) = (low.base, high.base) else {
            let least = i128::from(low.offset) + distance;
            self.require_range(high, Interval::new(least, any.high));
            return true;
        };
        let gap = Gap {
            low: first,
            high: second,
            distance: i128::from(low.offset) + distance - i128::from(high.offset),
        };
        let numbers = [gap.distance, low.offset.into(), high.offset.into()];
        let ranges = [self.range_of_value(first), self.range_of_value(second)];
        let mut all = numbers
            .map(|it| Interval::new(it, it))
            .into_iter()
            .chain(ranges);
        let is_moderate = all.all(|range| Interval::MODERATE.includes(range));
        if is_moderate {
            self.check(Subject::Gap(gap));
            self.path.knowledge.learn_gap(gap);
        }
        is_moderate
    }

    /// Bails unless a term of 64 bits is in a range.
    pub(super) fn require_range(&mut self, term: Term, range: Interval) {
        if range.includes(self.range(term)) {
            return;
        }
        let Some(value) = term.base else {
            return self.require_value(Term::truth(false), true);
        };
        let known = self.range_of_value(value);
        let offset = i128::from(term.offset);
        let wanted = known.intersection(Interval::new(range.low - offset, range.high - offset));
        if wanted.is_empty() {
            return self.require_value(Term::truth(false), true);
        }
        self.check(Subject::Range {
            value,
            known,
            wanted,
        });
        self.path.knowledge.learn_range(value, wanted);
    }

    fn range_test(&mut self, value: Value, known: Interval, wanted: Interval) -> Value {
        let (condition, offset, limit) = if wanted.high >= known.high {
            (IntCC::SignedGreaterThanOrEqual, 0, wanted.low)
        } else if wanted.low <= known.low {
            (IntCC::SignedLessThanOrEqual, 0, wanted.high)
        } else {
            let width = wanted.high - wanted.low;
            (IntCC::UnsignedLessThanOrEqual, -wanted.low, width)
        };
        let value = self.emit(Term::of(value, I64).plus(offset as i64));
        let limit = self.constant(limit as u64, I64);
        self.cursor.ins().icmp(condition, value, limit)
    }

    fn test(&mut self, subject: Subject) -> Value {
        match subject {
            Subject::Range {
                value,
                known,
                wanted,
            } => self.range_test(value, known, wanted),
            Subject::Gap(gap) => {
                let end = self.emit(Term::of(gap.low, I64).plus(gap.distance as i64));
                self.cursor
                    .ins()
                    .icmp(IntCC::SignedLessThanOrEqual, end, gap.high)
            }
        }
    }

    /// Emits a check, or makes an earlier one strict enough to do its work.
    fn check(&mut self, subject: Subject) {
        let earlier = self.path.open_checks.iter_mut().find_map(|check| {
            check.subject = check.subject.combined(subject)?;
            Some(*check)
        });
        if let Some(earlier) = earlier {
            let position = self.cursor.position();
            self.cursor.goto_inst(earlier.branch);
            let holds = self.test(earlier.subject);
            self.cursor.func.dfg.inst_args_mut(earlier.branch)[0] = holds;
            return self.cursor.set_position(position);
        }
        let holds = self.test(subject);
        let branch = self.bail_unless(holds);
        if self.path.open_checks.len() == MOST_OPEN {
            self.path.open_checks.remove(0);
        }
        self.path.open_checks.push(OpenCheck { branch, subject });
    }

    /// Most stores are far from the code, which one comparison shows.
    fn require_unwatched(&mut self, at: &Expr, count: &Expr) {
        let (at, count) = (self.value(at), self.value(count));
        match self.region.stores {
            Stores::Above(floor) => {
                return self.require_range(at, Interval::new(floor.into(), i64::MAX.into()));
            }
            Stores::Covered(end) if self.proves_within(at, 1, Term::count(end)) => {
                let table = Term::of(self.invariant_word(Word::WatchedDistances), I64);
                let entry = self.sum(table, at);
                let entry = self.emit(entry);
                let distance = self.cursor.ins().load(I8, MemFlags::trusted(), entry, 0);
                let count = self.emit(count);
                let count = self.cursor.ins().ireduce(I8, count);
                let is_far = (self.cursor.ins()).icmp(IntCC::UnsignedGreaterThan, distance, count);
                self.bail_unless(is_far);
                return;
            }
            _ => {}
        }
        let bail = self.bail_block();
        let start = self.load_word(Word::WatchedStart);
        let length = self.load_word(Word::WatchedLength);
        let address = self.emit(at);
        let position = self.cursor.ins().isub(address, start);
        let at_least = IntCC::UnsignedGreaterThanOrEqual;
        let is_far = self.cursor.ins().icmp(at_least, position, length);
        let (near, rest) = (self.new_cold_block(), self.new_block());
        self.cursor.ins().brif(is_far, rest, &[], near, &[]);

        self.cursor.goto_bottom(near);
        let is_watched = self.is_watched(at, count);
        self.cursor.ins().brif(is_watched, bail, &[], rest, &[]);
        self.cursor.goto_bottom(rest);
    }

    /// Makes sure that `count` items from an index on lie within a length. The fast path has checked
    /// that, so the test that this may emit only keeps a mistake in it from the host's memory.
    pub(super) fn insist_within(&mut self, index: Term, count: u64, length: Term) {
        if self.proves_within(index, count, length) {
            return;
        }
        let fits = self.fits(index, Term::count(count), length);
        let fits = self.emit(fits);
        let exit = self.out_of_bounds_block();
        self.go_on_if(fits, exit);
    }

    fn bail_unless(&mut self, holds: Value) -> Inst {
        let bail = self.bail_block();
        self.go_on_if(holds, bail)
    }

    /// Goes on in a new block, or else leaves through `exit`.
    pub(super) fn go_on_if(&mut self, holds: Value, exit: Block) -> Inst {
        let rest = self.new_block();
        let branch = self.cursor.ins().brif(holds, rest, &[], exit, &[]);
        self.cursor.goto_bottom(rest);
        branch
    }
}
