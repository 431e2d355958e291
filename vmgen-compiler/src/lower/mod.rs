//! From the checked model to the [lowered form](crate::lowered).
//!
//! No pass changes what an instruction means. The reference engine tests that, since it runs the
//! model as it is.

mod builder;
mod calls;
mod collections;
mod control;
mod fast_path;
mod hoist;
mod hooks;
mod methods;
mod places;
mod tidy;
mod values;

use std::collections::HashMap;

use crate::lowered::{Body, Choice, Expr, Form, Lowered};
use crate::model::{Arena, Hook, Id, Machine, Row};
use builder::{Builder, Context};

/// Lowers all of a machine's code.
pub fn lower(machine: &Machine) -> Lowered {
    let context = Context::new(machine);
    let functions = machine
        .functions
        .ids()
        .map(|id| calls::function(&context, id));
    let functions: Vec<Body> = functions.collect();
    let hooks = Hook::ALL.map(|hook| (hook, hooks::hook(&context, hook)));
    let hooks = hooks
        .into_iter()
        .filter(|(_, body)| !body.statements.is_empty());

    let mut forms = Arena::default();
    let mut known = HashMap::new();
    let mut choices = Vec::new();
    for row in machine.rows.ids() {
        let choose = |modes: Vec<usize>| {
            let (body, arguments) = semantics(&context, row, &modes);
            let form = *known.entry(identity(&body)).or_insert_with(|| {
                forms.push(Form {
                    row,
                    name: machine.form_name(row, &modes).replace(' ', ""),
                    fast_path: fast_path::derive(machine, &functions, &body),
                    body,
                })
            });
            Choice {
                on_load: on_load(&context, row, &modes),
                modes,
                form,
                arguments,
            }
        };
        choices.push(machine.forms(row).into_iter().map(choose).collect());
    }
    let lowered = Lowered {
        forms,
        choices,
        functions,
        hooks: hooks.collect(),
    };
    if cfg!(debug_assertions)
        && let Err(invalid) = lowered.validate(machine)
    {
        panic!("lowering {} went wrong: {invalid}", machine.name());
    }
    lowered
}

/// A form's body, and the arguments that this choice of modes gives it.
fn semantics(context: &Context<'_>, row: Id<Row>, modes: &[usize]) -> (Body, Vec<Expr>) {
    let mut builder = Builder::for_instruction(context, row, modes);
    builder.facts_are_fixed = true;
    builder.cell(&context.machine.rows[row].body);
    hoist::hoist(context.machine, builder.finish())
}

/// The On Load cells of the modes, and then that of the row.
fn on_load(context: &Context<'_>, row: Id<Row>, modes: &[usize]) -> Body {
    let mut builder = Builder::for_instruction(context, row, modes);
    for position in 0..modes.len() {
        builder.with_mode(position, |builder, mode| builder.cell(&mode.on_load));
    }
    builder.cell(&context.machine.rows[row].on_load);
    builder.finish()
}

/// What two bodies must share to be one form: all but the names of their locals.
fn identity(body: &Body) -> String {
    let locals: Vec<_> = body
        .locals
        .iter()
        .map(|local| (&local.ty, local.indexes))
        .collect();
    format!("{locals:?} {:?}", body.statements)
}
