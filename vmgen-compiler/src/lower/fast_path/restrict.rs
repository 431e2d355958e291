//! The first step to a fast path: calls are inlined, and a bail replaces all that is not plain.

use super::LARGEST;
use crate::lowered::{Arm, Block, Body, Callee, Exit, Expr, Local, Op, Statement};
use crate::model::{Id, Machine, Type};

/// The size of the largest struct or array that is taken apart into scalars.
const LARGEST_VALUE_BYTES: u64 = 32;

/// Gives `None` if the result would be too large.
pub(super) fn restrict(machine: &Machine, functions: &[Body], body: &Body) -> Option<Body> {
    let mut pass = Pass {
        machine,
        functions,
        body: Body {
            locals: body.locals.clone(),
            parameter_count: body.parameter_count,
            statements: Block::new(),
        },
        size: 0,
    };
    pass.body.statements = pass.block(&body.statements);
    (pass.size <= LARGEST).then_some(pass.body)
}

struct Pass<'a> {
    machine: &'a Machine,
    functions: &'a [Body],
    body: Body,
    size: usize,
}

impl Pass<'_> {
    fn block(&mut self, block: &[Statement]) -> Block {
        let mut plain = Block::with_capacity(block.len());
        for statement in block {
            self.size += statement
                .parts()
                .0
                .into_iter()
                .map(Expr::size)
                .sum::<usize>();
            match statement {
                _ if self.size > LARGEST || !self.is_plain(statement) => {
                    plain.push(Statement::BAIL)
                }
                Statement::Call(result, Callee::Function(id), arguments) => {
                    plain.extend(self.inline(&self.functions[id.index()], arguments, *result));
                }
                // Each turn is counted by a service, so only the loop's first test is left.
                Statement::Loop(turn) => {
                    let turn = self.block(turn);
                    plain.extend(self.without_exit(turn, &Exit::Break, None));
                }
                Statement::If(test, then, otherwise) => {
                    let (then, otherwise) = (self.block(then), self.block(otherwise));
                    plain.push(Statement::If(test.clone(), then, otherwise));
                }
                Statement::Match(subject, arms) => {
                    let arms = arms.iter().map(|arm| Arm {
                        values: arm.values.clone(),
                        body: self.block(&arm.body),
                    });
                    plain.push(Statement::Match(subject.clone(), arms.collect()));
                }
                _ => plain.push(statement.clone()),
            }
            if plain.last().is_some_and(Statement::diverges) {
                break;
            }
        }
        plain
    }

    fn inline(&mut self, function: &Body, arguments: &[Expr], result: Option<Id<Local>>) -> Block {
        let locals = function
            .locals
            .iter()
            .map(|local| self.body.locals.push(local.clone()));
        let locals: Vec<_> = locals.collect();
        let mut code = function.statements.clone();
        for statement in &mut code {
            statement.rename_locals(&|id| locals[id.index()]);
        }
        let code = self.block(&code);

        let mut block: Block = locals
            .into_iter()
            .zip(arguments)
            .map(|(id, value)| Statement::Let(id, value.clone()))
            .collect();
        let result = result.map(|id| {
            let ty = self.body.locals[id].ty.clone();
            block.push(Statement::Let(id, Expr::zero(ty.clone())));
            Expr::leaf(Op::Local(id), ty)
        });
        block.extend(self.without_exit(code, &Exit::Return, result.as_ref()));
        block
    }

    /// The same code, which reaches its end wherever it took the exit, and stores the exit's value.
    fn without_exit(&mut self, block: Block, exit: &Exit, result: Option<&Expr>) -> Block {
        let is_exit =
            |statement: &Statement| matches!(statement, Statement::Leave(each, _) if each == exit);
        let mut before = block;
        let Some(position) = before.iter().position(|each| each.contains(&is_exit)) else {
            return before;
        };
        let rest = before.split_off(position + 1);
        let mut statement = before.remove(position);
        if let Statement::Leave(_, value) = &mut statement {
            before.extend(
                result
                    .cloned()
                    .zip(value.pop())
                    .map(|(place, value)| Statement::Assign(place, value)),
            );
            return before;
        }
        for inner in statement.parts_mut().1 {
            if !inner.last().is_some_and(Statement::diverges) {
                self.size += rest.len();
                inner.extend(if self.size > LARGEST {
                    vec![Statement::BAIL]
                } else {
                    rest.clone()
                });
            }
            *inner = self.without_exit(std::mem::take(inner), exit, result);
        }
        before.push(statement);
        before
    }

    fn is_plain(&self, statement: &Statement) -> bool {
        let is_allowed = match statement {
            Statement::Call(result, Callee::Function(_), _) => {
                result.is_none_or(|id| self.is_small(&self.body.locals[id].ty))
            }
            Statement::Call(..) => false,
            Statement::Leave(exit, _) => {
                matches!(exit, Exit::Break | Exit::Return | Exit::Goto | Exit::Halt)
            }
            Statement::Push(_, value) | Statement::Shrink(_, value) => {
                return self.is_plain_value(value);
            }
            // The parts of a local have no addresses to choose from.
            Statement::Assign(place, _) if place.state_root().is_none() => !place
                .contains(&|part| part.op == Op::Item && part.operands[1].as_literal().is_none()),
            _ => true,
        };
        is_allowed
            && statement
                .parts()
                .0
                .into_iter()
                .all(|expr| self.is_plain_value(expr))
    }

    fn is_small(&self, ty: &Type) -> bool {
        self.machine.is_plain(ty) && (1..=LARGEST_VALUE_BYTES).contains(&self.machine.bytes_of(ty))
    }

    fn is_plain_value(&self, expr: &Expr) -> bool {
        self.is_small(&expr.ty)
            && match &expr.op {
                Op::Equal | Op::IsUtf8 | Op::FirstChar | Op::ReadsAs(_) | Op::Parse => false,
                op if op.is_place() => self.is_plain_place(expr),
                Op::Length | Op::Room | Op::Fits | Op::Contains => self.are_plain_operands(expr),
                _ => expr
                    .operands
                    .iter()
                    .all(|operand| self.is_plain_value(operand)),
            }
    }

    fn is_plain_place(&self, place: &Expr) -> bool {
        match place.op {
            Op::State(_) => true,
            Op::Fact(_) => self.is_plain_value(&place.operands[0]),
            Op::Local(_) => self.is_small(&place.ty),
            _ => place.op.is_selector() && self.are_plain_operands(place),
        }
    }

    /// For an operation whose first operand is a place.
    fn are_plain_operands(&self, expr: &Expr) -> bool {
        let (place, others) = (&expr.operands[0], &expr.operands[1..]);
        self.is_plain_place(place) && others.iter().all(|other| self.is_plain_value(other))
    }
}
