//! The views of the state, and the runtime's way to its memories and its clock.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Scope;
use super::{Emitter, doc_line, documentation, number};
use crate::manual;
use crate::model::tables::Window;
use crate::model::{BitSource, Register, Storage, Type, View};

impl Emitter<'_> {
    /// The machine's `Hardware`, as a constant.
    pub(super) fn hardware(&self) -> TokenStream {
        let tables = &self.machine.hardware.tables;
        let option = |value: Option<u64>| match value.map(number) {
            Some(value) => quote!(Some(#value)),
            None => quote!(None),
        };
        let windows = tables.windows.iter().map(window);
        let bus_size = option(tables.bus_size);
        let data_memory = option(tables.data_memory.map(|position| position as u64));
        let (interrupts, has_schedule) = (tables.interrupts.iter(), tables.has_schedule);
        quote!({
            use support::tables::{Cow::Borrowed, Hardware, Text, Window};
            const INTERRUPTS: &[Text] = &[#(Borrowed(#interrupts)),*];
            Hardware {
                windows: Borrowed(&[#(#windows),*]),
                bus_size: #bus_size,
                data_memory: #data_memory,
                interrupts: Borrowed(INTERRUPTS),
                has_schedule: #has_schedule,
            }
        })
    }

    pub(super) fn memory_accessors(&self) -> TokenStream {
        let variables = self.machine.state.entries();
        let memories = variables.filter(|(_, each)| matches!(each.storage, Storage::Memory(..)));
        let (positions, names): (Vec<_>, Vec<_>) = memories
            .map(|(id, _)| (number(id.index()), &self.names.state[id.index()]))
            .unzip();
        quote! {
            #[inline]
            fn memory(&self, position: usize) -> &[u8] {
                match position {
                    #(#positions => &self.#names,)*
                    _ => &[],
                }
            }

            fn memory_mut(&mut self, position: usize) -> Option<&mut support::Vec<u8>> {
                match position {
                    #(#positions => Some(&mut self.#names),)*
                    _ => None,
                }
            }
        }
    }

    pub(super) fn clock_accessors(&self) -> Option<TokenStream> {
        let name = &self.names.state[self.machine.hardware.clock?.index()];
        Some(quote! {
            #[inline]
            fn cycles(&self) -> Option<u64> {
                Some(self.#name)
            }

            fn set_cycles(&mut self, cycles: u64) {
                self.#name = cycles;
            }
        })
    }

    /// A method of `State` that reads each view, and one that writes it.
    pub(super) fn views(&self) -> Option<TokenStream> {
        let mut scope = Scope::default();
        let methods = self.machine.views.iter().map(|view| {
            let (getter, setter) = (
                scope.value(&view.name),
                scope.value(&format!("set_{}", view.name)),
            );
            let (getter, setter) = (
                self.view_getter(view, &getter),
                self.view_setter(view, &setter),
            );
            quote!(#getter #setter)
        });
        (!self.machine.views.is_empty()).then(|| quote!(impl State { #(#methods)* }))
    }

    fn view_getter(&self, view: &View, name: &Ident) -> TokenStream {
        let parts = view.parts.iter().map(|part| {
            let (mask, position) = (number(part.mask()), number(part.position));
            match part.source {
                BitSource::Constant(false) => quote!(),
                BitSource::Constant(true) => quote!(bits |= #mask << #position;),
                BitSource::Register(register, low) => {
                    let (register, low) = (self.register(register), number(low));
                    quote!(bits |= ((#register as u64) >> #low & #mask) << #position;)
                }
            }
        });
        let (ty, value) = (self.ty(&view.value.ty), self.bits_as(&view.value.ty));
        let documentation = documentation(&view.documentation, "A view of other registers.");
        quote! {
            #documentation
            pub fn #name(&self) -> #ty {
                let mut bits = 0u64;
                #(#parts)*
                #value
            }
        }
    }

    fn view_setter(&self, view: &View, name: &Ident) -> TokenStream {
        let parts = view.parts.iter().filter_map(|part| {
            let BitSource::Register(register, low) = part.source else {
                return None;
            };
            let value = self.bits_as(&self.machine.register(register).ty);
            let (kept, mask) = (number(!(part.mask() << low)), number(part.mask()));
            let (register, low, position) =
                (self.register(register), number(low), number(part.position));
            Some(quote! {
                let bits = #register as u64 & #kept | ((value as u64) >> #position & #mask) << #low;
                #register = #value;
            })
        });
        let ty = self.ty(&view.value.ty);
        let documentation = doc_line(&format!("Sets {}.", manual::to_code(&view.name)));
        quote! {
            #documentation
            pub fn #name(&mut self, value: #ty) {
                #(#parts)*
            }
        }
    }

    fn register(&self, register: Register) -> TokenStream {
        let name = &self.names.state[register.variable.index()];
        let item = register.item.map(number).map(|item| quote!([#item]));
        quote!(self.#name #item)
    }

    /// The variable `bits`, converted.
    fn bits_as(&self, ty: &Type) -> TokenStream {
        let rust_type = self.ty(ty);
        match ty {
            Type::Bool => quote!(bits != 0),
            _ => quote!(bits as #rust_type),
        }
    }
}

fn window(window: &Window) -> TokenStream {
    let [first, last] = [window.first, window.last].map(number);
    let [period, origin] = [window.period, window.origin].map(number);
    let (memory, is_banked) = (number(window.memory), window.is_banked);
    quote!(Window { first: #first, last: #last, memory: #memory, period: #period, is_banked: #is_banked, origin: #origin })
}
