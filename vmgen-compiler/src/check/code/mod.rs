//! Type-checks the semantics language.

mod accesses;
mod arrays;
mod calls;
mod control;
mod literals;
mod methods;
mod modes;
mod operators;
mod places;

use std::collections::BTreeSet;

pub(super) use accesses::Place;
pub(super) use literals::boolean;
pub(super) use modes::ModeCode;

use super::budget::weight;
use super::{Checker, Global};
use crate::diagnostic::{Diagnostic, Result, Span, already_reported, error};
use crate::document::Cell;
use crate::model::{Arena, Body, Expr, ExprKind, Id, Local, Operand, Storage, Type};
use crate::syntax::ast::{self, ExprKind as Written, Name};
use crate::{limits, syntax};

/// What a piece of code can name, and where it stands.
pub(super) struct Scope<'a> {
    checker: &'a Checker,
    locals: Arena<Local>,
    /// The locals that are in scope, the newest last.
    visible: Vec<Id<Local>>,
    /// The operands of the row, if this is a row's code.
    pub operands: &'a [(String, Id<Operand>)],
    /// The variables of the mode, if this is a mode's code.
    pub variables: &'a [(String, Type)],
    /// What the names at these places stand for, if this is a query.
    pub bound: &'a [(Span, Expr)],
    /// What `return` gives, if this is a function.
    pub result: Option<Type>,
    /// For each operand whose modes are spelled out in this row, the place that it means.
    expanded: Vec<Option<Place>>,
    /// The bytes that `fetch_byte` has named, if this is a row's semantics.
    pub late_fetches: Option<BTreeSet<u8>>,
    /// Whether accesses to a bus take no time and set off no device.
    is_quiet: bool,
    /// Whether this is a mode's Meaning cell.
    limits_variables: bool,
    in_loop: bool,
}

impl<'a> Scope<'a> {
    pub fn new(checker: &'a Checker) -> Self {
        Scope {
            checker,
            locals: Arena::default(),
            visible: Vec::new(),
            operands: &[],
            variables: &[],
            bound: &[],
            result: None,
            expanded: Vec::new(),
            late_fetches: None,
            is_quiet: false,
            limits_variables: false,
            in_loop: false,
        }
    }

    /// For code that looks at a machine from outside: a debugger's, or an example's.
    pub fn quiet(checker: &'a Checker) -> Self {
        Scope {
            is_quiet: true,
            ..Self::new(checker)
        }
    }

    /// Checks code whose locals go out of scope afterwards.
    pub fn nested<T>(&mut self, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.visible.len();
        let result = check(self);
        self.visible.truncate(outer);
        result
    }

    pub fn declare(&mut self, name: &str, ty: Type) -> Id<Local> {
        let id = self.temporary(name, ty);
        self.visible.push(id);
        id
    }

    /// A local that the spec's code cannot name.
    pub fn temporary(&mut self, name: &str, ty: Type) -> Id<Local> {
        let name = name.to_owned();
        self.locals.push(Local { name, ty })
    }

    pub fn local(&self, id: Id<Local>) -> Expr {
        ExprKind::Local(id).typed(self.locals[id].ty.clone())
    }

    pub fn finish(self, expr: Expr) -> Body {
        let locals = self.locals;
        Body { locals, expr }
    }

    /// The statements of a cell. A later item sees the locals of the earlier ones.
    pub fn cell(&mut self, cell: &Cell) -> Result<Vec<Expr>> {
        let mut statements = Vec::new();
        for item in cell.items()? {
            if let Written::Block(block) = syntax::statements(&item)?.kind {
                for statement in &block.statements {
                    statements.push(self.statement(statement)?);
                }
            }
        }
        Ok(statements)
    }

    /// An expression that gives a value of any type. The hint is for literals.
    pub fn value(&mut self, written: &ast::Expr, hint: Option<&Type>) -> Result<Expr> {
        let expr = self.check(written, hint)?;
        match expr.ty {
            Type::Unit | Type::Never => Err(error(written.span, "this gives no value")),
            _ => Ok(expr),
        }
    }

