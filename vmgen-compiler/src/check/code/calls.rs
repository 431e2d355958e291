//! Calls to the spec's functions, the host's, and the built-in ones.

use super::{Place, Scope};
use crate::check::Global;
use crate::diagnostic::{Result, error};
use crate::model::{BinaryOperator, Builtin, Expr, ExprKind, IntegerType, Type};
use crate::syntax::ast::{self, Name};

/// What a function accepts as one of its arguments.
#[derive(Clone)]
pub(super) enum Parameter {
    Exactly(Type),
    AnyInteger,
    AnyAddress,
    Printable,
    /// Text, or a whole memory, which the host only looks at.
    Bytes,
}

pub(super) struct Signature {
    pub builtin: Builtin,
    pub parameters: Vec<Parameter>,
    pub result: Type,
}

pub(super) fn signature<const N: usize>(
    builtin: Builtin,
    parameters: [Parameter; N],
    result: Type,
) -> Signature {
    Signature {
        builtin,
        parameters: parameters.into(),
        result,
    }
}

fn builtin_functions() -> [(&'static str, Signature); 15] {
    use Builtin::*;
    use Parameter::*;
    let unit = || Type::Unit;
    [
        ("write", signature(Write, [Printable], unit())),
        (
            "write_byte",
            signature(WriteByte, [Exactly(Type::U8)], unit()),
        ),
        (
            "write_char",
            signature(WriteChar, [Exactly(Type::U32)], unit()),
        ),
        (
            "write_fixed",
            signature(WriteFixed, [Exactly(Type::F64), Exactly(Type::U8)], unit()),
        ),
        (
            "write_error",
            signature(WriteError, [Exactly(Type::text())], unit()),
        ),
        ("read", signature(Read, [AnyInteger], Type::text())),
        ("read_byte", signature(ReadByte, [], Type::I32)),
        ("read_line", signature(ReadLine, [], Type::text())),
        (
            "interrupt_after",
            signature(InterruptAfter, [AnyInteger], unit()),
        ),
        ("program_end", signature(ProgramEnd, [], Type::U64)),
        ("exit", signature(SetStatus, [AnyInteger], unit())),
        ("fuel_left", signature(FuelLeft, [], Type::U64)),
        ("fuel_used", signature(FuelUsed, [], Type::U64)),
        ("limit_fuel", signature(LimitFuel, [AnyInteger], unit())),
        (
            "called_from",
            signature(CalledFrom, [AnyAddress, Exactly(Type::Code)], unit()),
        ),
    ]
}

impl Scope<'_> {
    pub(super) fn printable(&mut self, written: &ast::Expr) -> Result<Expr> {
        let value = self.value(written, None)?;
        if !value.ty.is_printable() {
            let expected = "a number, a `bool`, text or a host value";
            return Err(self.unsuitable(written.span, expected, &value.ty));
        }
        Ok(value)
    }

    pub(super) fn arguments(
        &mut self,
        callee: &Name,
        written: &[ast::Expr],
        parameters: &[Parameter],
    ) -> Result<Vec<Expr>> {
        let (found, expected) = (written.len(), parameters.len());
        if found != expected {
            let plural = if expected == 1 { "" } else { "s" };
            let message = format!(
                "`{}` takes {expected} argument{plural}, not {found}",
                callee.text
            );
            return Err(error(callee.span, message));
        }
        let argument = |(written, parameter): (_, &Parameter)| match parameter {
            Parameter::Exactly(ty) => self.require(written, ty),
            Parameter::AnyInteger => self.integer(written),
            Parameter::AnyAddress => self.code_address(written),
            Parameter::Printable => self.printable(written),
            Parameter::Bytes => match self.memory(written) {
                Some(memory) => Ok(self.checker.machine.variable(memory)),
                None => self.require(written, &Type::text()),
            },
        };
        written.iter().zip(parameters).map(argument).collect()
    }

    pub(super) fn call(&mut self, name: &Name, written: &[ast::Expr]) -> Result<Expr> {
        let (machine, globals) = (&self.checker.machine, &self.checker.globals);
        let builtins = builtin_functions();
        let builtin = builtins.iter().find(|each| each.0 == name.text);
        if let Some((_, signature)) = builtin.filter(|_| !globals.contains(&name.text)) {
            return self.builtin_call(name, written, signature);
        }
        match name.text.as_str() {
            declared if globals.contains(declared) => {}
            "idle" => return self.idle(name, written),
            "fetch_byte" => return self.fetch_byte(name, written),
            _ => {}
        }
        let exactly = |ty: &Type| Parameter::Exactly(ty.clone());
        match globals.get_among(name, builtins.iter().map(|each| each.0))? {
            Global::Function(id) => {
                let function = &machine.functions[id];
                let parameters = function.body.locals.iter().take(function.parameter_count);
                let parameters: Vec<_> = parameters.map(|each| exactly(&each.ty)).collect();
                let arguments = self.arguments(name, written, &parameters)?;
                Ok(ExprKind::Call(id, arguments).typed(function.result.clone()))
            }
            Global::HostFunction(id) => {
                let function = &machine.host_functions[id];
                let parameters = function.parameters.iter();
                let lent = |ty: &Type| {
                    if ty.is_text() {
                        Parameter::Bytes
                    } else {
                        exactly(ty)
                    }
                };
                let parameters: Vec<_> = parameters.map(|each| lent(&each.ty)).collect();
                let arguments = self.arguments(name, written, &parameters)?;
                Ok(ExprKind::HostCall(id, arguments).typed(function.result.clone()))
            }
            _ => Err(error(
                name.span,
                format!("`{}` is not a function", name.text),
            )),
        }
    }

    fn builtin_call(
        &mut self,
        name: &Name,
        written: &[ast::Expr],
        signature: &Signature,
    ) -> Result<Expr> {
        let omits_code = signature.builtin == Builtin::CalledFrom && written.len() == 1;
        let given = signature.parameters.len() - usize::from(omits_code);
        let mut arguments = self.arguments(name, written, &signature.parameters[..given])?;
        if omits_code {
            arguments.push(ExprKind::ThisCode.typed(Type::Code));
        }
        if signature.builtin == Builtin::SetStatus {
            let status = vec![arguments.remove(0).cast(&Type::I32)];
            let note = ExprKind::Builtin(Builtin::SetStatus, status).typed(Type::Unit);
            return Ok(Expr::statements(vec![
                note,
                ExprKind::Halt.typed(Type::Never),
            ]));
        }
        let kind = ExprKind::Builtin(signature.builtin.clone(), arguments);
        Ok(kind.typed(signature.result.clone()))
    }

    fn idle(&mut self, name: &Name, written: &[ast::Expr]) -> Result<Expr> {
        let mut cycles = self
            .arguments(name, written, &[Parameter::AnyInteger])?
            .remove(0);
        if self.checker.machine.hardware.clock.is_none() {
            let help = "give the State table a row of the type `clock`";
            return Err(error(name.span, "this machine counts no cycles").help(help));
        }
        // The count may come from a bus, which adds to the clock too.
        let mut statements = Vec::new();
        if cycles.as_integer().is_none() {
            cycles = self.set_aside("cycles", cycles, &mut statements);
        }
        statements.extend(self.checker.charge(cycles));
        Ok(Expr::statements(statements))
    }

    /// A read of one of the instruction's own bytes, in place of its fetch before the semantics.
    fn fetch_byte(&mut self, name: &Name, written: &[ast::Expr]) -> Result<Expr> {
        let offset =
            self.arguments(name, written, &[Parameter::Exactly(Type::U8)])?[0].as_integer();
        let (Some(bus), Some(late_fetches)) = (
            self.checker.machine.hardware.code_bus,
            &mut self.late_fetches,
        ) else {
            return Err(error(
                name.span,
                "this is for the semantics of a row that is fetched through a bus",
            ));
        };
        let Some(offset) = offset else {
            return Err(error(written[0].span, "expected a number"));
        };
        late_fetches.insert(offset as u8);
        let here = ExprKind::Here.typed(Type::Address).cast(&Type::U32);
        let at = self.on_bus(bus, here.apply_to(BinaryOperator::Add, offset as u64));
        let byte = IntegerType {
            signed: false,
            bits: 8,
        };
        self.read(&Place::Bus(bus, byte, at), name.span)
    }
}
