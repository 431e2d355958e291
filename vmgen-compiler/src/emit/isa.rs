//! The module's entry points, and the `Isa` impl that ties its parts to the runtime.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::types::host_type;
use super::{Emitter, number};
use crate::model::tables::Addressing;
use crate::model::{Fact, Type};

impl Emitter<'_> {
    pub(super) fn entry_points(&self) -> TokenStream {
        let alias = match self.machine.has_host() {
            true => quote!(
                pub type Machine<H> = ::vmgen::Machine<Spec, H>;
            ),
            false => quote!(
                pub type Machine = ::vmgen::Machine<Spec>;
            ),
        };
        quote! {
            /// This instruction set, as a type.
            #[derive(Clone, Copy, Debug)]
            pub enum Spec {}

            /// A program with its state, ready to run.
            #alias

            /// Builds a program from typed instructions and labels.
            pub type Builder = ::vmgen::Builder<Instruction>;

            /// Assembles a program.
            ///
            /// # Errors
            ///
            /// With all the mistakes in it.
            pub fn assemble(source: &str) -> Result<::vmgen::Program, ::vmgen::AssemblyError> {
                toolchain().assemble(&[::vmgen::Source::new("source", source)])
            }

            /// Writes text that assembles to the same program.
            ///
            /// # Errors
            ///
            /// If the program is not one of this machine's.
            pub fn disassemble(
                program: &::vmgen::Program,
            ) -> Result<support::String, ::vmgen::BadFile> {
                toolchain().disassemble(program)
            }

            /// The assembler, the disassembler and the bytecode files, with all their options.
            pub fn toolchain() -> &'static ::vmgen::Toolchain {
                <Spec as ::vmgen::Isa>::toolchain()
            }
        }
    }

    pub(super) fn isa(&self) -> TokenStream {
        let (host, hosted_by) = self.hosting();
        let (spec_path, spec_file) = (self.machine.source.path(), &self.options.spec_file);
        let builtin_errors = self.builtin_errors();
        let spacing = match self.spacing() {
            Some(step) => quote!(Some(#step)),
            None => quote!(None),
        };
        let (code_is_in_memory, hardware) = (self.machine.code_is_in_memory(), self.hardware());
        let (signatures, memories) = (self.machine.host_signatures(), self.memories());
        let (hooks, blank_state) = (self.host_hooks(), self.blank_state());
        let (facts, blank_facts) = self.facts();
        let (call_hook, bridge, on_load) = (self.call_hook(), self.bridge(), self.on_load_method());
        quote! {
            impl ::vmgen::Isa for Spec {
                type State = State;
                type Instruction = Instruction;
                type Facts = Facts;
                type Host<'a> = #host;
                type Operation = forms::Operation;

                const SPEC_PATH: &'static str = #spec_path;
                const SPEC: &'static [u8] = ::core::include_bytes!(#spec_file);
                const BUILTIN_ERRORS: support::BuiltinErrors = #builtin_errors;
                const SPACING: Option<u32> = #spacing;
                const CODE_IS_IN_MEMORY: bool = #code_is_in_memory;
                const HARDWARE: support::tables::Hardware = #hardware;
                const MEMORIES: &'static [usize] = #memories;
                const HOST_SIGNATURES: &'static [&'static str] = &[#(#signatures),*];

                fn routines() -> &'static [&'static [support::Routine<Self>]] {
                    forms::ROUTINES
                }

                fn toolchain() -> &'static ::vmgen::Toolchain {
                    static TOOLCHAIN: ::vmgen::Toolchain =
                        ::vmgen::Toolchain::new(&tables::TABLES, #hooks);
                    &TOOLCHAIN
                }

                fn decode(bytes: &[u8]) -> Result<(Instruction, usize), ::vmgen::DecodeError> {
                    decoder::decode(bytes)
                }

                fn blank_state() -> State {
                    #blank_state
                }

                fn blank_facts(image: &::vmgen::Image) -> Result<Facts, support::String> {
                    Ok(#blank_facts)
                }

                #on_load

                fn prepare(instruction: &Instruction, context: &mut Context<'_>) -> forms::Operation {
                    loading::prepare(instruction, context)
                }

                #call_hook

                #bridge
            }

            #hosted_by

            #facts
        }
    }

    /// The type of the host as instructions see it, and the impl that says which types are hosts.
    fn hosting(&self) -> (TokenStream, TokenStream) {
        let (erased, parameter, host) = match self.machine.has_host() {
            true => (
                quote!(dyn Host + 'a),
                quote!(<TheHost: Host>),
                quote!(TheHost),
            ),
            false => (quote!(()), quote!(), quote!(())),
        };
        let hosted_by = quote! {
            impl #parameter ::vmgen::HostedBy<#host> for Spec {
                fn host<'a>(host: &'a mut #host) -> &'a mut Self::Host<'a> {
                    host
                }
            }
        };
        (erased, hosted_by)
    }

    /// How many addresses each instruction takes, if that is the same for all and they lie in order.
    fn spacing(&self) -> Option<Literal> {
        let tables = &self.machine.tables;
        if self.machine.code_is_in_memory() {
            return None;
        }
        if tables.layout.addressing == Addressing::Instructions {
            return Some(number(1));
        }
        let size = tables.rows.first()?.word_bytes;
        let mut modes = self
            .used_operands()
            .into_iter()
            .flat_map(|id| self.machine.mode_tables(id));
        let is_even = tables.rows.iter().all(|row| row.word_bytes == size);
        (is_even && modes.all(|mode| mode.appended.is_empty())).then(|| number(size))
    }

    fn host_hooks(&self) -> TokenStream {
        let settings = &self.machine.settings;
        let file_format = match &settings.file_format {
            Some(format) => {
                let (format, extensions) = (host_type(format), &settings.bytecode_extensions);
                quote!(Some(support::FileHooks::of::<#format>(&[#(#extensions),*])))
            }
            None => quote!(None),
        };
        let names = self.machine.host_types.iter().map(|each| &each.name);
        let types = names.clone().map(|name| host_type(name));
        quote! {
            support::HostHooks {
                file_format: #file_format,
                pool_types: &[#(support::PoolType::of::<#types>(#names)),*],
            }
        }
    }

    /// The `Facts` struct, and the expression for its first value, given `image`.
    fn facts(&self) -> (TokenStream, TokenStream) {
        let names = &self.names.facts;
        let types = self.machine.facts.iter().map(|fact| self.ty(&fact.ty));
        let values = self.machine.facts.iter().map(blank_fact);
        let declaration = quote! {
            pub struct Facts {
                #(#names: #types,)*
            }
        };
        (declaration, quote!(Facts { #(#names: #values),* }))
    }
}

fn blank_fact(fact: &Fact) -> TokenStream {
    match (fact.pool.map(number), fact.ty.item()) {
        (Some(pool), Some(Type::Host(_))) => quote!(support::host_pool(&image.pools[#pool])?),
        (Some(pool), _) => quote!(support::text_pool(&image.pools[#pool])),
        (None, _) => quote!(support::Data::zero()),
    }
}
