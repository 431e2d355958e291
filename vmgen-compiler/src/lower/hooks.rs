//! What a machine does at each hook: it calls the spec's function, and does what is built in.

use super::builder::{Builder, Context};
use crate::lowered::{Body, Service, Statement};
use crate::model::{Hook, Type};

pub(super) fn hook(context: &Context<'_>, hook: Hook) -> Body {
    let (machine, mut builder) = (context.machine, Builder::new(context));
    builder.take_position();
    let mut arguments = Vec::new();
    match (hook, machine.return_stack()) {
        (Hook::Initialize, _) => drop(builder.set_initial_values()),
        (Hook::Backtrace, Some(stack)) => {
            drop(builder.serve(Service::ReportReturns, [builder.state(stack)]))
        }
        (Hook::Error, _) => {
            for name in ["name", "message"] {
                builder.body.declare_parameter(name, Type::text());
            }
            arguments.extend(builder.body.locals.ids().skip(2).map(|id| builder.take(id)));
        }
        _ => {}
    }
    if let Some(function) = machine.hook(hook)
        && !builder
            .body
            .statements
            .last()
            .is_some_and(Statement::diverges)
    {
        builder.call_with(function, arguments);
    }
    builder.finish()
}

impl Builder<'_> {
    fn set_initial_values(&mut self) -> Option<()> {
        for (id, variable) in self.machine.state.entries() {
            if let Some(initial) = &variable.initial {
                let value = self.value(initial)?;
                let value = self.settle("value", value);
                self.replace(self.state(id), value);
            }
        }
        Some(())
    }
}
