//! The code that runs at load: an instruction's On Load cells, and the choice of its form.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::BodyEmitter;
use super::forms::{field_names, index_type};
use super::instruction::{Holding, variable_names};
use crate::lowered::Choice;
use crate::model::{Id, Row};

impl Emitter<'_> {
    pub(super) fn loading(&self) -> TokenStream {
        let rows = || self.machine.rows.ids();
        let calls = rows().map(|row| self.call_row(row, quote!(forms_of)));
        let builders = rows()
            .map(|row| self.row_function(row, quote!(Operation), |choice| self.build_form(choice)));
        let loads = self.rows_with_on_load().map(|row| {
            self.row_function(row, quote!(Result<(), support::Exit>), |choice| {
                self.on_load(choice)
            })
        });
        quote! {
            mod loading {
                use super::*;
                use forms::*;

                pub fn prepare(instruction: &Instruction, context: &mut Context<'_>) -> Operation {
                    match instruction {
                        #(#calls,)*
                    }
                }

                mod forms_of {
                    use super::*;

                    #(#builders)*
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
            .map(|row| self.call_row(row, quote!(loading::on_load)));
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
        let rows = self.lowered.choices.iter().enumerate();
        rows.filter(|(_, choices)| {
            choices
                .iter()
                .any(|choice| !choice.on_load.statements.is_empty())
        })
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
        let arms = self.lowered.choices[row.index()].iter().map(|choice| {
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
        let (name, form) = (
            &self.names.forms[choice.form.index()],
            &self.lowered.forms[choice.form],
        );
        let mut code = BodyEmitter::new(self, &choice.on_load);
        let bindings = code.bind_parameters(variables(choice), &choice.arguments);
        let arguments = choice.arguments.iter().zip(form.body.parameters());
        let values = arguments.map(|(argument, (_, parameter))| {
            let value = code.value(argument);
            match parameter.indexes.map(index_type) {
                Some(ty) => quote!(#ty::new(#value)),
                None if parameter.ty.is_text() => quote!(context.keep_text(#value)),
                None => value,
            }
        });
        let fields = field_names(form);
        quote!({ #bindings Operation::#name(#name { #(#fields: #values),* }) })
    }

    fn on_load(&self, choice: &Choice) -> TokenStream {
        let mut code = BodyEmitter::new(self, &choice.on_load);
        let (bindings, body) = (
            code.bind_parameters(variables(choice), &[]),
            code.function_body(),
        );
        quote!({ #bindings #body })
    }
}

/// The value of each variable of a choice's modes, which a pattern has bound by reference.
fn variables(choice: &Choice) -> impl Iterator<Item = TokenStream> {
    let names = variable_names(0, choice.on_load.parameter_count);
    let variables = choice.on_load.parameters().skip(2).zip(names);
    variables.map(|((_, variable), name)| match variable.ty.is_text() {
        true => quote!(#name.as_bytes().to_vec()),
        false => quote!(*#name),
    })
}
