//! A row's Semantics, Error Conditions and On Load cells.

use std::collections::BTreeSet;

use super::Checker;
use super::assembly::template::OperandList;
use super::code::Scope;
use super::functions::refuse_misplaced;
use super::hardware::Cost;
use super::prover::RowCode;
use super::row_errors::Claims;
use crate::diagnostic::{Result, error};
use crate::document::{Column, TableRow};
use crate::model::{
    BinaryOperator, Body, Builtin, Effects, Expr, ExprKind, RowErrors, Storage, Type,
};
use crate::syntax;

/// What a row's cells of code come to.
pub(super) struct Semantics {
    pub body: Body,
    pub errors: RowErrors,
    pub late_fetches: BTreeSet<u8>,
    pub cost: Cost,
}

impl Semantics {
    /// For a row with a mistake, which still takes part in the checks of encodings and syntax.
    pub fn empty(checker: &Checker) -> Self {
        Self {
            body: Scope::new(checker).finish(Expr::nothing()),
            errors: RowErrors::default(),
            late_fetches: BTreeSet::new(),
            cost: Cost::Unstated,
        }
    }
}

impl Checker {
    /// The code of a row.
    pub(super) fn semantics(
        &self,
        row: &TableRow,
        list: &OperandList,
        forms: usize,
    ) -> Result<Semantics> {
        let cell = row.cell(Column::Semantics);
        let mut scope = Scope::new(self);
        scope.operands = &list.operands;
        let cost = self.cost(row.cell(Column::Cycles))?;
        let mut statements = Vec::new();
        let delayed_jump = self.empty_delay_slot(&mut scope, &mut statements);
        statements.extend(scope.operand_effects()?);
        statements.extend(self.charge_cell(&cost, &mut scope)?);
        let (tests, claims) = self.error_conditions(&mut scope, row, list)?;
        statements.extend(tests);
        scope.late_fetches = Some(BTreeSet::new());
        let mut semantics = scope.cell(cell)?;
        self.clear_transients(&mut scope, &mut semantics, &mut statements);
        statements.extend(semantics);
        statements.extend(delayed_jump);
        let late_fetches = scope.late_fetches.take().unwrap_or_default();
        let body = scope.finish(Expr::statements(statements));
        let size = self.measure(&body.expr, &list.kinds(), cell.span)?;
        self.budget
            .spend(size * forms.saturating_sub(1), cell.span)?;

        let effects = Effects::of(&self.machine, &list.kinds(), &body.expr);
        refuse_misplaced(&effects, cell.span)?;
        let code = RowCode {
            machine: &self.machine,
            operands: &list.kinds(),
            body: &body,
        };
        let errors = self.row_errors(&code, &effects, &claims, cell.span)?;
        Ok(Semantics {
            body,
            errors,
            late_fetches,
            cost,
        })
    }

    /// Takes the target out of the delay slot, and gives the statement that jumps to it.
    fn empty_delay_slot(&self, scope: &mut Scope, statements: &mut Vec<Expr>) -> Option<Expr> {
        let slot = self.machine.variable(self.machine.hardware.delay_slot?);
        let target = scope.set_aside("delayed", slot.clone(), statements);
        statements.push(Expr::assign(slot, Expr::integer(-1, Type::I64)));
        let is_due = target.clone().apply_to(BinaryOperator::GreaterOrEqual, 0);
        let jump = ExprKind::Builtin(Builtin::DelayedTarget, vec![target.cast(&Type::U32)]);
        let jump = ExprKind::Goto(jump.typed(Type::Address).into()).typed(Type::Never);
        Some(is_due.choose(jump, Expr::nothing()))
    }

    /// The tests of a row's conditional errors, and all that it lists.
    fn error_conditions(
        &self,
        scope: &mut Scope,
        row: &TableRow,
        list: &OperandList,
    ) -> Result<(Vec<Expr>, Claims)> {
        let mut tests = Vec::new();
        let mut claims = Claims::default();
        for item in row.cell(Column::ErrorConditions).items()? {
            for condition in syntax::conditions(&item)? {
                claims.add(self.errors.get(&condition.error)?, &condition)?;
                let Some(written) = condition.test else {
                    continue;
                };
                let test = scope.require(&written, &Type::Bool)?;
                let raise = scope.raise(&condition.error)?;
                let test = ExprKind::If(test.into(), raise.into(), Expr::nothing().into());
                let test = test.typed(Type::Unit);
                self.measure(&test, &list.kinds(), written.span)?;
                if !Effects::of(&self.machine, &list.kinds(), &test).only_reads() {
                    return Err(error(written.span, "a condition cannot change anything"));
                }
                tests.push(test);
            }
        }
        Ok((tests, claims))
    }

    /// Clears each transient before the semantics, which read a copy of it instead.
    fn clear_transients(&self, scope: &mut Scope, semantics: &mut [Expr], before: &mut Vec<Expr>) {
        for (id, variable) in self.machine.state.entries() {
            if variable.storage != Storage::Transient {
                continue;
            }
            let place = ExprKind::State(id).typed(variable.ty.clone());
            let mut copy = None;
            for statement in semantics.iter_mut() {
                replace_reads(statement, &place, &mut || {
                    let save = || scope.set_aside(&variable.name, place.clone(), before);
                    copy.get_or_insert_with(save).clone()
                });
            }
            before.push(Expr::assign(place, Expr::zero(variable.ty.clone())));
        }
    }

    pub(super) fn on_load(&self, mut scope: Scope, row: &TableRow) -> Result<Body> {
        let cell = row.cell(Column::OnLoad);
        let expr = Expr::statements(scope.cell(cell)?);
        let kinds: Vec<_> = scope.operands.iter().map(|(_, id)| *id).collect();
        self.measure(&expr, &kinds, cell.span)?;
        let mut effects = Effects::of(&self.machine, &kinds, &expr);
        effects.writes_facts = false;
        let is_spelled_out = |part: &Expr| match part.kind {
            ExprKind::Operand(position) => self.mode_notes[kinds[position].index()]
                .iter()
                .any(|it| it.is_spelled_out),
            _ => false,
        };
        let uses_state =
            !effects.reads.is_empty() || effects.measures_memory || expr.contains(&is_spelled_out);
        if !effects.only_reads() || uses_state || !effects.errors.is_empty() {
            let help = "it cannot use the state, the console or the host, jump, or raise an error";
            return Err(error(cell.span, "an On Load cell may only work out facts").help(help));
        }
        Ok(scope.finish(expr))
    }
}

fn replace_reads(expr: &mut Expr, place: &Expr, copy: &mut impl FnMut() -> Expr) {
    match &mut expr.kind {
        kind if *kind == place.kind => *expr = copy(),
        ExprKind::Assign {
            place: target,
            value,
        } if **target == *place => {
            replace_reads(value, place, copy);
        }
        _ => {
            for child in expr.children_mut() {
                replace_reads(child, place, copy);
            }
        }
    }
}
