//! The decoder: a function for each row and each kind of operand, and a `match` that picks rows.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::instruction::{Holding, variable_names};
use super::{Emitter, doc_line, number};
use crate::manual;
use crate::model::tables::{self, Appended, ByteOrder, Domain, Pattern};
use crate::model::{Id, Operand, Row, Type};

impl Emitter<'_> {
    pub(super) fn decoder(&self) -> TokenStream {
        let mut by_size: BTreeMap<u8, Vec<Id<Row>>> = BTreeMap::new();
        for row in self.machine.rows.ids() {
            by_size
                .entry(self.machine.row_table(row).word_bytes)
                .or_default()
                .push(row);
        }
        let sizes = by_size
            .iter()
            .map(|(size, rows)| self.decode_word(*size, rows));
        let attempts = first_of(sizes.collect());
        let rows = self.machine.rows.ids().map(|row| self.decode_row(row));
        let operands = self
            .used_operands()
            .into_iter()
            .map(|operand| self.decode_operand(operand));
        let is_big_endian = self.machine.tables.layout.byte_order == ByteOrder::Big;
        quote! {
            mod decoder {
                use super::*;

                pub fn decode(bytes: &[u8]) -> Result<(Instruction, usize), ::vmgen::DecodeError> {
                    let mut reader = support::Reader::new(bytes, #is_big_endian);
                    let instruction = #attempts;
                    reader.finish(instruction, &tables::TABLES)
                }

                mod rows {
                    use super::*;

                    #(#rows)*
                }

                #(#operands)*
            }
        }
    }

    /// Reads a word of one size, and tries the rows whose shared opcode bits match it.
    fn decode_word(&self, size: u8, rows: &[Id<Row>]) -> TokenStream {
        let pattern = |row: &Id<Row>| self.machine.row_table(*row).pattern;
        let mask = rows
            .iter()
            .fold(u64::MAX, |mask, row| mask & pattern(row).mask);
        let mut groups: BTreeMap<u64, Vec<&Ident>> = BTreeMap::new();
        for row in rows {
            let function = &self.names.row_functions[row.index()];
            groups
                .entry(pattern(row).bits & mask)
                .or_default()
                .push(function);
        }
        let arms = groups.into_iter().map(|(bits, functions)| {
            let bits = hexadecimal(bits);
            quote!(#bits => &[#(rows::#functions),*])
        });
        let (size, mask) = (number(size), hexadecimal(mask));
        quote! {
            let word = reader.number(#size)?;
            let candidates: &[support::RowDecoder<Instruction>] = match word & #mask {
                #(#arms,)*
                _ => &[],
            };
            candidates.iter().find_map(|row| reader.attempt(|reader| row(word, reader)))
        }
    }

    fn decode_row(&self, row: Id<Row>) -> TokenStream {
        let function = &self.names.row_functions[row.index()];
        let table = self.machine.row_table(row);
        let test = test_pattern(table.pattern);
        let reorder = self.reorder_words(table);
        let operands = self.names.row_fields[row.index()].iter();
        let operands = operands.zip(&self.machine.rows[row].operands).enumerate();
        let operands = operands.map(|(position, (name, (_, operand)))| {
            let decode = operand_function(*operand);
            let reader = match table.inner_offset(position).map(number) {
                Some(offset) => quote!(&mut reader.at(#offset)),
                None => quote!(reader),
            };
            match self.holding(*operand) {
                Holding::Nothing => quote!(super::#decode(word, #reader)?;),
                _ => quote!(let #name = super::#decode(word, #reader)?;),
            }
        });
        let index = number(row.index());
        let yield_to_others = (!table.overridden_by.is_empty())
            .then(|| quote!(if reader.is_overridden(#index, &tables::TABLES) { return None; }));
        let instruction = self.row_pattern(row);
        quote! {
            pub fn #function(word: u64, reader: &mut support::Reader<'_>) -> Option<Instruction> {
                #test
                #reorder
                #(#operands)*
                #yield_to_others
                Some(#instruction)
            }
        }
    }

    /// Puts the words of an opcode that has several in the order in which fields count their bits.
    fn reorder_words(&self, row: &tables::Row) -> Option<TokenStream> {
        if row.parts.is_empty() || row.operands.is_empty() {
            return None;
        }
        let words = row.words(self.machine.tables.layout.byte_order).map(|it| {
            let (from, to) = (number(it.stored_bit), number(it.field_bit));
            let mask = hexadecimal(it.mask);
            let bits = match it.stored_bit {
                0 => quote!(word & #mask),
                _ => quote!((word >> #from) & #mask),
            };
            match it.field_bit {
                0 => quote!((#bits)),
                _ => quote!(((#bits) << #to)),
            }
        });
        Some(quote!(let word = #(#words)|*;))
    }

    fn decode_operand(&self, operand: Id<Operand>) -> TokenStream {
        let (function, ty) = (operand_function(operand), self.operand_type(operand));
        let modes = 0..self.machine.operands[operand].modes.len();
        let attempts = first_of(modes.map(|mode| self.decode_mode(operand, mode)).collect());
        let name = &self.machine.tables.operands[operand.index()].name;
        let documentation = doc_line(&manual::to_code(name));
        quote! {
            #documentation
            #[inline]
            fn #function(word: u64, reader: &mut support::Reader<'_>) -> Option<#ty> {
                #attempts
            }
        }
    }

    fn decode_mode(&self, operand: Id<Operand>, mode: usize) -> TokenStream {
        let table = &self.machine.mode_tables(operand)[mode];
        let types = &self.machine.operands[operand].modes[mode].variables;
        let names = variable_names(0, types.len());
        let test = test_pattern(table.pattern);
        let in_word = names.iter().enumerate().filter_map(|(variable, name)| {
            let bits = gather(table, variable)?;
            Some(quote!(let #name = #bits;))
        });
        let appended = table.appended.iter().map(|appended| match *appended {
            Appended::Constant { bytes, value } => {
                let (value, bytes) = (
                    hexadecimal(value & (u64::MAX >> (64 - 8 * bytes))),
                    number(bytes),
                );
                quote!(if reader.number(#bytes)? != #value { return None; })
            }
            Appended::Number { bytes, variable } => {
                let (name, bytes) = (&names[variable], number(bytes));
                quote!(let #name = reader.number(#bytes)?;)
            }
            Appended::Text {
                length_bytes,
                variable,
            } => {
                let (name, bytes) = (&names[variable], number(length_bytes));
                quote!(let #name = reader.text(#bytes)?;)
            }
        });
        let variables = names.iter().zip(types).zip(table.variables.iter());
        let typed = variables
            .map(|((name, ty), variable)| self.convert_variable(name, ty, variable.domain));
        let value = self.mode_pattern(operand, mode, &names);
        quote! {
            #test
            #(#in_word)*
            #(#appended)*
            #(#typed)*
            Some(#value)
        }
    }

    /// Turns a variable's raw bits into a value of its type, if they are in its domain.
    fn convert_variable(&self, name: &Ident, ty: &Type, domain: Domain) -> TokenStream {
        let domain = match domain {
            Domain::Integer(domain) => domain,
            Domain::Float32 => return quote!(let #name = f32::from_bits(#name as u32);),
            Domain::Float64 => return quote!(let #name = f64::from_bits(#name);),
            Domain::Text | Domain::Definition => return TokenStream::new(),
        };
        let unused = number(64 - domain.bits);
        let extend = domain
            .signed
            .then(|| quote!(let #name = ((#name << #unused) as i64) >> #unused;));
        let (min, max) = (number(domain.min), number(domain.max));
        let cast = match ty {
            Type::Bool => quote!(#name != 0),
            _ => {
                let ty = self.ty(ty);
                quote!(#name as #ty)
            }
        };
        quote! {
            #extend
            let #name = (#min..=#max).contains(&#name).then_some(#cast)?;
        }
    }
}

fn operand_function(operand: Id<Operand>) -> Ident {
    format_ident!("operand_{}", operand.index())
}

/// The result of the first of these closure bodies to give one.
fn first_of(bodies: Vec<TokenStream>) -> TokenStream {
    let mut attempts = bodies
        .into_iter()
        .map(|body| quote!(reader.attempt(|reader| { #body })));
    let first = attempts.next();
    quote!(#first #(.or_else(|| #attempts))*)
}

fn test_pattern(pattern: Pattern) -> Option<TokenStream> {
    let (mask, bits) = (hexadecimal(pattern.mask), hexadecimal(pattern.bits));
    (pattern.mask != 0).then(|| quote!(if word & #mask != #bits { return None; }))
}

/// The bits of a variable that lies in the word.
fn gather(mode: &tables::Mode, variable: usize) -> Option<TokenStream> {
    let segments = mode
        .segments
        .iter()
        .filter(|segment| segment.variable == variable);
    let runs = segments.map(|segment| {
        let mask = hexadecimal(u64::MAX >> (64 - segment.width));
        let (from, to) = (number(segment.word_bit), number(segment.variable_bit));
        match segment.variable_bit {
            0 => quote!((word >> #from) & #mask),
            _ => quote!(((word >> #from) & #mask) << #to),
        }
    });
    runs.reduce(|high, low| quote!(#high | #low))
}

fn hexadecimal(value: u64) -> Literal {
    format!("{value:#x}").parse().expect("this is a literal")
}
