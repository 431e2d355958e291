//! Checking that a lowered machine keeps the rules that its back ends rely on.

use std::collections::BTreeSet;
use std::fmt;

use super::{Body, Callee, Exit, Expr, Local, Lowered, Op, Primitive, Service, Statement};
use crate::model::{Id, Machine, Type};

/// A rule that lowering has broken. It is a fault in vmgen, and never in a spec.
#[derive(Debug)]
pub struct Invalid(String);

impl fmt::Display for Invalid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Invalid {}

type Verdict = Result<(), Invalid>;

fn ensure(holds: bool, rule: &str, culprit: &dyn fmt::Debug) -> Verdict {
    match holds {
        true => Ok(()),
        false => Err(Invalid(format!("{rule}: {culprit:?}"))),
    }
}

impl Lowered {
    /// Checks the types and the scopes in every body, and the rules of fast paths.
    pub fn validate(&self, machine: &Machine) -> Verdict {
        let hooks = self.hooks.iter().map(|(_, body)| body);
        for body in self.functions.iter().chain(hooks) {
            Validator::check(machine, body, &[])?;
        }
        for choice in self.choices.iter().flatten() {
            Validator::check(machine, &choice.on_load, &choice.arguments)?;
            let wanted = self.forms[choice.form]
                .body
                .parameters()
                .map(|(_, local)| &local.ty);
            let given = choice.arguments.iter().map(|argument| &argument.ty);
            ensure(wanted.eq(given), "the arguments must suit the form", choice)?;
        }
        for form in self.forms.iter() {
            Validator::check(machine, &form.body, &[])?;
            if let Some(fast) = &form.fast_path {
                Validator::check(machine, &fast.body, &fast.requirements)?;
                check_fast_path(&fast.body.statements, false)?;
            }
        }
        Ok(())
    }
}

/// Gives whether the state may have changed when the block goes on.
fn check_fast_path(block: &[Statement], mut has_changed: bool) -> Result<bool, Invalid> {
    for statement in block {
        let is_plain = match statement {
            Statement::Let(_, value) => value.ty.is_scalar(),
            Statement::Leave(exit, _) => matches!(exit, Exit::Goto | Exit::Halt | Exit::Bail),
            Statement::Call(..) | Statement::Loop(_) => false,
            _ => true,
        };
        ensure(is_plain, "a fast path must be plain", statement)?;
        let bails =
            *statement == Statement::BAIL || statement.evaluates(&|part| part.op == Op::Contains);
        ensure(
            !(bails && has_changed),
            "a bail must come before any change",
            statement,
        )?;
        let before = has_changed;
        for inner in statement.parts().1 {
            let changes = check_fast_path(inner, before)?;
            has_changed |= changes && !inner.last().is_some_and(Statement::diverges);
        }
        has_changed |= statement
            .written_place()
            .and_then(Expr::state_root)
            .is_some();
    }
    Ok(has_changed)
}

struct Validator<'a> {
    machine: &'a Machine,
    body: &'a Body,
    in_scope: BTreeSet<Id<Local>>,
    loop_depth: usize,
}

impl<'a> Validator<'a> {
    /// Checks a body, and some expressions that use its parameters.
    fn check(machine: &'a Machine, body: &'a Body, exprs: &[Expr]) -> Verdict {
        let mut validator = Self {
            machine,
            body,
            in_scope: body.parameters().map(|(id, _)| id).collect(),
            loop_depth: 0,
        };
        exprs.iter().try_for_each(|expr| validator.expr(expr))?;
        validator.block(&body.statements)
    }

