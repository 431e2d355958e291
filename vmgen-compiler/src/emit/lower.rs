//! What happens to an instruction at load: its On Load cells run, and it becomes a form.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::BodyEmitter;
use super::forms::index_type;
use super::instruction::{Holding, variable_names};
use crate::model::{Arena, Body, Id, Row};
use crate::specialize::{Choice, Constant, Storing};

impl Emitter<'_> {
    pub(super) fn lowering(&self) -> TokenStream {
        let rows = || self.machine.rows.ids();
        let calls = rows().map(|row| self.call_row(row, quote!(forms_of)));
        let lowerings = rows()
            .map(|row| self.row_function(row, quote!(Operation), |choice| self.build_form(choice)));
        let loads = self.rows_with_on_load().map(|row| {
            self.row_function(row, quote!(Result<(), support::Exit>), |choice| {
                self.on_load(choice)
            })
        });
        quote! {
            mod lowering {
                use super::*;
                use forms::*;

                pub fn lower(instruction: &Instruction, context: &mut Context<'_>) -> Operation {
                    match instruction {
                        #(#calls,)*
                    }
                }

                mod forms_of {
                    use super::*;

                    #(#lowerings)*
                }

                pub mod on_load {
                    use super::*;

                    #(#loads)*
                }
            }
        }
    }

    pub(super) fn on_load_method(&self) -> Option<TokenStream> {
        let calls = self
            .rows_with_on_load()
            .map(|row| self.call_row(row, quote!(lowering::on_load)));
        let calls: Vec<_> = calls.collect();
        (!calls.is_empty()).then(|| {
            quote! {
                fn on_load(
                    instruction: &Instruction,
                    context: &mut Context<'_>,
                ) -> Result<(), support::Exit> {
                    match instruction {
                        #(#calls,)*
                        _ => Ok(()),
                    }
                }
            }
        })
    }

    fn rows_with_on_load(&self) -> impl Iterator<Item = Id<Row>> {
        let rows = self.specialized.choices.iter().enumerate();
        rows.filter(|(_, choices)| choices.iter().any(|choice| !choice.on_load.is_empty()))
            .map(|(index, _)| Id::new(index))
    }

    /// The arm that passes a row's operands to its function in a module.
    fn call_row(&self, row: Id<Row>, module: TokenStream) -> TokenStream {
        let (pattern, function) = (
            self.row_pattern(row),
            &self.names.row_functions[row.index()],
        );
        let fields = self.row_fields(row).into_iter().map(|(name, _)| name);
        quote!(#pattern => #module::#function(#(#fields,)* context))
    }

    /// A function of a row's operands, with an arm for each choice of their modes.
    fn row_function(
        &self,
        row: Id<Row>,
        result: TokenStream,
        arm: impl Fn(&Choice) -> TokenStream,
    ) -> TokenStream {
        let function = &self.names.row_functions[row.index()];
        let fields = self.row_fields(row);
        let names: Vec<&Ident> = fields.iter().map(|(name, _)| *name).collect();
        let types = fields
            .iter()
            .map(|(_, operand)| self.operand_type(*operand));
        let arms = self.specialized.choices[row.index()].iter().map(|choice| {
            let (patterns, body) = (self.choice_patterns(row, choice), arm(choice));
            quote!((#(#patterns,)*) => #body)
        });
        quote! {
            pub fn #function(#(#names: &#types,)* context: &mut Context<'_>) -> #result {
                match (#(#names,)*) {
                    #(#arms,)*
                }
            }
        }
    }

    fn choice_patterns(&self, row: Id<Row>, choice: &Choice) -> Vec<TokenStream> {
        let mut patterns = Vec::new();
        let mut first = 0;
        for ((_, operand), &mode) in self.machine.rows[row].operands.iter().zip(&choice.modes) {
            let count = self.machine.operands[*operand].modes[mode].variables.len();
            if self.holding(*operand) != Holding::Nothing {
                patterns.push(self.mode_pattern(*operand, mode, &variable_names(first, count)));
            }
            first += count;
        }
        patterns
    }

    fn build_form(&self, choice: &Choice) -> TokenStream {
        let name = &self.names.forms[choice.form.index()];
        let fields = self.constant_names(&self.specialized.forms[choice.form]);
        let values = choice
            .constants
            .iter()
            .map(|constant| self.constant_value(constant));
        quote!(Operation::#name(#name { #(#fields: #values),* }))
    }

    fn constant_value(&self, constant: &Constant) -> TokenStream {
        let body = Body {
            locals: Arena::default(),
            expr: constant.value.clone(),
        };
        let value = BodyEmitter::for_constant(self, &body).value(&body.expr);
        match constant.storing {
            Storing::Plain => value,
            Storing::Index(length) => {
                let ty = index_type(length);
                quote!(#ty::ALL[usize::from(#value)])
            }
            Storing::Text => quote!(context.keep_text(#value)),
        }
    }

    fn on_load(&self, choice: &Choice) -> TokenStream {
        let cells = choice
            .on_load
            .iter()
            .map(|body| BodyEmitter::new(self, body).statements(&body.expr));
        quote!({ #(#cells)* Ok(()) })
    }
}
