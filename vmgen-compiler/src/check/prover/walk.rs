//! Runs one form of a row on symbolic values, in the reference engine's order of evaluation.

use std::collections::BTreeMap;
use std::mem::{replace, take};

use super::hash::HashMap;
use super::logic::{Condition, Logic};
use super::sum::{Interval, Sum, Unknown};
use super::symbols::{Operation, Origin, Variable, range_of};
use super::{RowCode, Sizes};
use crate::model::tables::{Addressing, Domain};
use crate::model::{Arm, BinaryOperator, Body, Builtin, BuiltinError, Error, Expr, ExprKind};
use crate::model::{Function, Id, Literal, Machine, Operand, Type};

/// The walk gives up on code that nests deeper than this through its calls, to spare the stack.
const DEEPEST: usize = 160;

/// An error, and the condition under which one place in the row raises it.
type Hazard = (Id<Error>, Condition);

/// One way, or several that have been joined, to reach a place in the code.
#[derive(Clone, Default)]
pub(super) struct Path {
    /// What holds if it is taken.
    pub conditions: Vec<Condition>,
    /// The values of the locals, and of the state that has been written.
    pub variables: BTreeMap<Variable, Sum>,
}

/// The paths that meet at one place, each with the value that it brings.
pub(super) type Arrivals = Vec<(Path, Sum)>;

/// The function or the row that is being walked.
pub(super) struct Frame<'a> {
    pub body: &'a Body,
    /// How many callers it has.
    pub depth: usize,
    pub breaks: Arrivals,
    pub continues: Arrivals,
    returns: Arrivals,
}

impl<'a> Frame<'a> {
    fn new(body: &'a Body, depth: usize) -> Self {
        Self {
            body,
            depth,
            breaks: Vec::new(),
            continues: Vec::new(),
            returns: Vec::new(),
        }
    }
}

/// Its methods give `None` where the code does not go on. The current path then means nothing.
pub(super) struct Walk<'a> {
    pub machine: &'a Machine,
    pub operands: &'a [Id<Operand>],
    pub sizes: Sizes,
    pub logic: &'a Logic<'a>,
    pub path: Path,
    pub frame: Frame<'a>,
    pub results: HashMap<(Operation, Vec<Sum>), Sum>,
    /// Each with the length of the chain of origins that it ends.
    pub origins: HashMap<Unknown, (Origin, usize)>,
    modes: &'a [usize],
    /// The position of the operand whose meaning is being walked.
    operand: usize,
    nesting: usize,
    hazards: Vec<Hazard>,
}

impl<'a> Walk<'a> {
    /// Every way in which a form can raise an error, unless finding them takes too long.
    pub fn hazards(
        row: &RowCode<'a>,
        modes: &'a [usize],
        sizes: Sizes,
        logic: &'a Logic<'a>,
    ) -> Option<Vec<Hazard>> {
        let mut walk = Walk {
            machine: row.machine,
            operands: row.operands,
            sizes,
            logic,
            path: Path::default(),
            frame: Frame::new(row.body, 0),
            results: HashMap::default(),
            origins: HashMap::default(),
            modes,
            operand: 0,
            nesting: 0,
            hazards: Vec::new(),
        };
        walk.evaluate(&row.body.expr);
        (!logic.effort.is_spent()).then_some(walk.hazards)
    }

    pub fn evaluate(&mut self, expr: &'a Expr) -> Option<Sum> {
        self.logic.effort.spend(1);
        if self.nesting == DEEPEST {
            self.logic.effort.give_up();
        }
        if self.logic.effort.is_spent() {
            return None;
        }
        self.nesting += 1;
        let value = self.step(expr);
        self.nesting -= 1;
        value.map(|it| if expr.ty == Type::Unit { Sum::ZERO } else { it })
    }

