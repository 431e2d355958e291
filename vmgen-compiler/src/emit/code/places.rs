//! Reading and writing places.
//!
//! A function that selects a part takes the index before the list, so that the index has been
//! evaluated by the time that the list is borrowed.

use proc_macro2::TokenStream;
use quote::quote;

use super::BodyEmitter;
use super::expressions::call;
use crate::lowered::{Expr, Op};
use crate::model::Type;

impl BodyEmitter<'_> {
    /// A copy of what is in a place.
    pub(super) fn read(&self, place: &Expr) -> TokenStream {
        if place.op == Op::Bytes {
            let (memory, at) = (
                self.lent(&place.operands[0]),
                self.value(&place.operands[1]),
            );
            let ty = self.emitter.ty(&place.ty);
            return self.certain(quote!(support::load::<#ty>(#at, #memory)));
        }
        let found = self.place(place);
        if self.emitter.machine.is_plain(&place.ty) {
            found
        } else {
            quote!(Clone::clone(&#found))
        }
    }

    pub(super) fn assign(&self, place: &Expr, value: TokenStream) -> TokenStream {
        if place.op == Op::Bytes {
            let (memory, at) = (
                self.place_mut(&place.operands[0]),
                self.value(&place.operands[1]),
            );
            let store = self.certain(quote!(support::store(#value, #at, &mut #memory)));
            return quote!(#store;);
        }
        let place = self.place_mut(place);
        quote!(#place = #value;)
    }

    /// A reference to a value that is only looked at.
    pub(super) fn lent(&self, expr: &Expr) -> TokenStream {
        let is_in_place = matches!(expr.op, Op::Local(_)) || !expr.ty.is_scalar();
        let value = if is_in_place {
            self.place(expr)
        } else {
            self.value(expr)
        };
        // The block copies a scalar, and so leaves its place free to be borrowed again.
        if is_in_place || expr.as_literal().is_some() {
            quote!(&#value)
        } else {
            quote!(&{ #value })
        }
    }

    /// The Rust place that is to be read, or the value of an expression that has no place.
    pub(super) fn place(&self, place: &Expr) -> TokenStream {
        self.place_for(place, false)
    }

    pub(super) fn place_mut(&self, place: &Expr) -> TokenStream {
        self.place_for(place, true)
    }

    fn place_for(&self, place: &Expr, is_changed: bool) -> TokenStream {
        let names = &self.emitter.names;
        let base = || self.place_for(&place.operands[0], is_changed);
        let part = |function: &str, selector: TokenStream| {
            let base = base();
            let part = self.certain(match is_changed {
                true => call(&format!("{function}_mut"), [selector, quote!(&mut #base)]),
                false => call(function, [selector, quote!(&#base)]),
            });
            quote!((*#part))
        };
        match (&place.op, place.operands.as_slice()) {
            (Op::Local(id) | Op::Take(id), _) => self.locals[id.index()].clone(),
            (Op::State(id), _) => {
                let name = &names.state[id.index()];
                quote!(state.#name)
            }
            (Op::Fact(id), [code]) => {
                let (code, name) = (self.value(code), &names.facts[id.index()]);
                let facts = if is_changed {
                    quote!(facts_mut)
                } else {
                    quote!(facts)
                };
                quote!(context.programs.#facts(#code).#name)
            }
            (
                Op::Field(position),
                [
                    Expr {
                        ty: Type::Struct(id),
                        ..
                    },
                ],
            ) => {
                let (base, name) = (base(), &names.fields[id.index()][*position]);
                quote!(#base.#name)
            }
            (Op::Item, [array, index]) if is_array_in_variable(array) => {
                let (base, index) = (base(), self.operand(index));
                quote!(#base[#index as usize])
            }
            (Op::Item, [_, index]) => part("item", self.value(index)),
            (Op::Top, [_, depth]) => part("top", self.value(depth)),
            (Op::Entry, [_, key]) if self.inline.is_some() => part("slotted_entry", self.lent(key)),
            (Op::Entry, [_, key]) => part("entry", self.lent(key)),
            _ => self.operand(place),
        }
    }
}

fn is_array_in_variable(place: &Expr) -> bool {
    matches!(
        (&place.op, &place.ty),
        (Op::State(_) | Op::Local(_), Type::Array(..))
    )
}
