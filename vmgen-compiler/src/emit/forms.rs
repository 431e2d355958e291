//! A struct for each form. Its fields are the form's parameters, and its methods run the whole body
//! and the fast path.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::code::BodyEmitter;
use super::names::Scope;
use super::threading::{Inline, PlaceId};
use super::{Emitter, doc_line, native, number};
use crate::lowered::{Form, Summary};
use crate::manual;
use crate::model::Id;

impl Emitter<'_> {
    pub(super) fn forms(&self) -> TokenStream {
        let forms = &self.lowered.forms;
        let names = &self.names.forms;
        let numbers = (0..names.len()).map(number);
        let definitions = forms.ids().map(|id| self.form(id));
        let parameters = forms.iter().flat_map(|form| form.body.parameters());
        let lengths: BTreeSet<_> = parameters
            .filter_map(|(_, parameter)| parameter.indexes)
            .collect();
        let indices = lengths.into_iter().map(index_enum);
        let routines = self.routines();
        quote! {
            mod forms {
                use super::*;
                use support::{Routine, Then};

                support::operations!(Spec; #(#numbers #names)*);

                #routines

                #(#indices)*

                #(#definitions)*
            }
        }
    }

    fn form(&self, id: Id<Form>) -> TokenStream {
        let form = &self.lowered.forms[id];
        let (name, fields) = (&self.names.forms[id.index()], field_names(form));
        let types = form
            .body
            .parameters()
            .map(|(_, parameter)| match parameter.indexes {
                Some(length) => index_type(length).into_token_stream(),
                // The index of a text that is kept with the program.
                None if parameter.ty.is_text() => quote!(u32),
                None => self.ty(&parameter.ty),
            });
        let row = &self.machine.rows[form.row];
        let (syntax, spec) = (
            manual::to_code(&row.syntax),
            manual::to_code(self.machine.source.path()),
        );
        let documentation = doc_line(&format!("{syntax}, from line {} of {spec}.", row.line));

        let summary = Summary::of(&form.body, &self.lowered.functions);
        let counts = summary.counts_instructions.then(|| {
            quote!(
                const COUNTS_INSTRUCTIONS: bool = true;
            )
        });
        let begin = summary
            .has_own_limits
            .then(|| quote!(context.control.begin_instruction();));
        let body = BodyEmitter::for_form(self, &form.body, &fields).function_body();
        let threaded = match self.threading.inline(id) {
            Some(inline) => self.fast_path(inline, &fields),
            None => links_method(Vec::from_iter(
                (!summary.goes_on).then(|| quote!(goes_on: false)),
            )),
        };
        let native = native::fast_path(form, &fields);
        quote! {
            #documentation
            #[derive(Clone, Copy)]
            pub struct #name {
                #(pub #fields: #types,)*
            }

            impl support::Form<Spec> for #name {
                #counts

                #[inline(never)]
                fn run(&self, state: &mut State, context: &mut Context<'_>) -> Result<(), support::Exit> {
                    #begin
                    #body
                }

                #threaded

                #native
            }
        }
    }

    fn fast_path(&self, inline: &Inline<'_>, fields: &[Ident]) -> TokenStream {
        let body = BodyEmitter::for_fast_path(self, inline, fields).function_body();
        let links = links_method(self.links(inline, fields));
        quote! {
            #[cfg_attr(debug_assertions, inline)]
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn run_fast(
                &self,
                input: u8,
                accumulator: &mut support::Accumulator,
                state: &mut State,
                context: &Context<'_>,
            ) -> Option<support::Flow> {
                #body
            }

            #links
        }
    }

    /// The fields of `Links` that differ from their defaults.
    fn links(&self, inline: &Inline<'_>, fields: &[Ident]) -> Vec<TokenStream> {
        let code = BodyEmitter::for_form(self, &inline.fast_path.body, fields);
        let place = |place: Option<&PlaceId>| {
            let Some(place) = place else {
                return quote!(None);
            };
            let shape = number(place.shape);
            let key = place.key.map(|key| &fields[key.index()]);
            let key = key.map_or(quote!(0), |key| quote!(self.#key as u64));
            quote!(Some(support::PlaceId { shape: #shape, key: #key }))
        };
        let mut links = Vec::new();
        if !inline.fast_path.requirements.is_empty() {
            let requirements = inline
                .fast_path
                .requirements
                .iter()
                .map(|each| code.operand(each));
            links.push(quote!(meets_requirements: #(#requirements)&&*));
        }
        if !inline.summary.goes_on {
            links.push(quote!(goes_on: false));
        }
        if inline.statements().is_empty() {
            links.push(quote!(is_nop: true));
        }
        if let Some(target) = inline.target {
            let target = code.value(target);
            links.push(quote!(target: Some(#target)));
        }
        if !inline.accumulator.inputs.is_empty() {
            let inputs = (0..3).map(|position| place(inline.accumulator.inputs.get(position)));
            links.push(quote!(inputs: [#(#inputs),*]));
        }
        if inline.accumulator.output.is_some() {
            let output = place(inline.accumulator.output.as_ref());
            links.push(quote!(output: #output));
        }
        links
    }
}

/// The name of the field for each of a form's parameters.
pub(super) fn field_names(form: &Form) -> Vec<Ident> {
    let mut scope = Scope::default();
    form.body
        .parameters()
        .map(|(_, parameter)| scope.value(&parameter.name))
        .collect()
}

fn links_method(links: Vec<TokenStream>) -> TokenStream {
    if links.is_empty() {
        return TokenStream::new();
    }
    quote! {
        fn links(&self) -> support::Links {
            support::Links { #(#links,)* ..support::Links::NONE }
        }
    }
}

pub(super) fn index_type(length: usize) -> Ident {
    format_ident!("Below{length}")
}

fn index_enum(length: usize) -> TokenStream {
    let name = index_type(length);
    let variants: Vec<_> = (0..length).map(|index| format_ident!("I{index}")).collect();
    quote! {
        /// An index that the compiler knows to be in range.
        #[derive(Clone, Copy)]
        #[repr(u8)]
        pub enum #name { #(#variants),* }

        impl #name {
            /// An index that is out of range fails its check before it is used.
            pub fn new(index: u64) -> Self {
                *support::item(index, &[#(Self::#variants),*]).unwrap_or(&Self::I0)
            }
        }
    }
}
