//! The operations on values that depend on their types.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;
use std::{format, vec};

use vmgen_compiler::model::{HostType, Id, Machine, StateVariable, Storage, Type};

use super::datum::{Datum, Key};
use crate::runtime::control::MAP_ENTRY_BYTES;
use crate::runtime::value::Value;

/// Makes a value of the host type with this name: its zero, or what a text parses to.
pub(crate) type HostValues = fn(&str, Option<&str>) -> Option<Result<Value, String>>;

/// A machine's types.
pub(in crate::lib::engines) struct Types {
    pub machine: Arc<Machine>,
    pub host_values: HostValues,
}

impl Types {
    /// The zero of a host type, or what a text parses to.
    pub fn host_value(&self, id: Id<HostType>, text: Option<&str>) -> Result<Datum, String> {
        let name = &self.machine.host_types[id].name;
        match (self.host_values)(name, text).transpose()? {
            Some(Value::Host(value)) => Ok(Datum::Host(value)),
            _ => Err(format!("the host has no type `{name}`")),
        }
    }

    /// The same for a literal of the spec's, which is zero if it does not parse.
    pub fn host_literal(&self, id: Id<HostType>, text: Option<&str>) -> Datum {
        let value = self
            .host_value(id, text)
            .or_else(|_| self.host_value(id, None));
        value.expect("a target's host has every type that its spec declares")
    }

    pub fn zero(&self, ty: &Type) -> Datum {
        match ty {
            Type::Unit | Type::Never => Datum::Unit,
            Type::Host(id) => self.host_literal(*id, None),
            Type::Map(..) => Datum::Map(BTreeMap::new()),
            Type::List(_) => self.compose(Vec::new(), ty),
            Type::Array(item, length) if !self.machine.is_plain(ty) => {
                Datum::Parts(vec![self.zero(item); *length])
            }
            Type::Struct(id) if !self.machine.is_plain(ty) => {
                let fields = self.machine.structs[*id].fields.iter();
                Datum::Parts(fields.map(|field| self.zero(&field.ty)).collect())
            }
            Type::Array(..) | Type::Struct(_) => Datum::Packed(vec![0; self.width(ty)]),
            _ => Datum::unpack(&[], ty),
        }
    }

    /// A part of the state before it has its initial value. The loader has checked that data fits.
    pub fn blank(&self, id: Id<StateVariable>) -> Datum {
        let variable = &self.machine.state[id];
        let Storage::Memory(addresses, _) = &variable.storage else {
            return self.zero(&variable.ty);
        };
        Datum::Packed(vec![0; addresses.end as usize])
    }

    /// The struct, array or list with these parts.
    pub fn compose(&self, parts: Vec<Datum>, ty: &Type) -> Datum {
        if !self.machine.is_plain(ty.item().unwrap_or(ty)) {
            return Datum::Parts(parts);
        }
        let size = match ty {
            Type::List(item) => parts.len() * self.stride(item),
            _ => self.width(ty),
        };
        let mut bytes = vec![0; size];
        for (position, part) in parts.iter().enumerate() {
            part.pack(&mut bytes[self.span(ty, position)]);
        }
        Datum::Packed(bytes)
    }

    /// How many bytes a plain value takes.
    pub fn width(&self, ty: &Type) -> usize {
        self.machine.bytes_of(ty) as usize
    }

    /// The distance between the items of a packed list, which must be countable even if empty.
    pub fn stride(&self, item: &Type) -> usize {
        self.width(item).max(1)
    }

    /// Where a part lies in a packed struct, array or list.
    pub fn span(&self, ty: &Type, position: usize) -> Range<usize> {
        let width = self.width(self.part_type(ty, position));
        let start = match ty {
            Type::Struct(id) => {
                let earlier = &self.machine.structs[*id].fields[..position];
                earlier.iter().map(|field| self.width(&field.ty)).sum()
            }
            Type::List(_) => position * width.max(1),
            _ => position * width,
        };
        start..start + width
    }

    /// How many scalars a plain value has.
    pub fn words_in(&self, ty: &Type) -> usize {
        match ty {
            Type::Array(item, length) => length * self.words_in(item),
            Type::Struct(id) => self.machine.structs[*id]
                .fields
                .iter()
                .map(|field| self.words_in(&field.ty))
                .sum(),
            _ => 1,
        }
    }

    /// Where a part lies among the words of a struct or an array.
    pub fn word_span(&self, ty: &Type, position: usize) -> Range<usize> {
        let words = |position| self.words_in(self.part_type(ty, position));
        let start = match ty {
            Type::Struct(_) => (0..position).map(words).sum(),
            _ => position * words(0),
        };
        start..start + words(position)
    }

