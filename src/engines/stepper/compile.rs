//! Compiling the fast paths of a block's instructions, with their operands as constants.
//!
//! A method gives `None` for what no micro-operation does, such as a lookup in a map.

use std::ops::Range;
use std::vec;
use std::vec::Vec;

use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Arm, Exit, Expr, FastPath, Op, Primitive, Statement};
use vmgen_compiler::model::{BinaryOperator, Type};

use super::builder::Builder;
use super::code::{Block, Destination, MicroCode};
use super::micro::{DOUBLE, Kind, List, Micro, NONE, Register};
use crate::lib::engines::store::{Datum, Store, Types};

/// An instruction that has a fast path.
pub(super) struct Source<'a> {
    pub here: u32,
    pub next: u32,
    pub fast_path: &'a FastPath,
    pub arguments: &'a [Datum],
}

/// Makes a block of as many of these consecutive instructions as it can, if that is any.
pub(super) fn compile<'a>(
    instructions: impl Iterator<Item = Source<'a>>,
    code: &mut MicroCode,
    store: &mut Store,
) -> Option<Block> {
    let mut compiler = Compiler {
        builder: Builder::new(code, &mut store.world.words),
        types: &store.types,
        spans: &store.world.spans,
        locals: Vec::new(),
    };
    let (mut length, mut last) = (0, None);
    for instruction in instructions {
        compiler.builder.begin_instruction(instruction.here, length);
        if compiler.instruction(&instruction).is_none() {
            compiler.builder.abandon_instruction();
            break;
        }
        (length, last) = (length + 1, Some(instruction));
        if !compiler.builder.is_reachable {
            break;
        }
    }
    let (mut builder, last) = (compiler.builder, last?);
    if builder.is_reachable {
        builder.begin_instruction(last.here, length - 1);
        builder.leave(Destination::Address(last.next), NONE);
    }
    Some(Block {
        start: builder.finish(),
        length,
        last: last.here,
    })
}

/// Where a part of the state lies.
enum Storage {
    /// At the word with this index, plus the value in a register.
    Word(u32, Option<Register>),
    /// In a list: in the item whose index a register holds, or else at a fixed place. The offset is
    /// in bytes, and counts from the list's end if it is negative.
    Element(List, Option<Register>, i64),
}

struct Compiler<'a> {
    builder: Builder<'a>,
    types: &'a Types,
    spans: &'a [Option<Range<usize>>],
    locals: Vec<Register>,
}

