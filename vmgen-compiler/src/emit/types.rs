//! The Rust type of each of the spec's.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::names::identifier;
use super::{Emitter, number};
use crate::model::Type;

impl Emitter<'_> {
    pub(super) fn ty(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Unit | Type::Never => quote!(()),
            Type::Bool | Type::Integer(_) | Type::Float(_) => {
                identifier(&self.machine.type_name(ty)).into_token_stream()
            }
            Type::Address => quote!(u32),
            Type::Code => quote!(::vmgen::Code),
            Type::Array(item, length) => {
                let (item, length) = (self.ty(item), number(*length));
                quote!([#item; #length])
            }
            Type::List(item) => {
                let item = self.ty(item);
                quote!(support::Vec<#item>)
            }
            Type::Map(key, value) => {
                let (key, value) = (self.ty(key), self.ty(value));
                quote!(::vmgen::Map<#key, #value>)
            }
            Type::Struct(id) => {
                let name = &self.names.structs[id.index()];
                quote!(declared::#name)
            }
            Type::Host(id) => host_type(&self.machine.host_types[*id].name),
        }
    }
}

/// A type that the host names: one of its own, or a primitive.
pub(super) fn host_type(name: &str) -> TokenStream {
    let ident = identifier(name);
    match Type::scalar_named(name) {
        Some(Type::Address) | None => quote!(host_types::#ident),
        Some(_) => quote!(#ident),
    }
}
