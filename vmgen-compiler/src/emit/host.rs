//! The `Host` trait, the traits of its tables, and the dispatch by index.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Scope;
use super::types::host_type;
use super::{Emitter, doc_line, documentation, number};
use crate::manual;
use crate::model::{HostFunction, HostTable, Id, TableFunction, Type};

impl Emitter<'_> {
    pub(super) fn host_traits(&self) -> TokenStream {
        if !self.machine.has_host() {
            return TokenStream::new();
        }
        let traits = self
            .machine
            .host_tables
            .ids()
            .map(|id| self.table_traits(id));
        let supertraits = self
            .names
            .host_traits
            .iter()
            .flatten()
            .map(|(name, _)| name);
        let functions = self
            .names
            .host_functions
            .iter()
            .zip(self.machine.host_functions.iter());
        let methods = functions.map(|(name, function)| self.host_method(name, function));
        quote! {
            /// What the machine needs of its host.
            pub trait Host: #(#supertraits)+* {
                #(#methods)*
            }

            #(#traits)*
        }
    }

    fn host_method(&self, name: &Ident, function: &HostFunction) -> TokenStream {
        let mut scope = Scope::default();
        let parameters = function.parameters.iter().map(|parameter| {
            let name = scope.value(&parameter.name);
            let ty = self.parameter_type(&parameter.ty);
            quote!(#name: #ty)
        });
        let result = self.host_result(&function.result);
        let result = match function.result {
            _ if !function.raises.is_empty() => quote!(-> Result<#result, ::vmgen::Fault>),
            Type::Unit => quote!(),
            _ => quote!(-> #result),
        };
        let documentation = documentation(&function.documentation, "A function of the host's.");
        quote! {
            #documentation
            fn #name(&mut self, #(#parameters),*) #result;
        }
    }

    /// All but a scalar is lent to the host.
    fn parameter_type(&self, ty: &Type) -> TokenStream {
        if let Type::List(item) = ty {
            let item = self.ty(item);
            return quote!(&[#item]);
        }
        let owned = self.ty(ty);
        if ty.is_scalar() {
            owned
        } else {
            quote!(&#owned)
        }
    }

    fn host_result(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Code => quote!(::vmgen::Program),
            _ => self.ty(ty),
        }
    }

    fn table_traits(&self, id: Id<HostTable>) -> TokenStream {
        let table = &self.machine.host_tables[id];
        let traits = self.names.host_traits[id.index()].iter().zip(&table.traits);
        let traits = traits.map(|((name, methods), each)| {
            let methods = methods.iter().zip(&each.functions);
            let methods = methods.map(|(name, function)| self.table_method(name, function, table));
            let documentation = documentation(&each.heading, "Functions of the host's.");
            quote! {
                #documentation
                pub trait #name {
                    #(#methods)*
                }
            }
        });
        traits.collect()
    }

    fn table_method(
        &self,
        name: &Ident,
        function: &TableFunction,
        table: &HostTable,
    ) -> TokenStream {
        let mut scope = Scope::default();
        let parameters = function.arguments.iter().map(|argument| {
            let (name, ty) = (scope.value(&argument.name), host_type(&argument.type_name));
            if argument.optional {
                quote!(#name: Option<#ty>)
            } else {
                quote!(#name: #ty)
            }
        });
        let (spelling, description) = (
            manual::to_code(&function.name),
            manual::to_line(&function.documentation),
        );
        let documentation = doc_line(&format!("{spelling} ({}): {description}", function.index));
        let result = self.host_result(&table.result);
        quote! {
            #documentation
            fn #name(&mut self, #(#parameters),*) -> Result<#result, ::vmgen::Fault>;
        }
    }

    pub(super) fn table_dispatch(&self) -> TokenStream {
        if self.machine.host_tables.is_empty() {
            return TokenStream::new();
        }
        let functions = self.machine.host_tables.ids().map(|id| self.dispatch(id));
        quote! {
            mod host_tables {
                use super::*;

                #(#functions)*
            }
        }
    }

    fn dispatch(&self, id: Id<HostTable>) -> TokenStream {
        let table = &self.machine.host_tables[id];
        let mistyped = &self.names.errors[table.mistyped.index()];
        let missing = &self.names.errors[table.missing.index()];
        let mut arms = Vec::new();
        for ((name, methods), each) in self.names.host_traits[id.index()].iter().zip(&table.traits)
        {
            for (method, function) in methods.iter().zip(&each.functions) {
                let (index, spelling) = (number(function.index), &function.name);
                let arguments = function.arguments.iter().map(|argument| {
                    let (name, ty) = (&argument.name, &argument.type_name);
                    let take = if argument.optional {
                        quote!(optional)
                    } else {
                        quote!(required)
                    };
                    quote!(arguments.#take(&[#spelling, #name, #ty])?)
                });
                let call = quote!(declared::#name::#method(host, #(#arguments),*));
                arms.push(quote!(#index => |host, arguments| #call));
            }
        }
        let function = &self.names.host_tables[id.index()];
        let (argument, result) = (self.ty(&table.argument), self.host_result(&table.result));
        quote! {
            #[inline]
            pub fn #function(
                index: i128,
                arguments: &mut [Option<#argument>],
                host: &mut (dyn Host + '_),
            ) -> Result<#result, ::vmgen::Fault> {
                type Function = fn(
                    &mut (dyn Host + '_),
                    &mut support::Arguments<'_, #argument>,
                ) -> Result<#result, ::vmgen::Fault>;
                let function: Function = match u32::try_from(index).map_err(|_| Error::#missing)? {
                    #(#arms,)*
                    _ => return Err(Error::#missing.into()),
                };
                function(host, &mut support::Arguments::new(arguments, || Error::#mistyped.into()))
            }
        }
    }
}
