//! Evaluating expressions.

use std::fmt::Display;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{
    Arm, BinaryOperator, Body, Error, Expr, ExprKind, FloatType, Function, Id, Literal, Machine,
    Type,
};

use super::journal::Journal;
use super::numbers;
use crate::lib::engines::store::{Datum, Instruction, Operand, Types, World};
use crate::runtime::control::{Code, Control, Exit};
use crate::runtime::value::{HostCall, Value};
use crate::{Console, MemoryConsole};

/// The host's stack that one function's expressions may need, at the checker's deepest nesting.
const STACK_PER_CALL: usize = 512 << 10;

/// Why an expression gives no value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unwind {
    Exit(Exit),
    Break,
    Continue,
    /// The value is in [`Walk::returned`].
    Return,
}

impl From<Exit> for Unwind {
    fn from(exit: Exit) -> Self {
        Self::Exit(exit)
    }
}

pub(super) type Outcome<T = Datum> = Result<T, Unwind>;

/// Running code, with all that it can reach.
pub(super) struct Walk<'a> {
    pub machine: &'a Machine,
    pub types: &'a Types,
    pub world: &'a mut World,
    pub control: &'a mut Control,
    pub console: &'a mut dyn Console,
    pub journal: Option<&'a mut Journal>,
    pub locals: Vec<Datum>,
    /// The operands of the running instruction.
    pub operands: &'a [Operand],
    /// The variables of the operand whose meaning is being evaluated.
    pub variables: &'a [Datum],
    returned: Datum,
}

impl<'a> Walk<'a> {
    pub fn new(
        types: &'a Types,
        world: &'a mut World,
        control: &'a mut Control,
        console: &'a mut dyn Console,
    ) -> Self {
        Self {
            machine: &types.machine,
            types,
            world,
            control,
            console,
            journal: None,
            locals: Vec::new(),
            operands: &[],
            variables: &[],
            returned: Datum::Unit,
        }
    }

    pub fn instruction(&mut self, instruction: &'a Instruction) -> Result<(), Exit> {
        self.control.begin_instruction();
        self.operands = &instruction.operands;
        let body = &self.machine.rows[instruction.row].body;
        self.run(body, Vec::new()).map(drop)
    }

    /// Runs code whose first locals are `arguments`, in place of the current locals.
    pub fn run(&mut self, body: &'a Body, arguments: Vec<Datum>) -> Result<Datum, Exit> {
        self.locals = arguments;
        self.locals.resize_with(body.locals.len(), Datum::default);
        let flow = self.evaluate(&body.expr);
        self.conclude(flow)
    }

    /// The result of a whole function or cell.
    pub fn conclude(&mut self, flow: Outcome) -> Result<Datum, Exit> {
        match flow {
            Ok(value) => Ok(value),
            Err(Unwind::Exit(exit)) => Err(exit),
            Err(_) => Ok(std::mem::take(&mut self.returned)),
        }
    }

