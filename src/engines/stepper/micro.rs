//! Micro-operations, and what each of them computes.
//!
//! Their registers are words of the store: first the state's own, so that adding two guest
//! registers is one operation, then some scratch words, and then the constants.

use std::vec::Vec;

use vmgen_compiler::lowered::Primitive;
use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::model::{BinaryOperator, FloatType};

use crate::lib::engines::store::Datum;
use crate::runtime::control::Control;

/// The index of a word.
pub(super) type Register = u32;

/// Stands for a register that an operation does not have, or for a jump that is not linked.
pub(super) const NONE: u32 = u32::MAX;

pub(super) const DOUBLE: Scalar = Scalar::Float(FloatType::Double);

/// A list of plain items in the State table, or a memory.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct List {
    pub variable: u16,
    /// The size of an item, or 0 in an operation that has no list.
    pub stride: u16,
}

/// An operation. All have the same fields, so that the optimiser need not tell them apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Micro {
    pub kind: Kind,
    /// The result's register. For a branch, the index of the operation that it leads to.
    pub to: u32,
    pub a: Register,
    pub b: Register,
    pub list: List,
    /// The width of the operands, or of what is loaded or stored.
    pub bits: u8,
    /// How many instructions of its block have run when it jumps.
    pub cost: u8,
    pub constant: u64,
}

#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub(super) enum Kind {
    Move,
    // The constant of these is the mask of the result's type.
    Add,
    Subtract,
    Multiply,
    Divide,
    DivideSigned,
    Remainder,
    RemainderSigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    /// Extends the sign of an integer, and then cuts it to the result's type.
    Convert,
    AddDouble,
    SubtractDouble,
    MultiplyDouble,
    DivideDouble,
    LessDouble,
    LessOrEqualDouble,
    /// Any primitive, with the types of its operands and of its result.
    Apply(Primitive, Scalar, Scalar),

    // The constant of a comparison is the sign bit of its operands, if they are signed.
    Equal,
    NotEqual,
    Less,
    LessOrEqual,

    /// Reads the word whose index is the constant plus `a`.
    LoadWord,
    /// Writes `b` to that word.
    StoreWord,
    /// Reads from item `a` of a list, at the offset in the constant. This and the next three bail
    /// if the item is missing, so that they often need no guard.
    Load,
    Store,
    /// Reads at the offset in the constant, which counts from the end if it is negative.
    LoadFixed,
    StoreFixed,
    /// Adds the bytes of `b` to a list.
    Append,
    /// Drops `a` items.
    Shrink,
    /// The constant of this and the next is [`List::reciprocal`].
    Length,
    Room,
    /// Whether `b` bytes from the address `a` end inside a memory.
    Fits,
    IsDecoded,
    IsAddress,
    CycleLimit,
    /// Bails unless a list has `a` items, and as many more bytes as the constant.
    Require,
    /// Bails unless a list has room for as many more bytes as the constant.
    RequireRoom,

    BranchEqual,
    BranchNotEqual,
    BranchLess,
    BranchLessOrEqual,
    Branch,
    /// Jumps to the address in `a`.
    Goto,
}

impl Micro {
    pub fn new(kind: Kind, a: Register, b: Register) -> Self {
        let (variable, stride) = (0, 0);
        Self {
            kind,
            to: NONE,
            a,
            b,
            list: List { variable, stride },
            bits: 0,
            cost: 0,
            constant: 0,
        }
    }

    pub fn on(self, list: List) -> Self {
        Self { list, ..self }
    }

    pub fn with(self, constant: u64) -> Self {
        Self { constant, ..self }
    }

    /// Whether it may go elsewhere than to the next operation, for another reason than a missing item.
    pub fn is_branch(&self) -> bool {
        use Kind::*;
        matches!(
            self.kind,
            BranchEqual | BranchNotEqual | BranchLess | BranchLessOrEqual | Branch | Goto
        )
    }

    /// The register that it writes.
    pub fn result(&self) -> Option<Register> {
        (!self.is_branch() && self.to != NONE).then_some(self.to)
    }

