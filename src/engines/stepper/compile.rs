//! Compiling an instruction's fast path to micro-operations, with its operands as constants.
//!
//! A method gives `None` for what no micro-operation does, such as a lookup in a map.

use std::vec;
use std::vec::Vec;

use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Arm, Exit, Expr, FastPath, Op, Primitive, Statement};
use vmgen_compiler::model::{BinaryOperator, Type};

use super::micro::{Element, List, Micro, MicroCode, Operands, Register, SCRATCH_WORDS, UNLINKED};
use crate::lib::engines::store::{Datum, Store};

/// Adds an instruction's operations, and gives the index of the first.
pub(super) fn compile(
    fast_path: &FastPath,
    arguments: &[Datum],
    next: u32,
    code: &mut MicroCode,
    store: &mut Store,
) -> Option<usize> {
    let (body, start) = (&fast_path.body, code.operations.len());
    let mut locals = vec![Operand::Known(0); body.locals.len()];
    for ((id, parameter), argument) in body.parameters().zip(arguments) {
        if parameter.ty.is_scalar() {
            locals[id.index()] = Operand::Known(argument.bits() & Scalar::of(&parameter.ty).mask());
        }
    }
    let mut compiler = Compiler {
        free: code.scratch,
        code,
        store,
        locals,
    };
    let is_met = |requirement| matches!(compiler.value(requirement), Some(Operand::Known(1)));
    if fast_path.requirements.iter().all(is_met) && compiler.block(&body.statements).is_some() {
        compiler.emit(Micro::Jump(next, UNLINKED));
        return Some(start);
    }
    compiler.code.operations.truncate(start);
    None
}

#[derive(Clone, Copy)]
enum Operand {
    Known(u64),
    In(Register),
}

/// Where a part of the state lies.
enum Storage {
    /// At the word with this index, plus the value in a register.
    Word(u32, Option<Register>),
    Element(Element),
}

struct Compiler<'a> {
    code: &'a mut MicroCode,
    store: &'a mut Store,
    locals: Vec<Operand>,
    /// The first scratch word that is not in use.
    free: Register,
}

