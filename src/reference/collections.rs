//! The methods of arrays, lists and maps, and what they count against the memory limit.

use std::vec;

use vmgen_compiler::model::{Builtin, Expr, Type};

use super::datum::{Datum, Key};
use super::places::{Access, Place};
use super::walk::{Flow, Walk};
use crate::runtime::control::{Control, Exit, Home, Shown};

impl<'a> Walk<'a> {
    /// Calls a method that uses its receiver where it lies.
    pub fn collection_method(&mut self, builtin: &Builtin, arguments: &'a [Expr]) -> Flow {
        let receiver = &arguments[0];
        let path = self.path(receiver)?;
        let argument = arguments.get(1).map(|argument| self.evaluate(argument));
        let argument = argument.transpose()?.unwrap_or_default();
        let access = if builtin.mutates() {
            Access::Change
        } else {
            Access::Read
        };
        let noted = match builtin.mutates().then(|| self.noted_place(&path)) {
            Some(Some(place)) => Some((place, argument.copy(self.control)?)),
            _ => None,
        };
        let (ty, mut length) = (&receiver.ty, 0);
        let result = self.visit(path, access, |place| {
            length = place.length(ty);
            match (builtin, ty) {
                (Builtin::Length, _) => Ok(Datum::Integer(length.into())),
                (Builtin::IsEmpty, _) => Ok(Datum::Bool(length == 0)),
                (_, Type::Map(..)) => map_method(builtin, place, argument, ty),
                _ => list_method(builtin, place, argument, ty),
            }
        })?;
        if let Some((place, argument)) = noted {
            self.note_method(place, ty, length, builtin, argument);
        }
        Ok(result)
    }
}

pub(super) fn missing_key(key: &Key, name: &str, control: &mut Control) -> Exit {
    match key {
        Key::Integer(key) => control.missing_key(name, key),
        Key::Text(key) => control.missing_key(name, &Shown(key)),
    }
}

fn map_method(
    builtin: &Builtin,
    mut place: Place<'_>,
    argument: Datum,
    ty: &Type,
) -> Result<Datum, Exit> {
    let (types, site, control) = (place.types, place.site, place.control);
    if *builtin == Builtin::Clear {
        control.release(types.heap_bytes(place.slot.whole(), ty), site.home);
        place.slot.entries().clear();
        return Ok(Datum::Unit);
    }
    let (entries, key) = (place.slot.entries(), argument.into_key());
    Ok(match builtin {
        Builtin::Contains => Datum::Bool(entries.contains_key(&key)),
        Builtin::Remove => {
            let value = entries.remove(&key);
            let value = value.ok_or_else(|| missing_key(&key, site.name, control))?;
            control.release(types.entry_bytes(&key, &value, ty), site.home);
            value
        }
        _ => match entries.get(&key) {
            Some(value) => value.copy(control)?,
            None => types.zero(types.part_type(ty, 0)),
        },
    })
}

fn list_method(
    builtin: &Builtin,
    mut place: Place<'_>,
    argument: Datum,
    ty: &Type,
) -> Result<Datum, Exit> {
    let (types, length) = (place.types, place.length(ty));
    let item = types.part_type(ty, 0);
    let mut list = List::at(&mut place, ty);
    match builtin {
        Builtin::Get if argument.count() >= length => return Ok(types.zero(item)),
        Builtin::Get => return place.select(ty, argument)?.copy(item),
        Builtin::Peek => return list.peek(argument.count()),
        Builtin::PopMany => return list.pop_many(argument.count()),
        Builtin::Pop => {
            let top = list.peek(0)?;
            list.truncate(length - 1);
            return Ok(top);
        }
        Builtin::Push => list.extend(types.compose(vec![argument], ty))?,
        Builtin::Extend => list.extend(argument)?,
        Builtin::Resize => list.resize(argument.count())?,
        Builtin::Truncate => list.truncate(argument.count()),
        _ => list.truncate(0),
    }
    Ok(Datum::Unit)
}

/// A list where it lies.
pub(super) struct List<'p, 's> {
    place: &'p mut Place<'s>,
    ty: &'p Type,
}

impl<'p, 's> List<'p, 's> {
    pub fn at(place: &'p mut Place<'s>, ty: &'p Type) -> Self {
        Self { place, ty }
    }

    pub fn extend(&mut self, items: Datum) -> Result<(), Exit> {
        let types = self.place.types;
        self.make_room(types.length(&items, self.ty) as u64)?;
        let held = types.bytes_within(&items, self.ty, 0);
        self.place.control.charge(held, self.place.site.home)?;
        match (self.place.slot.whole(), items) {
            (Datum::Packed(bytes), Datum::Packed(mut more)) => bytes.append(&mut more),
            (Datum::Parts(parts), Datum::Parts(mut more)) => parts.append(&mut more),
            _ => unreachable!("lists of one type are held alike"),
        }
        Ok(())
    }

