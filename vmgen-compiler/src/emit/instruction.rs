//! The `Instruction` enum, the enums of its operands, and taking them apart for the encoder.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{TokenStreamExt, format_ident, quote};

use super::{Emitter, doc_line, documentation, number};
use crate::manual;
use crate::model::{Id, Operand, Row, Type};

/// How an instruction holds one of its operands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holding {
    /// It does not: there is one mode, with no variables.
    Nothing,
    /// As the one variable of its one mode.
    Value,
    /// As an enum of its modes.
    Enum,
}

impl Emitter<'_> {
    pub(super) fn holding(&self, operand: Id<Operand>) -> Holding {
        match self.machine.operands[operand].modes.as_slice() {
            [only] if only.variables.is_empty() => Holding::Nothing,
            [only] if only.variables.len() == 1 => Holding::Value,
            _ => Holding::Enum,
        }
    }

    /// The fields of a row's variant.
    pub(super) fn row_fields(&self, row: Id<Row>) -> Vec<(&Ident, Id<Operand>)> {
        let operands = self.machine.rows[row]
            .operands
            .iter()
            .map(|(_, operand)| *operand);
        let fields = self.names.row_fields[row.index()].iter().zip(operands);
        fields
            .filter(|(_, operand)| self.holding(*operand) != Holding::Nothing)
            .collect()
    }

    /// A row's variant with each field bound to, or taken from, the variable of its name.
    pub(super) fn row_pattern(&self, row: Id<Row>) -> TokenStream {
        let variant = &self.names.rows[row.index()];
        let fields: Vec<_> = self
            .row_fields(row)
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        if fields.is_empty() {
            return quote!(Instruction::#variant);
        }
        quote!(Instruction::#variant { #(#fields),* })
    }

    /// An operand in one of its modes, as a pattern or an expression.
    pub(super) fn mode_pattern(
        &self,
        operand: Id<Operand>,
        mode: usize,
        variables: &[Ident],
    ) -> TokenStream {
        let name = &self.names.operands[operand.index()];
        let variant = &self.names.modes[operand.index()][mode];
        match self.holding(operand) {
            Holding::Nothing => quote!(()),
            Holding::Value => quote!(#(#variables)*),
            Holding::Enum if variables.is_empty() => quote!(operands::#name::#variant),
            Holding::Enum => quote!(operands::#name::#variant(#(#variables),*)),
        }
    }

    pub(super) fn operand_type(&self, operand: Id<Operand>) -> TokenStream {
        let name = &self.names.operands[operand.index()];
        match self.holding(operand) {
            Holding::Nothing => quote!(()),
            Holding::Value => {
                self.variable_type(&self.machine.operands[operand].modes[0].variables[0])
            }
            Holding::Enum => quote!(operands::#name),
        }
    }

    fn variable_type(&self, ty: &Type) -> TokenStream {
        if ty.is_text() {
            quote!(support::String)
        } else {
            self.ty(ty)
        }
    }

    /// The kinds of operand that some instruction has.
    pub(super) fn used_operands(&self) -> BTreeSet<Id<Operand>> {
        let rows = self.machine.rows.iter();
        rows.flat_map(|row| &row.operands)
            .map(|(_, operand)| *operand)
            .collect()
    }

    pub(super) fn instruction(&self) -> TokenStream {
        let variants = self
            .machine
            .rows
            .entries()
            .map(|(id, row)| self.variant(id, row));
        let enums = self.used_operands().into_iter();
        let enums = enums.filter(|operand| self.holding(*operand) == Holding::Enum);
        let enums = enums.map(|operand| self.operand_enum(operand));
        quote! {
            /// An instruction. Its `Display` is its assembly text.
            #[derive(Clone, Debug, PartialEq)]
            #[non_exhaustive]
            pub enum Instruction {
                #(#variants,)*
            }

            /// The operands that have several addressing modes.
            pub mod operands {
                use super::support;

                #(#enums)*
            }

            impl Instruction {
                /// The instruction at the start of the bytes, and its length.
                ///
                /// # Errors
                ///
                /// If they begin with no instruction.
                pub fn decode(bytes: &[u8]) -> Result<(Self, usize), ::vmgen::DecodeError> {
                    <Spec as ::vmgen::Isa>::decode(bytes)
                }

                /// Appends its bytes.
                ///
                /// # Errors
                ///
                /// If an operand does not fit, and then nothing is appended.
                pub fn encode(
                    &self,
                    bytes: &mut support::Vec<u8>,
                ) -> Result<(), ::vmgen::EncodeError> {
                    toolchain().encode(&::vmgen::Encode::fields(self), bytes)
                }
            }

            impl ::core::fmt::Display for Instruction {
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    formatter.pad(&toolchain().format(&::vmgen::Encode::fields(self)))
                }
            }
        }
    }

    fn variant(&self, id: Id<Row>, row: &Row) -> TokenStream {
        let (syntax, description) = (
            manual::to_code(&row.syntax),
            manual::to_line(&row.documentation),
        );
        let mut lines = vec![
            format!("{syntax}: {description}"),
            manual::to_line(&row.semantics),
        ];
        if !row.errors.listed.is_empty() {
            let errors = row
                .errors
                .listed
                .iter()
                .map(|error| manual::to_code(&self.machine.errors[*error].name));
            lines.push(format!(
                "It can raise {}.",
                errors.collect::<Vec<_>>().join(", ")
            ));
        }
        lines.retain(|line| !line.is_empty());
        let mut documentation = TokenStream::new();
        let paragraphs = lines.iter().map(|line| doc_line(line));
        documentation.append_separated(paragraphs, quote!(#[doc = ""]));

        let name = &self.names.rows[id.index()];
        let fields = self.row_fields(id);
        if fields.is_empty() {
            return quote!(#documentation #name);
        }
        let fields = fields.into_iter().map(|(name, operand)| {
            let documentation = match self.machine.operands[operand].modes.as_slice() {
                [only] => super::documentation(&only.documentation, "An operand."),
                _ => doc_line("An operand, in any of its modes."),
            };
            let ty = self.operand_type(operand);
            quote!(#documentation #name: #ty)
        });
        quote!(#documentation #name { #(#fields,)* })
    }

    fn operand_enum(&self, operand: Id<Operand>) -> TokenStream {
        let name = &self.names.operands[operand.index()];
        let modes = &self.machine.operands[operand].modes;
        let variants = self.names.modes[operand.index()]
            .iter()
            .zip(modes)
            .map(|(name, mode)| {
                let documentation = documentation(&mode.documentation, "A mode.");
                let types = mode.variables.iter().map(|ty| self.variable_type(ty));
                let fields = (!mode.variables.is_empty()).then(|| quote!((#(#types),*)));
                quote!(#documentation #name #fields)
            });
        let has_text = modes
            .iter()
            .flat_map(|mode| &mode.variables)
            .any(Type::is_text);
        let copy = (!has_text).then(|| quote!(Copy,));
        let spec_name = manual::to_code(&self.machine.tables.operands[operand.index()].name);
        let documentation = doc_line(&format!("The modes of {spec_name}."));
        quote! {
            #documentation
            #[derive(Clone, #copy Debug, PartialEq)]
            #[non_exhaustive]
            pub enum #name {
                #(#variants,)*
            }
        }
    }

    /// The runtime encodes and prints from the tables, so an instruction only lists its values.
    pub(super) fn encoder(&self) -> TokenStream {
        let rows = self.machine.rows.entries().map(|(id, row)| {
            let (pattern, index) = (self.row_pattern(id), number(id.index()));
            let operands = self.names.row_fields[id.index()].iter().zip(&row.operands);
            let operands = operands.map(|(name, (_, operand))| match self.holding(*operand) {
                Holding::Nothing => quote!(&()),
                _ => quote!(#name),
            });
            quote!(#pattern => support::Fields::of(#index, &[#(#operands),*]))
        });
        let enums = self.used_operands().into_iter();
        let enums = enums.filter(|operand| self.holding(*operand) == Holding::Enum);
        let enums = enums.map(|operand| self.operand_parts(operand));
        quote! {
            impl ::vmgen::Encode for Instruction {
                fn toolchain() -> &'static ::vmgen::Toolchain {
                    toolchain()
                }

                fn fields(&self) -> support::Fields {
                    match self {
                        #(#rows,)*
                    }
                }
            }

            #(#enums)*
        }
    }

    fn operand_parts(&self, operand: Id<Operand>) -> TokenStream {
        let ty = self.operand_type(operand);
        let modes = self.machine.operands[operand].modes.iter().enumerate();
        let arms = modes.map(|(index, mode)| {
            let variables = variable_names(0, mode.variables.len());
            let (pattern, index) = (self.mode_pattern(operand, index, &variables), number(index));
            quote!(#pattern => fields.push_mode(#index, &[#(#variables),*]))
        });
        quote! {
            impl support::OperandValue for #ty {
                fn push_to(&self, fields: &mut support::Fields) {
                    match self {
                        #(#arms,)*
                    }
                }
            }
        }
    }
}

/// Names for `count` of an instruction's variables. The spec's own locals never look like these.
pub(super) fn variable_names(first: usize, count: usize) -> Vec<Ident> {
    (first..first + count)
        .map(|position| format_ident!("_{position}"))
        .collect()
}
