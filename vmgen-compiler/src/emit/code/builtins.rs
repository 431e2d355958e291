//! The built-in methods and functions.

use proc_macro2::TokenStream;
use quote::quote;

use super::places::Access;
use super::{BodyEmitter, after};
use crate::model::{Builtin, Expr, ExprKind, FloatType, Literal, Type};

impl BodyEmitter<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: &Builtin,
        arguments: &[Expr],
        expr: &Expr,
    ) -> TokenStream {
        use Builtin::*;
        let ty = &expr.ty;
        match builtin {
            Length | IsEmpty | Clear | Get | Push | Pop | Peek | PopMany | Extend | Truncate
            | Resize | Contains | Remove => self.collection_method(builtin, arguments, expr),
            Write | WriteByte | WriteChar | WriteFixed | WriteError | Read | ReadByte
            | ReadLine | InterruptAfter | CalledFrom | FuelLeft | FuelUsed | LimitFuel => {
                self.machine_function(builtin, arguments)
            }
            Trim | IsUtf8 | FirstChar | ReadsAs(_) | Parse => {
                self.text_method(builtin, &arguments[0], ty)
            }
            Fits(memory) => {
                let (at, count) = (self.value(&arguments[0]), self.value(&arguments[1]));
                let addresses = self.addresses(*memory);
                let name = &self.emitter.names.state[memory.index()];
                quote!(support::fits(#at, #count, &state.#name, #addresses))
            }
            ByteOrZero(memory) => {
                let (at, addresses) = (self.value(&arguments[0]), self.addresses(*memory));
                let name = &self.emitter.names.state[memory.index()];
                quote!(support::byte_or_zero(#at, &state.#name, #addresses))
            }
            _ => self.number_method(builtin, arguments, ty),
        }
    }

    fn number_method(&mut self, builtin: &Builtin, arguments: &[Expr], ty: &Type) -> TokenStream {
        use Builtin::*;
        let value = self.operand(&arguments[0]);
        let other = arguments.get(1).map(|other| match builtin {
            RotateLeft | RotateRight => self.bit_count(other),
            _ => self.value(other),
        });
        match (builtin, &arguments[0].ty) {
            (Min, _) => quote!(#value.min(#other)),
            (Max, _) => quote!(#value.max(#other)),
            (Abs, Type::Integer(integer)) if integer.signed => quote!(#value.wrapping_abs()),
            (Abs, Type::Integer(_)) => value,
            (Abs, _) => quote!(#value.abs()),
            (RotateLeft, _) => quote!(#value.rotate_left(#other)),
            (RotateRight, _) => quote!(#value.rotate_right(#other)),
            (CountOnes, _) => quote!(#value.count_ones()),
            (LeadingZeros, _) => quote!(#value.leading_zeros()),
            (TrailingZeros, _) => quote!(#value.trailing_zeros()),
            (SwapBytes, _) => quote!(#value.swap_bytes()),
            (IsNan, _) => quote!(#value.is_nan()),
            (ToBits, Type::Float(FloatType::Single)) => quote!(support::bits_of_single(#value)),
            (ToBits, _) => quote!(support::bits_of_double(#value)),
            (FromBits, _) => {
                let ty = self.emitter.ty(ty);
                quote!(#ty::from_bits(#value))
            }
            _ => unreachable!("`{builtin:?}` is no method of a number"),
        }
    }

    fn text_method(&mut self, builtin: &Builtin, text: &Expr, ty: &Type) -> TokenStream {
        let mut statements = TokenStream::new();
        let path = self.path(text, &mut statements);
        let text = self.follow(&path, Access::Read);
        let call = match builtin {
            Builtin::Trim if self.checks_room_for(ty) => {
                quote!(copy_items(support::trim(&#text), context.control)?)
            }
            Builtin::Trim => quote!(trim(&#text).to_vec()),
            Builtin::IsUtf8 => quote!(is_utf8(&#text)),
            Builtin::FirstChar => quote!(first_char(&#text)),
            Builtin::ReadsAs(number) => {
                let number = self.emitter.ty(number);
                quote!(parse::<#number>(&#text).is_some())
            }
            _ => {
                let number = self.emitter.ty(ty);
                quote!(parse::<#number>(&#text).unwrap_or_default())
            }
        };
        after(statements, quote!(support::#call))
    }

    fn collection_method(
        &mut self,
        builtin: &Builtin,
        arguments: &[Expr],
        expr: &Expr,
    ) -> TokenStream {
        use Builtin::*;
        if let Some((map, key)) = expr.as_entry_length() {
            return self.with_entry(map, key, quote!(map_or(0, |entry| entry.len() as u64)));
        }
        if let (Contains, [map, key]) = (builtin, arguments) {
            return self.with_entry(map, key, quote!(is_some()));
        }
        let is_guarded = std::mem::take(&mut self.is_guarded);
        let receiver = &arguments[0];
        let mut statements = TokenStream::new();
        let path = self.path(receiver, &mut statements);
        let argument = arguments.get(1).map(|argument| self.value(argument));
        let access = if builtin.mutates() {
            Access::Write
        } else {
            Access::Read
        };
        let it = self.follow(&path, access);
        let site = match builtin {
            _ if is_guarded => self.site_that_retries(receiver),
            Length | IsEmpty | Get | Clear | Truncate => self.plain_site(receiver),
            _ => self.site(receiver),
        };
        let change = quote!(&mut #it, #site, context.control);
        let call = match (builtin, &receiver.ty) {
            (Length, _) => quote!(#it.len() as u64),
            (IsEmpty, _) => quote!(#it.is_empty()),
            (Get, Type::Map(..)) if self.checks_room_for(&expr.ty) => {
                quote!(support::copy_entry(#argument, &#it, context.control)?)
            }
            (Get, _) if self.checks_room_for(&expr.ty) => {
                quote!(support::copy_item(#argument, &#it, context.control)?)
            }
            (Get, Type::Map(..)) => quote!(support::lookup(#argument, &#it)),
            (Get, _) => quote!(support::get(#argument, &#it)),
            (Peek, _) => quote!(support::peek(#argument, &#it, #site, context.control)?),
            (Clear, Type::Map(..)) => quote!(support::clear(#change)),
            (Clear, _) => quote!(support::truncate(0u8, #change)),
            (Truncate, _) => quote!(support::truncate(#argument, #change)),
            (Push, _) => quote!(support::push(#argument, #change)?),
            (Pop, _) => {
                return after(
                    statements,
                    self.pop(expr, receiver, quote!(support::pop(#change)?)),
                );
            }
            (PopMany, _) => quote!(support::pop_many(#argument, #change)?),
            (Extend, _) => quote!(support::extend(#argument, #change)?),
            (Resize, _) => quote!(support::resize(#argument, #change)?),
            (Remove, _) => quote!(support::remove(#argument, #change)?),
            _ => unreachable!("`{builtin:?}` is no method of a list or a map"),
        };
        if builtin.mutates() {
            return after(statements, self.change(expr, call));
        }
        after(statements, call)
    }

    /// Calls a method on the `Option` of a map's entry, which is not copied.
    fn with_entry(&mut self, map: &Expr, key: &Expr, method: TokenStream) -> TokenStream {
        let mut statements = TokenStream::new();
        let path = self.path(map, &mut statements);
        let key = self.settled(key, "key", &mut statements);
        let (map, site) = (self.follow(&path, Access::Read), self.site(map));
        statements.extend(self.retry_unless(quote!(support::is_at_hand(&#key, &#map))));
        after(
            statements,
            quote!(support::find(&#key, &#map, #site).#method),
        )
    }

    fn machine_function(&mut self, builtin: &Builtin, arguments: &[Expr]) -> TokenStream {
        use Builtin::*;
        if let (Write, [text]) = (builtin, arguments)
            && let ExprKind::Literal(Literal::Text(bytes)) = &text.kind
            && text.ty.is_text()
        {
            let bytes = proc_macro2::Literal::byte_string(bytes);
            return quote!(context.write(#bytes)?);
        }
        let mut statements = TokenStream::new();
        let values = arguments
            .iter()
            .map(|argument| self.settled(argument, "argument", &mut statements));
        let values: Vec<_> = values.collect();
        let (first, second) = (values.first(), values.get(1));
        let call = match builtin {
            Write if arguments[0].ty.is_text() => quote!(context.write(&#first)?),
            Write => quote!(context.print(&#first)?),
            WriteByte => quote!(context.write(&[#first])?),
            WriteChar => quote!(context.write_char(#first)?),
            WriteFixed => quote!(context.write_fixed(#first, #second)?),
            WriteError => quote!(context.write_error(&#first)?),
            Read => quote!(context.read(#first.count())?),
            ReadByte => quote!(context.read_byte()?),
            ReadLine => quote!(context.read_line()?),
            InterruptAfter => quote!(context.control.interrupt_after(#first.count())),
            FuelLeft => quote!(context.control.fuel_left()),
            FuelUsed => quote!(context.control.fuel_used()),
            LimitFuel => quote!(context.control.limit_fuel(#first.count())),
            CalledFrom => quote!(context.control.called_from(#first.into(), #second)),
            _ => unreachable!("`{builtin:?}` is no function"),
        };
        after(statements, call)
    }
}