    /// For an operation that bails if a list is too short: how many bytes it needs after `a` items.
    pub fn extent(&self) -> Option<u64> {
        let bytes = match self.kind {
            Kind::Require => return Some(self.constant),
            Kind::LoadFixed | Kind::StoreFixed if (self.constant as i64) < 0 => {
                self.constant.wrapping_neg()
            }
            Kind::Load | Kind::Store | Kind::LoadFixed | Kind::StoreFixed => {
                self.constant + u64::from(self.bits / 8)
            }
            _ => return None,
        };
        Some(bytes.next_multiple_of(self.list.stride.into()))
    }

    /// Runs it, and says whether it branches. It bails with `None`.
    #[inline(always)]
    pub fn perform(
        &self,
        words: &mut [u64],
        state: &mut [Datum],
        rooms: &[u64],
        control: &Control,
    ) -> Option<bool> {
        use BinaryOperator::*;
        let (a, b) = (|| words[self.a as usize], || words[self.b as usize]);
        let cut = |value: u64| value & self.constant;
        let signed = |value: u64| ((value << (64 - self.bits)) as i64) >> (64 - self.bits);
        let count = || b() & u64::from(self.bits - 1);
        let ordered = |value: u64| value ^ self.constant;
        let double = |operator| Primitive::Binary(operator).apply(DOUBLE, DOUBLE, a(), b());
        let room = || rooms[usize::from(self.list.variable)];
        let stride = || u64::from(self.list.stride);
        let indexed = || a().checked_mul(stride())?.checked_add(self.constant);
        words[self.to as usize] = match self.kind {
            Kind::Move => a(),
            Kind::Add => cut(a().wrapping_add(b())),
            Kind::Subtract => cut(a().wrapping_sub(b())),
            Kind::Multiply => cut(a().wrapping_mul(b())),
            Kind::Divide | Kind::DivideSigned if b() == 0 => 0,
            Kind::Divide => a() / b(),
            Kind::DivideSigned => cut(signed(a()).wrapping_div(signed(b())) as u64),
            Kind::Remainder | Kind::RemainderSigned if b() == 0 => a(),
            Kind::Remainder => a() % b(),
            Kind::RemainderSigned => cut(signed(a()).wrapping_rem(signed(b())) as u64),
            Kind::And => a() & b(),
            Kind::Or => a() | b(),
            Kind::Xor => a() ^ b(),
            Kind::ShiftLeft => cut(a() << count()),
            Kind::ShiftRight => a() >> count(),
            Kind::ShiftRightSigned => cut((signed(a()) >> count()) as u64),
            Kind::Convert => cut(signed(a()) as u64),
            Kind::AddDouble => double(Add),
            Kind::SubtractDouble => double(Subtract),
            Kind::MultiplyDouble => double(Multiply),
            Kind::DivideDouble => double(Divide),
            Kind::LessDouble => double(Less),
            Kind::LessOrEqualDouble => double(LessOrEqual),
            Kind::Apply(..) => self.apply(a(), b()),

            Kind::Equal => (a() == b()).into(),
            Kind::NotEqual => (a() != b()).into(),
            Kind::Less => (ordered(a()) < ordered(b())).into(),
            Kind::LessOrEqual => (ordered(a()) <= ordered(b())).into(),

            Kind::LoadWord => words[(self.constant + a()) as usize],
            Kind::StoreWord => {
                words[(self.constant + a()) as usize] = b();
                return Some(false);
            }
            Kind::Load => self.load(indexed()?, self.list.bytes(state))?,
            Kind::Store => return self.store(b(), indexed()?, self.list.bytes(state)),
            Kind::LoadFixed => {
                let bytes = self.list.bytes(state);
                self.load(self.offset_in(bytes), bytes)?
            }
            Kind::StoreFixed => {
                let bytes = self.list.bytes(state);
                return self.store(b(), self.offset_in(bytes), bytes);
            }
            Kind::Append => {
                self.append(b(), self.list.bytes(state));
                return Some(false);
            }
            Kind::Shrink => {
                let bytes = self.list.bytes(state);
                bytes.truncate(bytes.len() - (a() * stride()) as usize);
                return Some(false);
            }
            Kind::Length => self.length(state),
            Kind::Room => room() - self.length(state),
            Kind::Fits => (a().saturating_add(b()) <= self.list.size(state)).into(),
            Kind::IsDecoded => control.note_store(a(), b()).into(),
            Kind::CycleLimit => control.cycle_limit(),
            Kind::IsAddress => control.is_address(a()).into(),
            Kind::Require => return (indexed()? <= self.list.size(state)).then_some(false),
            Kind::RequireRoom => {
                let size = self.list.size(state) + self.constant;
                return (size <= room().wrapping_mul(stride())).then_some(false);
            }

            Kind::BranchEqual => return Some(a() == b()),
            Kind::BranchNotEqual => return Some(a() != b()),
            Kind::BranchLess => return Some(ordered(a()) < ordered(b())),
            Kind::BranchLessOrEqual => return Some(ordered(a()) <= ordered(b())),
            Kind::Branch | Kind::Goto => return Some(true),
        };
        Some(false)
    }

