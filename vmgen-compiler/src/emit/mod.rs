//! The Rust back end. Each file emits one part of a machine's module.

mod bridge;
mod code;
mod decoder;
mod errors;
mod forms;
mod functions;
mod hardware;
mod host;
mod instruction;
mod isa;
mod load;
mod names;
mod native;
mod routines;
mod saving;
mod state;
mod tables;
pub(crate) mod threading;
mod types;

use proc_macro2::TokenStream;
use quote::quote;

use crate::lowered::{Lowered, Summary};
use crate::manual;
use crate::model::Machine;
use names::Names;
pub(crate) use names::test_names;
use threading::Threading;

/// What the generated code needs to know about where it is put.
#[derive(Clone, Debug)]
pub struct EmitOptions {
    /// The spec's absolute path. The code includes that file, so that cargo sees it change.
    pub spec_file: String,
    /// The path, from inside the new module, of the one that has the host's types.
    pub host_module: TokenStream,
}

/// The contents of a machine's module.
pub fn emit(machine: &Machine, options: &EmitOptions) -> TokenStream {
    let lowered = &crate::lower(machine);
    let summaries = lowered
        .functions
        .iter()
        .map(|body| Summary::of(body, &lowered.functions));
    let emitter = Emitter {
        machine,
        lowered,
        options,
        threading: Threading::new(machine, lowered),
        names: Names::new(machine, lowered),
        uses_state: summaries.map(|summary| !summary.uses.is_empty()).collect(),
    };
    emitter.module()
}

struct Emitter<'a> {
    /// The declarations. All code comes from `lowered`.
    machine: &'a Machine,
    lowered: &'a Lowered,
    options: &'a EmitOptions,
    threading: Threading<'a>,
    names: Names,
    /// For each function, whether it names the state.
    uses_state: Vec<bool>,
}

impl Emitter<'_> {
    fn module(&self) -> TokenStream {
        let summary = format!(" The {} machine.", manual::to_code(self.machine.name()));
        let manual = format!("<div>\n{}</div>", manual::to_html(&self.machine.manual));
        let public = [
            self.entry_points(),
            self.state(),
            self.instruction(),
            self.errors(),
            self.host_traits(),
        ];
        let private = [
            self.isa(),
            self.state_operations(),
            self.shapes(),
            self.decoder(),
            self.encoder(),
            self.table_dispatch(),
            self.functions(),
            self.forms(),
            self.loading(),
            self.tables(),
        ];
        let host_types = self.host_types();
        let declared = self.declared_types();
        let host = self.machine.has_host().then(|| quote!(Host,));
        let host_module = host_types.is_some().then(|| quote!(host_types,));
        quote! {
            #![doc = #summary]
            #![doc = ""]
            #![doc = #manual]
            #![allow(dead_code, unused_imports, clippy::all, clippy::pedantic, clippy::nursery)]

            use ::vmgen::__support as support;

            #host_types

            #declared

            #(#public)*

            #[allow(unreachable_code, unreachable_patterns, unreachable_pub, unused, missing_docs)]
            #[allow(unused_comparisons, invalid_nan_comparisons, irrefutable_let_patterns, unconditional_panic)]
            mod internals {
                use super::{
                    Error, #host Instruction, Spec, State,
                    declared, #host_module operands, support, toolchain,
                };
                use support::{Forwarded as _, Data as _, Integer as _};

                type Context<'a> = support::Context<'a, Spec>;

                #(#private)*
            }
        }
    }

    /// A module with the structs and traits that the spec names. The internals import none of them
    /// and reach them only through it, so their own names cannot collide with a spec's.
    fn declared_types(&self) -> TokenStream {
        let structs = &self.names.structs;
        let traits = self.names.host_traits.iter().flatten();
        let names = structs.iter().chain(traits.map(|(name, _)| name));
        // Rust 1.89 refuses `use super::{}`, so each name has an import of its own.
        quote!(mod declared { #(pub(super) use super::#names;)* })
    }

    /// A module with the names of the host's. `super` itself cannot be imported under a name.
    fn host_types(&self) -> Option<TokenStream> {
        let path = &self.options.host_module;
        let outwards = path
            .to_string()
            .starts_with("super")
            .then(|| quote!(super::));
        let is_needed = !self.machine.host_signatures().is_empty();
        is_needed.then(|| quote!(mod host_types { pub(super) use #outwards #path::*; }))
    }
}

/// A doc comment that says what a cell or a comment of the spec's does, or else the fallback.
fn documentation(markdown: &str, fallback: &str) -> TokenStream {
    let line = manual::to_line(markdown);
    doc_line(if line.is_empty() { fallback } else { &line })
}

fn doc_line(line: &str) -> TokenStream {
    let line = format!(" {line}");
    quote!(#[doc = #line])
}

/// A number without a type's suffix.
fn number(value: impl TryInto<i128>) -> proc_macro2::Literal {
    proc_macro2::Literal::i128_unsuffixed(value.try_into().unwrap_or(i128::MAX))
}
