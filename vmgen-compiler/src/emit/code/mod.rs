//! From the semantics language to Rust expressions.
//!
//! The code is emitted in the order in which it is evaluated, so that this pass can follow what has
//! been changed so far, and which use of a local is its last.

mod builtins;
mod calls;
mod operators;
mod places;
mod special;
mod undo;

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Scope;
use super::{Emitter, number};
use crate::model::{
    Arena, Arm, Body, Effects, Expr, ExprKind, Id, Local, Special, StateVariable, Type,
};
use crate::specialize::{Form, diverges};

/// Emits the code of one form, function or cell.
pub(super) struct BodyEmitter<'a> {
    emitter: &'a Emitter<'a>,
    locals: &'a Arena<Local>,
    /// The form whose code this is, with the fields of its constants.
    form: Option<(&'a Form, &'a [Ident])>,
    scope: Scope,
    bindings: BTreeMap<Id<Local>, Binding>,
    /// How many uses of each local are still to come.
    uses: BTreeMap<Id<Local>, usize>,
    changed: BTreeSet<Id<Local>>,
    loop_depth: usize,
    /// Whether a quick run could still start again here, because all changes can be taken back.
    can_retry: bool,
    /// How that is done, if it is.
    undo: Option<undo::Undo>,
    /// Whether the next operation is one that a guard has made sure of.
    is_guarded: bool,
    /// The state that the form reads.
    reads: BTreeSet<Id<StateVariable>>,
    /// Whether the code works out a constant at load, where it cannot raise an error.
    is_constant: bool,
}

struct Binding {
    name: Ident,
    loop_depth: usize,
}

impl<'a> BodyEmitter<'a> {
    pub fn new(emitter: &'a Emitter<'a>, body: &'a Body) -> Self {
        let mut uses = BTreeMap::new();
        body.expr.visit(&mut |part| {
            if let ExprKind::Local(local) = part.kind {
                *uses.entry(local).or_default() += 1;
            }
        });
        Self {
            emitter,
            locals: &body.locals,
            form: None,
            scope: Scope::of_function(),
            bindings: BTreeMap::new(),
            uses,
            changed: body.expr.changed_locals(),
            loop_depth: 0,
            can_retry: false,
            undo: None,
            is_guarded: false,
            reads: BTreeSet::new(),
            is_constant: false,
        }
    }

    pub fn for_constant(emitter: &'a Emitter<'a>, body: &'a Body) -> Self {
        Self {
            is_constant: true,
            ..Self::new(emitter, body)
        }
    }

    pub fn for_form(emitter: &'a Emitter<'a>, form: &'a Form, fields: &'a [Ident]) -> Self {
        Self {
            form: Some((form, fields)),
            can_retry: form.is_light,
            reads: Effects::of(emitter.machine, &[], &form.body.expr).reads,
            ..Self::new(emitter, &form.body)
        }
    }

