//! The Meaning cell of an addressing mode.

use super::Draft;
use crate::check::Checker;
use crate::check::code::{Place, Scope};
use crate::diagnostic::{Result, Span, error};
use crate::document::{Column, Fragment};
use crate::model::tables::Domain;
use crate::model::{Effects, Expr, ExprKind, Storage, Type};
use crate::syntax::{self, ast};

#[derive(Clone)]
pub(super) struct Meaning {
    /// For a mode that rows spell out, this is never run: it shows the type, and what is indexed.
    pub expr: Expr,
    pub is_spelled_out: bool,
    /// The name of the mode, unless it is given one.
    pub name: &'static str,
}

/// The statements of a Meaning cell, and the expression that ends it.
pub(super) fn parse(written: &Fragment) -> Result<(Vec<ast::Expr>, ast::Expr)> {
    let mistake = match syntax::expression(written) {
        Ok(meaning) => return Ok((Vec::new(), meaning)),
        Err(mistake) if !written.text.contains([';', '}']) => return Err(mistake),
        Err(mistake) => mistake,
    };
    match syntax::statements(written)?.kind {
        ast::ExprKind::Block(ast::Block {
            mut statements,
            has_value: true,
        }) if statements.len() > 1 => {
            let meaning = statements.remove(statements.len() - 1);
            Ok((statements, meaning))
        }
        _ => Err(mistake),
    }
}

impl Checker {
    /// The modes' meanings, which share a type.
    pub(super) fn meanings(&self, drafts: &[Draft]) -> Result<Vec<Meaning>> {
        let written: Vec<&ast::Expr> = drafts.iter().map(|draft| &draft.code.meaning).collect();
        let nothing = Meaning {
            expr: Expr::nothing(),
            is_spelled_out: false,
            name: "Immediate",
        };
        let mut meanings = vec![nothing; drafts.len()];
        let has_meaning = |draft: &Draft| draft.code.meaning.span != Span::default();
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
            let meaning = self.meaning(draft, ty.as_ref(), hint)?;
            ty = Some(meaning.expr.ty.clone());
            meanings[position] = meaning;
        }
        Ok(meanings)
    }

    fn meaning(&self, draft: &Draft, ty: Option<&Type>, hint: Option<&Type>) -> Result<Meaning> {
        let span = draft.row.cell(Column::Meaning).span;
        let mut scope = Scope::new(self);
        let (effect, place) = scope.mode(&draft.code, ty, hint)?;
        let is_spelled_out = !effect.is_empty() || !matches!(place, Place::Plain(_));
        let zero = Expr::zero(scope.type_of(&place));
        let (name, value) = match place {
            Place::Plain(value) => (name_of(&value, &effect), value),
            Place::View(_) => ("Register", zero),
            _ => ("Memory", zero),
        };
        if value.state_root().is_some()
            && !self.machine.is_plain(&value.ty)
            && !matches!(value.ty, Type::Host(_))
        {
            return Err(
                error(span, "a meaning cannot be a list or a map of the state")
                    .help("let it be the index, and index in the row"),
            );
        }
        let expr = Expr::after(effect, value);
        self.measure(&expr, &[], span)?;
        let effects = Effects::of(&self.machine, &[], &expr);
        let is_transient = |id: &_| self.machine.state[*id].storage == Storage::Transient;
        if effects
            .reads
            .iter()
            .chain(&effects.writes)
            .any(is_transient)
        {
            return Err(error(span, "a meaning cannot use a transient"));
        }
        Ok(Meaning {
            expr,
            is_spelled_out,
            name,
        })
    }
}

fn name_of(value: &Expr, effect: &[Expr]) -> &'static str {
    let uses_state = |expr: &Expr| expr.contains(&|part| part.state_root().is_some());
    match value.root().kind {
        ExprKind::Memory(..) => "Memory",
        ExprKind::State(_) => "Register",
        _ if uses_state(value)
            || (matches!(value.kind, ExprKind::Local(_)) && effect.iter().any(uses_state)) =>
        {
            "Indirect"
        }
        _ => "Immediate",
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
            draft.code.meaning.span,
            "no value of this variable is inside the array",
        ));
    }
    Ok(())
}
