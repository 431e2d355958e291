//! Blocks, choices, loops and jumps.

use super::builder::Builder;
use super::values::Use;
use crate::lowered::{Arm, Block, Exit, Expr, Failure, Op, Service, Statement};
use crate::model::{self, Type};

/// The statements of one way through a choice, and its value if it goes on.
type Way = (Block, Option<Expr>);

impl<'a> Builder<'a> {
    pub fn block(&mut self, statements: &'a [model::Expr], ty: &Type) -> Option<Expr> {
        let mut last = Expr::unit();
        for statement in statements {
            last = self.evaluate(statement)?;
        }
        Some(if *ty == Type::Unit {
            Expr::unit()
        } else {
            last
        })
    }

    pub fn conditional(
        &mut self,
        test: &'a model::Expr,
        then: &'a model::Expr,
        otherwise: &'a model::Expr,
        ty: &Type,
    ) -> Option<Expr> {
        let test = self.value(test)?;
        self.branch(
            test,
            |builder| builder.way(then, ty),
            |builder| builder.way(otherwise, ty),
        )
    }

    fn way(&mut self, expr: &'a model::Expr, ty: &Type) -> Option<Expr> {
        let value = self.block(std::slice::from_ref(expr), ty)?;
        Some(self.owned(value))
    }

    /// Chooses between two ways, whose values can be kept.
    pub fn branch(
        &mut self,
        test: Expr,
        then: impl FnOnce(&mut Self) -> Option<Expr>,
        otherwise: impl FnOnce(&mut Self) -> Option<Expr>,
    ) -> Option<Expr> {
        match test.as_literal() {
            Some(0) => return otherwise(self),
            Some(_) => return then(self),
            None => {}
        }
        let mut ways = [self.nested(then), self.nested(otherwise)];
        if let [(first, Some(then)), (second, Some(otherwise))] = &ways
            && first.is_empty()
            && second.is_empty()
            && then.ty.is_scalar()
        {
            return Some(test.select(then.clone(), otherwise.clone()));
        }
        // After an exit, the other way needs no block of its own.
        if let Some(leaving) = ways.iter().position(|(_, value)| value.is_none()) {
            let test = if leaving == 0 { test } else { test.negated() };
            ways.swap(0, leaving);
            let [(exit, _), (rest, value)] = ways;
            self.emit(Statement::If(test, exit, Block::new()));
            self.body.statements.extend(rest);
            return value;
        }
        let value = self.join(&mut ways);
        let [(then, _), (otherwise, _)] = ways;
        self.emit(Statement::If(test, then, otherwise));
        value
    }

    pub fn choice(
        &mut self,
        subject: &'a model::Expr,
        arms: &'a [model::Arm],
        ty: &Type,
    ) -> Option<Expr> {
        let subject = self.value(subject)?;
        let ways = arms
            .iter()
            .map(|arm| self.nested(|builder| builder.way(&arm.body, ty)));
        let mut ways: Vec<Way> = ways.collect();
        let value = self.join(&mut ways);
        let bits = |value: &i128| Expr::integer(*value, subject.ty.clone()).as_literal();
        let arms = arms.iter().zip(ways).map(|(arm, (body, _))| Arm {
            values: arm.values.iter().filter_map(bits).collect(),
            body,
        });
        let arms = arms.collect();
        self.emit(Statement::Match(subject, arms));
        value
    }

    /// Declares a local for the value of a choice, and has each way that goes on assign it.
    fn join(&mut self, ways: &mut [Way]) -> Option<Expr> {
        let ty = ways
            .iter()
            .find_map(|(_, value)| value.as_ref())?
            .ty
            .clone();
        if ty == Type::Unit {
            return Some(Expr::unit());
        }
        let (id, chosen) = self.store("chosen", Expr::zero(ty));
        self.variables.insert(id);
        for (block, value) in ways {
            block.extend(
                value
                    .take()
                    .map(|value| Statement::Assign(chosen.clone(), value)),
            );
        }
        Some(self.take(id))
    }

    pub fn repetition(&mut self, test: &'a model::Expr, body: &'a model::Expr) -> Expr {
        self.loop_depth += 1;
        let (turn, _) = self.nested(|builder| {
            let test = builder.value(test)?;
            builder.when(test.negated(), |builder| builder.leave(Exit::Break, []))?;
            builder.serve(Service::Turn, []);
            builder.evaluate(body)
        });
        self.loop_depth -= 1;
        self.emit(Statement::Loop(turn));
        Expr::unit()
    }

    /// Leaves the function with its result.
    pub fn give<T>(&mut self, value: Expr) -> Option<T> {
        let result = Some(value).filter(|value| value.ty != Type::Unit);
        self.leave(Exit::Return, Vec::from_iter(result))
    }

    pub fn goto(&mut self, target: &'a model::Expr, code: Option<&'a model::Expr>) -> Option<Expr> {
        let mut operands = self.operands([target].into_iter().chain(code), Use::Keep)?;
        let target = self.settle("target", operands.remove(0));
        let code = operands.pop().map(|code| self.settle("code", code));
        if !target.ty.fits_address() {
            self.check_jump(fits_address(&target), &target, code.clone())?;
        }
        let target = target.cast(Type::Address);
        match code {
            Some(code) => self.leave(Exit::Enter, [target, code]),
            None => self.leave(Exit::Goto, [target]),
        }
    }

    /// `value as address`
    pub fn address(&mut self, value: &'a model::Expr) -> Option<Expr> {
        let value = self.value(value)?;
        let value = self.settle("target", value);
        if self.machine.can_refuse_address(&value.ty) {
            let is_valid = match self.machine.code_is_in_memory() {
                true => fits_address(&value),
                false => Expr::new(Op::IsAddress, [value.to_count()], Type::Bool),
            };
            self.check_jump(is_valid, &value, None)?;
        }
        Some(value.cast(Type::Address))
    }

    fn check_jump(&mut self, is_valid: Expr, target: &Expr, code: Option<Expr>) -> Option<()> {
        let code = code.unwrap_or(Expr::leaf(Op::ThisCode, Type::Code));
        self.fail_unless(
            is_valid,
            Failure::InvalidJump,
            "",
            vec![target.clone(), code],
        )
    }
}

fn fits_address(integer: &Expr) -> Expr {
    integer.to_count().less(Expr::count(1 << 32))
}
