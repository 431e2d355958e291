//! The machine's [`Tables`], as a `static`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Emitter, number};
use crate::model::tables::*;

impl Emitter<'_> {
    pub(super) fn tables(&self) -> TokenStream {
        let tables = self.machine.tables.literal();
        quote! {
            mod tables {
                use ::vmgen::__support::tables::Cow::Borrowed;
                use ::vmgen::__support::tables::*;

                pub static TABLES: Tables = #tables;
            }
        }
    }
}

/// A value that can be written as a constant expression.
trait Constant {
    fn literal(&self) -> TokenStream;
}

macro_rules! numbers {
    ($($type:ty)*) => {$(
        impl Constant for $type {
            fn literal(&self) -> TokenStream {
                let value = number(*self);
                quote!(#value)
            }
        }
    )*};
}

numbers!(u8 u16 u32 u64 usize i128);

impl Constant for bool {
    fn literal(&self) -> TokenStream {
        quote!(#self)
    }
}

impl Constant for BuiltIn {
    fn literal(&self) -> TokenStream {
        let variant = format_ident!("{}", format!("{self:?}"));
        quote!(BuiltIn::#variant)
    }
}

impl Constant for Text {
    fn literal(&self) -> TokenStream {
        quote!(Borrowed(#self))
    }
}

impl<T: Constant + Clone> Constant for List<T> {
    fn literal(&self) -> TokenStream {
        let items = self.iter().map(T::literal);
        quote!(Borrowed(&[#(#items),*]))
    }
}

impl<T: Constant> Constant for Option<T> {
    fn literal(&self) -> TokenStream {
        match self.as_ref().map(T::literal) {
            Some(value) => quote!(Some(#value)),
            None => quote!(None),
        }
    }
}

/// The patterns name every field and variant, so one that is added must be listed here.
macro_rules! structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn literal(&self) -> TokenStream {
                let $name { $($field),* } = self;
                let fields = [$({
                    let value = $field.literal();
                    quote!($field: #value)
                }),*];
                quote!($name { #(#fields),* })
            }
        }
    )*};
}

macro_rules! enums {
    ($($name:ident { $($variant:ident $(($inner:ident))? $({ $($field:ident),* })?),* })*) => {$(
        impl Constant for $name {
            fn literal(&self) -> TokenStream {
                match self {$(
                    $name::$variant $(($inner))? $({ $($field),* })? => {
                        let parts = [quote!($name::$variant) $(, {
                            let value = $inner.literal();
                            quote!((#value))
                        })? $(, {
                            let fields = [$({
                                let value = $field.literal();
                                quote!($field: #value)
                            }),*];
                            quote!({ #(#fields),* })
                        })?];
                        parts.into_iter().collect()
                    }
                )*}
            }
        }
    )*};
}

structs! {
    Tables {
        machine, state, layout, dialect, tokens, pools, operands, rows, mnemonics, aliases,
        formulas, directives, index
    }
    Index { opcodes, words, longest_word, has_bare_blank }
    OpcodeGroup { word_bytes, mask, rows }
    Word { text, mnemonics }
    Layout {
        byte_order, addressing, first_address, data_address, data_capacity, code_capacity,
        code_is_on_bus, data_is_apart, elf_machine, elf_class
    }
    Pattern { mask, bits }
    Row { name, word_bytes, pattern, parts, overridden_by, operands, operand_names, syntax }
    Operand { name, modes }
    Mode { spellings, variables, pattern, segments, appended }
    Segment { variable, variable_bit, word_bit, width }
    Variable { name, domain, notation, names_code }
    IntegerDomain { min, max, bits, zero_bits, signed, takes_bit_pattern }
    Dialect {
        comment, mnemonics_ignore_case, operands_ignore_case, blank_separates, label_definition,
        name_characters, invented_label, reserved_words, digit_separators, leading_zero_is_octal,
        escapes, character_quotes, character_escapes, operators, unknown_keyword,
        directives_ignore_case, statement_separator, current_address, has_bare_parameters, padding,
        sections, provided_symbols
    }
    SectionRule { name, kind, is_main, address }
    Escapes { letters, octal, hexadecimal, any }
    Infix { symbol, precedence, meaning }
    Affixes { prefix, suffix }
    Token { name, keywords, spellings }
    Keyword { text, value }
    Pool { name, spelling, order, first_index, initial, host_type }
    Mnemonic { text, row, modes }
    Alias { mnemonic, operands, operand_names, syntax, expansion, condition }
    Formula { name, terms, is_prefix, partner }
    Directive { name, action }
}

enums! {
    ByteOrder { Little, Big }
    Addressing { Instructions, Bytes }
    Appended {
        Constant { bytes, value }, Number { bytes, variable }, Text { length_bytes, variable }
    }
    OpcodePart { Word { bytes }, Operand { bytes, position } }
    Domain { Integer(domain), Float32, Float64, Text, Definition }
    Notation { Token(index), Pool(index) }
    Piece { Literal(text), Comma, Blank, Slot(index) }
    Scanner {
        Literal(text), Sign, Radix(radix), Digits(alphabet), Real, Label, RelativeLabel(lead),
        Slots(size), NewLabel, String, Verbatim, Word { without }
    }
    InfixMeaning { BuiltIn(operator), Formula(terms) }
    FormulaTerm { Argument(index), Number(value), Binary(operator) }
    BinaryOperator {
        Or, And, BitOr, BitXor, BitAnd, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
        ShiftLeft, ShiftRight, Add, Subtract, Multiply, Divide, Remainder
    }
    PoolOrder { Sorted, FirstUse, Declared }
    Action {
        CodeSection, DataSection, Data { operands, syntax, repeats }, Start { forgiving },
        Title(spelling), Section(name), Ignore, BuiltIn(directive)
    }
    SectionKind { Code, Data, Zeros, Dropped }
}