impl Compiler<'_> {
    fn instruction(&mut self, instruction: &Source<'_>) -> Option<()> {
        let FastPath { requirements, body } = instruction.fast_path;
        self.locals = vec![NONE; body.locals.len()];
        for ((id, parameter), argument) in body.parameters().zip(instruction.arguments) {
            if parameter.ty.is_scalar() {
                let bits = argument.bits() & Scalar::of(&parameter.ty).mask();
                self.locals[id.index()] = self.builder.constant(bits);
            }
        }
        for requirement in requirements {
            let is_met = self.value(requirement)?;
            self.builder.known(is_met).filter(|bits| *bits == 1)?;
        }
        self.block(&body.statements)
    }

    fn block(&mut self, block: &[Statement]) -> Option<()> {
        for statement in block {
            if self.builder.is_reachable {
                self.statement(statement)?;
            }
        }
        Some(())
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            Statement::Let(id, value) => {
                let (value, local) = (self.value(value)?, self.builder.scratch()?);
                self.locals[id.index()] = local;
                self.builder.copy(local, value);
            }
            Statement::Assign(place, value) => self.assign(place, value)?,
            Statement::Push(list, item) => {
                let (list, mut appends) = (self.list(list)?, Vec::new());
                self.appends(item, list.stride.into(), &mut appends)?;
                for append in appends {
                    self.builder.change(append.on(list));
                }
            }
            Statement::Shrink(list, count) => {
                let shrink = Micro::new(Kind::Shrink, self.value(count)?, NONE);
                self.builder.change(shrink.on(self.list(list)?));
            }
            Statement::If(test, then, otherwise) => self.conditional(test, then, otherwise)?,
            Statement::Match(subject, arms) => self.choice(subject, arms)?,
            Statement::Leave(exit, operands) => {
                let (destination, address) = self.destination(exit, operands)?;
                self.builder.leave(destination, address);
            }
            Statement::Call(..) | Statement::Loop(_) => return None,
        }
        Some(())
    }

    /// Where an exit leads, and the register of its address if that is computed.
    fn destination(&mut self, exit: &Exit, operands: &[Expr]) -> Option<(Destination, Register)> {
        Some(match exit {
            Exit::Goto => {
                let address = self.value(&operands[0])?;
                match self.builder.known(address) {
                    Some(address) => (Destination::Address(address as u32), NONE),
                    None => (Destination::Computed, address),
                }
            }
            Exit::Halt => (Destination::Halt, NONE),
            Exit::Bail => (Destination::Bail, NONE),
            _ => return None,
        })
    }

    fn conditional(
        &mut self,
        test: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Option<()> {
        let test = self.value(test)?;
        if let Some(bits) = self.builder.known(test) {
            return self.block(if bits != 0 { then } else { otherwise });
        }
        if let [Statement::Leave(exit, operands)] = then
            && operands.iter().all(|it| it.operands.is_empty())
            && let (destination, NONE) = self.destination(exit, operands)?
        {
            self.builder.branch(test, true, destination);
            return self.block(otherwise);
        }
        let skip = self.builder.skip_if(test, false);
        self.block(then)?;
        let end = otherwise.first().and_then(|_| self.builder.skip());
        self.builder.land(skip);
        self.block(otherwise)?;
        end.into_iter().for_each(|end| self.builder.land(end));
        Some(())
    }

    fn choice(&mut self, subject: &Expr, arms: &[Arm]) -> Option<()> {
        let subject = self.value(subject)?;
        if let Some(bits) = self.builder.known(subject) {
            let is_chosen = |arm: &&Arm| arm.values.is_empty() || arm.values.contains(&bits);
            return self.block(&arms.iter().find(is_chosen)?.body);
        }
        let mut ends = Vec::new();
        for arm in arms {
            let (mut entries, mut past) = (Vec::new(), None);
            for (position, value) in arm.values.iter().enumerate() {
                let value = self.builder.constant(*value);
                let test = self
                    .builder
                    .compute(Micro::new(Kind::Equal, subject, value))?;
                match position + 1 < arm.values.len() {
                    true => entries.push(self.builder.skip_if(test, true)),
                    false => past = Some(self.builder.skip_if(test, false)),
                }
            }
            entries.into_iter().for_each(|it| self.builder.land(it));
            self.block(&arm.body)?;
            if let Some(past) = past {
                ends.extend(self.builder.skip());
                self.builder.land(past);
            }
        }
        ends.into_iter().for_each(|end| self.builder.land(end));
        Some(())
    }

    fn assign(&mut self, place: &Expr, value: &Expr) -> Option<()> {
        let value = self.value(value)?;
        match self.locate(place)? {
            Storage::Word(word, None) => self.builder.copy(word, value),
            storage => {
                let kinds = [Kind::StoreWord, Kind::Store, Kind::StoreFixed];
                let store = self.access(storage, &place.ty, kinds);
                self.builder.change(Micro { b: value, ..store });
            }
        }
        Some(())
    }

    /// Evaluates the scalars of an item, and lists the operations that add them to a list, with
    /// zeros after them up to this many bytes.
    fn appends(&mut self, item: &Expr, mut bytes: usize, appends: &mut Vec<Micro>) -> Option<()> {
        if item.op == Op::Compose {
            let (last, others) = item.operands.split_last()?;
            for part in others {
                let width = self.types.width(&part.ty);
                self.appends(part, width, appends)?;
                bytes -= width;
            }
            return self.appends(last, bytes, appends);
        }
        let mut value = self.value(item)?;
        while bytes > 0 {
            let width = 1 << bytes.min(8).ilog2();
            let (append, bits) = (Micro::new(Kind::Append, NONE, value), 8 * width as u8);
            appends.push(Micro { bits, ..append });
            (value, bytes) = (self.builder.constant(0), bytes - width);
        }
        Some(())
    }

    /// A load or a store, of the first kind for a word, the second for an item whose index is
    /// computed, and the third for any other.
    fn access(&mut self, storage: Storage, ty: &Type, [word, item, fixed]: [Kind; 3]) -> Micro {
        match storage {
            Storage::Word(base, index) => {
                Micro::new(word, index.unwrap_or(NONE), NONE).with(base.into())
            }
            Storage::Element(list, index, offset) => {
                let access = match index {
                    Some(index) => Micro::new(item, index, NONE),
                    None => Micro::new(fixed, self.builder.constant(0), NONE),
                };
                let bits = 8 * self.types.width(ty) as u8;
                Micro { bits, ..access }.on(list).with(offset as u64)
            }
        }
    }

    fn list(&self, list: &Expr) -> Option<List> {
        let (Op::State(id), Type::List(item)) = (&list.op, &list.ty) else {
            return None;
        };
        let types = self.types;
        let stride = types.machine.is_plain(item).then(|| types.stride(item))?;
        Some(List {
            variable: id.index().try_into().ok()?,
            stride: stride.try_into().ok()?,
        })
    }

    /// The length of a list, or its room.
    fn measure(&mut self, kind: Kind, list: List) -> Option<Register> {
        let measure = Micro::new(kind, NONE, NONE).on(list);
        self.builder.compute(measure.with(list.reciprocal()))
    }

    fn arithmetic(&mut self, kind: Kind, a: Register, b: Register) -> Option<Register> {
        self.builder.compute(Micro::new(kind, a, b).with(u64::MAX))
    }

    fn locate(&mut self, place: &Expr) -> Option<Storage> {
        let (whole, position) = match (&place.op, place.operands.as_slice()) {
            (Op::Local(id), _) => return Some(Storage::Word(self.locals[id.index()], None)),
            (Op::State(id), _) => {
                let span = self.spans[id.index()].as_ref()?;
                return Some(Storage::Word(span.start as u32, None));
            }
            (Op::Item | Op::Top | Op::Bytes, [list, index]) if matches!(list.ty, Type::List(_)) => {
                return self.locate_item(self.list(list)?, index, place.op == Op::Top);
            }
            (Op::Field(position), [whole]) => (whole, self.builder.constant(*position as u64)),
            (Op::Item, [array, index]) => (array, self.value(index)?),
            _ => return None,
        };
        let types = self.types;
        Some(match (self.locate(whole)?, self.builder.known(position)) {
            (_, Some(known)) if known >= types.length(&Datum::Unit, &whole.ty) as u64 => {
                return None;
            }
            (Storage::Word(base, index), Some(known)) => {
                let span = types.word_span(&whole.ty, known as usize);
                Storage::Word(base + span.start as u32, index)
            }
            (Storage::Word(base, None), None) if types.words_in(&place.ty) == 1 => {
                Storage::Word(base, Some(position))
            }
            (Storage::Word(base, None), None) => {
                let stride = self.builder.constant(types.words_in(&place.ty) as u64);
                let scaled = self.arithmetic(Kind::Multiply, position, stride)?;
                Storage::Word(base, Some(scaled))
            }
            (Storage::Element(list, index, offset), Some(known)) => {
                let span = types.span(&whole.ty, known as usize);
                Storage::Element(list, index, offset + span.start as i64)
            }
            _ => return None,
        })
    }

    fn locate_item(&mut self, list: List, index: &Expr, is_depth: bool) -> Option<Storage> {
        let mut index = self.value(index)?;
        if let Some(Ok(known)) = self.builder.known(index).map(u32::try_from) {
            let known = i64::from(known);
            let item = if is_depth { -1 - known } else { known };
            return Some(Storage::Element(list, None, item * i64::from(list.stride)));
        }
        if is_depth {
            let (length, one) = (self.measure(Kind::Length, list)?, self.builder.constant(1));
            let last = self.arithmetic(Kind::Subtract, length, one)?;
            index = self.arithmetic(Kind::Subtract, last, index)?;
        }
        Some(Storage::Element(list, Some(index), 0))
    }

    fn value(&mut self, expr: &Expr) -> Option<Register> {
        let operation = match (&expr.op, expr.operands.as_slice()) {
            (Op::Literal(bits), _) => return Some(self.builder.constant(*bits)),
            (Op::Primitive(primitive), _) => return self.primitive(*primitive, expr),
            (Op::If, [test, then, otherwise]) => return self.select(test, then, otherwise),
            (Op::Length, [list]) => return self.measure(Kind::Length, self.list(list)?),
            (Op::Room, [list]) => return self.measure(Kind::Room, self.list(list)?),
            (Op::Fits, [memory, at, count]) => {
                Micro::new(Kind::Fits, self.value(at)?, self.value(count)?).on(self.list(memory)?)
            }
            (Op::IsDecoded, [at, count]) => {
                Micro::new(Kind::IsDecoded, self.value(at)?, self.value(count)?)
            }
            (Op::CycleLimit, _) => Micro::new(Kind::CycleLimit, NONE, NONE),
            (Op::IsAddress, [number]) => Micro::new(Kind::IsAddress, self.value(number)?, NONE),
            _ => match self.locate(expr)? {
                Storage::Word(NONE, _) => return None,
                Storage::Word(word, None) => return Some(self.builder.read(word)),
                storage => {
                    let kinds = [Kind::LoadWord, Kind::Load, Kind::LoadFixed];
                    self.access(storage, &expr.ty, kinds)
                }
            },
        };
        self.builder.compute(operation)
    }

    /// A fast path's `If` is safe to evaluate both ways.
    fn select(&mut self, test: &Expr, then: &Expr, otherwise: &Expr) -> Option<Register> {
        let test = self.value(test)?;
        if let Some(bits) = self.builder.known(test) {
            return self.value(if bits != 0 { then } else { otherwise });
        }
        let (is_bool, then, otherwise) = (
            then.ty == Type::Bool,
            self.value(then)?,
            self.value(otherwise)?,
        );
        if is_bool && self.builder.known(otherwise) == Some(0) {
            return self.arithmetic(Kind::And, test, then);
        }
        if is_bool && self.builder.known(then) == Some(1) {
            return self.arithmetic(Kind::Or, test, otherwise);
        }
        let chosen = self.builder.scratch()?;
        self.builder.copy(chosen, otherwise);
        let skip = self.builder.skip_if(test, false);
        self.builder.copy(chosen, then);
        self.builder.land(skip);
        Some(chosen)
    }

    fn primitive(&mut self, primitive: Primitive, expr: &Expr) -> Option<Register> {
        let (from, to) = (Scalar::of(&expr.operands[0].ty), Scalar::of(&expr.ty));
        let left = self.value(&expr.operands[0])?;
        let right = match expr.operands.get(1) {
            Some(right) => self.value(right)?,
            None => self.builder.constant(from.mask()),
        };
        if let (Some(left), Some(right)) = (self.builder.known(left), self.builder.known(right)) {
            let result = primitive.apply(from, to, left, right);
            return Some(self.builder.constant(result));
        }
        let are_integers = matches!((from, to), (Scalar::Integer(_), Scalar::Integer(_)));
        let keeps_bits = from.bits() == to.bits() || (from.bits() < to.bits() && !from.is_signed());
        let operation = match primitive {
            Primitive::Reinterpret => return Some(left),
            Primitive::Cast if are_integers && keeps_bits => return Some(left),
            Primitive::Not if expr.ty == Type::Bool => self.builder.comparison(left, false),
            _ => operation_for(primitive, from, to, left, right),
        };
        self.builder.compute(operation)
    }
}

