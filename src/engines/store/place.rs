//! A mutable reference to a value in the store, and the writes to it that the memory limit counts.

use std::collections::BTreeMap;

use vmgen_compiler::model::Type;

use super::datum::{Datum, Key};
use super::types::Types;
use crate::runtime::control::{Control, Exit, Home, Shown};

/// Where a value lies.
pub(in crate::lib::engines) enum Slot<'s> {
    Whole(&'s mut Datum),
    /// Inside a [`Datum::Packed`].
    Bytes(&'s mut [u8]),
    /// Among the state's words.
    Words(&'s mut [u64]),
}

/// A place that has been reached, with what a change to it must be reported to.
pub(in crate::lib::engines) struct Place<'s> {
    pub slot: Slot<'s>,
    /// What messages call it.
    pub name: &'s str,
    pub home: Home<'s>,
    /// The room of the part of the state that it lies in.
    pub room: Option<&'s mut u64>,
    pub types: &'s Types,
    pub control: &'s mut Control,
}

impl Slot<'_> {
    /// The list or map that lies here.
    pub fn whole(&mut self) -> &mut Datum {
        match self {
            Self::Whole(datum) => datum,
            _ => unreachable!("lists and maps are never packed into another value"),
        }
    }

    pub fn entries(&mut self) -> &mut BTreeMap<Key, Datum> {
        match self.whole() {
            Datum::Map(entries) => entries,
            _ => unreachable!("the checker requires a map"),
        }
    }
}

impl<'s> Place<'s> {
    /// A local, a fact, or a value that no variable holds.
    pub fn temporary(
        datum: &'s mut Datum,
        name: &'s str,
        types: &'s Types,
        control: &'s mut Control,
    ) -> Self {
        Self {
            slot: Slot::Whole(datum),
            name,
            home: Home::Temporary,
            room: None,
            types,
            control,
        }
    }

    /// A copy of the value that lies here, unless the host has no memory for it.
    pub fn copy(&mut self, ty: &Type) -> Result<Datum, Exit> {
        match &self.slot {
            Slot::Whole(datum) => datum.copy(self.control),
            Slot::Bytes(bytes) => Ok(Datum::unpack(bytes, ty)),
            Slot::Words(words) => Ok(self.types.gather(words, ty)),
        }
    }

    /// The number of parts in the value that lies here.
    pub fn length(&self, ty: &Type) -> u64 {
        match &self.slot {
            Slot::Whole(datum) => self.types.length(datum, ty) as u64,
            // Its type alone tells how many parts a plain value has.
            _ => self.types.length(&Datum::Unit, ty) as u64,
        }
    }

    /// Goes on to a field, an item or an entry of the value that lies here.
    pub fn select(mut self, ty: &Type, selector: Datum) -> Result<Self, Exit> {
        let (name, length, types) = (self.name, self.length(ty), self.types);
        if let Home::Root(..) = self.home {
            self.home = Home::Inner;
        }
        let position = || selector.count() as usize;
        self.slot = match self.slot {
            Slot::Whole(Datum::Map(entries)) => {
                let key = selector.into_key();
                let entry = entries.get_mut(&key);
                Slot::Whole(entry.ok_or_else(|| missing_key(&key, name, self.control))?)
            }
            _ if selector.count() >= length => {
                return Err(self.control.out_of_bounds(name, selector.integer(), length));
            }
            Slot::Whole(Datum::Parts(parts)) => Slot::Whole(&mut parts[position()]),
            Slot::Whole(Datum::Packed(bytes)) => {
                Slot::Bytes(&mut bytes[types.span(ty, position())])
            }
            Slot::Bytes(bytes) => Slot::Bytes(&mut bytes[types.span(ty, position())]),
            Slot::Words(words) => Slot::Words(&mut words[types.word_span(ty, position())]),
            Slot::Whole(_) => unreachable!("the checker requires a value with parts"),
        };
        Ok(self)
    }

    /// Goes on to a number in the memory that lies here, which is known to fit.
    pub fn bytes(self, at: usize, ty: &Type) -> Self {
        let Slot::Whole(Datum::Packed(memory)) = self.slot else {
            unreachable!("a memory is bytes");
        };
        Self {
            slot: Slot::Bytes(&mut memory[at..][..self.types.width(ty)]),
            ..self
        }
    }

    /// Stores a value, and counts nothing.
    pub fn overwrite(self, value: Datum, ty: &Type) {
        match self.slot {
            Slot::Whole(datum) => *datum = value,
            Slot::Bytes(bytes) => value.pack(bytes),
            Slot::Words(words) => self.types.scatter(&value, ty, words),
        }
    }

    /// Stores a value anywhere but in a list of the State table.
    pub fn replace(self, value: Datum, ty: &Type) -> Result<(), Exit> {
        if let Slot::Whole(datum) = &self.slot {
            let (old, new) = (
                self.types.heap_bytes(datum, ty),
                self.types.heap_bytes(&value, ty),
            );
            self.control.exchange(old, new, self.home)?;
        }
        self.overwrite(value, ty);
        Ok(())
    }

    /// `map[key] = value`
    pub fn insert(mut self, key: Key, value: Datum, map: &Type) -> Result<(), Exit> {
        let entries = self.slot.entries();
        let size = |value| self.types.entry_bytes(&key, value, map);
        let old = entries.get(&key).map_or(0, size);
        self.control.exchange(old, size(&value), self.home)?;
        entries.insert(key, value);
        Ok(())
    }

    /// `map.remove(key)`
    pub fn remove(mut self, key: &Key, map: &Type) -> Result<Datum, Exit> {
        let value = self.slot.entries().remove(key);
        let value = value.ok_or_else(|| missing_key(key, self.name, self.control))?;
        self.control
            .release(self.types.entry_bytes(key, &value, map), self.home);
        Ok(value)
    }
}

fn missing_key(key: &Key, name: &str, control: &mut Control) -> Exit {
    match key {
        Key::Integer(key) => control.missing_key(name, key),
        Key::Text(key) => control.missing_key(name, &Shown(key)),
    }
}
