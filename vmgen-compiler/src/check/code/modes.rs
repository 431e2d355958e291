//! The addressing modes that a row must spell out: those with an effect, and those that mean a view
//! or an address of a bus. The effect comes once, before the row's own code.

use std::mem;

use super::{Place, Scope};
use crate::check::hardware::Cost;
use crate::diagnostic::{Result, error};
use crate::model::{Effects, Expr, ExprKind, Type};
use crate::syntax::ast;

/// A mode's Meaning and Cycles cells.
#[derive(Clone)]
pub(in crate::check) struct ModeCode {
    pub variables: Vec<(String, Type)>,
    /// The statements before the meaning.
    pub effect: Vec<ast::Expr>,
    pub meaning: ast::Expr,
    pub cost: Cost,
}

impl<'a> Scope<'a> {
    /// A mode's effect, and what it then means. Without a type, it may have any.
    pub(in crate::check) fn mode(
        &mut self,
        code: &'a ModeCode,
        ty: Option<&Type>,
        hint: Option<&Type>,
    ) -> Result<(Vec<Expr>, Place)> {
        let operands = mem::take(&mut self.operands);
        let visible = mem::take(&mut self.visible);
        (self.variables, self.limits_variables) = (&code.variables, true);
        let result = self.effect_and_meaning(code, ty, hint);
        (self.operands, self.visible, self.variables) = (operands, visible, &[]);
        self.limits_variables = false;
        result
    }

    fn effect_and_meaning(
        &mut self,
        code: &ModeCode,
        ty: Option<&Type>,
        hint: Option<&Type>,
    ) -> Result<(Vec<Expr>, Place)> {
        let (checker, span) = (self.checker, code.meaning.span);
        let mut effect = Vec::from_iter(checker.charge_cell(&code.cost, self)?);
        for statement in &code.effect {
            effect.push(self.statement(statement)?);
        }
        if let Some(place) = self.accessed_place(&code.meaning)? {
            return match (ty, self.type_of(&place)) {
                (Some(ty), found) if *ty != found => Err(self.mismatch(span, ty, &found)),
                _ => {
                    let place = self.pinned(place, &mut effect);
                    Ok((effect, place))
                }
            };
        }
        let locals = self.locals.len();
        let mut meaning = match ty {
            Some(ty) => self.require(&code.meaning, ty)?,
            None => self.value(&code.meaning, hint)?,
        };
        checker.measure(&meaning, &[], span)?;
        if self.locals.len() > locals || !Effects::of(&checker.machine, &[], &meaning).only_reads()
        {
            if meaning.state_root().is_some() {
                let help = "name it first, as in `let at = ...; mem.u8[at]`";
                return Err(error(span, "this index would be evaluated at each use").help(help));
            }
            meaning = self.set_aside("operand", meaning, &mut effect);
        }
        Ok((effect, Place::Plain(meaning)))
    }

    /// The effects of the row's operands, in order.
    pub(in crate::check) fn operand_effects(&mut self) -> Result<Vec<Expr>> {
        let (checker, mut statements) = (self.checker, Vec::new());
        for (position, (_, kind)) in self.operands.iter().enumerate() {
            let notes = &checker.mode_notes[kind.index()];
            if !notes.iter().any(|note| note.is_spelled_out) {
                self.expanded.push(None);
                continue;
            }
            let (mut effects, mut places) = (Vec::new(), Vec::new());
            for note in notes {
                let (effect, place) =
                    self.mode(&note.code, Some(&checker.machine.operands[*kind].ty), None)?;
                effects.push(Expr::statements(effect));
                places.push(place);
            }
            statements.push(ExprKind::ByMode(position, effects).typed(Type::Unit));
            self.expanded.push(Some(Place::Modes(position, places)));
        }
        Ok(statements)
    }
}
