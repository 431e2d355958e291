//! Methods.

use super::Scope;
use super::calls::Parameter::{AnyInteger, Exactly};
use super::calls::{Signature, signature};
use crate::check::Global;
use crate::diagnostic::{Result, error, unknown};
use crate::model::Builtin::*;
use crate::model::{Expr, ExprKind, HostTable, Id, StateVariable, Type};
use crate::syntax::ast::MethodCall;

type Methods = Vec<(&'static str, Signature)>;

/// The methods of a type. `number` is the `T` of `parse::<T>`.
fn methods(ty: &Type, number: &Type) -> Methods {
    let itself = || ty.clone();
    let mut methods = match ty {
        Type::Integer(_) => vec![
            ("min", signature(Min, [Exactly(itself())], itself())),
            ("max", signature(Max, [Exactly(itself())], itself())),
            ("abs", signature(Abs, [], itself())),
            ("rotate_left", signature(RotateLeft, [AnyInteger], itself())),
            (
                "rotate_right",
                signature(RotateRight, [AnyInteger], itself()),
            ),
            ("count_ones", signature(CountOnes, [], Type::U32)),
            ("leading_zeros", signature(LeadingZeros, [], Type::U32)),
            ("trailing_zeros", signature(TrailingZeros, [], Type::U32)),
            ("swap_bytes", signature(SwapBytes, [], itself())),
        ],
        Type::Float(float) => vec![
            ("abs", signature(Abs, [], itself())),
            ("is_nan", signature(IsNan, [], Type::Bool)),
            ("to_bits", signature(ToBits, [], float.bits_type())),
        ],
        Type::Array(item, _) => vec![("get", signature(Get, [AnyInteger], (**item).clone()))],
        Type::List(item) => list_methods(ty, item),
        Type::Map(key, value) => {
            let key = || [Exactly((**key).clone())];
            vec![
                ("get", signature(Get, key(), (**value).clone())),
                ("contains", signature(Contains, key(), Type::Bool)),
                ("remove", signature(Remove, key(), (**value).clone())),
                ("clear", signature(Clear, [], Type::Unit)),
            ]
        }
        _ => Vec::new(),
    };
    if ty.item().is_some() {
        methods.push(("len", signature(Length, [], Type::U64)));
        methods.push(("is_empty", signature(IsEmpty, [], Type::Bool)));
    }
    if ty.is_text() {
        methods.extend([
            ("trim", signature(Trim, [], itself())),
            ("is_utf8", signature(IsUtf8, [], Type::Bool)),
            ("first_char", signature(FirstChar, [], Type::U32)),
            (
                "reads_as",
                signature(ReadsAs(number.clone()), [], Type::Bool),
            ),
            ("parse", signature(Parse, [], number.clone())),
        ]);
    }
    methods
}

fn list_methods(list: &Type, item: &Type) -> Methods {
    vec![
        ("get", signature(Get, [AnyInteger], item.clone())),
        ("push", signature(Push, [Exactly(item.clone())], Type::Unit)),
        ("pop", signature(Pop, [], item.clone())),
        ("top", signature(Peek, [], item.clone())),
        ("peek", signature(Peek, [AnyInteger], item.clone())),
        ("pop_many", signature(PopMany, [AnyInteger], list.clone())),
        (
            "extend",
            signature(Extend, [Exactly(list.clone())], Type::Unit),
        ),
        ("truncate", signature(Truncate, [AnyInteger], Type::Unit)),
        ("resize", signature(Resize, [AnyInteger], Type::Unit)),
        ("clear", signature(Clear, [], Type::Unit)),
    ]
}

impl Scope<'_> {
    pub(super) fn method(&mut self, call: &MethodCall) -> Result<Expr> {
        let name = &call.name;
        if let Some(Global::HostTable(table)) = self.global(&call.receiver) {
            return self.table_call(table, call);
        }
        match (self.memory(&call.receiver), name.text.as_str()) {
            (Some(memory), "fits") => {
                let arguments = self.arguments(name, &call.arguments, &[AnyInteger, AnyInteger])?;
                return Ok(ExprKind::Builtin(Fits(memory), arguments).typed(Type::Bool));
            }
            (Some(memory), "get") => {
                let arguments = self.arguments(name, &call.arguments, &[AnyInteger])?;
                return Ok(ExprKind::Builtin(ByteOrZero(memory), arguments).typed(Type::U8));
            }
            (Some(memory), "set") => {
                let parameters = [AnyInteger, Exactly(Type::U8)];
                let mut arguments = self.arguments(name, &call.arguments, &parameters)?;
                let (byte, at) = (arguments.remove(1), arguments.remove(0));
                return Ok(self.store_if_inside(memory, at, byte));
            }
            (Some(memory), "len") => {
                self.arguments(name, &call.arguments, &[])?;
                let whole = self.checker.machine.variable(memory);
                return Ok(ExprKind::Builtin(Length, vec![whole]).typed(Type::U64));
            }
            _ => {}
        }

        let receiver = self.value(&call.receiver, None)?;
        let number = match &call.type_argument {
            Some(written) => self.checker.types.get(written)?,
            None => Type::Unit,
        };
        let methods = methods(&receiver.ty, &number);
        let Some((_, signature)) = methods.iter().find(|each| each.0 == name.text) else {
            let kind = format!("`{}` method", self.checker.machine.type_name(&receiver.ty));
            let known = methods.iter().map(|each| each.0);
            return Err(unknown(name.span, &kind, &name.text, known));
        };
        let builtin = signature.builtin.clone();
        match (matches!(builtin, ReadsAs(_) | Parse), &call.type_argument) {
            (true, _) if !number.is_number() => {
                let message = format!("expected a number's type: `{}::<i32>()`", name.text);
                return Err(error(name.span, message));
            }
            (false, Some(written)) => return Err(error(written.span, "this method takes no type")),
            _ => {}
        }
        if builtin.mutates() {
            self.require_place(&receiver, call.receiver.span)?;
        }

        let mut arguments = vec![receiver];
        arguments.extend(self.arguments(name, &call.arguments, &signature.parameters)?);
        if builtin == Peek && arguments.len() == 1 {
            arguments.push(Expr::integer(0, Type::U32));
        }
        Ok(ExprKind::Builtin(builtin, arguments).typed(signature.result.clone()))
    }

    fn table_call(&mut self, id: Id<HostTable>, call: &MethodCall) -> Result<Expr> {
        let name = &call.name;
        if name.text != "call" {
            return Err(unknown(name.span, "method", &name.text, ["call"]));
        }
        let table = &self.checker.machine.host_tables[id];
        let mut parameters = vec![Exactly(table.argument.clone()); call.arguments.len().max(1)];
        parameters[0] = AnyInteger;
        let arguments = self.arguments(name, &call.arguments, &parameters)?;
        Ok(ExprKind::TableCall(id, arguments).typed(table.result.clone()))
    }

    /// `memory.set(at, byte)`, as an ordinary store under a test.
    pub(in crate::check) fn store_if_inside(
        &mut self,
        memory: Id<StateVariable>,
        at: Expr,
        byte: Expr,
    ) -> Expr {
        let mut statements = Vec::new();
        let at = self.set_aside("at", at, &mut statements);
        let byte = self.set_aside("byte", byte, &mut statements);
        let extent = vec![at.clone(), Expr::integer(1, Type::U8)];
        let fits = ExprKind::Builtin(Fits(memory), extent).typed(Type::Bool);
        let store = Expr::assign(ExprKind::Memory(memory, at.into()).typed(Type::U8), byte);
        let tested = ExprKind::If(fits.into(), store.into(), Expr::nothing().into());
        statements.push(tested.typed(Type::Unit));
        Expr::statements(statements)
    }
}