    /// An expression that gives a value of this type.
    pub fn require(&mut self, written: &ast::Expr, ty: &Type) -> Result<Expr> {
        let expr = self.value(written, Some(ty))?;
        if expr.ty != *ty {
            return Err(self.mismatch(written.span, ty, &expr.ty));
        }
        Ok(expr)
    }

    /// The same, but it may also jump or raise, and the type may be that of a statement.
    pub fn branch(&mut self, written: &ast::Expr, ty: &Type) -> Result<Expr> {
        if *ty == Type::Unit {
            return self.statement(written);
        }
        let expr = self.check(written, Some(ty))?;
        if expr.ty != *ty && expr.ty != Type::Never {
            return Err(self.mismatch(written.span, ty, &expr.ty));
        }
        Ok(expr)
    }

    /// An integer of any type.
    pub fn integer(&mut self, written: &ast::Expr) -> Result<Expr> {
        let expr = self.value(written, None)?;
        if !expr.ty.is_integer() {
            return Err(self.unsuitable(written.span, "an integer", &expr.ty));
        }
        Ok(expr)
    }

    pub fn mismatch(&self, span: Span, expected: &Type, found: &Type) -> Box<Diagnostic> {
        let name = self.checker.machine.type_name(expected);
        let diagnostic = self.unsuitable(span, &format!("`{name}`"), found);
        if *expected == Type::Bool && found.is_integer() {
            return diagnostic.help("compare it, as in `!= 0`");
        }
        if operators::can_cast(found, expected) {
            return diagnostic.help(format!("convert it with `as {name}`"));
        }
        diagnostic
    }

    fn unsuitable(&self, span: Span, expected: &str, found: &Type) -> Box<Diagnostic> {
        let found = self.checker.machine.type_name(found);
        error(span, format!("expected {expected}, found `{found}`"))
    }

    fn check(&mut self, written: &ast::Expr, hint: Option<&Type>) -> Result<Expr> {
        let span = written.span;
        if self.checker.has_given_up() {
            return Err(already_reported());
        }
        if self.visible.len() > limits::LOCALS {
            let message = format!("there are more than {} locals here", limits::LOCALS);
            return Err(error(span, message));
        }
        if let Some(place) = self.accessed_place(written)? {
            return self.read(&place, span);
        }
        match &written.kind {
            Written::Integer(integer) => self.integer_literal(integer, hint),
            Written::Float(digits, suffix) => self.float_literal(digits, suffix, hint, span),
            Written::Boolean(value) => Ok(literals::boolean(*value)),
            Written::Text(bytes) => Ok(literals::text(bytes, hint)),
            Written::List(items) => self.list(items, hint, span),
            Written::Repeat(item, length) => self.repeat(item, length, hint),
            Written::Record {
                name,
                fields,
                rest_is_zero,
            } => self.record(name, fields, *rest_is_zero),
            Written::Associated(ty, member, arguments) => self.associated(ty, member, arguments),
            Written::Name(name) => self.as_wanted(self.name(name)?, hint, span),
            Written::Unary(operator, operand) => self.unary(*operator, operand, hint),
            Written::Binary(operator, left, right) => self.binary(*operator, left, right, hint),
            Written::Cast(value, ty) => self.cast(value, ty),
            Written::Field(base, name) => self.field(base, name),
            Written::Index(base, index) => self.index(base, index),
            Written::Call(name, arguments) => self.call(name, arguments),
            Written::Method(call) => self.method(call),
            Written::Block(block) => self.block(block, hint),
            Written::If(test, then, otherwise) => self.conditional(test, then, otherwise, hint),
            Written::Match(subject, arms) => self.choice(subject, arms, hint, span),
            Written::Let(name, ty, value) => self.binding(name, ty, value),
            Written::Assign(place, operator, value) => self.assign(place, *operator, value),
            Written::While(test, body) => self.while_loop(test, body),
            Written::For {
                item,
                source,
                end,
                body,
            } => self.for_loop(item, source, end.as_deref(), body),
            Written::Break => self.leave_turn(ExprKind::Break, span),
            Written::Continue => self.leave_turn(ExprKind::Continue, span),
            Written::Return(value) => self.leave_function(value.as_deref(), span),
            Written::Goto(target, code) => self.goto(target, code.as_deref()),
            Written::GotoAfterNext(target) => self.goto_after_next(target, span),
            Written::Halt => Ok(ExprKind::Halt.typed(Type::Never)),
            Written::Raise(name) => self.raise(name),
        }
    }