    pub fn truncate(&mut self, length: u64) {
        let Some(dropped) = self.length().checked_sub(length) else {
            return;
        };
        let (types, home, stride) = (self.place.types, self.place.site.home, self.stride());
        let length = length as usize;
        let mut freed = types.bytes_within(self.place.slot.whole(), self.ty, length);
        let keeps_room = matches!(home, Home::Root(_));
        if !keeps_room {
            freed += dropped * self.item_bytes();
        }
        self.place.control.release(freed, home);
        match self.place.slot.whole() {
            Datum::Packed(bytes) => shorten(bytes, length * stride, keeps_room),
            Datum::Parts(parts) => shorten(parts, length, keeps_room),
            _ => unreachable!("the checker requires a list"),
        }
    }

    pub fn resize(&mut self, length: u64) -> Result<(), Exit> {
        if length <= self.length() {
            self.truncate(length);
            return Ok(());
        }
        self.make_room(length - self.length())?;
        let (types, stride) = (self.place.types, self.stride());
        match self.place.slot.whole() {
            Datum::Packed(bytes) => bytes.resize(length as usize * stride, 0),
            Datum::Parts(parts) => {
                let zero = types.zero(types.part_type(self.ty, 0));
                while parts.len() < length as usize {
                    parts.push(zero.copy(self.place.control)?);
                }
            }
            _ => unreachable!("the checker requires a list"),
        }
        Ok(())
    }

    fn peek(&mut self, depth: u64) -> Result<Datum, Exit> {
        let position = self.start_of_top(depth.saturating_add(1))?;
        let item = self
            .place
            .types
            .part(self.place.slot.whole(), self.ty, position);
        item.copy(self.place.control)
    }

    fn pop_many(&mut self, count: u64) -> Result<Datum, Exit> {
        let (start, stride) = (self.start_of_top(count)?, self.stride());
        let popped = match self.place.slot.whole() {
            Datum::Parts(parts) => {
                let popped = &parts[start..];
                let held = popped.iter().map(Datum::footprint).sum::<u64>();
                self.place
                    .control
                    .expect_allocation(held + size_of_val(popped) as u64)?;
                Datum::Parts(popped.into())
            }
            packed => {
                let popped = &packed.bytes()[start * stride..];
                self.place.control.expect_allocation(popped.len() as u64)?;
                Datum::Packed(popped.into())
            }
        };
        self.truncate(start as u64);
        Ok(popped)
    }

    /// The position of the deepest of the top `count` items.
    fn start_of_top(&mut self, count: u64) -> Result<usize, Exit> {
        let (length, name) = (self.length(), self.place.site.name);
        match length.checked_sub(count) {
            Some(start) => Ok(start as usize),
            None => Err(self.place.control.underflow(name, length as usize)),
        }
    }

    /// Charges for `count` more items, and makes sure that the host has the memory.
    fn make_room(&mut self, count: u64) -> Result<(), Exit> {
        let (needed, item_bytes) = (self.length().saturating_add(count), self.item_bytes());
        let stride = self.stride();
        let place = &mut *self.place;
        match place.site.home {
            Home::Root(_) if needed <= *place.room => {}
            Home::Root(_) => {
                *place.room = place
                    .control
                    .widen(*place.room, needed, item_bytes, place.site)?;
            }
            home => place
                .control
                .charge(count.saturating_mul(item_bytes), home)?,
        }
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        let reserved = match place.slot.whole() {
            Datum::Packed(bytes) => bytes.try_reserve(count.saturating_mul(stride)),
            Datum::Parts(parts) => parts.try_reserve(count),
            _ => unreachable!("the checker requires a list"),
        };
        reserved.map_err(|_| place.control.out_of_memory())
    }

    fn length(&self) -> u64 {
        self.place.length(self.ty)
    }

    fn item_bytes(&self) -> u64 {
        let types = self.place.types;
        types.machine.bytes_of(types.part_type(self.ty, 0))
    }

    fn stride(&self) -> usize {
        let types = self.place.types;
        types.stride(types.part_type(self.ty, 0))
    }
}

/// A list that counts only for its length must not sit on much more.
fn shorten<T>(items: &mut vec::Vec<T>, length: usize, keeps_room: bool) {
    items.truncate(length);
    if !keeps_room && length < items.capacity() / 4 {
        items.shrink_to_fit();
    }
}
