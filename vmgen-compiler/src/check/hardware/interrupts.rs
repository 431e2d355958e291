//! The Interrupts table, which becomes two hooks: one says what is pending, and one takes it.

use super::cycles::Cost;
use super::totals::Totals;
use crate::check::Checker;
use crate::check::code::Scope;
use crate::check::functions::refuse_misplaced;
use crate::diagnostic::{Result, Span, error};
use crate::document::{Column, Document, TableKind, TableRow};
use crate::model::BinaryOperator::{
    Add, And, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Or,
};
use crate::model::{
    Builtin, Effects, Expr, ExprKind, Function, Hook, Id, Storage, Type, UnaryOperator,
};
use crate::{limits, syntax};

struct Interrupt {
    name: String,
    condition: Expr,
    /// The next cycle at which the condition may change by itself, if it looks at the clock.
    deadline: Option<Expr>,
    semantics: Id<Function>,
}

impl Checker {
    pub(in crate::check) fn interrupts(&mut self, document: &Document) {
        let mut interrupts = Vec::new();
        let mut span = Span::default();
        for row in document.rows(TableKind::Interrupts) {
            span = row.span;
            if interrupts.len() == limits::INTERRUPTS || self.has_given_up() {
                let message = format!("a spec may have at most {} interrupts", limits::INTERRUPTS);
                return self.report.add(error(span, message));
            }
            let result = self.interrupt(row, &interrupts);
            interrupts.extend(self.report.take(result));
        }
        if self.machine.hardware.sleep.is_some() && self.machine.hardware.clock.is_none() {
            return self.refuse_sleep(document);
        }
        let has_schedule = !interrupts.is_empty() || self.machine.hardware.sleep.is_some();
        if has_schedule && !self.is_flat {
            let result = self.schedule(&interrupts, span);
            self.report.take(result);
        }
    }

    fn refuse_sleep(&mut self, document: &Document) {
        let rows = document.rows(TableKind::State);
        let mut types = rows.filter_map(|row| row.cell(Column::Type).optional().ok()?);
        let written = types.find(|ty| ty.text.starts_with("sleep"));
        let span = written.map_or(Span::default(), |ty| ty.span());
        let help = "give the State table a row of the type `clock`";
        let diagnostic = error(span, "a processor that sleeps needs a clock");
        self.report.add(diagnostic.help(help));
    }

    fn interrupt(&mut self, row: &TableRow, earlier: &[Interrupt]) -> Result<Interrupt> {
        let written = row.cell(Column::Interrupt).required("a name")?;
        let name = written.text.clone();
        if earlier.iter().any(|it| it.name == name) {
            let message = format!("the interrupt `{name}` is declared twice");
            return Err(error(written.span(), message));
        }
        let written = row.cell(Column::When).required("a condition")?;
        let mut scope = Scope::quiet(self);
        let mut condition = scope.require(&syntax::expression(&written)?, &Type::Bool)?;
        self.measure(&condition, &[], written.span())?;
        let effects = Effects::of(&self.machine, &[], &condition);
        let is_transient = |id: &_| self.machine.state[*id].storage == Storage::Transient;
        let is_plain = effects.only_reads() && effects.errors.is_empty() && !effects.uses_position;
        if !is_plain
            || effects.may_meet_limits
            || effects.reads.iter().any(is_transient)
            || !scope.finish(Expr::nothing()).locals.is_empty()
        {
            let help = "it cannot change anything, raise an error, loop, declare a local, or read `here` or a transient";
            return Err(error(written.span(), "a condition may only look at the state").help(help));
        }
        // Nothing may come between a jump and the instruction in its delay slot.
        if let Some(slot) = self.machine.hardware.delay_slot {
            condition = self
                .machine
                .variable(slot)
                .apply_to(Less, 0)
                .apply(And, condition);
        }
        let deadline = self.deadline(&condition, written.span())?;

        let (cost, cell) = (
            self.cost(row.cell(Column::Cycles))?,
            row.cell(Column::Semantics),
        );
        let mut scope = Scope::new(self);
        let mut statements = Vec::from_iter(self.charge_cell(&cost, &mut scope)?);
        statements.extend(scope.cell(cell)?);
        let body = scope.finish(Expr::statements(statements));
        let semantics = self.add_function((&name, &row.description()), 0, body, cell.span)?;
        refuse_misplaced(&Effects::of_function(&self.machine, semantics), cell.span)?;
        if let Cost::Listed(claim) = &cost {
            let totals = self.totals(&self.machine.functions[semantics].body, &[]);
            self.check_claim(
                claim,
                vec![(
                    format!("`{name}`"),
                    totals.map(|it| (it, Totals::from([0]))),
                )],
            )?;
        }
        Ok(Interrupt {
            name,
            condition,
            deadline,
            semantics,
        })
    }

