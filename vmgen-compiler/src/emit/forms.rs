//! A struct for each form, with its code.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::code::BodyEmitter;
use super::names::Scope;
use super::{Emitter, doc_line, number};
use crate::manual;
use crate::model::{Effects, ExprKind, Id, Type};
use crate::specialize::{Cell, Constant, Form, Storing};

impl Emitter<'_> {
    pub(super) fn forms(&self) -> TokenStream {
        let forms = &self.specialized.forms;
        let names = &self.names.forms;
        let numbers = (0..names.len()).map(number);
        let definitions = forms.ids().map(|id| self.form(id));
        let constants = forms.iter().flat_map(|form| &form.constants);
        let lengths = constants.filter_map(|constant| match constant.storing {
            Storing::Index(length) => Some(length),
            Storing::Plain | Storing::Text => None,
        });
        let indices = lengths.collect::<BTreeSet<_>>().into_iter().map(index_enum);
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

    /// A field's name for each of a form's constants, after what it is worked out from.
    pub(super) fn constant_names(&self, form: &Form) -> Vec<Ident> {
        let row = &self.machine.rows[form.row];
        let mut choices = self.specialized.choices[form.row.index()].iter();
        let choice = choices.find(|choice| choice.constants == form.constants);
        let modes = choice.map_or(&[][..], |choice| &choice.modes);
        let owners = row
            .operands
            .iter()
            .zip(modes)
            .flat_map(|((name, operand), &mode)| {
                let variables = self.machine.operands[*operand].modes[mode].variables.len();
                std::iter::repeat_n(name.as_str(), variables)
            });
        let owners: Vec<&str> = owners.collect();
        let mut scope = Scope::default();
        let name = |constant: &Constant| {
            let mut name = None;
            constant.value.visit(&mut |part| {
                name = name.or(match part.kind {
                    ExprKind::Variable(position) => owners.get(position).copied(),
                    ExprKind::Fact(_, fact) => Some(&self.machine.facts[fact].name),
                    ExprKind::Here => Some("here"),
                    ExprKind::Next => Some("next"),
                    _ => None,
                });
            });
            scope.value(name.unwrap_or("constant"))
        };
        form.constants.iter().map(name).collect()
    }

    fn form(&self, id: Id<Form>) -> TokenStream {
        let form = &self.specialized.forms[id];
        let (name, fields) = (&self.names.forms[id.index()], self.constant_names(form));
        let types = form
            .constants
            .iter()
            .map(|constant| match constant.storing {
                Storing::Plain => self.ty(&constant.value.ty),
                Storing::Index(length) => index_type(length).into_token_stream(),
                Storing::Text => quote!(u32),
            });
        let row = &self.machine.rows[form.row];
        let (syntax, spec) = (
            manual::to_code(&row.syntax),
            manual::to_code(self.machine.source.path()),
        );
        let documentation = doc_line(&format!("{syntax}, from line {} of {spec}.", row.line));
        let effects = Effects::of(self.machine, &[], &form.body.expr);
        let begin = (effects.loops || self.has_locals_to_count(form)).then(|| {
            quote!(if !pace.quick {
                context.control.begin_instruction();
            })
        });
        let counts = effects.counts_instructions.then(|| {
            quote!(
                const COUNTS_INSTRUCTIONS: bool = true;
            )
        });
        let code = || BodyEmitter::for_form(self, form, &fields);
        let body = code().undoing_body(&form.body.expr);
        let body = body.unwrap_or_else(|| code().function_body(&form.body.expr, &Type::Unit));
        let links = self.links(form, &fields);
        quote! {
            #documentation
            #[derive(Clone, Copy)]
            pub struct #name {
                #(pub #fields: #types,)*
            }

            impl support::Form<Spec> for #name {
                #counts

                #[cfg_attr(debug_assertions, inline)]
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn run(
                    &self,
                    pace: support::Pace,
                    carry: &mut support::Carry,
                    state: &mut State,
                    context: &mut Context<'_>,
                ) -> Result<(), support::Exit> {
                    #begin
                    #body
                }

                #links
            }
        }
    }

    /// Whether a form may add to lists or maps outside the state.
    fn has_locals_to_count(&self, form: &Form) -> bool {
        form.body.expr.contains(&|part| match part.written_place() {
            Some(place) => place.state_root().is_none(),
            None => matches!(part.kind, ExprKind::Call(..)),
        })
    }

    fn links(&self, form: &Form, fields: &[Ident]) -> Option<TokenStream> {
        if !form.is_light {
            return (!form.goes_on).then(|| links_method(vec![quote!(goes_on: false)]));
        }
        let mut code = BodyEmitter::for_form(self, form, fields);
        let cell = |cell: Option<&Cell>| {
            let Some(cell) = cell else {
                return quote!(None);
            };
            let shape = number(cell.shape);
            let key = cell
                .key
                .map(|key| &fields[key])
                .map_or(quote!(0), |key| quote!(self.#key as u64));
            quote!(Some(support::Cell { shape: #shape, key: #key }))
        };
        let mut links = Vec::new();
        if !form.assumptions.is_empty() {
            let assumptions = form
                .assumptions
                .iter()
                .map(|assumption| code.operand(assumption));
            links.push(quote!(is_quick: #(#assumptions)&&*));
        }
        if !form.goes_on {
            links.push(quote!(goes_on: false));
        }
        if form.body.expr.is_nothing() {
            links.push(quote!(is_idle: true));
        }
        if let Some(target) = form.target() {
            let target = code.value(target);
            links.push(quote!(target: Some(i128::from(#target))));
        }
        if !form.inputs.is_empty() {
            let inputs = (0..3).map(|position| cell(form.inputs.get(position)));
            links.push(quote!(inputs: [#(#inputs),*]));
        }
        if form.output.is_some() {
            let output = cell(form.output.as_ref());
            links.push(quote!(output: #output));
        }
        (!links.is_empty()).then(|| links_method(links))
    }
}

fn links_method(links: Vec<TokenStream>) -> TokenStream {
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
    let length = number(length);
    quote! {
        /// An index that the compiler knows to be in range.
        #[derive(Clone, Copy)]
        #[repr(u8)]
        pub enum #name { #(#variants),* }

        impl #name {
            pub const ALL: [Self; #length] = [#(Self::#variants),*];
        }
    }
}
