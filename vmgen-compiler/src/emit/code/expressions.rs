//! Literals, arithmetic and queries.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::BodyEmitter;
use crate::emit::number;
use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Expr, Op, Primitive};
use crate::model::{BinaryOperator, FloatType, Type};

impl BodyEmitter<'_> {
    /// An expression, ready to stand alone or as an argument.
    pub fn value(&self, expr: &Expr) -> TokenStream {
        let mut value = self.operation(expr);
        let Some(inline) = self.inline else {
            return value;
        };
        if let Some(input) = inline.accumulator.input_read_by(expr) {
            let (input, ty) = (number(input), self.emitter.ty(&expr.ty));
            value = quote!(if input == #input { #ty::kept(accumulator) } else { #value });
        }
        if inline.accumulator.is_result(expr) {
            let result = parenthesized(value);
            value = quote!(#result.keep(accumulator));
        }
        value
    }

    /// An expression, ready to stand beside an operator or before a method.
    pub fn operand(&self, expr: &Expr) -> TokenStream {
        parenthesized(self.value(expr))
    }

    fn operation(&self, expr: &Expr) -> TokenStream {
        let value = |position: usize| self.value(&expr.operands[position]);
        let lent = |position: usize| self.lent(&expr.operands[position]);
        let ty = || self.emitter.ty(&expr.ty);
        match &expr.op {
            Op::Literal(bits) => self.literal(*bits, &expr.ty),
            Op::Zero => {
                let ty = ty();
                quote!(<#ty as support::Data>::zero())
            }
            Op::Text(bytes) if expr.ty.is_text() => {
                let bytes = proc_macro2::Literal::byte_string(bytes);
                quote!(#bytes.to_vec())
            }
            Op::Text(bytes) => {
                let (ty, text) = (ty(), String::from_utf8_lossy(bytes));
                quote!(support::host_literal::<#ty>(#text))
            }
            Op::Compose => self.compose(&expr.operands, &expr.ty),
            Op::Take(id) => self.locals[id.index()].clone(),
            Op::Local(_)
            | Op::State(_)
            | Op::Fact(_)
            | Op::Field(_)
            | Op::Item
            | Op::Top
            | Op::Entry
            | Op::Bytes => self.read(expr),
            Op::Length => {
                let place = self.place(&expr.operands[0]);
                quote!(#place.len() as u64)
            }
            Op::Room => call("room", [lent(0)]),
            Op::Contains if self.inline.is_some() => {
                self.certain(call("contains_without_search", [lent(1), lent(0)]))
            }
            Op::Contains => call("contains", [lent(1), lent(0)]),
            Op::Fits => call("fits", [value(1), value(2), lent(0)]),
            Op::Equal => {
                let [left, right] = [0, 1].map(|position| self.place(&expr.operands[position]));
                quote!(#left == #right)
            }
            Op::IsUtf8 => call("is_utf8", [lent(0)]),
            Op::FirstChar => call("first_char", [lent(0)]),
            Op::ReadsAs(number) => {
                let (number, text) = (self.emitter.ty(number), lent(0));
                quote!(support::parse::<#number>(#text).is_some())
            }
            Op::Parse => {
                let (number, text) = (ty(), lent(0));
                quote!(support::parse::<#number>(#text).unwrap_or_default())
            }
            Op::Primitive(Primitive::Binary(operator)) => self.binary(*operator, &expr.operands),
            Op::Primitive(primitive) => self.primitive(*primitive, expr),
            Op::If => self.select(&expr.operands),
            Op::ThisCode => quote!(context.control.code()),
            Op::CodeEnd => quote!(context.control.code_end()),
            Op::IsAddress => {
                let number = value(0);
                quote!(context.control.is_address(#number))
            }
            Op::IsDecoded => {
                let (at, count) = (value(0), value(1));
                match self.inline {
                    Some(_) => quote!(context.control.is_decoded(#at, #count)),
                    None => quote!(context.control.note_store(#at, #count)),
                }
            }
            Op::CycleLimit => quote!(context.cycle_limit),
        }
    }

    fn literal(&self, bits: u64, ty: &Type) -> TokenStream {
        let (scalar, rust_type) = (Scalar::of(ty), self.emitter.ty(ty));
        let float = scalar.float(bits);
        match ty {
            Type::Bool => parsed(&(bits != 0).to_string()),
            Type::Code => quote!(#rust_type::default()),
            Type::Float(_) if float.is_nan() => quote!(#rust_type::NAN),
            Type::Float(_) if float == f64::INFINITY => quote!(#rust_type::INFINITY),
            Type::Float(_) if float == f64::NEG_INFINITY => quote!(#rust_type::NEG_INFINITY),
            Type::Float(FloatType::Single) => parsed(&format!("{:?}f32", float as f32)),
            Type::Float(FloatType::Double) => parsed(&format!("{float:?}f64")),
            _ => parsed(&format!("{}{rust_type}", scalar.integer(bits))),
        }
    }

    fn compose(&self, parts: &[Expr], ty: &Type) -> TokenStream {
        let (parts, rust_type) = (
            parts.iter().map(|part| self.value(part)),
            self.emitter.ty(ty),
        );
        match ty {
            Type::Struct(id) => {
                let names = &self.emitter.names.fields[id.index()];
                quote!(#rust_type { #(#names: #parts),* })
            }
            Type::List(_) => quote!(<#rust_type>::from([#(#parts),*])),
            _ => quote!([#(#parts),*]),
        }
    }

    fn select(&self, operands: &[Expr]) -> TokenStream {
        let [test, then, otherwise] = operands else {
            unreachable!("an `If` has three operands");
        };
        let (left, symbol, right) = match (&then.ty, then.as_literal(), otherwise.as_literal()) {
            (Type::Bool, _, Some(0)) => (self.operand(test), quote!(&&), self.operand(then)),
            (Type::Bool, Some(1), _) => (self.operand(test), quote!(||), self.operand(otherwise)),
            _ => {
                let (test, then, otherwise) =
                    (self.head(test), self.value(then), self.value(otherwise));
                return quote!(if #test { #then } else { #otherwise });
            }
        };
        quote!(#left #symbol #right)
    }

    fn binary(&self, operator: BinaryOperator, operands: &[Expr]) -> TokenStream {
        use BinaryOperator::*;
        let (left, right) = (self.operand(&operands[0]), &operands[1]);
        let (value, operand) = (|| self.value(right), self.operand(right));
        let (method, argument) = match operator {
            _ if !right.ty.is_integer() => (None, operand),
            Add => (Some("wrapping_add"), value()),
            Subtract => (Some("wrapping_sub"), value()),
            Multiply => (Some("wrapping_mul"), value()),
            Divide => (Some("quotient"), value()),
            Remainder => (Some("remainder"), value()),
            ShiftLeft => (Some("wrapping_shl"), quote!(#operand as u32)),
            ShiftRight => (Some("wrapping_shr"), quote!(#operand as u32)),
            _ => (None, operand),
        };
        let name = parsed(method.unwrap_or(operator.symbol()));
        match method {
            Some(_) => quote!(#left.#name(#argument)),
            None => quote!(#left #name #argument),
        }
    }

    fn primitive(&self, primitive: Primitive, expr: &Expr) -> TokenStream {
        let (first, ty) = (&expr.operands[0], self.emitter.ty(&expr.ty));
        if let (Primitive::Not, Op::Primitive(Primitive::Binary(BinaryOperator::Less))) =
            (primitive, &first.op)
            && first.operands[0].ty.is_integer()
        {
            return self.binary(BinaryOperator::GreaterOrEqual, &first.operands);
        }
        let value = self.operand(first);
        match primitive {
            Primitive::Binary(_) => unreachable!("this has two operands"),
            Primitive::RotateLeft => {
                let count = self.operand(&expr.operands[1]);
                quote!(#value.rotate_left(#count as u32))
            }
            Primitive::Negate if expr.ty.is_integer() => quote!(#value.wrapping_neg()),
            Primitive::Negate => quote!(-#value),
            Primitive::Not => quote!(!#value),
            Primitive::Cast => quote!(#value as #ty),
            Primitive::Reinterpret if expr.ty.is_integer() => quote!(#value.to_bits()),
            Primitive::Reinterpret => quote!(#ty::from_bits(#value)),
            Primitive::Abs => quote!(#value.abs()),
            Primitive::CountOnes => quote!(#value.count_ones() as #ty),
            Primitive::LeadingZeros => quote!(#value.leading_zeros() as #ty),
            Primitive::TrailingZeros => quote!(#value.trailing_zeros() as #ty),
            Primitive::SwapBytes => quote!(#value.swap_bytes()),
        }
    }
}

/// A call to a function of the runtime's.
pub(super) fn call(
    function: &str,
    arguments: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let (function, arguments) = (parsed(function), arguments.into_iter());
    quote!(support::#function(#(#arguments),*))
}

pub(super) fn parsed(code: &str) -> TokenStream {
    code.parse()
        .expect("this is a name, a number or an operator")
}

/// Puts code in parentheses, unless it is a path or a literal with only fields, calls and indices
/// after it.
pub(super) fn parenthesized(code: TokenStream) -> TokenStream {
    let is_postfix_chain = code.clone().into_iter().all(|token| match token {
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Ident(word) => word != "as",
        TokenTree::Punct(mark) => ".:?".contains(mark.as_char()),
        TokenTree::Literal(literal) => !literal.to_string().starts_with('-'),
    });
    if is_postfix_chain {
        code
    } else {
        quote!((#code))
    }
}
