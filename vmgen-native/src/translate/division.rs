//! Division, which takes many times as long as any other operation on integers.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, InstructionData, Opcode, Value};
use vmgen_compiler::model::BinaryOperator;

use super::Translator;
use super::term::Term;

/// The operands of a division.
#[derive(Clone, Copy)]
pub(super) struct Division {
    dividend: Term,
    divisor: Term,
    is_signed: bool,
    is_quotient: bool,
}

impl Translator<'_> {
    pub(super) fn divide(
        &mut self,
        operator: BinaryOperator,
        is_signed: bool,
        dividend: Term,
        divisor: Term,
    ) -> Term {
        let is_quotient = operator == BinaryOperator::Divide;
        let division = Division {
            dividend,
            divisor,
            is_signed,
            is_quotient,
        };
        let result = self.division(division);
        self.quotients
            .extend(is_quotient.then_some((result, division)));
        self.term(result)
    }

    /// A machine with no instruction for a remainder computes `a - a / b * b`.
    pub(super) fn as_remainder(&mut self, minuend: Term, subtrahend: Term) -> Option<Term> {
        let dfg = &self.cursor.func.dfg;
        let product = subtrahend.base.filter(|_| subtrahend.offset == 0)?;
        let InstructionData::Binary {
            opcode: Opcode::Imul,
            args: [first, second],
        } = dfg.insts[dfg.value_def(product).inst()?]
        else {
            return None;
        };
        let undoes = |(quotient, factor)| {
            let division: &Division = self.quotients.get(&quotient)?;
            (division.dividend == minuend && division.divisor == self.term(factor))
                .then_some(*division)
        };
        let division = [(first, second), (second, first)]
            .into_iter()
            .find_map(undoes)?;
        let remainder = self.division(Division {
            is_quotient: false,
            ..division
        });
        Some(self.term(remainder))
    }

    /// The processor faults on a divisor of 0, and may on one of -1. Those take a branch of their
    /// own, so that the usual division waits for no test.
    fn division(&mut self, division: Division) -> Value {
        let ty = division.dividend.ty;
        let operands @ [dividend, divisor] =
            [division.dividend, division.divisor].map(|it| self.emit(it));
        let last_rare = u64::from(division.is_signed);
        let shifted = division.divisor.plus(last_rare as i64);
        if shifted.bits().is_some_and(|bits| bits > last_rare) {
            return self.divide_plainly(division, operands);
        }
        let (rare, rest) = (self.new_cold_block(), self.new_block());
        let result = self.cursor.func.dfg.append_block_param(rest, ty);
        if self.unchanged.contains(&divisor) {
            self.shift_if_possible(division, operands, rest);
        }
        let (shifted, last_rare) = (self.emit(shifted), self.constant(last_rare, ty));
        let is_usual = (self.cursor.ins()).icmp(IntCC::UnsignedGreaterThan, shifted, last_rare);
        self.go_on_if(is_usual, rare);
        let value = self.divide_plainly(division, operands);
        self.jump(rest, &[value]);

        self.cursor.goto_bottom(rare);
        // The divisor is 0 or -1, so a product is the quotient, and the rest follows from that.
        let mut value = self.cursor.ins().imul(dividend, divisor);
        if !division.is_quotient {
            let product = self.cursor.ins().imul(value, divisor);
            value = self.cursor.ins().isub(dividend, product);
        }
        self.jump(rest, &[value]);
        self.cursor.goto_bottom(rest);
        result
    }

    fn divide_plainly(&mut self, division: Division, [dividend, divisor]: [Value; 2]) -> Value {
        match (division.is_quotient, division.is_signed) {
            (true, true) => self.cursor.ins().sdiv(dividend, divisor),
            (true, false) => self.cursor.ins().udiv(dividend, divisor),
            (false, true) => self.cursor.ins().srem(dividend, divisor),
            (false, false) => self.cursor.ins().urem(dividend, divisor),
        }
    }

    /// Goes to `rest` with the result, if the divisor is a power of two and the dividend is not negative.
    /// That test is only made of a divisor which a loop does not change, so it is easy to predict.
    fn shift_if_possible(
        &mut self,
        division: Division,
        [dividend, divisor]: [Value; 2],
        rest: Block,
    ) {
        let other = self.new_block();
        let low_bits = self.cursor.ins().iadd_imm(divisor, -1);
        let spanned = self.cursor.ins().bxor(divisor, low_bits);
        // The lowest signed number passes too, and gives the same results for such a dividend.
        let is_power = (self.cursor.ins()).icmp(IntCC::UnsignedGreaterThan, spanned, low_bits);
        self.go_on_if(is_power, other);
        if division.is_signed {
            let is_natural =
                (self.cursor.ins()).icmp_imm(IntCC::SignedGreaterThanOrEqual, dividend, 0);
            self.go_on_if(is_natural, other);
        }
        let value = match division.is_quotient {
            true => {
                let count = self.cursor.ins().ctz(divisor);
                self.cursor.ins().ushr(dividend, count)
            }
            false => self.cursor.ins().band(dividend, low_bits),
        };
        self.jump(rest, &[value]);
        self.cursor.goto_bottom(other);
    }
}
