//! Memories, text and the console.

use std::ops::Range;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::tables::ByteOrder;
use vmgen_compiler::model::{Builtin, Expr, FloatType, Id, StateVariable, Storage, Type};

use super::journal::StatePlace;
use super::numbers;
use super::walk::{Outcome, Walk};
use crate::lib::engines::store::Datum;
use crate::runtime::control::{Code, Exit};

impl<'a> Walk<'a> {
    /// Calls a built-in operation that takes its arguments by value, and gives a `ty`.
    pub fn builtin(&mut self, builtin: &Builtin, arguments: &'a [Expr], ty: &Type) -> Outcome {
        let values = self.evaluate_all(arguments)?;
        Ok(match (builtin, values.as_slice()) {
            _ if builtin.uses_console() => self.use_console(builtin, &values)?,
            (Builtin::InterruptAfter, [count]) => {
                self.control.interrupt_after(count.count());
                Datum::Unit
            }
            (Builtin::FuelLeft, []) => Datum::Integer(self.control.fuel_left().into()),
            (Builtin::FuelUsed, []) => Datum::Integer(self.control.fuel_used().into()),
            (Builtin::LimitFuel, [count]) => {
                self.control.limit_fuel(count.count());
                Datum::Unit
            }
            (Builtin::DelayedTarget, [target]) => target.clone(),
            (Builtin::ProgramEnd, []) => Datum::Integer(self.control.program_end().into()),
            (Builtin::SetStatus, [status]) => {
                self.control.set_status(status.integer() as i32);
                Datum::Unit
            }
            (Builtin::MapWindow, [window, base]) => {
                self.control.map_window(window.count(), base.count());
                Datum::Unit
            }
            (Builtin::Schedule, [pending, deadline, is_asleep]) => {
                (self.control).schedule(pending.count(), deadline.count(), is_asleep.is_true());
                Datum::Unit
            }
            (Builtin::CalledFrom, [address, code]) => {
                self.control
                    .called_from(address.count(), Code(code.integer() as u32));
                Datum::Unit
            }
            (Builtin::Fits(id), [at, count]) => {
                Datum::Bool(self.span(*id, at.integer(), count.integer()).is_some())
            }
            (Builtin::ByteOrZero(id), [at]) => {
                let span = self.span(*id, at.integer(), 1).unwrap_or_default();
                Datum::unpack(&self.world.state[id.index()].bytes()[span], ty)
            }
            (Builtin::FromBits, [bits]) => Datum::unpack(&bits.count().to_le_bytes(), ty),
            (Builtin::Trim, [text]) => {
                self.control.expect_allocation(text.footprint())?;
                Datum::Packed(trim(text.bytes()).into())
            }
            (Builtin::IsUtf8, [text]) => Datum::Bool(str::from_utf8(text.bytes()).is_ok()),
            (Builtin::FirstChar, [text]) => {
                Datum::Integer(first_char(text.bytes()).map_or(0, u32::from).into())
            }
            (Builtin::ReadsAs(ty), [text]) => Datum::Bool(parse(text.bytes(), ty).is_some()),
            (Builtin::Parse, [text]) => {
                parse(text.bytes(), ty).unwrap_or_else(|| self.types.zero(ty))
            }
            _ => numbers::method(builtin, &values, &arguments[0].ty),
        })
    }

    /// `memory.ty[at]`
    pub fn read_memory(&mut self, id: Id<StateVariable>, at: &'a Expr, ty: &Type) -> Outcome {
        let span = self.access(id, at, ty)?;
        Ok(self.number_in(id, span, ty))
    }

    fn number_in(&self, id: Id<StateVariable>, span: Range<usize>, ty: &Type) -> Datum {
        let mut bytes = Vec::from(&self.world.state[id.index()].bytes()[span]);
        if self.layout(id).1 == ByteOrder::Big {
            bytes.reverse();
        }
        Datum::unpack(&bytes, ty)
    }

    /// `memory.ty[at] = value`
    pub fn write_memory(
        &mut self,
        id: Id<StateVariable>,
        at: &'a Expr,
        value: &Datum,
        ty: &Type,
    ) -> Outcome {
        let (span, (_, order)) = (self.access(id, at, ty)?, self.layout(id));
        if self.journal.is_some() {
            let old = self.number_in(id, span.clone(), ty);
            self.note_store(StatePlace::in_memory(id, span.start), ty, Some(&old), value);
        }
        if let Some(origin) = self.machine.code_origin(id) {
            (self.control).rewrite(origin + span.start as u64, span.len() as u64);
        }
        let Datum::Packed(memory) = &mut self.world.state[id.index()] else {
            unreachable!("a memory is bytes");
        };
        let bytes = &mut memory[span];
        numbers::to_bits(value).pack(bytes);
        if order == ByteOrder::Big {
            bytes.reverse();
        }
        Ok(Datum::Unit)
    }