/// The common primitives have operations of their own, which are faster than [`Kind::Apply`].
fn operation_for(
    primitive: Primitive,
    from: Scalar,
    to: Scalar,
    a: Register,
    b: Register,
) -> Micro {
    use BinaryOperator::*;
    let (primitive, a, b) = match primitive {
        Primitive::Binary(Greater) => (Primitive::Binary(Less), b, a),
        Primitive::Binary(GreaterOrEqual) => (Primitive::Binary(LessOrEqual), b, a),
        _ => (primitive, a, b),
    };
    let general = Kind::Apply(primitive, from, to);
    let by_sign = |unsigned, signed| if from.is_signed() { signed } else { unsigned };
    let kind = match (primitive, from, to) {
        (Primitive::Binary(operator), DOUBLE, _) => match operator {
            Add => Kind::AddDouble,
            Subtract => Kind::SubtractDouble,
            Multiply => Kind::MultiplyDouble,
            Divide => Kind::DivideDouble,
            Less => Kind::LessDouble,
            LessOrEqual => Kind::LessOrEqualDouble,
            _ => general,
        },
        (Primitive::Binary(operator), Scalar::Integer(_), _) => match operator {
            Add => Kind::Add,
            Subtract => Kind::Subtract,
            Multiply => Kind::Multiply,
            Divide => by_sign(Kind::Divide, Kind::DivideSigned),
            Remainder => by_sign(Kind::Remainder, Kind::RemainderSigned),
            BitAnd => Kind::And,
            BitOr => Kind::Or,
            BitXor => Kind::Xor,
            ShiftLeft => Kind::ShiftLeft,
            ShiftRight => by_sign(Kind::ShiftRight, Kind::ShiftRightSigned),
            Equal => Kind::Equal,
            NotEqual => Kind::NotEqual,
            Less => Kind::Less,
            LessOrEqual => Kind::LessOrEqual,
            _ => general,
        },
        (Primitive::Not, ..) => Kind::Xor,
        (Primitive::Cast, Scalar::Integer(_), Scalar::Integer(_)) => Kind::Convert,
        _ => general,
    };
    let (operation, bits) = (Micro::new(kind, a, b), from.bits() as u8);
    match kind {
        Kind::Equal | Kind::NotEqual => operation,
        Kind::Less | Kind::LessOrEqual => operation.with(u64::from(from.is_signed()) << (bits - 1)),
        _ => Micro { bits, ..operation }.with(to.mask()),
    }
}
