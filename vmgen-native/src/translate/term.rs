//! Values as the translator sees them.

use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::types::{F32, F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::model::{self, FloatType};

use super::Translator;

/// A value of the IR plus a constant, which wraps around, or a constant alone.
///
/// Keeping the constant apart shows that `top + 1 - 1` is `top`, and that `frame + 1` is not
/// `frame + 2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub base: Option<Value>,
    /// The constant's bits, sign-extended. A float with a base has none.
    pub offset: i64,
    pub ty: Type,
}

impl Term {
    pub fn of(value: Value, ty: Type) -> Self {
        Self {
            base: Some(value),
            offset: 0,
            ty,
        }
    }

    pub fn constant(bits: u64, ty: Type) -> Self {
        let zero = Self {
            base: None,
            offset: 0,
            ty,
        };
        zero.plus(bits as i64)
    }

    pub fn count(count: u64) -> Self {
        Self::constant(count, I64)
    }

    pub fn truth(holds: bool) -> Self {
        Self::constant(holds.into(), I8)
    }

    pub fn plus(self, addend: i64) -> Self {
        let unused = 64 - self.ty.bits();
        let offset = (self.offset.wrapping_add(addend) << unused) >> unused;
        Self { offset, ..self }
    }

    /// The bits of a constant, with zeros above them.
    pub fn bits(self) -> Option<u64> {
        self.base.is_none().then(|| self.offset_bits())
    }

    fn offset_bits(self) -> u64 {
        self.offset as u64 & (u64::MAX >> (64 - self.ty.bits()))
    }
}

/// The IR's type for a scalar. A `bool` is a byte that holds 0 or 1.
pub(super) fn type_of(ty: &model::Type) -> Type {
    match Scalar::of(ty) {
        Scalar::Float(FloatType::Single) => F32,
        Scalar::Float(FloatType::Double) => F64,
        integer => Type::int_with_byte_size(integer.bytes() as u16).expect("it has 1 to 8 bytes"),
    }
}

impl Translator<'_> {
    pub(super) fn term(&self, value: Value) -> Term {
        Term::of(value, self.cursor.func.dfg.value_type(value))
    }

    /// Emits what computes a term.
    pub(super) fn emit(&mut self, term: Term) -> Value {
        let bits = term.offset_bits();
        match (term.base, term.ty) {
            (Some(base), _) if bits == 0 => base,
            (Some(base), ty) => {
                let addend = self.constant(bits, ty);
                self.cursor.ins().iadd(base, addend)
            }
            (None, F32) => self.cursor.ins().f32const(Ieee32::with_bits(bits as u32)),
            (None, F64) => self.cursor.ins().f64const(Ieee64::with_bits(bits)),
            (None, ty) => self.cursor.ins().iconst(ty, bits as i64),
        }
    }

    pub(super) fn constant(&mut self, bits: u64, ty: Type) -> Value {
        self.emit(Term::constant(bits, ty))
    }
}