    /// This stays out of line, to keep the loop small.
    #[inline(never)]
    fn apply(&self, left: u64, right: u64) -> u64 {
        match self.kind {
            Kind::Apply(primitive, from, to) => primitive.apply(from, to, left, right),
            _ => unreachable!("only this kind has a primitive"),
        }
    }

    #[inline(always)]
    fn length(&self, state: &mut [Datum]) -> u64 {
        (self.list.size(state) >> self.list.stride.trailing_zeros()).wrapping_mul(self.constant)
    }

    /// An offset that lies before the start wraps around, and so is beyond the end.
    #[inline(always)]
    fn offset_in(&self, bytes: &[u8]) -> u64 {
        let is_from_end = (self.constant as i64) < 0;
        let base = if is_from_end { bytes.len() as u64 } else { 0 };
        base.wrapping_add(self.constant)
    }

    #[inline(always)]
    fn load(&self, offset: u64, bytes: &[u8]) -> Option<u64> {
        let bytes = bytes.get(usize::try_from(offset).ok()?..)?;
        Some(match self.bits {
            32 => u32::from_le_bytes(*bytes.first_chunk()?).into(),
            64 => u64::from_le_bytes(*bytes.first_chunk()?),
            8 => (*bytes.first()?).into(),
            _ => u16::from_le_bytes(*bytes.first_chunk()?).into(),
        })
    }

    #[inline(always)]
    fn store(&self, value: u64, offset: u64, bytes: &mut [u8]) -> Option<bool> {
        let bytes = bytes.get_mut(usize::try_from(offset).ok()?..)?;
        match self.bits {
            32 => *bytes.first_chunk_mut()? = (value as u32).to_le_bytes(),
            64 => *bytes.first_chunk_mut()? = value.to_le_bytes(),
            8 => *bytes.first_mut()? = value as u8,
            _ => *bytes.first_chunk_mut()? = (value as u16).to_le_bytes(),
        }
        Some(false)
    }

    #[inline(always)]
    fn append(&self, value: u64, bytes: &mut Vec<u8>) {
        match self.bits {
            32 => bytes.extend((value as u32).to_le_bytes()),
            64 => bytes.extend(value.to_le_bytes()),
            8 => bytes.push(value as u8),
            _ => bytes.extend((value as u16).to_le_bytes()),
        }
    }
}

impl List {
    /// The inverse of the stride's odd factor, modulo 2^64. To multiply by it is to divide exactly.
    pub fn reciprocal(self) -> u64 {
        let odd = u64::from(self.stride >> self.stride.trailing_zeros());
        // Each step of Newton's method doubles the number of bits that are right, from three.
        (0..5).fold(odd, |guess, _| {
            guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess)))
        })
    }

    #[inline(always)]
    fn bytes(self, state: &mut [Datum]) -> &mut Vec<u8> {
        match &mut state[usize::from(self.variable)] {
            Datum::Packed(bytes) => bytes,
            _ => unreachable!("a list of plain items is packed"),
        }
    }

    #[inline(always)]
    fn size(self, state: &mut [Datum]) -> u64 {
        self.bytes(state).len() as u64
    }
}
