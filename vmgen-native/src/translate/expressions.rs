//! The expressions of a fast path.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlags, Value};
use vmgen_compiler::lowered::{Expr, Op};
use vmgen_compiler::model::BinaryOperator::{Less, LessOrEqual};
use vmgen_compiler::model::Type;

use super::Translator;
use super::term::{Term, type_of};
use crate::frame::Word;

/// Bytes for consecutive numbers. At least one can be read.
struct ByteTable {
    address: Value,
    /// The number that the first byte is for.
    first: Value,
    length: Value,
}

impl Translator<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Term {
        match (&expr.op, expr.operands.as_slice()) {
            (Op::Literal(bits), _) => Term::constant(*bits, type_of(&expr.ty)),
            (Op::Local(id), _) => {
                let argument = self.vertex().node.instruction.constant(expr);
                let argument = argument.map(|bits| Term::constant(bits, type_of(&expr.ty)));
                let value = self.path.locals[id.index()].or(argument);
                value.expect("a local is declared before it is used")
            }
            (Op::Primitive(primitive), _) => self.primitive(*primitive, expr),
            (Op::If, [test, then, otherwise]) => self.select(test, then, otherwise),
            (Op::Length, [place]) => self.length(place),
            (Op::Room, [list]) => {
                let (length, capacity) = (self.length(list), self.capacity(list));
                self.difference(capacity, length)
            }
            (Op::Contains, [map, key]) => {
                let entry = self.entry_address(map, key);
                self.compare(Less, true, Term::count(0), entry)
            }
            (Op::Fits, [memory, at, count]) => {
                let (at, count, length) = (self.value(at), self.value(count), self.length(memory));
                self.fits(at, count, length)
            }
            (Op::ThisCode, _) => Term::constant(self.region.program.into(), I32),
            (Op::CodeEnd, _) => Term::constant(self.region.code_end.into(), I32),
            (Op::CycleLimit, _) => Term::of(self.invariant_word(Word::CycleLimit), I64),
            (Op::IsAddress, [number]) => {
                let number = self.value(number);
                self.is_address(number)
            }
            (Op::IsDecoded, [at, count]) => {
                let (at, count) = (self.value(at), self.value(count));
                Term::of(self.is_watched(at, count), I8)
            }
            _ => self.read(expr),
        }
    }

    /// A fast path's `If` is safe to evaluate both ways.
    fn select(&mut self, test: &Expr, then: &Expr, otherwise: &Expr) -> Term {
        let test = self.value(test);
        if let Some(bits) = test.bits() {
            return self.value(if bits != 0 { then } else { otherwise });
        }
        let (first, second) = (self.value(then), self.value(otherwise));
        let value = match (&then.ty, first.bits(), second.bits()) {
            _ if first == second => return first,
            (Type::Bool, _, Some(0)) => return self.both(test, first),
            (Type::Bool, Some(1), _) => {
                let (test, second) = (self.emit(test), self.emit(second));
                self.cursor.ins().bor(test, second)
            }
            _ => {
                let [test, first, second] = [test, first, second].map(|term| self.emit(term));
                self.cursor.ins().select(test, first, second)
            }
        };
        self.term(value)
    }

    pub(super) fn both(&mut self, first: Term, second: Term) -> Term {
        match (first.bits(), second.bits()) {
            (Some(0), _) | (_, Some(1)) => first,
            (Some(_), _) | (_, Some(_)) => second,
            (None, None) => {
                let (first, second) = (self.emit(first), self.emit(second));
                Term::of(self.cursor.ins().band(first, second), I8)
            }
        }
    }

    /// Whether `at + count <= length`, with no overflow.
    pub(super) fn fits(&mut self, at: Term, count: Term, length: Term) -> Term {
        match count.bits() {
            Some(0) => return self.compare(LessOrEqual, false, at, length),
            Some(1) => return self.compare(Less, false, at, length),
            _ => {}
        }
        let last_start = self.difference(length, count);
        let is_short = self.compare(LessOrEqual, false, count, length);
        let starts_in_time = self.compare(LessOrEqual, false, at, last_start);
        self.both(is_short, starts_in_time)
    }

    fn is_address(&mut self, number: Term) -> Term {
        let Some(table) = &self.region.addresses else {
            return self.compare(LessOrEqual, false, number, Term::count(u32::MAX.into()));
        };
        Term::of(self.look_up(&table.flags, table.first, number), I8)
    }

    /// Whether a store changes a byte of code.
    pub(super) fn is_watched(&mut self, at: Term, count: Term) -> Value {
        let table = ByteTable {
            address: self.load_word(Word::WatchedDistances),
            first: self.load_word(Word::WatchedStart),
            length: self.load_word(Word::WatchedLength),
        };
        let distance = self.byte_for(at, table, u8::MAX);
        let (distance, count) = (self.cursor.ins().uextend(I64, distance), self.emit(count));
        let at_most = IntCC::UnsignedLessThanOrEqual;
        self.cursor.ins().icmp(at_most, distance, count)
    }

    /// The byte for a number in a table that starts with that for `first`, or else 0.
    pub(super) fn look_up(&mut self, bytes: &Arc<[u8]>, first: u32, number: Term) -> Value {
        if bytes.is_empty() {
            return self.constant(0, I8);
        }
        self.needs.tables.push(Arc::clone(bytes));
        let table = ByteTable {
            address: self.constant(bytes.as_ptr().expose_provenance() as u64, I64),
            first: self.constant(first.into(), I64),
            length: self.constant(bytes.len() as u64, I64),
        };
        self.byte_for(number, table, 0)
    }

    fn byte_for(&mut self, number: Term, table: ByteTable, default: u8) -> Value {
        let number = self.emit(number);
        let (zero, default) = (self.constant(0, I64), self.constant(default.into(), I8));
        let position = self.cursor.ins().isub(number, table.first);
        let below = IntCC::UnsignedLessThan;
        let is_inside = self.cursor.ins().icmp(below, position, table.length);
        let position = self.cursor.ins().select(is_inside, position, zero);
        let address = self.cursor.ins().iadd(table.address, position);
        let byte = self.cursor.ins().load(I8, MemFlags::trusted(), address, 0);
        self.cursor.ins().select(is_inside, byte, default)
    }
}
