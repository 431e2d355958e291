//! The operations that only a form has, which make a quick run differ from a slow one.

use proc_macro2::TokenStream;
use quote::quote;

use super::{BodyEmitter, after};
use crate::emit::number;
use crate::model::{Expr, Id, Special, StateVariable};
use crate::specialize::Storing;

impl BodyEmitter<'_> {
    pub(super) fn special(
        &mut self,
        special: Special,
        arguments: &[Expr],
        expr: &Expr,
    ) -> TokenStream {
        match special {
            Special::Constant(position) => {
                let place = self.constant_place(position);
                if expr.ty.is_text() {
                    self.copy(&place, &expr.ty)
                } else {
                    place
                }
            }
            Special::Branch if self.is_light() => {
                let slow = self.goto(&arguments[0]);
                quote!({ if pace.quick { return Err(support::Exit::Branch); } #slow })
            }
            Special::Branch => self.goto(&arguments[0]),
            Special::IsAddress => {
                let value = self.value(&arguments[0]);
                quote!(context.control.is_address(i128::from(#value)))
            }
            Special::AssumedAddress => {
                let value = self.operand(&arguments[0]);
                quote!(#value as u32)
            }
            Special::SetPosition => {
                let (here, next) = (self.value(&arguments[0]), self.value(&arguments[1]));
                quote!(context.control.set_position(#here, #next))
            }
            Special::Keep => {
                let value = self.operand(&arguments[0]);
                quote!(#value.keep(carry))
            }
            Special::Input(input) => self.input(input, &arguments[0]),
            Special::Guarded => {
                self.is_guarded = true;
                self.value(&arguments[0])
            }
            Special::Cold => after(self.cold(&arguments[0], Self::inside), quote!()),
            Special::Assumed | Special::Guard { .. } => after(self.statements(expr), quote!()),
        }
    }

    fn is_light(&self) -> bool {
        self.form.is_some_and(|(form, _)| form.is_light)
    }

    pub(super) fn constant_place(&self, position: usize) -> TokenStream {
        let (form, fields) = self.form.expect("only a form has constants");
        let field = &fields[position];
        match form.constants[position].storing {
            Storing::Plain => quote!(self.#field),
            Storing::Index(_) => quote!((self.#field as u8)),
            Storing::Text => quote!((*context.units.text(context.control.code(), self.#field))),
        }
    }

    fn input(&mut self, input: u8, read: &Expr) -> TokenStream {
        let (input, ty) = (number(input), self.emitter.ty(&read.ty));
        let mut statements = TokenStream::new();
        // A pop must still shorten its stack. The optimiser drops the load.
        let read = match read.contains(&|part| part.written_place().is_some()) {
            true => self.settled(read, "popped", &mut statements),
            false => self.value(read),
        };
        after(
            statements,
            quote!(if pace.input == #input { #ty::kept(carry) } else { #read }),
        )
    }

    pub(super) fn assumed(&mut self, check: &Expr) -> TokenStream {
        let can_retry = std::mem::take(&mut self.can_retry);
        let check = self.statements(check);
        self.can_retry = can_retry;
        if self.is_light() {
            quote!(if !pace.quick { #check })
        } else {
            check
        }
    }

    pub(super) fn cold(
        &mut self,
        code: &Expr,
        emit: fn(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let retry = self.retry_unless(quote!(false));
        let can_retry = std::mem::take(&mut self.can_retry);
        let code = emit(self, code);
        self.can_retry = can_retry;
        quote!(#retry #code)
    }

    pub(super) fn guard(
        &mut self,
        stack: Id<StateVariable>,
        items: usize,
        room: usize,
    ) -> TokenStream {
        let stack = &self.emitter.names.state[stack.index()];
        let (least_items, least_room) = (number(items), number(room));
        let has_items = (items > 0).then(|| quote!(state.#stack.len() >= #least_items));
        let has_room = match room {
            0 => None,
            1 => Some(quote!(state.#stack.len() != state.#stack.capacity())),
            _ => Some(quote!(state.#stack.capacity() - state.#stack.len() >= #least_room)),
        };
        let tests = has_items.into_iter().chain(has_room);
        self.retry_unless(quote!(#(#tests)&&*))
    }

    /// Has a quick run start again the slow way unless a condition holds, if it still can.
    pub(super) fn retry_unless(&mut self, condition: TokenStream) -> TokenStream {
        if !self.can_retry {
            return TokenStream::new();
        }
        self.note_retry();
        let fails = (condition.to_string() != "false").then(|| quote!(&& !(#condition)));
        quote!(if pace.quick #fails { return Err(support::Exit::Retry); })
    }
}
