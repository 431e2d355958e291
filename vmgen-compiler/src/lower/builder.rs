//! The state of lowering one body, and the small steps that all its parts use.
//!
//! Code is lowered in the order of its evaluation. Lowering an expression emits the statements that
//! must come first, and gives a pure expression for its value. It gives `None` if that point is
//! never reached, so `?` skips dead code.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::{hoist, tidy};
use crate::lowered::{Block, Body, Callee, Exit, Expr, Failure, Local, Op, Service, Statement};
use crate::model::{self, Effects, Id, Machine, Mode, Row, Type};

/// The largest expression known at load that is repeated at each use of its local.
const LARGEST_REPEATED: usize = 24;

/// What all of a machine's bodies need to know.
pub(super) struct Context<'a> {
    pub machine: &'a Machine,
    /// The effects of each function.
    pub effects: Vec<Effects>,
}

impl<'a> Context<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let effects = machine
            .functions
            .ids()
            .map(|id| Effects::of_function(machine, id));
        Self {
            machine,
            effects: effects.collect(),
        }
    }
}

pub(super) struct Builder<'a> {
    pub context: &'a Context<'a>,
    pub machine: &'a Machine,
    /// Its statements are those of the block that is being built.
    pub body: Body,
    /// The locals that are assigned after their `let`.
    pub variables: BTreeSet<Id<Local>>,
    pub scope: Scope<'a>,
    /// The values of `here` and `next`, if the code may use them.
    pub position: Vec<Expr>,
    /// Each operand's mode, and the values of that mode's variables.
    operands: Vec<(&'a Mode, Vec<Expr>)>,
    /// The position of each of those modes among its operand's.
    pub modes: Vec<usize>,
    /// Whether this is a function of a bus, which each access has a copy of.
    pub is_bus: bool,
    /// The operand whose meaning is being lowered.
    current_operand: usize,
    /// Whether this is an instruction's semantics, whose parameters and facts are known at load.
    pub facts_are_fixed: bool,
    pub loop_depth: usize,
    /// How many operations have been inlined.
    pub inlined: usize,
}

/// The locals of the cell or the function that is being lowered.
#[derive(Default)]
pub(super) struct Scope<'a> {
    declared: &'a [model::Local],
    changed: BTreeSet<Id<model::Local>>,
    /// What each stands for, and how many loops lie around its `let`.
    bindings: BTreeMap<Id<model::Local>, (Expr, usize)>,
    /// How many uses of each are still to come.
    uses: BTreeMap<Id<model::Local>, usize>,
}

impl<'a> Scope<'a> {
    pub fn of(body: &'a model::Body) -> Self {
        let mut uses = BTreeMap::new();
        body.expr.visit(&mut |part| {
            if let model::ExprKind::Local(local) = part.kind {
                *uses.entry(local).or_default() += 1;
            }
        });
        Self {
            declared: body.locals.iter().as_slice(),
            changed: body.expr.changed_locals(),
            bindings: BTreeMap::new(),
            uses,
        }
    }

    pub fn value_of(&self, local: Id<model::Local>) -> Expr {
        self.bindings[&local].0.clone()
    }

    /// Counts a use, and tells whether the local is dead after it.
    pub fn count_use(&mut self, local: Id<model::Local>, loop_depth: usize) -> bool {
        let left = self.uses.entry(local).or_insert(1);
        *left -= 1;
        *left == 0 && self.bindings[&local].1 == loop_depth
    }
}