    fn block(&mut self, block: &[Statement]) -> Verdict {
        let mut declared = Vec::new();
        for (position, statement) in block.iter().enumerate() {
            let is_last = position + 1 == block.len();
            ensure(
                is_last || !statement.diverges(),
                "nothing may follow an exit",
                statement,
            )?;
            self.statement(statement)?;
            if let Statement::Let(id, _) | Statement::Call(Some(id), ..) = statement {
                ensure(
                    self.in_scope.insert(*id),
                    "a local is declared once",
                    statement,
                )?;
                declared.push(*id);
            }
        }
        for id in declared {
            self.in_scope.remove(&id);
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Verdict {
        let (exprs, blocks) = statement.parts();
        exprs.iter().try_for_each(|expr| self.expr(expr))?;
        let is_root_list =
            |list: &Expr| matches!((&list.op, &list.ty), (Op::State(_), Type::List(_)));
        let is_typed = match statement {
            Statement::Let(id, value) => {
                self.body.locals[*id].ty == value.ty && self.is_owned(value)
            }
            Statement::Assign(place, value) => place.ty == value.ty && self.is_owned(value),
            Statement::Push(list, item) => is_root_list(list) && list.ty.item() == Some(&item.ty),
            Statement::Shrink(list, count) => is_root_list(list) && count.ty == Type::U64,
            Statement::Call(_, Callee::Service(Service::Reserve), arguments) => {
                is_root_list(&arguments[0])
            }
            Statement::Call(_, Callee::Function(_), arguments) => {
                arguments.iter().all(|it| self.is_owned(it))
            }
            Statement::If(test, ..) => test.ty == Type::Bool,
            Statement::Match(subject, arms) => {
                subject.ty.is_integer() && arms.last().is_some_and(|arm| arm.values.is_empty())
            }
            Statement::Leave(Exit::Break | Exit::Continue, _) => self.loop_depth > 0,
            Statement::Leave(Exit::Goto | Exit::Enter, operands) => operands[0].ty == Type::Address,
            _ => true,
        };
        ensure(is_typed, "the operands must suit the statement", statement)?;
        let is_placed = statement
            .written_place()
            .is_none_or(|place| place.op.is_place());
        ensure(is_placed, "only a place can be changed", statement)?;

        let loops = usize::from(matches!(statement, Statement::Loop(_)));
        self.loop_depth += loops;
        blocks.into_iter().try_for_each(|block| self.block(block))?;
        self.loop_depth -= loops;
        Ok(())
    }

    /// Whether a value can be kept without a copy that might fail.
    fn is_owned(&self, value: &Expr) -> bool {
        !(value.op.is_place() && self.machine.has_heap(&value.ty))
    }

    fn expr(&self, expr: &Expr) -> Verdict {
        expr.operands
            .iter()
            .try_for_each(|operand| self.expr(operand))?;
        let types: Vec<&Type> = expr.operands.iter().map(|operand| &operand.ty).collect();
        let (ty, count) = (&expr.ty, &Type::U64);
        let is_typed = match (&expr.op, types.as_slice()) {
            (Op::Literal(_), []) => ty.is_scalar(),
            (Op::Zero | Op::Text(_), []) => !ty.is_scalar(),
            (Op::Compose, _) => expr.operands.iter().all(|part| self.is_owned(part)),
            (Op::Local(id) | Op::Take(id), []) => {
                self.in_scope.contains(id) && self.body.locals[*id].ty == *ty
            }
            (Op::State(id), []) => self.machine.state[*id].ty == *ty,
            (Op::Fact(id), [Type::Code]) => self.machine.facts[*id].ty == *ty,
            (Op::Field(position), [Type::Struct(id)]) => {
                self.machine.structs[*id].fields[*position].ty == *ty
            }
            (Op::Item | Op::Top, [list, index]) => list.item() == Some(ty) && *index == count,
            (Op::Entry, [Type::Map(key, value), given]) => **key == **given && **value == *ty,
            (Op::Bytes, [memory, at]) => memory.is_text() && *at == count && ty.is_integer(),
            (Op::Length | Op::Room, [Type::List(_) | Type::Map(..)]) => ty == count,
            (Op::Contains, [Type::Map(key, _), given]) => **key == **given,
            (Op::Fits, [memory, at, size]) => memory.is_text() && *at == count && *size == count,
            (Op::Equal, [left, right]) => left == right && !left.is_scalar(),
            (Op::IsUtf8 | Op::FirstChar | Op::ReadsAs(_) | Op::Parse, [text]) => text.is_text(),
            (Op::Primitive(Primitive::Cast | Primitive::Reinterpret), [from]) => {
                from.is_scalar() && ty.is_scalar()
            }
            (Op::Primitive(primitive), [first, rest @ ..]) => {
                let compares =
                    matches!(primitive, Primitive::Binary(operator) if operator.is_comparison());
                types.len() == primitive.arity()
                    && first.is_scalar()
                    && rest.iter().all(|other| other == first)
                    && ty == if compares { &Type::Bool } else { first }
            }
            (Op::If, [Type::Bool, then, otherwise]) => *then == ty && *otherwise == ty,
            (Op::ThisCode | Op::CodeEnd | Op::CycleLimit, []) => true,
            (Op::IsAddress, [number]) => *number == count,
            (Op::IsDecoded, [at, size]) => *at == count && *size == count,
            _ => false,
        };
        ensure(is_typed, "the operands must suit the operation", expr)?;
        let is_placed = !expr.op.is_selector() || expr.operands[0].op.is_place();
        ensure(is_placed, "only a place has parts", expr)
    }
}
