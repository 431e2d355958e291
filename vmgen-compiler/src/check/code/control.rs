//! Blocks, choices, loops and the statements that leave them.

use std::collections::BTreeSet;

use super::Scope;
use crate::check::budget::text_weight;
use crate::diagnostic::{Result, Span, error};
use crate::model::{Arm, BinaryOperator, Builtin, Expr, ExprKind, Literal, Type};
use crate::syntax;
use crate::syntax::ast::{self, ExprKind as Written, Name};

impl Scope<'_> {
    /// An expression whose value, if it has one, is dropped.
    pub(in crate::check) fn statement(&mut self, written: &ast::Expr) -> Result<Expr> {
        let expr = self.check(written, Some(&Type::Unit))?;
        match (&expr.ty, &written.kind) {
            (Type::Unit | Type::Never, _) => Ok(expr),
            (_, Written::Call(..) | Written::Method(_)) => Ok(Expr::statements(vec![expr])),
            (_, Written::Index(..)) if self.reads_bus(&expr) => Ok(Expr::statements(vec![expr])),
            (_, Written::Binary(BinaryOperator::Equal, ..)) => {
                Err(error(written.span, "this has no effect").help("assign with `=`"))
            }
            _ => Err(error(written.span, "this has no effect")),
        }
    }

    /// Such a read takes its time and sets off its device, even if nothing uses its value.
    fn reads_bus(&self, expr: &Expr) -> bool {
        let mut buses = self.checker.machine.buses.iter();
        buses.any(|bus| {
            expr.contains(&|it| matches!(it.kind, ExprKind::Call(id, _) if id == bus.read))
        })
    }

    pub(super) fn block(&mut self, block: &ast::Block, hint: Option<&Type>) -> Result<Expr> {
        let outer = self.visible.len();
        let gives_value = block.has_value && hint != Some(&Type::Unit);
        let (leading, last) = block
            .statements
            .split_at(block.statements.len() - usize::from(gives_value));
        let leading = leading.iter().map(|statement| self.statement(statement));
        let mut statements = leading.collect::<Result<Vec<_>>>()?;
        if let [last] = last {
            statements.push(self.check(last, hint)?);
        }
        self.visible.truncate(outer);
        Ok(match statements.last().map(|last| last.ty.clone()) {
            None | Some(Type::Unit | Type::Never) => Expr::statements(statements),
            Some(ty) => ExprKind::Block(statements).typed(ty),
        })
    }

    pub(super) fn conditional(
        &mut self,
        test: &ast::Expr,
        then: &ast::Expr,
        otherwise: &Option<Box<ast::Expr>>,
        hint: Option<&Type>,
    ) -> Result<Expr> {
        let test = self.require(test, &Type::Bool)?;
        let (mut branches, ty) = match otherwise {
            Some(otherwise) => self.alike(&[then, otherwise], hint)?,
            None => (vec![self.statement(then)?, Expr::nothing()], Type::Unit),
        };
        let (otherwise, then) = (branches.remove(1), branches.remove(0));
        Ok(ExprKind::If(test.into(), then.into(), otherwise.into()).typed(ty))
    }

    pub(super) fn choice(
        &mut self,
        subject: &ast::Expr,
        arms: &[ast::Arm],
        hint: Option<&Type>,
        span: Span,
    ) -> Result<Expr> {
        let subject = self.integer(subject)?;
        let wildcard = arms.iter().position(|arm| arm.patterns.is_empty());
        if wildcard.is_none_or(|position| position + 1 != arms.len()) {
            return Err(error(span, "a `match` must end with one `_ =>` arm"));
        }
        if let Some(arm) = arms
            .iter()
            .find(|arm| matches!(arm.body.kind, Written::Let(..)))
        {
            return Err(error(arm.body.span, "this has no effect"));
        }
        let bodies: Vec<&ast::Expr> = arms.iter().map(|arm| &arm.body).collect();
        let (bodies, ty) = self.alike(&bodies, hint)?;
        let mut seen = BTreeSet::new();
        let mut checked = Vec::new();
        for (arm, body) in arms.iter().zip(bodies) {
            let mut values = Vec::new();
            for pattern in &arm.patterns {
                match self.require(pattern, &subject.ty)?.kind {
                    ExprKind::Literal(Literal::Integer(value)) if seen.insert(value) => {
                        values.push(value);
                    }
                    _ => {
                        return Err(error(
                            pattern.span,
                            "expected a number that no other arm has",
                        ));
                    }
                }
            }
            checked.push(Arm { values, body });
        }
        Ok(ExprKind::Match(subject.into(), checked).typed(ty))
    }

    fn loop_body(&mut self, written: &ast::Expr) -> Result<Expr> {
        let was_in_loop = std::mem::replace(&mut self.in_loop, true);
        let body = self.statement(written);
        self.in_loop = was_in_loop;
        body
    }

    pub(super) fn while_loop(&mut self, test: &ast::Expr, body: &ast::Expr) -> Result<Expr> {
        let was_in_loop = std::mem::replace(&mut self.in_loop, false);
        let test = self.require(test, &Type::Bool)?;
        self.in_loop = was_in_loop;
        Ok(ExprKind::While(test.into(), self.loop_body(body)?.into()).typed(Type::Unit))
    }

    /// Becomes a `while` loop over a counter that the body cannot change.
    pub(super) fn for_loop(
        &mut self,
        item: &Name,
        source: &ast::Expr,
        end: Option<&ast::Expr>,
        body: &ast::Expr,
    ) -> Result<Expr> {
        let mut bounds = match end {
            Some(end) => self.alike_values(&[source, end], None)?,
            None => vec![self.value(source, None)?],
        };
        let item_type = match (end, &bounds[0].ty) {
            (Some(_), ty @ Type::Integer(_)) => ty.clone(),
            (None, Type::List(item) | Type::Array(item, _)) => (**item).clone(),
            (_, ty) => {
                return Err(self.unsuitable(source.span, "a range of integers or a list", ty));
            }
        };
        let local = self.declare(&item.text, item_type.clone());
        let body = self.loop_body(body)?;
        self.visible.pop();

        let mut statements = Vec::new();
        let (counter, limit, value);
        if end.is_some() {
            counter = self.set_aside("counter", bounds.remove(0), &mut statements);
            limit = self.set_aside("limit", bounds.remove(0), &mut statements);
            value = counter.clone();
        } else {
            let mut items = bounds.remove(0);
            if !stays_unchanged(&items, &body) {
                items = self.set_aside("items", items, &mut statements);
            }
            counter = self.set_aside("counter", Expr::integer(0, Type::U64), &mut statements);
            limit = ExprKind::Builtin(Builtin::Length, vec![items.clone()]).typed(Type::U64);
            value = ExprKind::Builtin(Builtin::Get, vec![items, counter.clone()]).typed(item_type);
        }
        let one = Expr::integer(1, counter.ty.clone());
        let successor = self.combine(BinaryOperator::Add, counter.clone(), one, item.span)?;
        let test = self.combine(BinaryOperator::Less, counter.clone(), limit, item.span)?;
        let turn = Expr::statements(vec![
            ExprKind::Let(local, value.into()).typed(Type::Unit),
            Expr::assign(counter, successor),
            body,
        ]);
        statements.push(ExprKind::While(test.into(), turn.into()).typed(Type::Unit));
        Ok(Expr::statements(statements))
    }

    pub(super) fn leave_turn(&self, kind: ExprKind, span: Span) -> Result<Expr> {
        if !self.in_loop {
            return Err(error(span, "this is not inside a loop"));
        }
        Ok(kind.typed(Type::Never))
    }

    pub(super) fn leave_function(&mut self, value: Option<&ast::Expr>, span: Span) -> Result<Expr> {
        let value = match (self.result.clone(), value) {
            (None, _) => return Err(error(span, "this is not inside a function")),
            (Some(Type::Unit), None) => Expr::nothing(),
            (Some(ty), None) => return Err(self.mismatch(span, &ty, &Type::Unit)),
            (Some(ty), Some(value)) => self.require(value, &ty)?,
        };
        Ok(ExprKind::Return(value.into()).typed(Type::Never))
    }

    pub(super) fn code_address(&mut self, written: &ast::Expr) -> Result<Expr> {
        let address = self.value(written, None)?;
        if !address.ty.is_integer() && address.ty != Type::Address {
            return Err(self.unsuitable(written.span, "an address or an integer", &address.ty));
        }
        Ok(address)
    }

    fn jump_target(&mut self, written: &ast::Expr) -> Result<Expr> {
        let target = self.code_address(written)?;
        Ok(match self.checker.machine.hardware.code_bus {
            Some(bus) if !target.is_below(self.checker.machine.buses[bus].size) => {
                self.on_bus(bus, target)
            }
            _ => target,
        })
    }

    /// Each row ends by taking the jump that the one before has left in the delay slot.
    pub(super) fn goto_after_next(&mut self, target: &ast::Expr, span: Span) -> Result<Expr> {
        let Some(slot) = self.checker.machine.hardware.delay_slot else {
            let help = "give the State table a row of the type `delay_slot`";
            return Err(error(span, "this jump needs a place to wait in").help(help));
        };
        let target = self.jump_target(target)?.cast(&Type::Address);
        Ok(Expr::assign(
            self.checker.machine.variable(slot),
            target.cast(&Type::I64),
        ))
    }

    pub(super) fn goto(&mut self, target: &ast::Expr, code: Option<&ast::Expr>) -> Result<Expr> {
        let target = self.jump_target(target)?.into();
        let kind = match code {
            Some(code) => ExprKind::Enter(target, self.require(code, &Type::Code)?.into()),
            None => ExprKind::Goto(target),
        };
        Ok(kind.typed(Type::Never))
    }

    /// The values that the error's message shows are looked up here, where it is raised.
    pub fn raise(&mut self, name: &Name) -> Result<Expr> {
        let id = self.checker.errors.get(name)?;
        let message = &self.checker.machine.errors[id].message;
        let pieces = message.iter().map(String::len);
        let placeholders = self.checker.placeholders[id.index()].iter();
        let lengths = pieces.chain(placeholders.map(|placeholder| placeholder.text.len()));
        self.checker
            .budget
            .spend(lengths.map(text_weight).sum(), name.span)?;
        let mut shown = Vec::new();
        for placeholder in &self.checker.placeholders[id.index()] {
            let written = syntax::expression(placeholder)?;
            if holds_statements(&written) {
                return Err(error(written.span, "a message can only show a value"));
            }
            let value = self.printable(&written);
            shown.push(value.map_err(|cause| cause.related(name.span, "when it is raised here"))?);
        }
        Ok(ExprKind::Raise(id, shown).typed(Type::Never))
    }
}

fn holds_statements(written: &ast::Expr) -> bool {
    let is_compound = matches!(written.kind, Written::Block(_) | Written::Match(..));
    is_compound || written.kind.children().into_iter().any(holds_statements)
}

/// Whether a loop can read a list where it is, and needs no copy of it.
fn stays_unchanged(list: &Expr, body: &Expr) -> bool {
    let is_state = matches!(list.kind, ExprKind::State(_));
    let may_change = |part: &Expr| match part.written_place().map(Expr::root) {
        Some(root) => root == list || matches!(root.kind, ExprKind::Operand(_)),
        None => is_state && matches!(part.kind, ExprKind::Call(..)),
    };
    (is_state || matches!(list.kind, ExprKind::Local(_))) && !body.contains(&may_change)
}