    fn access(&mut self, id: Id<StateVariable>, at: &'a Expr, ty: &Type) -> Outcome<Range<usize>> {
        let (at, size) = (self.evaluate(at)?.integer(), self.types.width(ty));
        self.span(id, at, size as i128).ok_or_else(|| {
            let (name, valid) = (&self.machine.state[id].name, self.layout(id).0);
            self.control
                .bad_access(name, at, size as u64, valid.start, valid.end)
                .into()
        })
    }

    /// The `count` bytes from `at`, if a memory has them all.
    fn span(&self, id: Id<StateVariable>, at: i128, count: i128) -> Option<Range<usize>> {
        let (valid, _) = self.layout(id);
        let fits = count >= 0 && at >= valid.start.into() && at + count <= valid.end.into();
        fits.then(|| at as usize..(at + count) as usize)
    }

    fn layout(&self, id: Id<StateVariable>) -> (Range<u64>, ByteOrder) {
        match &self.machine.state[id].storage {
            Storage::Memory(addresses, order) => {
                let length = self.world.state[id.index()].bytes().len();
                (addresses.start..length as u64, *order)
            }
            _ => unreachable!("the checker requires a memory"),
        }
    }

    fn use_console(&mut self, builtin: &Builtin, values: &[Datum]) -> Result<Datum, Exit> {
        let (control, console) = (&mut *self.control, &mut *self.console);
        match (builtin, values) {
            (Builtin::ReadByte, _) => {
                return Ok(Datum::Integer(control.read_byte(console)?.into()));
            }
            (Builtin::ReadLine, _) => return control.read_line(console).map(Datum::Packed),
            (Builtin::Read, [limit]) => {
                return control.read(limit.count(), console).map(Datum::Packed);
            }
            (Builtin::WriteError, [text]) => control.write_error(text.bytes(), console)?,
            (Builtin::WriteByte, [byte]) => control.write(&[byte.integer() as u8], console)?,
            (Builtin::WriteChar, [code_point]) => {
                let character = char::from_u32(code_point.integer() as u32).unwrap_or('\u{FFFD}');
                control.write(String::from(character).as_bytes(), console)?;
            }
            (Builtin::WriteFixed, [Datum::Double(value), decimals]) => {
                let decimals = decimals.count() as usize;
                control.print(&format_args!("{value:.decimals$}"), console)?;
            }
            (_, [Datum::Packed(text)]) => control.write(text, console)?,
            _ => control.write(values[0].show().as_bytes(), console)?,
        }
        Ok(Datum::Unit)
    }
}

/// The character that these bytes encode, if they are exactly one.
fn only_char(bytes: &[u8]) -> Option<char> {
    str::from_utf8(bytes).ok()?.parse().ok()
}

fn first_char(text: &[u8]) -> Option<char> {
    (1..=text.len().min(4)).find_map(|length| only_char(&text[..length]))
}

fn last_char(text: &[u8]) -> Option<char> {
    (1..=text.len().min(4)).find_map(|length| only_char(&text[text.len() - length..]))
}

fn trim(mut text: &[u8]) -> &[u8] {
    while let Some(blank) = first_char(text).filter(|first| first.is_whitespace()) {
        text = &text[blank.len_utf8()..];
    }
    while let Some(blank) = last_char(text).filter(|last| last.is_whitespace()) {
        text = &text[..text.len() - blank.len_utf8()];
    }
    text
}

fn parse(text: &[u8], ty: &Type) -> Option<Datum> {
    let text = str::from_utf8(text).ok()?;
    match ty {
        // Rust reads `-0` only as a signed number.
        Type::Integer(integer) if !integer.signed && text.starts_with('-') => None,
        Type::Integer(integer) => {
            let fits = |value: &i128| (integer.min()..=integer.max()).contains(value);
            text.parse().ok().filter(fits).map(Datum::Integer)
        }
        Type::Float(FloatType::Single) => text.parse().ok().map(Datum::Single),
        _ => text.parse().ok().map(Datum::Double),
    }
}
