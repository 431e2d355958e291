//! What the native engine needs of a generated machine.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, number};
use crate::lowered::Form;
use crate::model::{Storage, Type};

impl Emitter<'_> {
    /// Tells where the fields of the state, of the facts and of each struct lie.
    pub(super) fn shapes(&self) -> TokenStream {
        let (state, facts) = (&self.names.state, &self.names.facts);
        let structs = self.machine.structs.ids().map(|id| {
            let (name, fields) = (self.ty(&Type::Struct(id)), &self.names.fields[id.index()]);
            quote!(support::shaped!(#name { #(#fields),* });)
        });
        quote! {
            support::shaped!(State { #(#state),* });
            support::shaped!(Facts { #(#facts),* });
            #(#structs)*
        }
    }

    /// The positions of the memories in the State table.
    pub(super) fn memories(&self) -> TokenStream {
        let variables = self.machine.state.entries();
        let memories = variables.filter(|(_, each)| matches!(each.storage, Storage::Memory(..)));
        let positions = memories.map(|(id, _)| number(id.index()));
        quote!(&[#(#positions),*])
    }
}

/// The items of a form's impl that give its lowered fast path, and the arguments for that.
#[cfg(feature = "serialize")]
pub(super) fn fast_path(form: &Form, fields: &[Ident]) -> Option<TokenStream> {
    let bytes = proc_macro2::Literal::byte_string(&form.fast_path.as_ref()?.to_bytes());
    let parameters = form.body.parameters().zip(fields);
    let arguments = parameters.map(|((_, parameter), field)| match parameter.ty {
        Type::Float(_) => quote!(self.#field.to_bits() as u64),
        Type::Code => quote!(support::code_bits(self.#field)),
        _ if parameter.ty.is_scalar() => quote!(self.#field as u64),
        _ => quote!(0),
    });
    Some(quote! {
        const FAST_PATH: &'static [u8] = #bytes;

        fn arguments(&self) -> support::Vec<u64> {
            [#(#arguments),*].into()
        }
    })
}

/// Only the native engine asks for the feature.
#[cfg(not(feature = "serialize"))]
pub(super) fn fast_path(_: &Form, _: &[Ident]) -> Option<TokenStream> {
    None
}
