//! Functions, and calls to them and to the host.

use std::mem;

use super::builder::{Builder, Context, Scope};
use super::values::Use;
use crate::lowered::{Body, Callee, Expr};
use crate::model::{self, ExprKind, Function, HostFunction, HostTable, Id, Type};

/// The largest function that is inlined, in operations of the model.
const LARGEST_INLINED: usize = 48;

/// How many such operations inlining may add to one body.
const INLINING_BUDGET: usize = 256;

pub(super) fn function(context: &Context<'_>, id: Id<Function>) -> Body {
    let (function, mut builder) = (&context.machine.functions[id], Builder::new(context));
    if context.effects[id.index()].uses_position {
        builder.take_position();
    }
    builder.is_bus = (context.machine.buses.iter()).any(|bus| [bus.read, bus.write].contains(&id));
    builder.scope = Scope::of(&function.body);
    for (id, local) in function
        .body
        .locals
        .entries()
        .take(function.parameter_count)
    {
        let parameter = builder
            .body
            .declare_parameter(&local.name, local.ty.clone());
        builder.bind_to(id, parameter);
    }
    if let Some(result) = builder.value(&function.body.expr)
        && function.result != Type::Unit
    {
        builder.give::<()>(result);
    }
    builder.finish()
}

impl<'a> Builder<'a> {
    pub fn call_function(
        &mut self,
        id: Id<Function>,
        arguments: &'a [model::Expr],
    ) -> Option<Expr> {
        if self.admit(id) {
            return self.inline(id, arguments);
        }
        let arguments = self.operands(arguments, Use::Keep)?;
        Some(self.call_with(id, arguments))
    }

    /// Calls a function without inlining it.
    pub fn call_with(&mut self, id: Id<Function>, mut arguments: Vec<Expr>) -> Expr {
        if self.context.effects[id.index()].uses_position {
            arguments.splice(..0, self.position.clone());
        }
        self.call(
            Callee::Function(id),
            arguments,
            &self.machine.functions[id].result,
        )
    }

    /// Whether to inline a call, so that what it does with the operands is worked out at load.
    fn admit(&mut self, id: Id<Function>) -> bool {
        let (code, effects) = (
            &self.machine.functions[id].body.expr,
            &self.context.effects[id.index()],
        );
        if !self.facts_are_fixed || effects.uses_console || effects.uses_host {
            return false;
        }
        let (mut size, mut returns) = (0, false);
        code.visit(&mut |part| {
            size += 1;
            returns |= matches!(part.kind, ExprKind::Return(_));
        });
        let is_admitted = !returns && size <= LARGEST_INLINED.min(INLINING_BUDGET - self.inlined);
        self.inlined += if is_admitted { size } else { 0 };
        is_admitted
    }

    fn inline(&mut self, id: Id<Function>, arguments: &'a [model::Expr]) -> Option<Expr> {
        let function = &self.machine.functions[id];
        let mut other = Scope::of(&function.body);
        for (argument, parameter) in arguments.iter().zip(function.body.locals.ids()) {
            let value = self.evaluate(argument)?;
            mem::swap(&mut self.scope, &mut other);
            self.bind(parameter, value);
            mem::swap(&mut self.scope, &mut other);
        }
        let callers = mem::replace(&mut self.scope, other);
        let result = self.block(std::slice::from_ref(&function.body.expr), &function.result);
        self.scope = callers;
        result
    }

    pub fn call_host(
        &mut self,
        id: Id<HostFunction>,
        arguments: &'a [model::Expr],
    ) -> Option<Expr> {
        let arguments = self.operands(arguments, Use::Look)?;
        Some(self.call(
            Callee::Host(id),
            arguments,
            &self.machine.host_functions[id].result,
        ))
    }

    pub fn call_table(&mut self, id: Id<HostTable>, arguments: &'a [model::Expr]) -> Option<Expr> {
        let arguments = self.operands(arguments, Use::Keep)?;
        Some(self.call(
            Callee::Table(id),
            arguments,
            &self.machine.host_tables[id].result,
        ))
    }
}
