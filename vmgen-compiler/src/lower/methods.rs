//! The built-in functions, and the methods of numbers, text and memories.

use super::builder::Builder;
use super::values::Use;
use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Callee, Expr, Op, Primitive, Service};
use crate::model::{self, BinaryOperator, Builtin, FloatType, Type};

impl<'a> Builder<'a> {
    /// Calls a built-in operation that changes none of its arguments, and gives a `ty`.
    pub fn builtin(
        &mut self,
        builtin: &Builtin,
        arguments: &'a [model::Expr],
        ty: &Type,
    ) -> Option<Expr> {
        let mut values = self.operands(arguments, Use::Look)?;
        if let Some(service) = service_of(builtin) {
            if matches!(
                service,
                Service::Read | Service::InterruptAfter | Service::LimitFuel | Service::CalledFrom
            ) {
                values[0] = values[0].to_count();
            }
            return Some(self.call(Callee::Service(service), values, ty));
        }
        let op = match builtin {
            Builtin::IsUtf8 => Op::IsUtf8,
            Builtin::FirstChar => Op::FirstChar,
            Builtin::ReadsAs(number) => Op::ReadsAs(number.clone()),
            Builtin::Parse => Op::Parse,
            _ => {
                // Most of these use an operand twice.
                let values = values
                    .into_iter()
                    .map(|value| self.settle("operand", value));
                let values: Vec<Expr> = values.collect();
                return Some(self.scalar_method(builtin, &values, ty.clone()));
            }
        };
        Some(Expr::new(op, values, ty.clone()))
    }

    fn scalar_method(&mut self, builtin: &Builtin, values: &[Expr], ty: Type) -> Expr {
        let (first, last) = (values[0].clone(), values[values.len() - 1].clone());
        let unary = |primitive| Expr::primitive(primitive, [first.clone()], first.ty.clone());
        let rotated =
            |count| Expr::primitive(Primitive::RotateLeft, [first.clone(), count], ty.clone());
        match builtin {
            Builtin::Min => last.clone().less(first.clone()).select(last, first),
            Builtin::Max => first.clone().less(last.clone()).select(last, first),
            Builtin::Abs if !ty.is_integer() => unary(Primitive::Abs),
            Builtin::Abs if !Scalar::of(&ty).is_signed() => first,
            Builtin::Abs => first
                .clone()
                .less(Expr::zero(ty))
                .select(unary(Primitive::Negate), first),
            Builtin::RotateLeft => rotated(last.cast(ty.clone())),
            Builtin::RotateRight => rotated(Expr::zero(ty.clone()).minus(last.cast(ty.clone()))),
            Builtin::CountOnes => unary(Primitive::CountOnes).cast(ty),
            Builtin::LeadingZeros => unary(Primitive::LeadingZeros).cast(ty),
            Builtin::TrailingZeros => unary(Primitive::TrailingZeros).cast(ty),
            Builtin::SwapBytes => unary(Primitive::SwapBytes),
            Builtin::DelayedTarget => first.cast(ty),
            Builtin::IsNan => is_nan(&first),
            Builtin::ToBits => self.bits_of(first),
            Builtin::FromBits => Expr::primitive(Primitive::Reinterpret, [first], ty),
            Builtin::Fits(memory) => self.fits(*memory, &first, last.to_count()),
            Builtin::ByteOrZero(memory) => {
                let byte = Expr::new(Op::Bytes, [self.state(*memory), first.to_count()], Type::U8);
                self.fits(*memory, &first, Expr::count(1))
                    .select(byte, Expr::zero(Type::U8))
            }
            _ => unreachable!("`{builtin:?}` has not been given a lowering"),
        }
    }

    /// A float's bits. Hosts differ in the NaNs that they make, and a guest must not see that.
    pub fn bits_of(&mut self, float: Expr) -> Expr {
        let (nan, ty) = match float.ty {
            Type::Float(FloatType::Single) => (0x7FC0_0000, Type::U32),
            _ => (0x7FF8_0000_0000_0000, Type::U64),
        };
        let float = self.settle("float", float);
        let bits = Expr::primitive(Primitive::Reinterpret, [float.clone()], ty.clone());
        is_nan(&float).select(Expr::integer(nan, ty), bits)
    }
}

fn is_nan(float: &Expr) -> Expr {
    float
        .clone()
        .binary(BinaryOperator::NotEqual, float.clone())
}

fn service_of(builtin: &Builtin) -> Option<Service> {
    Some(match builtin {
        Builtin::Trim => Service::Trim,
        Builtin::Write => Service::Write,
        Builtin::WriteByte => Service::WriteByte,
        Builtin::WriteChar => Service::WriteChar,
        Builtin::WriteFixed => Service::WriteFixed,
        Builtin::WriteError => Service::WriteError,
        Builtin::Read => Service::Read,
        Builtin::ReadByte => Service::ReadByte,
        Builtin::ReadLine => Service::ReadLine,
        Builtin::InterruptAfter => Service::InterruptAfter,
        Builtin::FuelLeft => Service::FuelLeft,
        Builtin::FuelUsed => Service::FuelUsed,
        Builtin::LimitFuel => Service::LimitFuel,
        Builtin::CalledFrom => Service::CalledFrom,
        Builtin::ProgramEnd => Service::ProgramEnd,
        Builtin::SetStatus => Service::SetStatus,
        Builtin::MapWindow => Service::MapWindow,
        Builtin::Schedule => Service::Schedule,
        _ => return None,
    })
}
