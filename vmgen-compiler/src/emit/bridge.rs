//! The dynamically typed entry points through which a spec that is run by path calls a built
//! machine's host code.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::instruction::variable_names;
use super::types::host_type;
use super::{Emitter, number};
use crate::model::{HostFunction, HostTable, Type};

impl Emitter<'_> {
    /// The methods of `Isa` that take and give values of any type.
    pub(super) fn bridge(&self) -> TokenStream {
        let functions = self
            .names
            .host_functions
            .iter()
            .zip(self.machine.host_functions.iter());
        let functions = functions.map(|(name, function)| bridge_function(name, function));
        let tables = self
            .names
            .host_tables
            .iter()
            .zip(self.machine.host_tables.iter());
        let tables = tables.map(|(name, table)| bridge_table(name, table));
        let call_host = self.machine.has_host().then(|| {
            quote! {
                fn call_host(
                    host: &mut Self::Host<'_>,
                    call: support::HostCall<'_>,
                    arguments: support::Vec<support::Value>,
                ) -> Option<Result<support::Value, ::vmgen::Fault>> {
                    let mut arguments = arguments.into_iter();
                    Some(match call {
                        #(#functions)*
                        #(#tables)*
                        _ => return None,
                    })
                }
            }
        });
        let names = self.machine.host_types.iter().map(|each| &each.name);
        let types = names.clone().map(|name| host_type(name));
        let host_value = (!self.machine.host_types.is_empty()).then(|| {
            quote! {
                fn host_value(
                    name: &str,
                    text: Option<&str>,
                ) -> Option<Result<support::Value, support::String>> {
                    match name {
                        #(#names => Some(support::host_value::<#types>(text)),)*
                        _ => None,
                    }
                }
            }
        });
        quote!(#call_host #host_value)
    }
}

fn bridge_function(method: &Ident, function: &HostFunction) -> TokenStream {
    let name = &function.name;
    let variables = variable_names(0, function.parameters.len());
    let bindings = variables
        .iter()
        .zip(&function.parameters)
        .map(|(variable, parameter)| {
            let ty = matches!(parameter.ty, Type::List(_)).then(|| quote!(: support::Vec<_>));
            quote!(let #variable #ty = support::Data::from_value(arguments.next()?)?;)
        });
    let passed = variables
        .iter()
        .zip(&function.parameters)
        .map(|(variable, parameter)| {
            if parameter.ty.is_scalar() {
                quote!(#variable)
            } else {
                quote!(&#variable)
            }
        });
    let mut result = quote!(Host::#method(host, #(#passed),*));
    if function.raises.is_empty() {
        result = quote!(Ok(#result));
    }
    let convert = conversion(&function.result);
    quote! {
        support::HostCall::Function(#name) => {
            #(#bindings)*
            #result.map(#convert)
        }
    }
}

fn bridge_table(dispatch: &Ident, table: &HostTable) -> TokenStream {
    let name = &table.name;
    let functions = table.traits.iter().flat_map(|each| &each.functions);
    let names = functions.clone().map(|function| &function.name);
    let indices = functions.map(|function| number(function.index));
    let convert = conversion(&table.result);
    quote! {
        support::HostCall::Table { table: #name, function } => {
            let index = match function {
                #(#names => #indices,)*
                _ => return None,
            };
            let mut arguments: support::Vec<_> = arguments.map(support::Data::from_value).collect();
            host_tables::#dispatch(index, &mut arguments, host).map(#convert)
        }
    }
}

fn conversion(result: &Type) -> TokenStream {
    match result {
        Type::Unit => quote!(|()| support::Value::Unit),
        Type::Code => quote!(support::Value::Program),
        _ => quote!(|result| support::Data::to_value(&result)),
    }
}
