//! The primitives, each with the result that [`Primitive::apply`] defines.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlags, Opcode, Type, Value};
use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Expr, Primitive};
use vmgen_compiler::model::BinaryOperator;

use super::Translator;
use super::ranges::Interval;
use super::term::{Term, type_of};

impl Translator<'_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, expr: &Expr) -> Term {
        let (from, to) = (Scalar::of(&expr.operands[0].ty), Scalar::of(&expr.ty));
        let left = self.value(&expr.operands[0]);
        let right = expr.operands.get(1).map_or(left, |right| self.value(right));
        let ty = type_of(&expr.ty);
        if let (Some(left), Some(right)) = (left.bits(), right.bits()) {
            return Term::constant(primitive.apply(from, to, left, right), ty);
        }
        match primitive {
            Primitive::Binary(operator) if left.ty.is_float() => {
                self.on_floats(operator, left, right)
            }
            Primitive::Binary(operator) => {
                self.on_integers(operator, from.is_signed(), left, right)
            }
            Primitive::Not if from.bits() == 1 => self.negated(left),
            Primitive::Cast => self.cast(left, from, to, ty),
            Primitive::Reinterpret if left.ty == ty => left,
            _ => self.simple(primitive, left, right, ty),
        }
    }

    /// A primitive that is one instruction of the IR.
    fn simple(&mut self, primitive: Primitive, left: Term, right: Term, ty: Type) -> Term {
        let (left, right) = (self.emit(left), self.emit(right));
        let builder = self.cursor.ins();
        let value = match primitive {
            Primitive::RotateLeft => builder.rotl(left, right),
            Primitive::Negate if ty.is_float() => builder.fneg(left),
            Primitive::Negate => builder.ineg(left),
            Primitive::Not => builder.bnot(left),
            Primitive::Reinterpret => builder.bitcast(ty, MemFlags::new(), left),
            Primitive::Abs => builder.fabs(left),
            Primitive::CountOnes => builder.popcnt(left),
            Primitive::LeadingZeros => builder.clz(left),
            Primitive::TrailingZeros => builder.ctz(left),
            Primitive::SwapBytes if ty == I8 => left,
            Primitive::SwapBytes => builder.bswap(left),
            Primitive::Binary(_) | Primitive::Cast => unreachable!("{primitive:?} is not simple"),
        };
        Term::of(value, ty)
    }

    fn on_integers(
        &mut self,
        operator: BinaryOperator,
        is_signed: bool,
        left: Term,
        right: Term,
    ) -> Term {
        use BinaryOperator::*;
        match operator {
            Add => return self.sum(left, right),
            Subtract => return self.difference(left, right),
            Divide | Remainder => return self.divide(operator, is_signed, left, right),
            _ if operator.is_comparison() => return self.compare(operator, is_signed, left, right),
            _ => {}
        }
        let (first, second) = (self.emit(left), self.emit(right));
        let builder = self.cursor.ins();
        let value = match operator {
            Multiply => builder.imul(first, second),
            ShiftLeft => builder.ishl(first, second),
            ShiftRight if is_signed => builder.sshr(first, second),
            ShiftRight => builder.ushr(first, second),
            BitAnd => builder.band(first, second),
            BitXor => builder.bxor(first, second),
            BitOr => builder.bor(first, second),
            _ => unreachable!("{operator:?} is no primitive"),
        };
        // An index that is masked or shifted into range needs no check.
        let highest = Interval::of_type(left.ty, false).high;
        match (operator, right.bits()) {
            (BitAnd, Some(mask)) => self.bounded(value, Interval::new(0, mask.into())),
            (ShiftRight, Some(count)) if !is_signed => {
                let count = count % u64::from(left.ty.bits());
                self.bounded(value, Interval::new(0, highest >> count))
            }
            _ => self.term(value),
        }
    }

    pub(super) fn sum(&mut self, left: Term, right: Term) -> Term {
        let base = match (left.base, right.base) {
            (Some(first), Some(second)) => Some(self.cursor.ins().iadd(first, second)),
            (first, second) => first.or(second),
        };
        Term { base, ..left }.plus(right.offset)
    }

    pub(super) fn difference(&mut self, left: Term, right: Term) -> Term {
        if let Some(remainder) = self.as_remainder(left, right) {
            return remainder;
        }
        let base = match (left.base, right.base) {
            (first, None) => first,
            (first, second) if first == second => None,
            (None, Some(second)) => Some(self.cursor.ins().ineg(second)),
            (Some(first), Some(second)) => Some(self.subtract(first, second)),
        };
        Term { base, ..left }.plus(right.offset.wrapping_neg())
    }

    /// Cutting a stack down leaves `length - (length - wanted)` items, which is `wanted`.
    fn subtract(&mut self, first: Value, second: Value) -> Value {
        let dfg = &self.cursor.func.dfg;
        match dfg.value_def(second).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::Binary {
                opcode: Opcode::Isub,
                args: [whole, part],
            }) if whole == first => part,
            _ => self.cursor.ins().isub(first, second),
        }
    }

    pub(super) fn equal(&mut self, left: Term, right: Term) -> Term {
        self.compare(BinaryOperator::Equal, false, left, right)
    }

    pub(super) fn compare(
        &mut self,
        operator: BinaryOperator,
        is_signed: bool,
        left: Term,
        right: Term,
    ) -> Term {
        use BinaryOperator::*;
        let signed = match operator {
            Equal => IntCC::Equal,
            NotEqual => IntCC::NotEqual,
            Less => IntCC::SignedLessThan,
            LessOrEqual => IntCC::SignedLessThanOrEqual,
            Greater => IntCC::SignedGreaterThan,
            _ => IntCC::SignedGreaterThanOrEqual,
        };
        let condition = if is_signed { signed } else { signed.unsigned() };
        let has_no_signs = self.range(left).low >= 0 && self.range(right).low >= 0;
        if signed == condition || has_no_signs {
            for (claim, holds) in [(signed, true), (signed.complement(), false)] {
                if self.proves(claim, left, right) {
                    return Term::truth(holds);
                }
            }
        }
        let (left, right) = (self.emit(left), self.emit(right));
        Term::of(self.cursor.ins().icmp(condition, left, right), I8)
    }

    fn proves(&self, claim: IntCC, left: Term, right: Term) -> bool {
        match claim {
            IntCC::Equal => left == right,
            IntCC::NotEqual => self.proves_gap(left, 1, right) || self.proves_gap(right, 1, left),
            IntCC::SignedLessThan => self.proves_gap(left, 1, right),
            IntCC::SignedLessThanOrEqual => self.proves_gap(left, 0, right),
            _ => self.proves(claim.swap_args(), right, left),
        }
    }

    /// The opposite of a `bool`. That of a comparison is a comparison, which a branch can absorb.
    pub(super) fn negated(&mut self, test: Term) -> Term {
        let Some(value) = test.base else {
            return Term::truth(test.offset == 0);
        };
        let dfg = &self.cursor.func.dfg;
        let opposite = match dfg.value_def(value).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args, .. }) => {
                self.cursor.ins().icmp(cond.complement(), args[0], args[1])
            }
            _ => {
                let zero = self.constant(0, I8);
                self.cursor.ins().icmp(IntCC::Equal, value, zero)
            }
        };
        Term::of(opposite, I8)
    }

    fn on_floats(&mut self, operator: BinaryOperator, left: Term, right: Term) -> Term {
        use BinaryOperator::*;
        let (ty, left, right) = (left.ty, self.emit(left), self.emit(right));
        let builder = self.cursor.ins();
        let value = match operator {
            Add => builder.fadd(left, right),
            Subtract => builder.fsub(left, right),
            Multiply => builder.fmul(left, right),
            Divide => builder.fdiv(left, right),
            Remainder => self.float_remainder(left, right, ty),
            Equal => builder.fcmp(FloatCC::Equal, left, right),
            NotEqual => builder.fcmp(FloatCC::NotEqual, left, right),
            Less => builder.fcmp(FloatCC::LessThan, left, right),
            LessOrEqual => builder.fcmp(FloatCC::LessThanOrEqual, left, right),
            Greater => builder.fcmp(FloatCC::GreaterThan, left, right),
            GreaterOrEqual => builder.fcmp(FloatCC::GreaterThanOrEqual, left, right),
            _ => unreachable!("{operator:?} is no primitive for floats"),
        };
        self.term(value)
    }

    fn float_remainder(&mut self, left: Value, right: Value, ty: Type) -> Value {
        extern "C" fn remainder<T: std::ops::Rem<Output = T>>(left: T, right: T) -> T {
            left % right
        }
        let function = match ty {
            F32 => remainder::<f32> as *const (),
            _ => remainder::<f64> as *const (),
        };
        self.call_host(function.expose_provenance(), [left, right], ty)
    }

    fn cast(&mut self, term: Term, from: Scalar, to: Scalar, ty: Type) -> Term {
        match (from, to) {
            _ if term.ty == ty => term,
            (Scalar::Integer(_), Scalar::Integer(_)) => self.resize(term, from.is_signed(), ty),
            (Scalar::Integer(_), Scalar::Float(_)) => {
                let wide = self.widen(term, from.is_signed());
                let wide = self.emit(wide);
                let value = match term.ty == I64 && !from.is_signed() {
                    true => self.cursor.ins().fcvt_from_uint(ty, wide),
                    false => self.cursor.ins().fcvt_from_sint(ty, wide),
                };
                Term::of(value, ty)
            }
            (Scalar::Float(_), Scalar::Integer(_)) => self.truncate(term, to.is_signed(), ty),
            (Scalar::Float(_), Scalar::Float(_)) => {
                let value = self.emit(term);
                let value = match ty {
                    F32 => self.cursor.ins().fdemote(ty, value),
                    _ => self.cursor.ins().fpromote(ty, value),
                };
                Term::of(value, ty)
            }
        }
    }

    /// Gives an integer another width.
    fn resize(&mut self, term: Term, is_signed: bool, ty: Type) -> Term {
        if ty == I64 {
            return self.widen(term, is_signed);
        }
        let value = self.emit(term);
        if ty.bits() < term.ty.bits() {
            let narrow = self.cursor.ins().ireduce(ty, value);
            return Term::of(narrow, ty);
        }
        let wide = match is_signed {
            true => self.cursor.ins().sextend(ty, value),
            false => self.cursor.ins().uextend(ty, value),
        };
        self.bounded(wide, Interval::of_type(term.ty, is_signed))
    }

    /// A float as the nearest integer towards zero that the type has.
    fn truncate(&mut self, term: Term, is_signed: bool, ty: Type) -> Term {
        let float = self.emit(term);
        let value = if ty.bits() < 32 {
            let range = Interval::of_type(ty, is_signed);
            let [low, high] = [range.low, range.high].map(|limit| self.constant(limit as u64, I32));
            let value = self.cursor.ins().fcvt_to_sint_sat(I32, float);
            let value = self.cursor.ins().smax(value, low);
            let value = self.cursor.ins().smin(value, high);
            self.cursor.ins().ireduce(ty, value)
        } else if is_signed {
            self.cursor.ins().fcvt_to_sint_sat(ty, float)
        } else {
            self.cursor.ins().fcvt_to_uint_sat(ty, float)
        };
        Term::of(value, ty)
    }
}
