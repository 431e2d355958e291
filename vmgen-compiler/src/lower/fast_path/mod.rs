//! Deriving a form's [`FastPath`].
//!
//! Every back end wants the same thing of an instruction: plain code for its common cases, which
//! either runs to its end or gives up with nothing changed. Errors, growth and accounting then
//! exist only in the form's whole body.

mod defer;
mod forward;
mod pending;
mod restrict;

use super::tidy::tidy;
use crate::lowered::{Body, Exit, FastPath, Statement};
use crate::model::Machine;

/// The most operations in a fast path, before it is tidied.
const LARGEST: usize = 4000;

pub(super) fn derive(machine: &Machine, functions: &[Body], body: &Body) -> Option<FastPath> {
    let restricted = restrict::restrict(machine, functions, body)?;
    let mut fast = defer::defer_changes(machine, &restricted)?;
    tidy(&mut fast.body);
    let statements = &fast.body.statements;
    let jumps =
        |statement: &Statement| matches!(statement, Statement::Leave(Exit::Goto | Exit::Halt, _));
    let can_succeed = !statements.last().is_some_and(Statement::diverges)
        || statements.iter().any(|each| each.contains(&jumps));
    can_succeed.then_some(fast)
}
