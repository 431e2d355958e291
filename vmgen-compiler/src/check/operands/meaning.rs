//! The Meaning cell of an addressing mode.

use super::Draft;
use crate::check::Checker;
use crate::check::code::Scope;
use crate::diagnostic::{Result, Span, error};
use crate::document::Column;
use crate::model::tables::Domain;
use crate::model::{Effects, Expr, ExprKind, Storage, Type};
use crate::syntax::ast;

impl Checker {
    /// The modes' meanings, which share a type.
    pub(super) fn meanings(&self, drafts: &[Draft]) -> Result<Vec<Expr>> {
        let written: Vec<&ast::Expr> = drafts.iter().map(|draft| &draft.meaning).collect();
        let mut meanings = vec![Expr::nothing(); drafts.len()];
        let has_meaning = |draft: &Draft| draft.meaning.span != Span::default();
        if !drafts.iter().any(has_meaning) {
            return Ok(meanings);
        }
        // `[0; 2]` is always an array, so a mode that means `[a, b]` must be one too.
        let is_array = |each: &&ast::Expr| matches!(each.kind, ast::ExprKind::Repeat(..));
        let any_array = Type::Array(Type::Unit.into(), 0);
        let hint = written.iter().any(is_array).then_some(&any_array);
        let mut ty = None;
        for position in Scope::new(self).settling_order(&written) {
            let draft = &drafts[position];
            let span = draft.row.cell(Column::Meaning).span;
            if !has_meaning(draft) {
                return Err(error(span, "this mode needs a meaning, as the others have"));
            }
            let mut scope = Scope::new(self);
            scope.variables = &draft.variables;
            let meaning = match &ty {
                Some(ty) => scope.require(&draft.meaning, ty)?,
                None => scope.value(&draft.meaning, hint)?,
            };
            let body = scope.finish(meaning);
            self.measure(&body.expr, &[], span)?;
            let effects = Effects::of(&self.machine, &[], &body.expr);
            let is_transient = |id: &_| self.machine.state[*id].storage == Storage::Transient;
            if !effects.only_reads()
                || !body.locals.is_empty()
                || effects.reads.iter().any(is_transient)
            {
                let message =
                    "a meaning cannot change anything, declare a local or read a transient";
                return Err(error(span, message));
            }
            if body.expr.state_root().is_some()
                && !self.machine.is_plain(&body.expr.ty)
                && !matches!(body.expr.ty, Type::Host(_))
            {
                return Err(
                    error(span, "a meaning cannot be a list or a map of the state")
                        .help("let it be the index, and index in the row"),
                );
            }
            ty = Some(body.expr.ty.clone());
            meanings[position] = body.expr;
        }
        Ok(meanings)
    }
}

/// Limits each variable that indexes an array to that array, so that no check is left to run.
pub(super) fn limit_to_arrays(meaning: &mut Expr, draft: &mut Draft) -> Result<()> {
    let mut is_empty = false;
    let variables = draft.table.variables.to_mut();
    meaning.rewrite(&mut |part| {
        if let ExprKind::Index {
            base,
            index,
            in_range,
        } = &mut part.kind
            && let (Type::Array(_, length), ExprKind::Variable(position)) = (&base.ty, &index.kind)
            && let Domain::Integer(domain) = &mut variables[*position].domain
        {
            domain.min = domain.min.max(0);
            domain.max =
                domain.max.min(*length as i128 - 1) >> domain.zero_bits << domain.zero_bits;
            domain.takes_bit_pattern = false;
            is_empty |= domain.min > domain.max;
            *in_range = true;
        }
    });
    if is_empty {
        return Err(error(
            draft.meaning.span,
            "no value of this variable is inside the array",
        ));
    }
    Ok(())
}
