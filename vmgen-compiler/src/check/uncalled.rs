//! Warns of functions that never run. Most were meant to be hooks.

use std::collections::BTreeSet;

use super::Checker;
use super::call_graph::callees;
use crate::diagnostic::{closest, error};
use crate::document::Document;
use crate::model::{Expr, Hook, Machine};
use crate::syntax::ast::{Declaration, DeclarationKind, Name};

impl Checker {
    pub(super) fn warn_of_uncalled_functions(&self, declarations: &[Declaration]) {
        let called = all_code(&self.machine).flat_map(callees);
        let called: BTreeSet<&str> = called.map(|id| &*self.machine.functions[id].name).collect();
        for Declaration { name, kind, .. } in declarations {
            match kind {
                DeclarationKind::Function(..) if !called.contains(&*name.text) => {
                    self.warn_of_uncalled(name);
                }
                DeclarationKind::HostFunction(..) if is_hook(&name.text) => {
                    let help = "rename it, and call it from a hook that has a body";
                    let diagnostic = error(name.span, "an `extern fn` is never a hook");
                    self.report.warn(diagnostic.help(help));
                }
                _ => {}
            }
        }
    }

    fn warn_of_uncalled(&self, name: &Name) {
        let text = &name.text;
        if is_hook(text) {
            return;
        }
        let help = match self.hook_like(text) {
            Some(hook) => format!("did you mean the hook `{hook}`?"),
            // The call may be in code that has a mistake.
            None if self.report.count() > 0 || text.starts_with('_') => return,
            None if text.starts_with("on_") => {
                let hooks = Hook::ALL.map(|hook| format!("`{}`", hook.function_name()));
                format!("it is no hook; those are {}", hooks.join(", "))
            }
            None => format!("call it or remove it; to keep it for the debugger, name it `_{text}`"),
        };
        let message = format!("the function `{text}` is never called");
        self.report.warn(error(name.span, message).help(help));
    }

    /// The hook that a name resembles, among those that the spec lacks.
    fn hook_like(&self, name: &str) -> Option<String> {
        let hooks = Hook::ALL.map(Hook::function_name).into_iter();
        let mut lacking = hooks.filter(|hook| !self.globals.contains(hook));
        // All hooks start alike, so it is the rest of the name that must be close.
        let event = |name: &str| name.to_lowercase().replacen("on", "", 1).replace('_', "");
        let is_close = |hook: &String| closest(&event(name), [event(hook)]).is_some();
        closest(name, lacking.clone()).filter(is_close).or_else(|| {
            let without_prefix = lacking.find(|hook| hook.strip_prefix("on_") == Some(name));
            without_prefix.map(String::from)
        })
    }

    /// A hook is never named in other code, so nothing else shows that its block is not read.
    pub(super) fn warn_of_hooks_in_prose(&self, document: &Document) {
        let hooks = Hook::ALL.map(Hook::function_name).into_iter();
        for hook in hooks.filter(|hook| !self.globals.contains(hook)) {
            if let Some(lookalike) = document.lookalikes.unmarked(hook) {
                let message = format!("this `{hook}` is only prose, and never runs");
                let help = "open its block with ```isa, or with ```isa,ignore if it is prose";
                self.report.warn(error(lookalike.span, message).help(help));
            }
        }
    }
}

fn is_hook(name: &str) -> bool {
    Hook::ALL.iter().any(|hook| hook.function_name() == name)
}

fn all_code(machine: &Machine) -> impl Iterator<Item = &Expr> {
    let rows = machine.rows.iter();
    let modes = machine.operands.iter().flat_map(|operand| &operand.modes);
    let examples = machine.examples.iter().flat_map(|example| {
        let conditions = example.conditions.iter().map(|(_, body)| &body.expr);
        conditions.chain([&example.given.expr])
    });
    (rows.flat_map(|row| [&row.body.expr, &row.on_load.expr]))
        .chain(modes.flat_map(|mode| [&mode.meaning, &mode.on_load.expr]))
        .chain(machine.functions.iter().map(|function| &function.body.expr))
        .chain(examples)
}