impl Compiler<'_> {
    fn emit(&mut self, operation: Micro) -> usize {
        self.code.operations.push(operation);
        self.code.operations.len() - 1
    }

    /// Has a skip lead to the next operation.
    fn land(&mut self, skip: usize) {
        let here = self.code.operations.len() as u32;
        if let Micro::Skip(to) | Micro::SkipIf(.., to) = &mut self.code.operations[skip] {
            *to = here;
        }
    }

    fn scratch(&mut self) -> Option<Register> {
        self.free += 1;
        (self.free <= self.code.scratch + SCRATCH_WORDS).then_some(self.free - 1)
    }

    fn hold(&mut self, value: Operand) -> Register {
        match value {
            Operand::Known(bits) => self.code.constant(bits, &mut self.store.world.words),
            Operand::In(register) => register,
        }
    }

    fn register(&mut self, expr: &Expr) -> Option<Register> {
        let value = self.value(expr)?;
        Some(self.hold(value))
    }

    fn block(&mut self, block: &[Statement]) -> Option<()> {
        for (position, statement) in block.iter().enumerate() {
            match statement.as_guard().and_then(missing_item) {
                Some((list, index)) if is_loaded_first(list, index, &block[position + 1..]) => {}
                Some((list, index)) => {
                    let (list, index) = (self.list(list)?, self.register(index)?);
                    self.emit(Micro::BailUnlessItem(index, list));
                }
                None => self.statement(statement)?,
            }
        }
        Some(())
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            Statement::Let(id, value) => {
                let register = self.scratch()?;
                self.locals[id.index()] = Operand::In(register);
                self.evaluate_into(value, register)?;
            }
            Statement::Assign(
                Expr {
                    op: Op::Local(id), ..
                },
                value,
            ) => {
                let register = self.hold(self.locals[id.index()]);
                self.evaluate_into(value, register)?;
            }
            Statement::Assign(place, value) => self.assign(place, value)?,
            Statement::Push(list, item) => self.push(list, item)?,
            Statement::Shrink(list, count) => {
                let (list, count) = (self.list(list)?, self.register(count)?);
                self.emit(Micro::Shrink(count, list));
            }
            Statement::If(test, then, otherwise) => {
                self.conditional(test, true, then, otherwise)?
            }
            Statement::Match(subject, arms) => self.choice(subject, arms)?,
            Statement::Leave(exit, operands) => {
                let operation = match (exit, operands.first().map(|target| self.value(target))) {
                    (Exit::Goto, Some(Some(Operand::Known(address)))) => {
                        Micro::Jump(address as u32, UNLINKED)
                    }
                    (Exit::Goto, Some(Some(Operand::In(target)))) => Micro::Goto(target),
                    (Exit::Halt, _) => Micro::Halt,
                    (Exit::Bail, _) => Micro::Bail,
                    _ => return None,
                };
                self.emit(operation);
            }
            Statement::Call(..) | Statement::Loop(_) => return None,
        }
        Some(())
    }

    /// Runs `then` if the test has this truth.
    fn conditional(
        &mut self,
        test: &Expr,
        truth: bool,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Option<()> {
        if test.op == Op::Primitive(Primitive::Not) {
            return self.conditional(&test.operands[0], !truth, then, otherwise);
        }
        let test = match self.value(test)? {
            Operand::Known(bits) => {
                return self.block(if (bits != 0) == truth {
                    then
                } else {
                    otherwise
                });
            }
            Operand::In(test) => test,
        };
        let skip = self.emit(Micro::SkipIf(test, !truth, 0));
        self.block(then)?;
        let fused = match self.code.operations[skip + 1..] {
            [Micro::Bail] => Some(Micro::BailIf(test, truth)),
            [Micro::Jump(address, link)] => Some(Micro::JumpIf(test, truth, address, link)),
            _ => None,
        };
        if let Some(fused) = fused {
            self.code.operations.splice(skip.., [fused]);
            return self.block(otherwise);
        }
        let end = (!otherwise.is_empty()).then(|| self.emit(Micro::Skip(0)));
        self.land(skip);
        self.block(otherwise)?;
        end.into_iter().for_each(|end| self.land(end));
        Some(())
    }

    fn choice(&mut self, subject: &Expr, arms: &[Arm]) -> Option<()> {
        let subject = match self.value(subject)? {
            Operand::Known(bits) => {
                let arm = arms
                    .iter()
                    .find(|arm| arm.values.is_empty() || arm.values.contains(&bits))?;
                return self.block(&arm.body);
            }
            Operand::In(subject) => subject,
        };
        let (test, mut ends) = (self.scratch()?, Vec::new());
        for arm in arms {
            let mut entries = Vec::new();
            for value in &arm.values {
                let value = self.hold(Operand::Known(*value));
                self.emit(Micro::Equal(Operands(test, subject, value)));
                entries.push(self.emit(Micro::SkipIf(test, true, 0)));
            }
            let past = (!entries.is_empty()).then(|| self.emit(Micro::Skip(0)));
            entries.into_iter().for_each(|entry| self.land(entry));
            self.block(&arm.body)?;
            ends.push(self.emit(Micro::Skip(0)));
            past.into_iter().for_each(|past| self.land(past));
        }
        ends.into_iter().for_each(|end| self.land(end));
        Some(())
    }

    fn assign(&mut self, place: &Expr, value: &Expr) -> Option<()> {
        let operation = match self.locate(place)? {
            Storage::Word(word, None) => return self.evaluate_into(value, word),
            Storage::Word(base, Some(index)) => {
                Micro::StoreWord(self.register(value)?, base, index)
            }
            Storage::Element(element) => Micro::Store(self.register(value)?, element),
        };
        self.emit(operation);
        Some(())
    }

    fn push(&mut self, list: &Expr, item: &Expr) -> Option<()> {
        let (list, mut scalars, mut due) = (self.list(list)?, Vec::new(), vec![(item, 0)]);
        while let Some((part, offset)) = due.pop() {
            if part.op != Op::Compose {
                scalars.push((
                    self.register(part)?,
                    offset,
                    Scalar::of(&part.ty).bytes() as u8,
                ));
                continue;
            }
            let parts = part.operands.iter().enumerate();
            due.extend(parts.map(|(at, inner)| {
                (
                    inner,
                    offset + self.store.types.span(&part.ty, at).start as u16,
                )
            }));
        }
        let index = self.hold(Operand::Known(0));
        self.emit(Micro::Grow(list));
        for (value, offset, bytes) in scalars {
            self.emit(Micro::Store(
                value,
                Element {
                    list,
                    index,
                    is_depth: true,
                    offset,
                    bytes,
                },
            ));
        }
        Some(())
    }

    fn list(&self, list: &Expr) -> Option<List> {
        let (Op::State(id), Type::List(item)) = (&list.op, &list.ty) else {
            return None;
        };
        let types = &self.store.types;
        let stride = types.machine.is_plain(item).then(|| types.stride(item))?;
        Some(List {
            variable: id.index().try_into().ok()?,
            stride: stride.try_into().ok()?,
        })
    }

    fn locate(&mut self, place: &Expr) -> Option<Storage> {
        let bytes = self.store.types.width(&place.ty) as u8;
        let (whole, position) = match (&place.op, place.operands.as_slice()) {
            (Op::State(id), _) => {
                return Some(Storage::Word(
                    self.store.world.spans[id.index()].as_ref()?.start as u32,
                    None,
                ));
            }
            (Op::Item | Op::Top | Op::Bytes, [list, index]) if matches!(list.ty, Type::List(_)) => {
                let (list, index, is_depth) =
                    (self.list(list)?, self.register(index)?, place.op == Op::Top);
                return Some(Storage::Element(Element {
                    list,
                    index,
                    is_depth,
                    offset: 0,
                    bytes,
                }));
            }
            (Op::Field(position), [whole]) => (whole, Operand::Known(*position as u64)),
            (Op::Item, [array, index]) => (array, self.value(index)?),
            _ => return None,
        };
        let base = self.locate(whole)?;
        let types = &self.store.types;
        Some(match (base, position) {
            (_, Operand::Known(position))
                if position >= types.length(&Datum::Unit, &whole.ty) as u64 =>
            {
                return None;
            }
            (Storage::Word(base, index), Operand::Known(position)) => Storage::Word(
                base + types.word_span(&whole.ty, position as usize).start as u32,
                index,
            ),
            (Storage::Word(base, None), Operand::In(index)) if types.words_in(&place.ty) == 1 => {
                Storage::Word(base, Some(index))
            }
            (Storage::Word(base, None), Operand::In(index)) => {
                let stride = self.hold(Operand::Known(types.words_in(&place.ty) as u64));
                let scaled = self.scratch()?;
                self.emit(Micro::Multiply(Operands(scaled, index, stride), 0));
                Storage::Word(base, Some(scaled))
            }
            (Storage::Element(element), Operand::Known(position)) => {
                let offset = element.offset + types.span(&whole.ty, position as usize).start as u16;
                Storage::Element(Element {
                    offset,
                    bytes,
                    ..element
                })
            }
            _ => return None,
        })
    }

    fn evaluate_into(&mut self, expr: &Expr, target: Register) -> Option<()> {
        let value = self.evaluate(expr, Some(target))?;
        let source = self.hold(value);
        if source != target {
            self.emit(Micro::Move(target, source));
        }
        Some(())
    }

    fn value(&mut self, expr: &Expr) -> Option<Operand> {
        self.evaluate(expr, None)
    }

    /// If this takes an operation, that puts the value in `target`.
    fn evaluate(&mut self, expr: &Expr, target: Option<Register>) -> Option<Operand> {
        let to = target.or_else(|| self.scratch())?;
        let operation = match (&expr.op, expr.operands.as_slice()) {
            (Op::Literal(bits), _) => return Some(Operand::Known(*bits)),
            (Op::Local(id), _) => return Some(self.locals[id.index()]),
            (Op::Primitive(primitive), _) => return self.primitive(*primitive, expr, to),
            (Op::If, [test, then, otherwise]) => return self.select(test, then, otherwise),
            (Op::Length, [list]) => Micro::Length(to, self.list(list)?),
            (Op::Room, [list]) => Micro::Room(to, self.list(list)?),
            (Op::Fits, [memory, at, count]) => Micro::Fits(
                Operands(to, self.register(at)?, self.register(count)?),
                self.list(memory)?,
            ),
            (Op::IsDecoded, [at, count]) => {
                Micro::IsDecoded(Operands(to, self.register(at)?, self.register(count)?))
            }
            (Op::IsAddress, [number]) => Micro::IsAddress(to, self.register(number)?),
            _ => match self.locate(expr)? {
                Storage::Word(word, None) => return Some(Operand::In(word)),
                Storage::Word(base, Some(index)) => Micro::LoadWord(to, base, index),
                Storage::Element(element) => Micro::Load(to, element),
            },
        };
        self.emit(operation);
        Some(Operand::In(to))
    }

    /// A fast path's `If` is safe to evaluate both ways.
    fn select(&mut self, test: &Expr, then: &Expr, otherwise: &Expr) -> Option<Operand> {
        let test = match self.value(test)? {
            Operand::Known(bits) => return self.value(if bits != 0 { then } else { otherwise }),
            Operand::In(test) => test,
        };
        let (to, chosen) = (self.scratch()?, self.register(then)?);
        if then.ty == Type::Bool && otherwise.as_literal() == Some(0) {
            self.emit(Micro::And(Operands(to, test, chosen)));
        } else {
            self.evaluate_into(otherwise, to)?;
            self.emit(Micro::MoveIf(Operands(to, test, chosen)));
        }
        Some(Operand::In(to))
    }

    fn primitive(&mut self, primitive: Primitive, expr: &Expr, to: Register) -> Option<Operand> {
        use BinaryOperator::*;
        let (from, ty) = (Scalar::of(&expr.operands[0].ty), Scalar::of(&expr.ty));
        let left = self.value(&expr.operands[0])?;
        let right = expr
            .operands
            .get(1)
            .map_or(Some(Operand::Known(from.mask())), |right| self.value(right))?;
        if let (Operand::Known(left), Operand::Known(right)) = (left, right) {
            return Some(Operand::Known(primitive.apply(from, ty, left, right)));
        }
        let are_integers = matches!((from, ty), (Scalar::Integer(_), Scalar::Integer(_)));
        let keeps_bits = from.bits() == ty.bits() || (from.bits() < ty.bits() && !from.is_signed());
        if primitive == Primitive::Reinterpret
            || (primitive == Primitive::Cast && are_integers && keeps_bits)
        {
            return Some(left);
        }
        let (left, right) = (self.hold(left), self.hold(right));
        let (operands, swapped) = (Operands(to, left, right), Operands(to, right, left));
        let (unused, is_signed) = (64 - from.bits() as u8, from.is_signed());
        self.emit(match primitive {
            _ if !are_integers => Micro::Apply(operands, primitive, from, ty),
            Primitive::Binary(Add) => Micro::Add(operands, unused),
            Primitive::Binary(Subtract) => Micro::Subtract(operands, unused),
            Primitive::Binary(Multiply) => Micro::Multiply(operands, unused),
            Primitive::Binary(BitAnd) => Micro::And(operands),
            Primitive::Binary(BitOr) => Micro::Or(operands),
            Primitive::Binary(BitXor) | Primitive::Not => Micro::Xor(operands),
            Primitive::Binary(ShiftLeft) => Micro::ShiftLeft(operands, unused),
            Primitive::Binary(ShiftRight) if !is_signed => Micro::ShiftRight(operands, unused),
            Primitive::Binary(Equal) => Micro::Equal(operands),
            Primitive::Binary(NotEqual) => Micro::NotEqual(operands),
            Primitive::Binary(Less) if is_signed => Micro::LessSigned(operands, unused),
            Primitive::Binary(Less) => Micro::Less(operands),
            Primitive::Binary(Greater) if is_signed => Micro::LessSigned(swapped, unused),
            Primitive::Binary(Greater) => Micro::Less(swapped),
            Primitive::Cast => Micro::Convert(to, left, unused, 64 - ty.bits() as u8),
            _ => Micro::Apply(operands, primitive, from, ty),
        });
        Some(Operand::In(to))
    }
}

/// The list and the index of a test that an item is missing.
fn missing_item(test: &Expr) -> Option<(&Expr, &Expr)> {
    let (Op::Primitive(Primitive::Not), [less]) = (&test.op, test.operands.as_slice()) else {
        return None;
    };
    match (&less.op, less.operands.as_slice()) {
        (Op::Primitive(Primitive::Binary(BinaryOperator::Less)), [index, length])
            if length.op == Op::Length =>
        {
            Some((&length.operands[0], index))
        }
        _ => None,
    }
}

/// Whether an item is read before anything is changed, or written by the first change. Both bail
/// if it is missing.
fn is_loaded_first(list: &Expr, index: &Expr, rest: &[Statement]) -> bool {
    let is_item = |part: &Expr| {
        matches!(part.op, Op::Item | Op::Top)
            && part.operands[0] == *list
            && part.operands[1] == *index
    };
    for statement in rest {
        // An operand that the arguments rule out is not compiled.
        if statement.evaluates(&is_item) && !statement.evaluates(&|part| part.op == Op::If) {
            return true;
        }
        if !matches!(statement, Statement::Let(..)) && statement.as_guard().is_none() {
            break;
        }
    }
    false
}