    /// A part of a condition only has a deadline while it is evaluated at all. So a deadline that
    /// stands behind a line which is low never ends a burst.
    fn deadline(&self, condition: &Expr, span: Span) -> Result<Option<Expr>> {
        let Some(clock) = self.machine.hardware.clock else {
            return Ok(None);
        };
        let reads_clock =
            |expr: &Expr| Effects::of(&self.machine, &[], expr).reads.contains(&clock);
        let is_clock = |expr: &Expr| expr.kind == ExprKind::State(clock);
        let ahead = |cycle: Expr| {
            self.machine
                .variable(clock)
                .apply(Less, cycle.clone())
                .choose(cycle, never())
        };
        let branch = |test: &Expr, then: Option<&Expr>, otherwise: Option<&Expr>| {
            let way = |way: Option<&Expr>| way.map_or(Ok(None), |way| self.deadline(way, span));
            let chosen = match (way(then)?, way(otherwise)?) {
                (None, None) => None,
                (then, otherwise) => Some(
                    test.clone()
                        .choose(then.unwrap_or(never()), otherwise.unwrap_or(never())),
                ),
            };
            Ok(earliest([self.deadline(test, span)?, chosen]))
        };
        match &condition.kind {
            _ if !reads_clock(condition) => Ok(None),
            ExprKind::Unary(UnaryOperator::Not, inner) => self.deadline(inner, span),
            ExprKind::Block(statements) if statements.len() == 1 => {
                self.deadline(&statements[0], span)
            }
            ExprKind::Binary(And, left, right) => branch(left, Some(right), None),
            ExprKind::Binary(Or, left, right) => branch(left, None, Some(right)),
            ExprKind::If(test, then, otherwise) => branch(test, Some(then), Some(otherwise)),
            ExprKind::Binary(GreaterOrEqual | Less, now, cycle)
            | ExprKind::Binary(LessOrEqual | Greater, cycle, now)
                if is_clock(now) && !reads_clock(cycle) =>
            {
                Ok(Some(ahead((**cycle).clone())))
            }
            ExprKind::Binary(Greater | LessOrEqual, now, cycle)
            | ExprKind::Binary(Less | GreaterOrEqual, cycle, now)
                if is_clock(now) && !reads_clock(cycle) =>
            {
                Ok(Some(ahead((**cycle).clone().apply_to(Add, 1))))
            }
            _ => {
                let name = &self.machine.state[clock].name;
                let help = format!("keep a deadline in the state, and write `{name} >= deadline`");
                Err(error(
                    span,
                    "a condition may only compare the clock with a deadline",
                )
                .help(help))
            }
        }
    }

    fn schedule(&mut self, interrupts: &[Interrupt], span: Span) -> Result<()> {
        let count = |number: usize| Expr::integer(number as i128, Type::U64);
        let call = |id, ty| ExprKind::Call(id, Vec::new()).typed(ty);
        let (mut pending, mut taken) = (count(0), Expr::nothing());
        for (position, interrupt) in interrupts.iter().enumerate().rev() {
            pending = interrupt
                .condition
                .clone()
                .choose(count(position + 1), pending);
            taken = interrupt
                .condition
                .clone()
                .choose(call(interrupt.semantics, Type::Unit), taken);
        }
        let deadline = earliest(interrupts.iter().map(|it| it.deadline.clone())).unwrap_or(never());
        let sleep = self
            .machine
            .hardware
            .sleep
            .map(|id| self.machine.variable(id));
        let is_asleep = sleep.unwrap_or(crate::check::code::boolean(false));
        let is_due = is_asleep
            .clone()
            .apply(Or, pending.clone().apply_to(NotEqual, 0));
        let next_event = is_due.choose(count(0), deadline.clone());
        let report = ExprKind::Builtin(Builtin::Schedule, vec![pending, deadline, is_asleep])
            .typed(Type::Unit);

        let mut add = |name, documentation, expr| {
            let body = Scope::new(self).finish(expr);
            self.add_function((name, documentation), 0, body, span)
        };
        let next_event = add(
            "next_event",
            "The cycle at which an interrupt may next be pending.",
            next_event,
        )?;
        let report = add("schedule", "Says which interrupt is pending.", report)?;
        let taken = add(
            "take_interrupt",
            "Takes the interrupt that is pending.",
            taken,
        )?;
        self.machine
            .hooks
            .extend([(Hook::Schedule, report), (Hook::TakeInterrupt, taken)]);
        let hardware = &mut self.machine.hardware;
        hardware.next_event = Some(next_event);
        hardware.tables.has_schedule = true;
        hardware.tables.interrupts = interrupts.iter().map(|it| it.name.clone().into()).collect();
        Ok(())
    }
}

fn never() -> Expr {
    Expr::integer(u64::MAX.into(), Type::U64)
}

fn earliest(deadlines: impl IntoIterator<Item = Option<Expr>>) -> Option<Expr> {
    let earlier =
        |first, second| ExprKind::Builtin(Builtin::Min, vec![first, second]).typed(Type::U64);
    deadlines.into_iter().flatten().reduce(earlier)
}
