//! From the checked model to the [lowered form](crate::lowered).
//!
//! No pass changes what an instruction means. The reference engine tests that, since it runs the
//! model as it is.

mod builder;
mod calls;
mod collections;
mod control;
mod events;
mod fast_path;
mod hoist;
mod hooks;
mod methods;
mod places;
mod tidy;
mod values;

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use crate::lowered::{Body, Choice, Expr, Form, Lowered, Op, visit_exprs};
use crate::model::{self, Arena, Hook, Id, Machine, Row};
use builder::{Builder, Context};

/// Lowers all of a machine's code.
pub fn lower(machine: &Machine) -> Lowered {
    let context = Context::new(machine);
    let functions = machine
        .functions
        .ids()
        .map(|id| calls::function(&context, id));
    let functions: Vec<Body> = functions.collect();
    let hooks = Hook::IMPLIED.into_iter().chain(Hook::ALL);
    let hooks = hooks
        .map(|hook| (hook, hooks::hook(&context, hook)))
        .filter(|(_, body)| !body.statements.is_empty());

    let mut forms = Arena::<Form>::default();
    let mut known = HashMap::<u64, Vec<Id<Form>>>::new();
    let mut choices: Vec<Vec<Choice>> = Vec::new();
    for row in machine.rows.ids() {
        let above = choices.last().filter(|_| loads_as_row_above(machine, row));
        let choose = |(position, modes): (usize, Vec<usize>)| {
            let (body, arguments) = semantics(&context, row, &modes);
            let alike = known.entry(fingerprint(&body)).or_default();
            let same = alike
                .iter()
                .find(|id| is_same_code(&forms[**id].body, &body));
            let form = same.copied().unwrap_or_else(|| {
                let id = forms.push(Form {
                    row,
                    name: machine.form_name(row, &modes).replace(' ', ""),
                    fast_path: fast_path::derive(machine, &functions, &body),
                    body,
                });
                alike.push(id);
                id
            });
            Choice {
                on_load: match above {
                    Some(choices) => choices[position].on_load.clone(),
                    None => on_load(&context, row, &modes),
                },
                modes,
                form,
                arguments,
            }
        };
        let modes = machine.forms(row).into_iter().enumerate();
        choices.push(modes.map(choose).collect());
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
    builder.pause_at_limit();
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

/// Whether a row has the operands of the one before it, and neither has an On Load cell.
fn loads_as_row_above(machine: &Machine, row: Id<Row>) -> bool {
    let has_no_cell = |row: &Row| row.on_load.expr == model::Expr::statements(Vec::new());
    row.index().checked_sub(1).is_some_and(|above| {
        let (row, above) = (&machine.rows[row], &machine.rows[Id::new(above)]);
        row.operands == above.operands && has_no_cell(row) && has_no_cell(above)
    })
}

/// Whether two bodies are one form: they share all but the names of their locals.
fn is_same_code(left: &Body, right: &Body) -> bool {
    let mut pairs = left.locals.iter().zip(right.locals.iter());
    left.statements == right.statements
        && left.locals.len() == right.locals.len()
        && pairs.all(|(left, right)| left.ty == right.ty && left.indexes == right.indexes)
}

/// A hash of a body's expressions, so that it need only be compared with a few others.
fn fingerprint(body: &Body) -> u64 {
    let mut hasher = DefaultHasher::new();
    visit_exprs(&body.statements, &mut |part| match &part.op {
        Op::Literal(bits) => bits.hash(&mut hasher),
        Op::State(id) => id.hash(&mut hasher),
        Op::Local(id) => id.hash(&mut hasher),
        op => discriminant(op).hash(&mut hasher),
    });
    hasher.finish()
}
