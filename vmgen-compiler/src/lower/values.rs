//! Lowering an expression of any kind, and several in order.

use super::builder::Builder;
use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Exit, Expr, Op, Primitive, Service, Statement};
use crate::model::{self, BinaryOperator, ExprKind, Literal, Type, UnaryOperator};

/// What is done with the value of an operand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    /// It is kept.
    Keep,
    /// It is only looked at, so it can stay where it is.
    Look,
}

impl<'a> Builder<'a> {
    /// A value that can be kept.
    pub fn value(&mut self, expr: &'a model::Expr) -> Option<Expr> {
        let value = self.evaluate(expr)?;
        Some(self.owned(value))
    }

    /// A value that may still lie in its place.
    pub fn evaluate(&mut self, expr: &'a model::Expr) -> Option<Expr> {
        let ty = &expr.ty;
        Some(match &expr.kind {
            ExprKind::Literal(value) => literal(value, ty.clone()),
            ExprKind::List(parts) | ExprKind::Struct(parts) => {
                Expr::new(Op::Compose, self.operands(parts, Use::Keep)?, ty.clone())
            }
            ExprKind::Here => self.position[0].clone(),
            ExprKind::Next => self.position[1].clone(),
            ExprKind::CodeEnd => Expr::leaf(Op::CodeEnd, Type::Address),
            ExprKind::ThisCode => Expr::leaf(Op::ThisCode, Type::Code),
            ExprKind::Operand(position) => {
                self.with_mode(*position, |builder, mode| builder.evaluate(&mode.meaning))?
            }
            ExprKind::ByMode(position, arms) => {
                let arm = &arms[self.modes[*position]];
                self.with_mode(*position, |builder, _| builder.evaluate(arm))?
            }
            ExprKind::Variable(position) => self.variable(*position),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::State(_)
            | ExprKind::Fact(..)
            | ExprKind::Field(..)
            | ExprKind::Index { .. } => self.read(expr)?,
            ExprKind::Memory(memory, at) => self.load(*memory, at, ty)?,
            ExprKind::Unary(operator, operand) => {
                let primitive = match operator {
                    UnaryOperator::Negate => Primitive::Negate,
                    UnaryOperator::Invert | UnaryOperator::Not => Primitive::Not,
                };
                Expr::primitive(primitive, [self.value(operand)?], ty.clone())
            }
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            ExprKind::Cast(value) if *ty == Type::Address => self.address(value)?,
            ExprKind::Cast(value) => self.value(value)?.cast(ty.clone()),
            ExprKind::Builtin(builtin, arguments) if builtin.borrows() => {
                self.collection_method(builtin, arguments)?
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments, ty)?,
            ExprKind::Call(function, arguments) => self.call_function(*function, arguments)?,
            ExprKind::HostCall(function, arguments) => self.call_host(*function, arguments)?,
            ExprKind::TableCall(table, arguments) => self.call_table(*table, arguments)?,
            ExprKind::Block(statements) => self.block(statements, ty)?,
            ExprKind::If(test, store, _) if expr.is_tested_store() => {
                let fits = self.value(test)?;
                let outside = |builder: &mut Self| Some(builder.serve(Service::Rare, []));
                self.branch(fits, |builder| builder.evaluate(store), outside)?
            }
            ExprKind::If(test, then, otherwise) => self.conditional(test, then, otherwise, ty)?,
            ExprKind::Match(subject, arms) => self.choice(subject, arms, ty)?,
            ExprKind::Let(local, value) => {
                let value = self.evaluate(value)?;
                self.bind(*local, value);
                Expr::unit()
            }
            ExprKind::Assign { place, value } => self.assign(place, value)?,
            ExprKind::While(test, body) => self.repetition(test, body),
            ExprKind::Break => self.leave(Exit::Break, [])?,
            ExprKind::Continue => self.leave(Exit::Continue, [])?,
            ExprKind::Return(value) => {
                let value = self.value(value)?;
                self.give(value)?
            }
            ExprKind::Goto(target) => self.goto(target, None)?,
            ExprKind::Enter(target, code) => self.goto(target, Some(code))?,
            ExprKind::Halt => self.leave(Exit::Halt, [])?,
            ExprKind::Raise(error, shown) => {
                let shown = self.operands(shown, Use::Look)?;
                self.leave(Exit::Raise(*error), shown)?
            }
        })
    }

    /// The values of several expressions, each as it was before the later ones were evaluated.
    pub fn operands(
        &mut self,
        exprs: impl IntoIterator<Item = &'a model::Expr>,
        usage: Use,
    ) -> Option<Vec<Expr>> {
        let mut values: Vec<Expr> = Vec::new();
        let mut settled = 0;
        for expr in exprs {
            let (statements, value) = self.nested(|builder| match usage {
                Use::Keep => builder.value(expr),
                Use::Look => builder.evaluate(expr),
            });
            let takes = |value: &Expr| value.contains(&|part| matches!(part.op, Op::Take(_)));
            if statements.iter().any(Statement::may_change_values)
                || value.as_ref().is_some_and(takes)
            {
                for earlier in &mut values[settled..] {
                    let owned = self.owned(earlier.clone());
                    *earlier = self.settle("operand", owned);
                }
                settled = values.len();
            }
            self.body.statements.extend(statements);
            values.push(value?);
        }
        Some(values)
    }

    /// The same for a known number of them.
    pub fn each<const N: usize>(
        &mut self,
        exprs: [&'a model::Expr; N],
        usage: Use,
    ) -> Option<[Expr; N]> {
        self.operands(exprs, usage)?.try_into().ok()
    }

    fn local(&mut self, local: model::Id<model::Local>) -> Expr {
        let is_dead = self.scope.count_use(local, self.loop_depth);
        let value = self.scope.value_of(local);
        match value.op {
            Op::Local(id) if is_dead && !self.is_static(&value) => self.take(id),
            _ => value,
        }
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &'a model::Expr,
        right: &'a model::Expr,
    ) -> Option<Expr> {
        if operator.is_logical() {
            let test = self.value(left)?;
            let decided = |_: &mut Self| Some(Expr::truth(operator == BinaryOperator::Or));
            return match operator {
                BinaryOperator::And => self.branch(test, |builder| builder.value(right), decided),
                _ => self.branch(test, decided, |builder| builder.value(right)),
            };
        }
        let [left, right] = self.each([left, right], Use::Look)?;
        if left.ty.is_scalar() {
            // Only a shift's count can be of another type, and its low bits are all that matter.
            let right = right.cast(left.ty.clone());
            return Some(left.binary(operator, right));
        }
        let equal = Expr::new(Op::Equal, [left, right], Type::Bool);
        Some(if operator == BinaryOperator::Equal {
            equal
        } else {
            equal.negated()
        })
    }
}

fn literal(value: &Literal, ty: Type) -> Expr {
    match value {
        Literal::Zero => Expr::zero(ty),
        Literal::Bool(value) => Expr::truth(*value),
        Literal::Integer(value) => Expr::integer(*value, ty),
        Literal::Float(value) => Expr::leaf(Op::Literal(Scalar::of(&ty).round(*value)), ty),
        Literal::Text(bytes) => Expr::leaf(Op::Text(bytes.clone()), ty),
    }
}