    /// Walks what decides for itself which of its children are evaluated, and when.
    fn step(&mut self, expr: &'a Expr) -> Option<Sum> {
        match &expr.kind {
            ExprKind::Operand(position) => self.with_meaning(*position, Self::evaluate),
            ExprKind::ByMode(position, arms) => {
                self.operand = *position;
                self.evaluate(&arms[self.modes[*position]])
            }
            ExprKind::Local(_) | ExprKind::State(_) => self.read(expr),
            ExprKind::Field(..) | ExprKind::Index { .. } => self.read(expr),
            ExprKind::Assign { place, value } => {
                let value = self.evaluate(value)?;
                self.store(place, value).map(|()| Sum::ZERO)
            }
            ExprKind::Builtin(method, arguments) if method.borrows() => {
                self.collection_method(method, arguments)
            }
            ExprKind::Binary(operator, left, right) if operator.is_logical() => {
                self.logical(*operator, left, right)
            }
            ExprKind::If(test, then, otherwise) => {
                let holds = self.test(test)?;
                self.branch(&[(holds, then), (!holds, otherwise)])
            }
            ExprKind::Match(subject, arms) => self.choose(subject, arms),
            ExprKind::While(test, body) => self.repeat(expr, test, body),
            _ => {
                let mut values = Vec::new();
                for child in expr.children() {
                    values.push(self.evaluate(child)?);
                }
                match expr.kind {
                    ExprKind::Call(function, _) => self.call(function, values),
                    _ => self.apply(expr, values),
                }
            }
        }
    }