    /// The plain value that these words hold.
    pub fn gather(&self, words: &[u64], ty: &Type) -> Datum {
        if ty.is_scalar() {
            return Datum::from_bits(words[0], ty);
        }
        let part = |position| {
            self.gather(
                &words[self.word_span(ty, position)],
                self.part_type(ty, position),
            )
        };
        self.compose((0..self.length(&Datum::Unit, ty)).map(part).collect(), ty)
    }

    /// The reverse. Each word has zeros above its scalar.
    pub fn scatter(&self, datum: &Datum, ty: &Type, words: &mut [u64]) {
        if ty.is_scalar() {
            words[0] = datum.bits() & u64::MAX >> (64 - 8 * self.width(ty));
        }
        for (position, (part, part_type)) in self.parts(datum, ty).enumerate() {
            self.scatter(&part, part_type, &mut words[self.word_span(ty, position)]);
        }
    }

    pub fn part_type<'a>(&'a self, ty: &'a Type, position: usize) -> &'a Type {
        match ty {
            Type::Struct(id) => &self.machine.structs[*id].fields[position].ty,
            _ => ty.item().unwrap_or(ty),
        }
    }

    /// The number of parts in a struct, an array, a list or a map.
    pub fn length(&self, datum: &Datum, ty: &Type) -> usize {
        match (datum, ty) {
            (Datum::Parts(parts), _) => parts.len(),
            (Datum::Map(entries), _) => entries.len(),
            (Datum::Packed(bytes), Type::List(item)) => bytes.len() / self.stride(item),
            (_, Type::Array(_, length)) => *length,
            (_, Type::Struct(id)) => self.machine.structs[*id].fields.len(),
            _ => 0,
        }
    }

    /// A part that is known to be there.
    pub fn part<'a>(&self, datum: &'a Datum, ty: &Type, position: usize) -> Cow<'a, Datum> {
        if let Datum::Parts(parts) = datum {
            return Cow::Borrowed(&parts[position]);
        }
        let bytes = &datum.bytes()[self.span(ty, position)];
        Cow::Owned(Datum::unpack(bytes, self.part_type(ty, position)))
    }

    /// The parts of a struct, an array or a list, with their types.
    pub fn parts<'a>(
        &'a self,
        datum: &'a Datum,
        ty: &'a Type,
    ) -> impl Iterator<Item = (Cow<'a, Datum>, &'a Type)> {
        let part = move |position| (self.part(datum, ty, position), self.part_type(ty, position));
        (0..self.length(datum, ty)).map(part)
    }

    /// `left == right`
    pub fn equal(&self, left: &Datum, right: &Datum, ty: &Type) -> bool {
        match (left, right) {
            (Datum::Bool(left), Datum::Bool(right)) => left == right,
            (Datum::Integer(left), Datum::Integer(right)) => left == right,
            (Datum::Single(left), Datum::Single(right)) => left == right,
            (Datum::Double(left), Datum::Double(right)) => left == right,
            (Datum::Host(left), Datum::Host(right)) => left == right,
            (Datum::Map(left), Datum::Map(right)) => {
                let mut values = left.values().zip(right.values());
                left.keys().eq(right.keys())
                    && values.all(|(left, right)| self.equal(left, right, self.part_type(ty, 0)))
            }
            _ => {
                let mut parts = self.parts(left, ty).zip(self.parts(right, ty));
                self.length(left, ty) == self.length(right, ty)
                    && parts.all(|((left, ty), (right, _))| self.equal(&left, &right, ty))
            }
        }
    }

    /// What the lists and maps in a value count for against the memory limit.
    pub fn heap_bytes(&self, datum: &Datum, ty: &Type) -> u64 {
        let items = match ty {
            Type::List(item) => self.length(datum, ty) as u64 * self.machine.bytes_of(item),
            _ => 0,
        };
        items + self.bytes_within(datum, ty, 0)
    }

    /// The same for a map's entries, or for what the parts from a position on hold.
    pub fn bytes_within(&self, datum: &Datum, ty: &Type, start: usize) -> u64 {
        match datum {
            Datum::Map(entries) => {
                let size = |(key, value)| self.entry_bytes(key, value, ty);
                entries.iter().map(size).sum()
            }
            Datum::Parts(parts) => {
                let size = |at| self.heap_bytes(&parts[at], self.part_type(ty, at));
                (start..parts.len()).map(size).sum()
            }
            _ => 0,
        }
    }

    /// What an entry of a map of this type counts for.
    pub fn entry_bytes(&self, key: &Key, value: &Datum, map: &Type) -> u64 {
        let Type::Map(key_type, value_type) = map else {
            unreachable!("only a map has entries");
        };
        let text = match key {
            Key::Text(text) => text.len() as u64,
            Key::Integer(_) => 0,
        };
        let fixed = self.machine.bytes_of(key_type) + self.machine.bytes_of(value_type);
        MAP_ENTRY_BYTES + fixed + text + self.heap_bytes(value, value_type)
    }
}