    /// What a name means if it is a local, an operand or a variable. These hide the global names.
    fn nearby(&self, name: &str) -> Option<Expr> {
        let mut locals = self.visible.iter().rev();
        if let Some(id) = locals.find(|id| self.locals[**id].name == name) {
            return Some(self.local(*id));
        }
        if let Some(position) = self.operands.iter().position(|each| each.0 == name) {
            let operand = &self.checker.machine.operands[self.operands[position].1];
            return Some(ExprKind::Operand(position).typed(operand.ty.clone()));
        }
        let position = self.variables.iter().position(|each| each.0 == name)?;
        Some(ExprKind::Variable(position).typed(self.variables[position].1.clone()))
    }

    /// The global that an expression names, if that is all that it does.
    fn global(&self, written: &ast::Expr) -> Option<Global> {
        match &written.kind {
            Written::Name(name) if self.nearby(&name.text).is_none() => {
                let globals = &self.checker.globals;
                globals
                    .contains(&name.text)
                    .then(|| globals.get(name).ok())?
            }
            _ => None,
        }
    }

    fn name(&self, name: &Name) -> Result<Expr> {
        const POSITIONS: [(&str, ExprKind, Type); 4] = [
            ("here", ExprKind::Here, Type::Address),
            ("next", ExprKind::Next, Type::Address),
            ("code_end", ExprKind::CodeEnd, Type::Address),
            ("this_code", ExprKind::ThisCode, Type::Code),
        ];
        if let Some((_, expr)) = self.bound.iter().find(|each| each.0 == name.span) {
            return Ok(expr.clone());
        }
        if let Some(expr) = self.nearby(&name.text) {
            return Ok(expr);
        }
        if let Some((_, kind, ty)) = POSITIONS.into_iter().find(|each| each.0 == name.text) {
            return Ok(kind.typed(ty));
        }
        let (machine, text) = (&self.checker.machine, &name.text);
        if self.checker.operands.contains(text) && !self.checker.globals.contains(text) {
            let message = format!("`{text}` is not among the operands here");
            let help = "a row can name only the operands in its Operands cell";
            return Err(error(name.span, message).help(help));
        }
        let others = self
            .visible
            .iter()
            .map(|id| self.locals[*id].name.as_str())
            .chain(self.operands.iter().map(|each| each.0.as_str()))
            .chain(self.variables.iter().map(|each| each.0.as_str()))
            .chain(POSITIONS.map(|each| each.0));
        match self.checker.globals.get_among(name, others)? {
            Global::State(id) if matches!(machine.state[id].storage, Storage::Memory(..)) => {
                let help = format!("read and write it as `{text}.u8[address]`");
                Err(error(name.span, format!("`{text}` is a memory")).help(help))
            }
            Global::State(id) => Ok(ExprKind::State(id).typed(machine.state[id].ty.clone())),
            Global::Bus(_) => {
                let help = format!("read and write it as `{text}[address]`");
                Err(error(name.span, format!("`{text}` is a bus")).help(help))
            }
            Global::Fact(id) => Ok(self.fact(ExprKind::ThisCode.typed(Type::Code), id)),
            Global::Constant(value) => {
                self.checker.budget.spend(weight(&value), name.span)?;
                Ok(value)
            }
            _ => Err(error(name.span, format!("`{text}` must be called"))),
        }
    }
}