    /// Walks any other expression, given the values of its children.
    fn apply(&mut self, expr: &Expr, mut values: Vec<Sum>) -> Option<Sum> {
        let (machine, ty) = (self.machine, &expr.ty);
        let last = values.last().cloned().unwrap_or_default();
        Some(match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal, ty),
            ExprKind::List(_) | ExprKind::Struct(_) => self.compose(values.into_iter()),
            ExprKind::Here => self.opaque(Operation::Here, &[], ty),
            ExprKind::Next => self.opaque(Operation::Next, &[], ty),
            ExprKind::CodeEnd => self.opaque(Operation::CodeEnd, &[], ty),
            ExprKind::ThisCode => self.opaque(Operation::ThisCode, &[], ty),
            ExprKind::Fact(_, fact) => self.opaque(Operation::Fact(*fact), &values, ty),
            ExprKind::Variable(position) => self.operand_variable(*position, ty),
            ExprKind::Memory(memory, _) => self.load(*memory, last, ty)?,
            ExprKind::Unary(operator, _) => self.unary(*operator, &last, ty),
            ExprKind::Binary(operator, left, _) => {
                self.binary(*operator, &[values.swap_remove(0), last], &left.ty)
            }
            ExprKind::Cast(value) if *ty == Type::Address => {
                self.require_address(&last, &value.ty)?;
                self.cast(last, &value.ty, &Type::U32)
            }
            ExprKind::Cast(value) => self.cast(last, &value.ty, ty),
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments, &values, ty),
            ExprKind::HostCall(function, _) => {
                self.may_raise(&machine.host_functions[*function].raises);
                self.anything(ty)
            }
            ExprKind::TableCall(table, _) => {
                let table = &machine.host_tables[*table];
                self.may_raise(&table.raises);
                self.may_raise(&[table.missing, table.mistyped]);
                self.anything(ty)
            }
            ExprKind::Block(_) => last,
            ExprKind::Let(local, _) => {
                self.path.variables.insert(self.local(*local), last);
                Sum::ZERO
            }
            _ => {
                self.leave(expr, last);
                return None;
            }
        })
    }

    /// Walks an expression that does not go on, given the value of its last child.
    fn leave(&mut self, expr: &Expr, value: Sum) {
        match &expr.kind {
            ExprKind::Break => self.frame.breaks.push((take(&mut self.path), value)),
            ExprKind::Continue => self.frame.continues.push((take(&mut self.path), value)),
            ExprKind::Return(_) => self.frame.returns.push((take(&mut self.path), value)),
            ExprKind::Goto(target) => _ = self.require_address(&value, &target.ty),
            ExprKind::Enter(..) => self.may_raise(&[BuiltinError::InvalidJump.id()]),
            ExprKind::Raise(error, _) => self.may_raise(&[*error]),
            ExprKind::Halt => {}
            _ => self.logic.effort.give_up(),
        }
    }

    pub fn test(&mut self, expr: &'a Expr) -> Option<Condition> {
        self.evaluate(expr).map(|flag| self.truth(&flag))
    }

    pub fn assume(&mut self, condition: Condition) -> Option<()> {
        if condition != Condition::TRUE {
            self.path.conditions.push(condition);
        }
        (condition != Condition::FALSE).then_some(())
    }

    /// The condition under which the current path is taken.
    pub fn reached(&self) -> Condition {
        self.logic.all(self.path.conditions.iter().copied())
    }

    /// A check that the machine makes: it raises the error unless the condition holds.
    pub fn require(&mut self, condition: Condition, error: BuiltinError) -> Option<()> {
        if condition != Condition::TRUE {
            let fails = self.logic.all([self.reached(), !condition]);
            self.hazards.push((error.id(), fails));
        }
        self.assume(condition)
    }

    fn may_raise(&mut self, errors: &[Id<Error>]) {
        self.logic.effort.spend(errors.len());
        let reached = self.reached();
        let hazards = errors.iter().map(|error| (*error, reached));
        self.hazards.extend(hazards);
    }

    fn require_address(&mut self, target: &Sum, ty: &Type) -> Option<()> {
        let (logic, layout) = (self.logic, self.machine.tables.layout);
        if !self.machine.can_refuse_address(ty) {
            return Some(());
        }
        if self.machine.code_is_in_memory() {
            let fits = logic.within(target, range_of(&Type::Address));
            return self.require(fits, BuiltinError::InvalidJump);
        }
        let first = Sum::constant(layout.first_address.into());
        let [here, next, end] = [Operation::Here, Operation::Next, Operation::CodeEnd]
            .map(|position| self.opaque(position, &[], &Type::Address));
        let is_address = match layout.addressing {
            Addressing::Instructions => {
                self.assume(logic.at_most(&first, &here))?;
                self.assume(logic.equal(&next, &(&here + 1)))?;
                self.assume(logic.at_most(&next, &end))?;
                logic.between(&first, target, &end)
            }
            Addressing::Bytes => {
                let is_known = [first, here, next, end].map(|it| logic.equal(target, &it));
                let is_another = self.truth(&self.anything(&Type::Bool));
                logic.any([logic.any(is_known), is_another])
            }
        };
        self.require(is_address, BuiltinError::InvalidJump)
    }

    /// A copy of the current path.
    pub fn fork(&self) -> Path {
        let Path {
            conditions,
            variables,
        } = &self.path;
        self.logic.effort.spend(conditions.len() + variables.len());
        self.path.clone()
    }

    /// Makes paths into one, which becomes the current path. No run may take two of them.
    pub fn join(&mut self, mut arrivals: Arrivals) -> Option<Sum> {
        let logic = self.logic;
        let (path, mut value) = arrivals.pop()?;
        self.path = path;
        while let Some((mut other, other_value)) = arrivals.pop() {
            if logic.effort.is_spent() {
                return None;
            }
            let mut own = self.fork();
            let pairs = own.conditions.iter().zip(&other.conditions);
            let shared = pairs.take_while(|(left, right)| left == right).count();
            let took_own = logic.all(own.conditions.drain(shared..));
            let took_other = logic.all(other.conditions.drain(shared..));
            self.path.conditions.truncate(shared);
            self.assume(logic.any([took_other, took_own]))?;

            let variables = own.variables.keys().chain(other.variables.keys());
            for &variable in variables {
                let values = [&other, &own].map(|path| self.value_on(path, variable));
                if let [Some(then), Some(otherwise)] = values {
                    let joined = self.choice(took_other, then, otherwise);
                    self.path.variables.insert(variable, joined);
                } else {
                    self.path.variables.remove(&variable);
                }
            }
            value = self.choice(took_other, other_value, value);
        }
        Some(value)
    }

    /// Walks code on a copy of the current path, on which the condition holds.
    pub fn walk_if(&mut self, condition: Condition, expr: &'a Expr) -> Option<(Path, Sum)> {
        let before = self.fork();
        let value = self.assume(condition).and_then(|()| self.evaluate(expr));
        Some(replace(&mut self.path, before)).zip(value)
    }

    /// A copy of the current path, on which the condition holds.
    pub fn skip_if(&mut self, condition: Condition) -> Option<(Path, Sum)> {
        let before = self.fork();
        let value = self.assume(condition).map(|()| Sum::ZERO);
        Some(replace(&mut self.path, before)).zip(value)
    }

    fn branch(&mut self, branches: &[(Condition, &'a Expr)]) -> Option<Sum> {
        let mut arrivals = Vec::new();
        for &(condition, body) in branches {
            arrivals.extend(self.walk_if(condition, body));
        }
        self.join(arrivals)
    }

    fn choose(&mut self, subject: &'a Expr, arms: &'a [Arm]) -> Option<Sum> {
        let (logic, subject) = (self.logic, self.evaluate(subject)?);
        let is_subject = |value: &i128| logic.equal(&subject, &Sum::constant(*value));
        let mut branches: Vec<(Condition, &Expr)> = Vec::new();
        for arm in arms {
            let is_taken = match arm.values[..] {
                [] => !logic.any(branches.iter().map(|(earlier, _)| *earlier)),
                _ => logic.any(arm.values.iter().map(is_subject)),
            };
            branches.push((is_taken, &arm.body));
        }
        self.branch(&branches)
    }

    fn logical(
        &mut self,
        operator: BinaryOperator,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Option<Sum> {
        // `a or b` is `not (not a and not b)`.
        let adjust = |it: Condition| {
            if operator == BinaryOperator::Or {
                !it
            } else {
                it
            }
        };
        let first = adjust(self.test(left)?);
        let (mut second, mut arrivals) = (Condition::FALSE, Vec::new());
        if let Some((path, value)) = self.walk_if(first, right) {
            second = adjust(self.truth(&value));
            arrivals.push((path, Sum::ZERO));
        }
        arrivals.extend(self.skip_if(!first));
        self.join(arrivals)?;
        Some(self.flag(adjust(self.logic.all([first, second]))))
    }

    fn call(&mut self, function: Id<Function>, arguments: Vec<Sum>) -> Option<Sum> {
        let (body, depth) = (&self.machine.functions[function].body, self.frame.depth + 1);
        let caller = replace(&mut self.frame, Frame::new(body, depth));
        for (parameter, argument) in body.locals.ids().zip(arguments) {
            self.path.variables.insert(self.local(parameter), argument);
        }
        let value = self.evaluate(&body.expr);
        let mut returns = replace(&mut self.frame, caller).returns;
        returns.extend(value.map(|value| (take(&mut self.path), value)));
        for (path, _) in &mut returns {
            let first_local = Variable::Local(depth, Id::new(0));
            path.variables.split_off(&first_local);
        }
        self.join(returns)
    }

    /// Does something with the meaning of an operand, while its variables are in scope.
    pub fn with_meaning<T>(
        &mut self,
        position: usize,
        action: impl FnOnce(&mut Self, &'a Expr) -> T,
    ) -> T {
        self.operand = position;
        let modes = &self.machine.operands[self.operands[position]].modes;
        action(self, &modes[self.modes[position]].meaning)
    }

    fn operand_variable(&mut self, position: usize, ty: &Type) -> Sum {
        let modes = self.machine.mode_tables(self.operands[self.operand]);
        let variables = modes[self.modes[self.operand]].variables.iter();
        let mut encoded = variables.filter(|it| it.domain != Domain::Definition);
        let range = match encoded.nth(position).map(|it| it.domain) {
            Some(Domain::Integer(domain)) => Some(Interval::new(domain.min, domain.max)),
            _ => None,
        };
        let range = range.filter(|it| range_of(ty).covers(*it));
        self.remembered(Operation::Variable(self.operand, position), &[], |walk| {
            walk.logic.unknown(range.unwrap_or(range_of(ty)))
        })
    }

    fn literal(&mut self, literal: &Literal, ty: &Type) -> Sum {
        match literal {
            Literal::Zero => Sum::ZERO,
            Literal::Bool(value) => Sum::constant((*value).into()),
            Literal::Integer(value) => Sum::constant(*value),
            Literal::Float(value) => self.opaque(Operation::Float(value.to_bits()), &[], ty),
            Literal::Text(text) if ty.is_text() => {
                self.remembered(Operation::Text(text.clone()), &[], |walk| {
                    walk.compose(text.iter().map(|it| Sum::constant((*it).into())))
                })
            }
            Literal::Text(_) => self.anything(ty),
        }
    }

    /// A built-in operation that takes its arguments by value.
    fn builtin(&mut self, builtin: &Builtin, arguments: &[Expr], values: &[Sum], ty: &Type) -> Sum {
        match (builtin, values) {
            (Builtin::Fits(memory), [at, count]) => {
                let fits = self.fits(*memory, at, count);
                self.flag(fits)
            }
            (Builtin::ByteOrZero(memory), [at]) => self.number_at(*memory, at.clone(), ty),
            (Builtin::ReadByte, _) => self.logic.unknown(Interval::new(-1, u8::MAX.into())),
            (Builtin::ProgramEnd, _) => self.anything(ty),
            _ if builtin.uses_console() || builtin.counts_instructions() => self.anything(ty),
            _ => {
                let receiver = &arguments[0].ty;
                let operation = Operation::Builtin(builtin.clone(), receiver.clone(), ty.clone());
                self.remembered(operation, values, |walk| {
                    let known = match receiver {
                        Type::Integer(integer) => walk.integer_method(builtin, values, *integer),
                        _ => None,
                    };
                    known.unwrap_or_else(|| walk.anything(ty))
                })
            }
        }
    }
}