    pub fn evaluate(&mut self, expr: &'a Expr) -> Outcome {
        match &expr.kind {
            ExprKind::Literal(literal) => Ok(self.literal(literal, &expr.ty)),
            ExprKind::List(parts) | ExprKind::Struct(parts) => self.compose(parts, &expr.ty),
            ExprKind::Here => Ok(Datum::Integer(self.control.here().into())),
            ExprKind::Next => Ok(Datum::Integer(self.control.next().into())),
            ExprKind::CodeEnd => Ok(Datum::Integer(self.control.code_end().into())),
            ExprKind::ThisCode => Ok(Datum::Integer(self.control.code().0.into())),
            ExprKind::Local(id) => Ok(self.locals[id.index()].copy(self.control)?),
            ExprKind::State(id) => Ok(self
                .world
                .place(*id, self.types, self.control)
                .copy(&expr.ty)?),
            ExprKind::Variable(position) => Ok(self.variables[*position].clone()),
            ExprKind::Operand(position) => self.with_meaning(*position, Self::evaluate),
            ExprKind::ByMode(position, arms) => {
                let arm = &arms[self.operands[*position].mode];
                self.with_meaning(*position, |walk, _| walk.evaluate(arm))
            }
            ExprKind::Fact(..) | ExprKind::Field(..) | ExprKind::Index { .. } => self.read(expr),
            ExprKind::Memory(id, at) => self.read_memory(*id, at, &expr.ty),
            ExprKind::Unary(operator, operand) => self
                .evaluate(operand)
                .map(|value| numbers::unary(*operator, &value, &expr.ty)),
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, left, right, &expr.ty)
            }
            ExprKind::Cast(operand) => self.cast(operand, &expr.ty),
            ExprKind::Builtin(builtin, arguments) if builtin.borrows() => {
                self.collection_method(builtin, arguments)
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments, &expr.ty),
            ExprKind::Call(id, arguments) => self.call(*id, arguments),
            ExprKind::HostCall(id, arguments) => {
                let arguments = self.host_arguments(arguments)?;
                self.call_host(self.types.function_call(*id), arguments)
            }
            ExprKind::TableCall(id, arguments) => {
                let index = self.evaluate(&arguments[0])?.integer();
                let arguments = self.host_arguments(&arguments[1..])?;
                let call = self.types.table_call(*id, index, self.control)?;
                self.call_host(call, arguments)
            }
            ExprKind::Block(statements) => self.block(statements, &expr.ty),
            ExprKind::If(test, then, otherwise) => self.branch(test, then, otherwise),
            ExprKind::Match(subject, arms) => self.choose(subject, arms),
            ExprKind::Let(id, value) => self.evaluate(value).map(|value| {
                self.locals[id.index()] = value;
                Datum::Unit
            }),
            ExprKind::Assign { place, value } => self.assign(place, value),
            ExprKind::While(test, body) => self.repeat(test, body),
            ExprKind::Break => Err(Unwind::Break),
            ExprKind::Continue => Err(Unwind::Continue),
            ExprKind::Return(value) => self.evaluate(value).and_then(|value| {
                self.returned = value;
                Err(Unwind::Return)
            }),
            ExprKind::Goto(target) => self.goto(target, None),
            ExprKind::Enter(target, code) => self.goto(target, Some(code)),
            ExprKind::Halt => Err(Exit::Halt.into()),
            ExprKind::Raise(id, shown) => self.raise(*id, shown),
        }
    }

    pub fn evaluate_all(&mut self, exprs: &'a [Expr]) -> Outcome<Vec<Datum>> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.evaluate(expr)?);
        }
        Ok(values)
    }

    pub fn evaluate_code(&mut self, expr: &'a Expr) -> Outcome<Code> {
        Ok(Code(self.evaluate(expr)?.integer() as u32))
    }

    /// Does something with the meaning of an operand, while its variables are in scope.
    pub fn with_meaning<T>(
        &mut self,
        position: usize,
        action: impl FnOnce(&mut Self, &'a Expr) -> T,
    ) -> T {
        let operand = &self.operands[position];
        let outer = std::mem::replace(&mut self.variables, &operand.variables);
        let result = action(self, &operand.mode(self.machine).meaning);
        self.variables = outer;
        result
    }

    fn literal(&self, literal: &Literal, ty: &Type) -> Datum {
        match (literal, ty) {
            (Literal::Zero, _) => self.types.zero(ty),
            (Literal::Bool(value), _) => Datum::Bool(*value),
            (Literal::Integer(value), _) => Datum::Integer(*value),
            (Literal::Float(value), Type::Float(FloatType::Single)) => Datum::Single(*value as f32),
            (Literal::Float(value), _) => Datum::Double(*value),
            (Literal::Text(text), Type::Host(id)) => self
                .types
                .host_literal(*id, Some(&String::from_utf8_lossy(text))),
            (Literal::Text(text), _) => Datum::Packed(text.clone()),
        }
    }

    fn compose(&mut self, parts: &'a [Expr], ty: &Type) -> Outcome {
        let parts = self.evaluate_all(parts)?;
        Ok(self.types.compose(parts, ty))
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &'a Expr,
        right: &'a Expr,
        ty: &Type,
    ) -> Outcome {
        let first = self.evaluate(left)?;
        match operator {
            BinaryOperator::And if !first.is_true() => return Ok(first),
            BinaryOperator::Or if first.is_true() => return Ok(first),
            _ => {}
        }
        let second = self.evaluate(right)?;
        Ok(match operator {
            BinaryOperator::And | BinaryOperator::Or => second,
            BinaryOperator::Equal => Datum::Bool(self.equal(&first, &second, &left.ty)?),
            BinaryOperator::NotEqual => Datum::Bool(!self.equal(&first, &second, &left.ty)?),
            _ => numbers::binary(operator, &first, &second, ty),
        })
    }

    fn equal(&mut self, first: &Datum, second: &Datum, ty: &Type) -> Outcome<bool> {
        let equal = || Datum::Bool(self.types.equal(first, second, ty));
        if !self.machine.holds_host_values(ty) {
            return Ok(equal().is_true());
        }
        let answer = self.world.consult(&Type::Bool, self.types, |_| Ok(equal()));
        Ok(answer.map_err(|fault| self.control.fail(fault))?.is_true())
    }

    fn quote(&mut self, value: &Datum) -> Outcome<String> {
        let Datum::Host(_) = value else {
            return Ok(value.show());
        };
        let text = self.world.consult(&Type::text(), self.types, |_| {
            Ok(Datum::text(&value.show()))
        });
        let text = text.map_err(|fault| self.control.fail(fault))?;
        Ok(String::from_utf8_lossy(text.bytes()).into())
    }

    fn host_arguments(&mut self, arguments: &'a [Expr]) -> Outcome<Vec<Value>> {
        let values = self.evaluate_all(arguments)?;
        let typed = values.iter().zip(arguments);
        let exported =
            typed.map(|(value, expr)| self.types.argument(value, &expr.ty, self.control));
        Ok(exported.collect::<Result<_, _>>()?)
    }

    fn call_host(&mut self, call: (HostCall<'_>, &Type), arguments: Vec<Value>) -> Outcome {
        Ok(self.world.call_host(
            call,
            arguments,
            self.types,
            self.control,
            &on_load(self.types),
        )?)
    }

    fn cast(&mut self, operand: &'a Expr, ty: &Type) -> Outcome {
        let value = self.evaluate(operand)?;
        if *ty == Type::Address && !self.control.is_address(value.count()) {
            return Err(self
                .control
                .invalid_jump(value.integer(), self.control.code())
                .into());
        }
        Ok(numbers::cast(&value, ty))
    }

    fn call(&mut self, id: Id<Function>, arguments: &'a [Expr]) -> Outcome {
        let arguments = self.evaluate_all(arguments)?;
        let body = &self.machine.functions[id].body;
        let callers_locals = std::mem::take(&mut self.locals);
        let run = || self.run(body, arguments);
        let result = stacker::maybe_grow(STACK_PER_CALL, 4 * STACK_PER_CALL, run);
        self.locals = callers_locals;
        Ok(result?)
    }

    fn block(&mut self, statements: &'a [Expr], ty: &Type) -> Outcome {
        let mut last = Datum::Unit;
        for statement in statements {
            last = self.evaluate(statement)?;
        }
        Ok(if matches!(ty, Type::Unit) {
            Datum::Unit
        } else {
            last
        })
    }

    fn branch(&mut self, test: &'a Expr, then: &'a Expr, otherwise: &'a Expr) -> Outcome {
        let holds = self.evaluate(test)?.is_true();
        self.evaluate(if holds { then } else { otherwise })
    }

    fn choose(&mut self, subject: &'a Expr, arms: &'a [Arm]) -> Outcome {
        let subject = self.evaluate(subject)?.integer();
        let takes = |arm: &&Arm| arm.values.is_empty() || arm.values.contains(&subject);
        let arm = arms.iter().find(takes);
        self.evaluate(&arm.expect("the last arm takes any value").body)
    }

    fn repeat(&mut self, test: &'a Expr, body: &'a Expr) -> Outcome {
        while self.evaluate(test)?.is_true() {
            self.control.turn()?;
            match self.evaluate(body) {
                Ok(_) | Err(Unwind::Continue) => {}
                Err(Unwind::Break) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(Datum::Unit)
    }

    fn goto(&mut self, target: &'a Expr, code: Option<&'a Expr>) -> Outcome {
        let target = self.evaluate(target)?.integer();
        let code = code.map(|code| self.evaluate_code(code)).transpose()?;
        Err(Unwind::Exit(match (u32::try_from(target), code) {
            (Ok(address), Some(code)) => self.control.enter(address, code),
            (Ok(address), None) => Exit::Jump(address),
            (Err(_), _) => self
                .control
                .invalid_jump(target, code.unwrap_or(self.control.code())),
        }))
    }

    fn raise(&mut self, id: Id<Error>, shown: &'a [Expr]) -> Outcome {
        let error = &self.machine.errors[id];
        let values = self.evaluate_all(shown)?;
        let shown = values.iter().map(|value| self.quote(value));
        let shown: Vec<String> = shown.collect::<Outcome<_>>()?;
        let shown: Vec<&dyn Display> = shown.iter().map(|text| text as &dyn Display).collect();
        let pieces: Vec<&str> = error.message.iter().map(String::as_str).collect();
        Err(self.control.raise(&error.name, &pieces, &shown).into())
    }
}

/// What runs the On Load cells of an instruction's modes, and then that of its row.
pub(super) fn on_load(
    types: &Types,
) -> impl Fn(&Instruction, &mut World, &mut Control) -> Result<(), Exit> {
    |instruction, world, control| {
        let mut console = MemoryConsole::new();
        let mut walk = Walk::new(types, world, control, &mut console);
        walk.operands = &instruction.operands;
        for operand in &instruction.operands {
            walk.variables = &operand.variables;
            walk.run(&operand.mode(walk.machine).on_load, Vec::new())?;
        }
        walk.run(&walk.machine.rows[instruction.row].on_load, Vec::new())
            .map(drop)
    }
}