impl<'a> Builder<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            machine: context.machine,
            body: Body::default(),
            variables: BTreeSet::new(),
            scope: Scope::default(),
            position: Vec::new(),
            operands: Vec::new(),
            modes: Vec::new(),
            is_bus: false,
            current_operand: 0,
            facts_are_fixed: false,
            loop_depth: 0,
            inlined: 0,
        }
    }

    /// For a body whose parameters are `here`, `next` and the variables of these modes.
    pub fn for_instruction(context: &'a Context<'a>, row: Id<Row>, modes: &[usize]) -> Self {
        let (machine, mut builder) = (context.machine, Self::new(context));
        builder.take_position();
        builder.modes = modes.into();
        for ((name, kind), &mode) in machine.rows[row].operands.iter().zip(modes) {
            let mode = &machine.operands[*kind].modes[mode];
            let variables = mode.variables.iter().cloned();
            let variables = variables.map(|ty| builder.body.declare_parameter(name, ty));
            let variables = variables.collect();
            builder.operands.push((mode, variables));
        }
        builder
    }

    /// Declares `here` and `next` as parameters.
    pub fn take_position(&mut self) {
        let names = ["here", "next"];
        self.position = names
            .map(|name| self.body.declare_parameter(name, Type::Address))
            .into();
    }

    pub fn cell(&mut self, cell: &'a model::Body) {
        self.scope = Scope::of(cell);
        self.value(&cell.expr);
    }

    pub fn finish(mut self) -> Body {
        tidy::tidy(&mut self.body);
        self.body
    }

    /// Lowers something of an operand's mode, while its variables are in scope.
    pub fn with_mode<T>(
        &mut self,
        position: usize,
        lower: impl FnOnce(&mut Self, &'a Mode) -> T,
    ) -> T {
        let outer = mem::replace(&mut self.current_operand, position);
        let result = lower(self, self.operands[position].0);
        self.current_operand = outer;
        result
    }

    pub fn variable(&self, position: usize) -> Expr {
        self.operands[self.current_operand].1[position].clone()
    }

    pub fn emit(&mut self, statement: Statement) {
        self.body.statements.push(statement);
    }

    pub fn leave<T>(&mut self, exit: Exit, operands: impl Into<Vec<Expr>>) -> Option<T> {
        self.emit(Statement::Leave(exit, operands.into()));
        None
    }

    /// Lowers something into a block of its own.
    pub fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let outer = mem::take(&mut self.body.statements);
        let result = lower(self);
        (mem::replace(&mut self.body.statements, outer), result)
    }

    /// Emits a check, with the values that its error shows.
    pub fn fail_unless(
        &mut self,
        holds: Expr,
        failure: Failure,
        subject: &str,
        shown: Vec<Expr>,
    ) -> Option<()> {
        let fail = |builder: &mut Self| builder.leave(Exit::Fail(failure, subject.into()), shown);
        self.when(holds.negated(), fail)
    }

    /// Emits an `if` that has no `else` and no value.
    pub fn when(&mut self, test: Expr, then: impl FnOnce(&mut Self) -> Option<Expr>) -> Option<()> {
        self.branch(test, then, |_| Some(Expr::unit())).map(drop)
    }

    pub fn call(&mut self, callee: Callee, arguments: impl Into<Vec<Expr>>, ty: &Type) -> Expr {
        let result = (*ty != Type::Unit).then(|| self.body.declare("result", ty.clone()).0);
        self.emit(Statement::Call(result, callee, arguments.into()));
        result.map_or_else(Expr::unit, |local| self.take(local))
    }

    /// Calls a service that gives nothing.
    pub fn serve(&mut self, service: Service, arguments: impl Into<Vec<Expr>>) -> Expr {
        self.call(Callee::Service(service), arguments, &Type::Unit)
    }

    /// The value of a local, for its last use.
    pub fn take(&self, local: Id<Local>) -> Expr {
        let ty = self.body.locals[local].ty.clone();
        let is_copied = self.machine.is_plain(&ty);
        Expr::leaf(
            if is_copied {
                Op::Local(local)
            } else {
                Op::Take(local)
            },
            ty,
        )
    }

    /// Evaluates a value into a new local, unless it has just been put in one.
    pub fn store(&mut self, name: &str, value: Expr) -> (Id<Local>, Expr) {
        if let (Op::Take(id) | Op::Local(id), Some(Statement::Call(Some(result), ..))) =
            (&value.op, self.body.statements.last())
            && id == result
            && self.body.locals[*id].name == "result"
        {
            self.body.locals[*id].name = name.into();
            return (*id, Expr::leaf(Op::Local(*id), value.ty));
        }
        let (id, local) = self.body.declare(name, value.ty.clone());
        self.emit(Statement::Let(id, value));
        (id, local)
    }

    /// Evaluates a value now, unless it would be the same at any later time.
    pub fn settle(&mut self, name: &str, value: Expr) -> Expr {
        if self.is_settled(&value) {
            return value;
        }
        let (local, _) = self.store(name, value);
        self.take(local)
    }

    pub fn is_settled(&self, value: &Expr) -> bool {
        match value.op {
            Op::Literal(_) | Op::Zero | Op::Text(_) => true,
            Op::Local(id) | Op::Take(id) if self.machine.is_plain(&value.ty) => {
                !self.variables.contains(&id)
            }
            _ => value.ty.is_scalar() && self.is_static(value) && value.size() <= LARGEST_REPEATED,
        }
    }

    /// Whether a value is known when its instruction is loaded.
    pub fn is_static(&self, value: &Expr) -> bool {
        self.facts_are_fixed && hoist::is_static(self.machine, value, self.body.parameter_count)
    }

    /// Gives a local of the model's its first value.
    pub fn bind(&mut self, local: Id<model::Local>, value: Expr) {
        let name = &self.scope.declared[local.index()].name;
        let is_changed = self.scope.changed.contains(&local);
        let is_repeatable = match value.op {
            Op::Local(_) if !value.ty.is_scalar() => self.is_static(&value),
            _ => value.ty.is_scalar() && self.is_settled(&value),
        };
        if is_repeatable && !is_changed {
            self.scope.bindings.insert(local, (value, self.loop_depth));
            return;
        }
        let value = self.owned(value);
        let (_, stored) = self.store(name, value);
        self.bind_to(local, stored);
    }

    /// Makes a local of the model's stand for one of the body's.
    pub fn bind_to(&mut self, local: Id<model::Local>, stored: Expr) {
        if let (Op::Local(id), true) = (&stored.op, self.scope.changed.contains(&local)) {
            self.variables.insert(*id);
        }
        self.scope.bindings.insert(local, (stored, self.loop_depth));
    }

    /// A value that can be kept: a place that may hold a list or a map is copied.
    pub fn owned(&mut self, value: Expr) -> Expr {
        if !(value.op.is_place() && self.machine.has_heap(&value.ty)) {
            return value;
        }
        let ty = value.ty.clone();
        self.call(Callee::Service(Service::Copy), [value], &ty)
    }
}
