//! Evaluating expressions, for the tree walker.

use std::borrow::Cow;
use std::string::String;

use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Expr, Op};
use vmgen_compiler::model::{FloatType, Type};

use super::walk::Walk;
use crate::lib::engines::store::{Datum, Key};
use crate::runtime::control::Code;
use crate::runtime::operations::{first_char, fits, is_utf8, parse};

/// Where a value is found.
enum Found<'s> {
    Whole(&'s Datum),
    /// Inside a [`Datum::Packed`].
    Bytes(&'s [u8]),
    /// Among the state's words.
    Words(&'s [u64]),
}

impl Walk<'_> {
    /// A value to keep. One that is taken from a local leaves it empty.
    pub fn take(&mut self, expr: &Expr) -> Datum {
        match expr.op {
            Op::Take(id) => std::mem::take(&mut self.locals[id.index()]),
            Op::Compose => {
                let parts = expr.operands.iter().map(|part| self.take(part)).collect();
                self.types.compose(parts, &expr.ty)
            }
            _ => self.look(expr).into_owned(),
        }
    }

    /// A value that is only looked at.
    pub fn look(&self, expr: &Expr) -> Cow<'_, Datum> {
        let ty = &expr.ty;
        Cow::Owned(match (&expr.op, ty) {
            _ if ty.is_scalar() => Datum::from_bits(self.bits(expr), ty),
            (Op::Zero, _) => self.types.zero(ty),
            (Op::Text(text), Type::Host(id)) => self
                .types
                .host_literal(*id, Some(&String::from_utf8_lossy(text))),
            (Op::Text(text), _) => Datum::Packed(text.clone()),
            (Op::Compose, _) => self.types.compose(
                expr.operands
                    .iter()
                    .map(|part| self.look(part).into_owned())
                    .collect(),
                ty,
            ),
            _ => match self.find(expr) {
                Found::Whole(datum) => return Cow::Borrowed(datum),
                Found::Bytes(bytes) => Datum::unpack(bytes, ty),
                Found::Words(words) => self.types.gather(words, ty),
            },
        })
    }

    /// The value of a scalar.
    pub fn bits(&self, expr: &Expr) -> u64 {
        let (operands, ty) = (expr.operands.as_slice(), Scalar::of(&expr.ty));
        let (bits, look) = (
            |at: usize| self.bits(&operands[at]),
            |at: usize| self.look(&operands[at]),
        );
        match &expr.op {
            Op::Literal(bits) => *bits,
            Op::Primitive(primitive) => {
                let right = if operands.len() > 1 { bits(1) } else { 0 };
                primitive.apply(Scalar::of(&operands[0].ty), ty, bits(0), right)
            }
            Op::If => bits(if bits(0) != 0 { 1 } else { 2 }),
            Op::Length => self.length(&operands[0]),
            Op::Room => {
                let room = operands[0]
                    .state_root()
                    .map_or(0, |id| self.world.rooms[id.index()]);
                room - self.length(&operands[0])
            }
            Op::Contains => u64::from(
                matches!(&*look(0), Datum::Map(entries) if entries.contains_key(&self.key(&operands[1]))),
            ),
            Op::Fits => fits(bits(1), bits(2), look(0).bytes()).into(),
            Op::Equal => self.types.equal(&look(0), &look(1), &operands[0].ty).into(),
            Op::IsUtf8 => is_utf8(look(0).bytes()).into(),
            Op::FirstChar => first_char(look(0).bytes()).into(),
            Op::ReadsAs(number) => number_in(look(0).bytes(), Scalar::of(number))
                .is_some()
                .into(),
            Op::Parse => number_in(look(0).bytes(), ty).unwrap_or(0),
            Op::ThisCode => self.control.code().0.into(),
            Op::CodeEnd => self.control.code_end().into(),
            Op::IsAddress => self.control.is_address(bits(0)).into(),
            Op::IsDecoded => self.control.note_store(bits(0), bits(1)).into(),
            Op::CycleLimit => self.control.cycle_limit(),
            _ => match self.find(expr) {
                Found::Whole(datum) => datum.bits() & ty.mask(),
                Found::Bytes(bytes) => Datum::unpack(bytes, &expr.ty).bits() & ty.mask(),
                Found::Words(words) => words[0],
            },
        }
    }

    pub fn length(&self, list: &Expr) -> u64 {
        self.types.length(&self.look(list), &list.ty) as u64
    }

    pub fn key(&self, key: &Expr) -> Key {
        self.look(key).into_owned().into_key()
    }

    /// The position of the field or the item that a place selects.
    pub fn position(&self, place: &Expr) -> u64 {
        match place.op {
            Op::Field(position) => position as u64,
            Op::Top => self.length(&place.operands[0]) - 1 - self.bits(&place.operands[1]),
            _ => self.bits(&place.operands[1]),
        }
    }

    fn find(&self, place: &Expr) -> Found<'_> {
        let whole = match place.op {
            Op::Local(id) | Op::Take(id) => return Found::Whole(&self.locals[id.index()]),
            Op::State(id) => {
                return match &self.world.spans[id.index()] {
                    Some(span) => Found::Words(&self.world.words[span.clone()]),
                    None => Found::Whole(&self.world.state[id.index()]),
                };
            }
            Op::Fact(id) => {
                let code = self
                    .control
                    .known(Code(self.bits(&place.operands[0]) as u32));
                return Found::Whole(&self.world.programs[code.index()].facts[id.index()]);
            }
            _ => &place.operands[0],
        };
        let position = || self.position(place) as usize;
        match self.find(whole) {
            Found::Whole(Datum::Map(entries)) => {
                Found::Whole(&entries[&self.key(&place.operands[1])])
            }
            Found::Whole(Datum::Parts(parts)) => Found::Whole(&parts[position()]),
            Found::Whole(memory) if place.op == Op::Bytes => {
                Found::Bytes(&memory.bytes()[position()..][..self.types.width(&place.ty)])
            }
            Found::Whole(packed) => {
                Found::Bytes(&packed.bytes()[self.types.span(&whole.ty, position())])
            }
            Found::Bytes(bytes) => Found::Bytes(&bytes[self.types.span(&whole.ty, position())]),
            Found::Words(words) => {
                Found::Words(&words[self.types.word_span(&whole.ty, position())])
            }
        }
    }
}

/// The bits of the number that a text spells.
fn number_in(text: &[u8], ty: Scalar) -> Option<u64> {
    match ty {
        Scalar::Float(FloatType::Single) => {
            parse::<f32>(text).map(|number| number.to_bits().into())
        }
        Scalar::Float(FloatType::Double) => parse::<f64>(text).map(f64::to_bits),
        Scalar::Integer(integer) => {
            let number: i128 = if integer.signed {
                parse::<i64>(text)?.into()
            } else {
                parse::<u64>(text)?.into()
            };
            (integer.min()..=integer.max())
                .contains(&number)
                .then_some(number as u64 & ty.mask())
        }
    }
}
