//! Writing the state to a snapshot, and reading it back.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::state::stack_limit;
use crate::model::{Storage, Type};

impl Emitter<'_> {
    /// The methods of `StateOps` for that.
    pub(super) fn state_saving(&self) -> TokenStream {
        let parts = self.state_variables().map(|(name, variable)| {
            let limit = stack_limit(&variable.storage);
            match (&variable.storage, &variable.ty) {
                (Storage::Memory(..), _) => (
                    quote!(writer.memory(&self.#name);),
                    quote!(self.#name = reader.memory()?;),
                ),
                (_, Type::List(_)) => (
                    quote!(support::save_root(&self.#name, writer);),
                    quote!(support::restore_root(&mut self.#name, #limit, reader)?;),
                ),
                _ => field(name),
            }
        });
        methods(parts)
    }

    /// The impl of `Saved` for each of the spec's structs.
    pub(super) fn saved_structs(&self) -> TokenStream {
        let impls = self.machine.structs.ids().map(|id| {
            let name = self.ty(&Type::Struct(id));
            let methods = methods(self.names.fields[id.index()].iter().map(field));
            quote!(impl support::Saved for #name { #methods })
        });
        impls.collect()
    }
}

/// The statements that write and that read an ordinary field.
fn field(name: &proc_macro2::Ident) -> (TokenStream, TokenStream) {
    (
        quote!(writer.put(&self.#name);),
        quote!(support::Saved::restore(&mut self.#name, reader)?;),
    )
}

fn methods(parts: impl Iterator<Item = (TokenStream, TokenStream)>) -> TokenStream {
    let (writes, reads): (Vec<_>, Vec<_>) = parts.unzip();
    quote! {
        fn save(&self, writer: &mut support::SnapshotWriter) {
            #(#writes)*
        }

        fn restore(
            &mut self,
            reader: &mut support::SnapshotReader<'_>,
        ) -> Result<(), ::vmgen::BadFile> {
            #(#reads)*
            Ok(())
        }
    }
}
