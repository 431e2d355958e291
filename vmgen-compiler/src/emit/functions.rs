//! The spec's functions, and its hooks.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::code::BodyEmitter;
use super::{Emitter, documentation};
use crate::lowered::Body;
use crate::model::{Function, Hook, Id};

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
        if self.uses_state[function.index()] {
            quote!(state, context)
        } else {
            quote!(context)
        }
    }

    fn function(&self, id: Id<Function>) -> TokenStream {
        let (function, body) = (
            &self.machine.functions[id],
            &self.lowered.functions[id.index()],
        );
        let mut code = BodyEmitter::new(self, body);
        let parameters: Vec<_> = body
            .parameters()
            .map(|(local, _)| code.declare(local))
            .collect();
        let state = self.uses_state[id.index()].then(|| quote!(state: &mut State,));
        let (name, result) = (&self.names.functions[id.index()], self.ty(&function.result));
        let body = code.function_body();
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
        let arms = self
            .lowered
            .hooks
            .iter()
            .map(|(hook, body)| self.hook_arm(*hook, body));
        quote! {
            #[inline]
            fn call_hook(
                hook: support::Hook<'_>,
                state: &mut State,
                context: &mut Context<'_>,
            ) -> Result<(), support::Exit> {
                match hook {
                    #(#arms)*
                    _ => Ok(()),
                }
            }
        }
    }

    fn hook_arm(&self, hook: Hook, body: &Body) -> TokenStream {
        let variant = format_ident!("{}", format!("{hook:?}"));
        let fault = (hook == Hook::Error).then(|| quote!((fault)));
        let arguments = [quote!(fault.name().into()), quote!(fault.message().into())];
        let mut code = BodyEmitter::new(self, body);
        let (bindings, body) = (code.bind_parameters(arguments, &[]), code.function_body());
        quote!(support::Hook::#variant #fault => { #bindings #body })
    }
}
