//! From a lowered body to Rust statements.

mod calls;
mod expressions;
mod places;

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Scope;
use super::threading::Inline;
use super::{Emitter, number};
use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Arm, Body, Exit, Expr, Local, Op, Statement, visit, visit_exprs};
use crate::model::Id;

/// Emits the code of one body.
pub(super) struct BodyEmitter<'a> {
    emitter: &'a Emitter<'a>,
    body: &'a Body,
    scope: Scope,
    /// The code that names each local, once it has been declared.
    locals: Vec<TokenStream>,
    changed: BTreeSet<Id<Local>>,
    /// If the body is a fast path, which gives an `Option` where any other gives a `Result`.
    inline: Option<&'a Inline<'a>>,
}

impl<'a> BodyEmitter<'a> {
    pub fn new(emitter: &'a Emitter<'a>, body: &'a Body) -> Self {
        let mut changed = BTreeSet::new();
        visit(&body.statements, &mut |statement| {
            if let Some(Op::Local(id)) = statement.written_place().map(|place| &place.root().op) {
                changed.insert(*id);
            }
        });
        Self {
            emitter,
            body,
            scope: Scope::of_body(),
            locals: vec![TokenStream::new(); body.locals.len()],
            changed,
            inline: None,
        }
    }

    /// For a method of a form's struct, whose fields are the parameters.
    pub fn for_form(emitter: &'a Emitter<'a>, body: &'a Body, fields: &[Ident]) -> Self {
        let mut this = Self::new(emitter, body);
        for ((id, parameter), field) in body.parameters().zip(fields) {
            this.locals[id.index()] = match parameter.indexes {
                Some(_) => quote!((self.#field as u64)),
                None if parameter.ty.is_text() => {
                    quote!((*context.programs.text(context.control.code(), self.#field)))
                }
                None => quote!(self.#field),
            };
        }
        this
    }

    pub fn for_fast_path(
        emitter: &'a Emitter<'a>,
        inline: &'a Inline<'a>,
        fields: &[Ident],
    ) -> Self {
        Self {
            inline: Some(inline),
            ..Self::for_form(emitter, &inline.fast_path.body, fields)
        }
    }

    /// A local's pattern and type, for a `let` or a parameter.
    pub fn declare(&mut self, id: Id<Local>) -> TokenStream {
        let local = &self.body.locals[id];
        let (name, ty) = (self.scope.value(&local.name), self.emitter.ty(&local.ty));
        let mutable = self.changed.contains(&id).then(|| quote!(mut));
        self.locals[id.index()] = quote!(#name);
        quote!(#mutable #name: #ty)
    }

    /// Gives their values to `here`, `next` and the parameters after them, if the body or one of
    /// the other expressions uses them.
    pub fn bind_parameters(
        &mut self,
        values: impl IntoIterator<Item = TokenStream>,
        others: &[Expr],
    ) -> TokenStream {
        let mut used = BTreeSet::new();
        let mut note = |part: &Expr| {
            if let Op::Local(id) | Op::Take(id) = part.op {
                used.insert(id);
            }
        };
        visit_exprs(&self.body.statements, &mut note);
        others.iter().for_each(|expr| expr.visit(&mut note));
        let position = [
            quote!(context.control.here()),
            quote!(context.control.next()),
        ];
        let parameters = self
            .body
            .parameters()
            .zip(position.into_iter().chain(values));
        let bindings =
            parameters
                .filter(|((id, _), _)| used.contains(id))
                .map(|((id, _), value)| {
                    let local = self.declare(id);
                    quote!(let #local = #value;)
                });
        bindings.collect()
    }

    /// The inside of a Rust function that runs the body.
    pub fn function_body(&mut self) -> TokenStream {
        let statements = self.body.statements.as_slice();
        if let [leading @ .., Statement::Leave(exit, operands)] = statements {
            let (leading, result) = (self.block(leading), self.result(exit, operands));
            return quote!(#leading #result);
        }
        let end = match self.inline {
            _ if statements.last().is_some_and(Statement::diverges) => quote!(),
            Some(_) => quote!(Some(support::Flow::Next)),
            None => quote!(Ok(())),
        };
        let block = self.block(statements);
        quote!(#block #end)
    }

    fn block(&mut self, block: &[Statement]) -> TokenStream {
        block
            .iter()
            .map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Let(id, value) => {
                let (value, local) = (self.value(value), self.declare(*id));
                quote!(let #local = #value;)
            }
            Statement::Assign(place, value) => self.assign(place, self.value(value)),
            Statement::Push(list, item) => {
                let (item, list) = (self.value(item), self.place_mut(list));
                let push = self.certain(quote!(support::push_in_room(#item, &mut #list)));
                quote!(#push;)
            }
            Statement::Shrink(list, count) => {
                let (count, list) = (self.value(count), self.place_mut(list));
                quote!(support::shrink(#count, &mut #list);)
            }
            Statement::Call(result, callee, arguments) => {
                let call = self.call(*callee, arguments);
                let binding = result
                    .map(|id| self.declare(id))
                    .map(|local| quote!(let #local =));
                quote!(#binding #call;)
            }
            Statement::If(test, then, otherwise) => {
                let test = match self
                    .inline
                    .and_then(|it| it.accumulator.input_guarded_by(statement))
                {
                    Some(input) => {
                        let (input, test) = (number(input), self.operand(test));
                        quote!(input != #input && #test)
                    }
                    None => self.head(test),
                };
                let (then, rest) = (self.block(then), self.block(otherwise));
                let otherwise = (!otherwise.is_empty()).then(|| quote!(else { #rest }));
                quote!(if #test { #then } #otherwise)
            }
            Statement::Match(subject, arms) => self.choice(subject, arms),
            Statement::Loop(turn) => {
                let turn = self.block(turn);
                quote!(loop { #turn })
            }
            Statement::Leave(Exit::Break, _) => quote!(break;),
            Statement::Leave(Exit::Continue, _) => quote!(continue;),
            Statement::Leave(exit, operands) => {
                let result = self.result(exit, operands);
                quote!(return #result;)
            }
        }
    }

    fn choice(&mut self, subject: &Expr, arms: &[Arm]) -> TokenStream {
        let (scalar, subject) = (Scalar::of(&subject.ty), self.head(subject));
        let arms = arms.iter().map(|arm| {
            let values = arm.values.iter().map(|bits| number(scalar.integer(*bits)));
            let pattern = if arm.values.is_empty() {
                quote!(_)
            } else {
                quote!(#(#values)|*)
            };
            let body = self.block(&arm.body);
            quote!(#pattern => { #body })
        });
        quote!(match #subject { #(#arms)* })
    }

    /// What the Rust function gives at an exit.
    fn result(&self, exit: &Exit, operands: &[Expr]) -> TokenStream {
        let values: Vec<_> = operands.iter().map(|operand| self.value(operand)).collect();
        match (exit, self.inline) {
            (Exit::Goto, Some(inline)) if inline.target == operands.first() => {
                quote!(Some(support::Flow::Branch))
            }
            (Exit::Goto, Some(_)) => quote!(Some(support::Flow::Jump(#(#values)*))),
            (Exit::Halt, Some(_)) => quote!(Some(support::Flow::Halt)),
            (Exit::Bail, _) => quote!(None),
            (Exit::Return, _) if values.is_empty() => quote!(Ok(())),
            (Exit::Return, _) => quote!(Ok(#(#values)*)),
            (Exit::Goto, None) => quote!(Err(support::Exit::Jump(#(#values)*))),
            (Exit::Enter, _) => quote!(Err(context.control.enter(#(#values),*))),
            (Exit::Halt, None) => quote!(Err(support::Exit::Halt)),
            (Exit::Pause, _) => quote!(Err(support::Exit::Pause)),
            (Exit::Raise(error), _) => self.raise(*error, operands),
            (Exit::Fail(failure, subject), _) => self.fail(*failure, subject, operands),
            (Exit::Break | Exit::Continue, _) => unreachable!("these do not leave the function"),
        }
    }

    /// Unwraps an `Option` that an earlier check has made sure of. A fast path bails instead of
    /// panicking, which keeps every call out of its handler.
    fn certain(&self, option: TokenStream) -> TokenStream {
        match self.inline {
            Some(_) => quote!(#option?),
            None => quote!(#option.unwrap()),
        }
    }

    /// An expression before a block, where Rust takes no struct literal.
    fn head(&self, expr: &Expr) -> TokenStream {
        let value = self.value(expr);
        if expr.contains(&|part| part.op == Op::Compose) {
            quote!((#value))
        } else {
            value
        }
    }
}
