//! Changing a list, and what that counts against the memory limit.

use std::vec;

use vmgen_compiler::model::Type;

use super::datum::Datum;
use super::place::Place;
use crate::runtime::control::{Exit, Home};

/// A list where it lies.
pub(in crate::lib::engines) struct List<'p, 's> {
    place: &'p mut Place<'s>,
    ty: &'p Type,
}

impl<'p, 's> List<'p, 's> {
    pub fn at(place: &'p mut Place<'s>, ty: &'p Type) -> Self {
        Self { place, ty }
    }

    pub fn push(&mut self, item: Datum) -> Result<(), Exit> {
        self.extend(self.place.types.compose(vec![item], self.ty))
    }

    pub fn extend(&mut self, items: Datum) -> Result<(), Exit> {
        let types = self.place.types;
        self.make_room(types.length(&items, self.ty) as u64)?;
        let held = types.bytes_within(&items, self.ty, 0);
        self.place.control.charge(held, self.place.home)?;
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
        let (types, home, stride) = (self.place.types, self.place.home, self.stride());
        let length = length as usize;
        let mut freed = types.bytes_within(self.place.slot.whole(), self.ty, length);
        let keeps_room = matches!(home, Home::Root(..));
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

    pub fn peek(&mut self, depth: u64) -> Result<Datum, Exit> {
        let position = self.start_of_top(depth.saturating_add(1))?;
        let item = self
            .place
            .types
            .part(self.place.slot.whole(), self.ty, position);
        item.copy(self.place.control)
    }

    pub fn pop(&mut self) -> Result<Datum, Exit> {
        let top = self.peek(0)?;
        self.truncate(self.length() - 1);
        Ok(top)
    }

    pub fn pop_many(&mut self, count: u64) -> Result<Datum, Exit> {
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
        let (length, name) = (self.length(), self.place.name);
        match length.checked_sub(count) {
            Some(start) => Ok(start as usize),
            None => Err(self.place.control.underflow(name, length)),
        }
    }

    /// Charges for `count` more items, and makes sure that the host has the memory.
    pub fn make_room(&mut self, count: u64) -> Result<(), Exit> {
        let (length, item_bytes, stride) = (self.length(), self.item_bytes(), self.stride());
        let (place, needed) = (&mut *self.place, length.saturating_add(count));
        let count = match (place.home, &mut place.room) {
            (Home::Root(..), Some(room)) => {
                if needed > **room {
                    **room = place
                        .control
                        .widen(**room, needed, item_bytes, place.home)?;
                }
                **room - length
            }
            (home, _) => {
                place
                    .control
                    .charge(count.saturating_mul(item_bytes), home)?;
                count
            }
        };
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
