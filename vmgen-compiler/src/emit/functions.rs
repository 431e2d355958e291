//! The spec's functions, and the calls to those that are hooks.

use proc_macro2::TokenStream;
use quote::quote;

use super::code::BodyEmitter;
use super::{Emitter, documentation};
use crate::model::{Arena, Body, Effects, Expr, ExprKind, Function, Hook, Id};

impl Emitter<'_> {
    pub(super) fn functions(&self) -> TokenStream {
        let functions = self.machine.functions.ids().map(|id| self.function(id));
        quote! {
            mod functions {
                use super::*;

                #(#functions)*
            }
        }
    }

    /// The last arguments of a call. A function that may run at load, with no state, takes none.
    pub(super) fn surroundings(&self, function: Id<Function>) -> TokenStream {
        if self.uses_state(function) {
            quote!(state, context)
        } else {
            quote!(context)
        }
    }

    fn uses_state(&self, function: Id<Function>) -> bool {
        let effects = Effects::of_function(self.machine, function);
        !(effects.reads.is_empty() && effects.writes.is_empty())
    }

    fn function(&self, id: Id<Function>) -> TokenStream {
        let function = &self.machine.functions[id];
        let mut code = BodyEmitter::new(self, &function.body);
        let locals = function
            .body
            .locals
            .entries()
            .take(function.parameter_count);
        let parameters: Vec<_> = locals.map(|(local, _)| code.declare(local)).collect();
        let state = self.uses_state(id).then(|| quote!(state: &mut State,));
        let (name, result) = (&self.names.functions[id.index()], self.ty(&function.result));
        let body = code.function_body(&function.body.expr, &function.result);
        let documentation = documentation(&function.documentation, "A function of the spec's.");
        quote! {
            #documentation
            pub fn #name(
                #(#parameters,)*
                #state
                context: &mut Context<'_>,
            ) -> Result<#result, support::Exit> {
                #body
            }
        }
    }

    pub(super) fn call_hook(&self) -> TokenStream {
        let call = |hook, arguments: TokenStream| {
            self.machine.hook(hook).map(|id| {
                let (name, surroundings) =
                    (&self.names.functions[id.index()], self.surroundings(id));
                quote!(functions::#name(#arguments #surroundings)?;)
            })
        };
        let initial = self.initial_values();
        let start = call(Hook::Start, quote!());
        let end = call(Hook::End, quote!());
        let interrupt = call(Hook::Interrupt, quote!());
        let out_of_fuel = call(Hook::OutOfFuel, quote!());
        let error = call(
            Hook::Error,
            quote!(fault.name().into(), fault.message().into(),),
        );
        let backtrace = call(Hook::Backtrace, quote!()).or_else(|| {
            let stack = &self.names.state[self.machine.return_stack()?.index()];
            Some(quote! {
                context.control.report_returns(state.#stack.len(), |at| state.#stack[at]);
            })
        });
        quote! {
            fn call_hook(
                hook: support::Hook<'_>,
                state: &mut State,
                context: &mut Context<'_>,
            ) -> Result<(), support::Exit> {
                match hook {
                    support::Hook::Start => { #initial #start }
                    support::Hook::End => { #end }
                    support::Hook::Interrupt => { #interrupt }
                    support::Hook::OutOfFuel => { #out_of_fuel }
                    support::Hook::Error(fault) => { #error }
                    support::Hook::Backtrace => { #backtrace }
                }
                Ok(())
            }
        }
    }

    fn initial_values(&self) -> TokenStream {
        let assignments = self.machine.state.entries().filter_map(|(id, variable)| {
            let place = ExprKind::State(id).typed(variable.ty.clone());
            Some(Expr::assign(place, variable.initial.clone()?))
        });
        let body = Body {
            locals: Arena::default(),
            expr: Expr::statements(assignments.collect()),
        };
        BodyEmitter::new(self, &body).statements(&body.expr)
    }
}
