//! The `State` struct, and the spec's own structs.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, documentation, number};
use crate::model::{Id, StateVariable, Storage, Struct, Type};

impl Emitter<'_> {
    pub(super) fn state(&self) -> TokenStream {
        let fields = self.state_variables().map(|(name, variable)| {
            let documentation = documentation(&variable.documentation, "A part of the state.");
            let ty = self.ty(&variable.ty);
            quote!(#documentation pub #name: #ty)
        });
        let structs = self
            .machine
            .structs
            .entries()
            .map(|(id, each)| self.structure(id, each));
        let views = self.views();
        quote! {
            /// The machine's registers, stacks and memories.
            #[derive(Clone, Debug, PartialEq)]
            #[non_exhaustive]
            pub struct State {
                #(#fields,)*
            }

            #views

            #(#structs)*
        }
    }

    pub(super) fn state_variables(&self) -> impl Iterator<Item = (&Ident, &StateVariable)> + Clone {
        self.names.state.iter().zip(self.machine.state.iter())
    }

    fn structure(&self, id: Id<Struct>, structure: &Struct) -> TokenStream {
        let name = &self.names.structs[id.index()];
        let fields = self.names.fields[id.index()].iter().zip(&structure.fields);
        let fields = fields.map(|(name, field)| {
            let documentation = documentation(&field.documentation, "A field of the spec's.");
            let ty = self.ty(&field.ty);
            quote!(#documentation pub #name: #ty)
        });
        let documentation = documentation(&structure.documentation, "A struct of the spec's.");
        let copy = structure.is_plain.then(|| quote!(Copy,));
        quote! {
            #documentation
            #[derive(Clone, #copy Debug, PartialEq)]
            pub struct #name {
                #(#fields,)*
            }
        }
    }

    /// The expression for the state before its initial values are set.
    pub(super) fn blank_state(&self) -> TokenStream {
        let fields = self.machine.state.entries().map(|(id, variable)| {
            let name = &self.names.state[id.index()];
            match &variable.storage {
                Storage::Memory(addresses, _) => {
                    let size = number(addresses.end);
                    quote!(#name: support::vec![0; #size])
                }
                _ => quote!(#name: support::Data::zero()),
            }
        });
        quote!(State { #(#fields),* })
    }

    pub(super) fn state_operations(&self) -> TokenStream {
        let names = &self.names.state;
        let count = number(names.len());
        let sizes = self.state_variables().filter_map(|(name, variable)| {
            match (&variable.storage, &variable.ty) {
                (Storage::Memory(..), _) => None,
                (storage, Type::List(_)) => {
                    let limit = stack_limit(storage);
                    Some(quote!(support::measure_root(&mut self.#name, #limit)))
                }
                (_, ty) => self
                    .machine
                    .has_heap(ty)
                    .then(|| quote!(self.#name.heap_bytes())),
            }
        });
        let structs = self.machine.structs.ids().map(|id| self.data_impl(id));
        let (memories, clock) = (self.memory_accessors(), self.clock_accessors());
        let (saving, saved_structs) = (self.state_saving(), self.saved_structs());
        quote! {
            impl support::StateOps for State {
                fn to_value(&self) -> support::Value {
                    support::Value::Struct([#(self.#names.to_value()),*].into())
                }

                fn from_value(value: support::Value) -> Option<Self> {
                    let mut parts = support::fields_of(value, #count)?;
                    Some(Self { #(#names: support::Data::from_value(parts.next()?)?),* })
                }

                fn measure(&mut self) -> u64 {
                    0 #(+ #sizes)*
                }

                #saving

                #memories

                #clock
            }

            #(#structs)*

            #saved_structs
        }
    }

    fn data_impl(&self, id: Id<Struct>) -> TokenStream {
        let (name, fields) = (self.ty(&Type::Struct(id)), &self.names.fields[id.index()]);
        let (bytes, count) = (number(self.machine.structs[id].bytes), number(fields.len()));
        let has_heap = self.machine.has_heap(&Type::Struct(id));
        quote! {
            impl support::Data for #name {
                const BYTES: u64 = #bytes;
                const HAS_HEAP: bool = #has_heap;

                #[inline]
                fn zero() -> Self {
                    Self { #(#fields: support::Data::zero()),* }
                }

                #[inline]
                fn heap_bytes(&self) -> u64 {
                    0 #(+ support::Data::heap_bytes(&self.#fields))*
                }

                #[inline]
                fn footprint(&self) -> u64 {
                    0 #(+ support::Data::footprint(&self.#fields))*
                }

                fn to_value(&self) -> support::Value {
                    support::Value::Struct([#(support::Data::to_value(&self.#fields)),*].into())
                }

                fn from_value(value: support::Value) -> Option<Self> {
                    let mut parts = support::fields_of(value, #count)?;
                    Some(Self { #(#fields: support::Data::from_value(parts.next()?)?),* })
                }
            }
        }
    }
}

/// The most items that a list in the state may have.
pub(super) fn stack_limit(storage: &Storage) -> TokenStream {
    match storage {
        Storage::Bounded(limit) => {
            let limit = number(*limit);
            quote!(#limit)
        }
        _ => quote!(u64::MAX),
    }
}