    /// A local's pattern and type, for a `let` or a parameter.
    pub fn declare(&mut self, id: Id<Local>) -> TokenStream {
        let local = &self.locals[id];
        let (name, ty) = (self.scope.value(&local.name), self.emitter.ty(&local.ty));
        let mutable = self.changed.contains(&id).then(|| quote!(mut));
        let declaration = quote!(#mutable #name: #ty);
        let loop_depth = self.loop_depth;
        self.bindings.insert(id, Binding { name, loop_depth });
        declaration
    }

    /// The inside of a Rust function that gives a `Result`.
    pub fn function_body(&mut self, body: &Expr, result: &Type) -> TokenStream {
        if diverges(body) {
            let statements = self.statements(body);
            // Rust does not always see that the end is not reached.
            let end = (*result == Type::Unit).then(|| quote!(Ok(())));
            return quote!(#statements #end);
        }
        if *result == Type::Unit {
            let statements = self.statements(body);
            return quote!(#statements Ok(()));
        }
        let (statements, value) = self.block(body);
        quote!(#statements Ok(#value))
    }

    /// An expression whose value is dropped. Blocks are flattened, as every local has its own name.
    pub fn statements(&mut self, expr: &Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Block(all) => all.iter().map(|each| self.statements(each)).collect(),
            ExprKind::Let(local, value) => {
                let value = self.value(value);
                let local = self.declare(*local);
                quote!(let #local = #value;)
            }
            ExprKind::Assign { place, value } => self.assign(expr, place, value),
            ExprKind::If(test, then, otherwise) => {
                self.conditional(test, then, otherwise, Self::statements)
            }
            ExprKind::Match(subject, arms) => self.choice(subject, arms, Self::statements),
            ExprKind::While(test, body) => self.repetition(test, body),
            ExprKind::Special(Special::Assumed, check) => self.assumed(&check[0]),
            ExprKind::Special(Special::Cold, code) => self.cold(&code[0], Self::statements),
            ExprKind::Special(Special::Guard { stack, items, room }, _) => {
                self.guard(*stack, *items, *room)
            }
            _ => {
                let value = self.value(expr);
                quote!(#value;)
            }
        }
    }

    /// The statements of an expression, and what then gives its value.
    fn block(&mut self, expr: &Expr) -> (TokenStream, TokenStream) {
        match &expr.kind {
            _ if expr.ty == Type::Unit && matches!(expr.kind, ExprKind::Block(_)) => {
                (self.statements(expr), quote!(()))
            }
            ExprKind::Block(_) if expr.ty == Type::Never => (self.statements(expr), quote!()),
            ExprKind::Block(all) => {
                let (last, leading) = all.split_last().expect("a block with a value has one");
                let leading: TokenStream =
                    leading.iter().map(|each| self.statements(each)).collect();
                let (statements, value) = self.block(last);
                (quote!(#leading #statements), value)
            }
            _ => (TokenStream::new(), self.value(expr)),
        }
    }

    /// The inside of a Rust block with an expression's value.
    fn inside(&mut self, expr: &Expr) -> TokenStream {
        let (statements, value) = self.block(expr);
        quote!(#statements #value)
    }

    /// An expression, ready to stand alone or as an argument.
    pub fn value(&mut self, expr: &Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal, &expr.ty),
            ExprKind::List(items) => self.list(items, &expr.ty),
            ExprKind::Struct(fields) => self.record(fields, &expr.ty),
            ExprKind::Here => quote!(context.control.here()),
            ExprKind::Next => quote!(context.control.next()),
            ExprKind::CodeEnd => quote!(context.control.code_end()),
            ExprKind::ThisCode => quote!(context.control.code()),
            ExprKind::Operand(_) => unreachable!("specialising replaces every operand"),
            ExprKind::Variable(position) => variable(*position, &expr.ty),
            ExprKind::Local(_) | ExprKind::State(_) | ExprKind::Fact(..) => self.read(expr),
            ExprKind::Field(..) | ExprKind::Index { .. } => self.read(expr),
            ExprKind::Memory(memory, at) => self.read_memory(*memory, at, &expr.ty),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Cast(value) => self.cast(value, &expr.ty),
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments, expr),
            ExprKind::Call(function, arguments) => self.call(*function, arguments),
            ExprKind::HostCall(function, arguments) => self.call_host(*function, arguments),
            ExprKind::TableCall(table, arguments) => self.call_table(*table, arguments),
            ExprKind::If(test, then, otherwise) => {
                self.conditional(test, then, otherwise, Self::inside)
            }
            ExprKind::Match(subject, arms) => self.choice(subject, arms, Self::inside),
            ExprKind::Block(_) => {
                let (statements, value) = self.block(expr);
                after(statements, value)
            }
            ExprKind::Let(..) | ExprKind::Assign { .. } | ExprKind::While(..) => {
                after(self.statements(expr), quote!())
            }
            ExprKind::Break => quote!(break),
            ExprKind::Continue => quote!(continue),
            ExprKind::Return(value) => {
                let value = self.value(value);
                quote!(return Ok(#value))
            }
            ExprKind::Goto(target) => self.goto(target),
            ExprKind::Enter(target, code) => self.enter(target, code),
            ExprKind::Halt => quote!(return Err(support::Exit::Halt)),
            ExprKind::Raise(error, values) => self.raise(*error, values),
            ExprKind::Special(special, arguments) => self.special(*special, arguments, expr),
        }
    }

    /// An expression, ready to stand beside an operator or before a method.
    pub fn operand(&mut self, expr: &Expr) -> TokenStream {
        let value = self.value(expr);
        if is_postfix_chain(&value) {
            value
        } else {
            quote!((#value))
        }
    }

    /// Evaluates an expression among `statements`, unless it would give the same at any later time.
    fn settled(&mut self, expr: &Expr, name: &str, statements: &mut TokenStream) -> TokenStream {
        let is_fixed = match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Variable(_) => true,
            ExprKind::Special(Special::Constant(_), _) => expr.ty.is_scalar(),
            ExprKind::Local(local) => !self.changed.contains(local) && expr.ty.is_scalar(),
            _ => false,
        };
        if is_fixed {
            return self.operand(expr);
        }
        let (value, name) = (self.value(expr), self.scope.value(name));
        statements.extend(quote!(let #name = #value;));
        quote!(#name)
    }

    /// Emits one of several ways, and notes in `can_retry` whether it leaves that possible.
    fn way(
        &mut self,
        expr: &Expr,
        emit: fn(&mut Self, &Expr) -> TokenStream,
        can_retry: &mut bool,
    ) -> TokenStream {
        let before = self.can_retry;
        let code = emit(self, expr);
        *can_retry &= std::mem::replace(&mut self.can_retry, before) || diverges(expr);
        code
    }

    fn conditional(
        &mut self,
        test: &Expr,
        then: &Expr,
        otherwise: &Expr,
        emit: fn(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let test = self.head(test);
        let mut can_retry = self.can_retry;
        let then = self.way(then, emit, &mut can_retry);
        let rest = self.way(otherwise, emit, &mut can_retry);
        self.can_retry = can_retry;
        let otherwise = (!otherwise.is_nothing()).then(|| quote!(else { #rest }));
        quote!(if #test { #then } #otherwise)
    }

    fn choice(
        &mut self,
        subject: &Expr,
        arms: &[Arm],
        emit: fn(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let subject = self.head(subject);
        let mut can_retry = self.can_retry;
        let arm = |arm: &Arm| {
            let values = arm.values.iter().map(|value| number(*value));
            let pattern = if arm.values.is_empty() {
                quote!(_)
            } else {
                quote!(#(#values)|*)
            };
            let body = self.way(&arm.body, emit, &mut can_retry);
            quote!(#pattern => { #body })
        };
        let arms: TokenStream = arms.iter().map(arm).collect();
        self.can_retry = can_retry;
        quote!(match #subject { #arms })
    }

    fn repetition(&mut self, test: &Expr, body: &Expr) -> TokenStream {
        self.loop_depth += 1;
        let (test, body) = (self.head(test), self.statements(body));
        self.loop_depth -= 1;
        quote!(while #test { context.control.turn()?; #body })
    }

    /// An expression before a block, where Rust takes no struct literal.
    fn head(&mut self, expr: &Expr) -> TokenStream {
        let value = self.value(expr);
        let has_literal = expr.contains(&|part| matches!(part.kind, ExprKind::Struct(_)));
        if has_literal { quote!((#value)) } else { value }
    }
}

/// A value that some statements come before.
fn after(statements: TokenStream, value: TokenStream) -> TokenStream {
    if statements.is_empty() && !value.is_empty() {
        return value;
    }
    quote!({ #statements #value })
}

/// An operand's variable, which is bound by reference where instructions are loaded.
fn variable(position: usize, ty: &Type) -> TokenStream {
    let name = &super::instruction::variable_names(position, 1)[0];
    if ty.is_text() {
        quote!(#name.as_bytes().to_vec())
    } else {
        quote!(*#name)
    }
}

/// Whether code is a path or a literal with only fields, calls and indices after it.
fn is_postfix_chain(code: &TokenStream) -> bool {
    use proc_macro2::{Delimiter, TokenTree};
    code.clone().into_iter().all(|token| match token {
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Ident(word) => word != "as" && word != "return",
        TokenTree::Punct(mark) => ".:?".contains(mark.as_char()),
        TokenTree::Literal(literal) => !literal.to_string().starts_with('-'),
    })
}
