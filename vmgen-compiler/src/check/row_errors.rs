//! Holds a row's Error Conditions cell to what the row can raise.

use std::collections::{BTreeMap, BTreeSet};

use super::Checker;
use super::prover::{RowCode, Sizes};
use crate::diagnostic::{Result, Span, error};
use crate::model::{Effects, Error, Id, RowErrors};
use crate::syntax::ast::Condition;

/// The errors that an Error Conditions cell names, each with its place.
#[derive(Default)]
pub(super) struct Claims {
    listed: BTreeMap<Id<Error>, Span>,
    never: BTreeMap<Id<Error>, Span>,
}

impl Claims {
    pub fn add(&mut self, id: Id<Error>, written: &Condition) -> Result<()> {
        let (name, span) = (&written.error.text, written.error.span);
        let (alike, opposite) = match written.is_never {
            true => (&mut self.never, &self.listed),
            false => (&mut self.listed, &self.never),
        };
        if let Some(earlier) = opposite.get(&id) {
            let message = format!("`{name}` is both listed and marked `never`");
            return Err(error(span, message).related(*earlier, "this says the opposite"));
        }
        alike.insert(id, span);
        Ok(())
    }

    fn names(&self, id: &Id<Error>) -> bool {
        self.listed.contains_key(id) || self.never.contains_key(id)
    }
}

impl Checker {
    /// Checks a row's claims. The span is that of its Semantics cell.
    pub(super) fn row_errors(
        &self,
        code: &RowCode,
        effects: &Effects,
        claims: &Claims,
        span: Span,
    ) -> Result<RowErrors> {
        let rule_out = |suspects, sizes| code.rule_out(suspects, sizes, &self.proof_effort);
        let suspects = &effects.errors_as_declared;
        let possible = suspects - &rule_out(suspects.clone(), Sizes::AsDeclared);

        let name = |id: &Id<Error>| &self.machine.errors[*id].name;
        let omitted: Vec<_> = possible.iter().filter(|id| !claims.names(id)).collect();
        if let [first, ..] = omitted[..] {
            let names: Vec<_> = omitted.iter().map(|id| format!("`{}`", name(id))).collect();
            let (names, first) = (names.join(", "), name(first));
            let help = format!(
                "add {names} to its Error Conditions, or `never {first}` if that cannot happen"
            );
            return Err(error(span, format!("this can raise {names}")).help(help));
        }
        let cannot_raise = |id, span| error(span, format!("this row cannot raise `{}`", name(id)));
        let mut listed = claims.listed.iter();
        if let Some((id, span)) = listed.find(|(id, _)| !effects.errors.contains(id)) {
            let help = "remove it, or say when it is raised: `Name if condition`";
            return Err(cannot_raise(id, *span).help(help));
        }

        // A row may name an error that only a change of sizes can cause, but does not have to.
        let named = effects.errors.iter().filter(|id| claims.names(id));
        let doubtful = named.filter(|id| !possible.contains(id)).copied();
        let impossible = rule_out(doubtful.collect(), Sizes::Any);
        for (id, span) in claims.listed.iter().chain(&claims.never) {
            if impossible.contains(id) || !effects.errors.contains(id) {
                let help = "the row's conditions and ranges rule it out, so remove this entry";
                self.report.warn(cannot_raise(id, *span).help(help));
            }
        }
        let listed: BTreeSet<_> = claims.listed.keys().copied().collect();
        Ok(RowErrors {
            testable: &listed & &possible,
            listed: &listed - &impossible,
            never: claims.never.keys().copied().collect(),
        })
    }
}
