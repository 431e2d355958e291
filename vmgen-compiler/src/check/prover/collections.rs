//! The methods of arrays, lists and maps.

use super::sum::{Interval, Sum};
use super::symbols::Part;
use super::values::LONGEST_HISTORY;
use super::walk::Walk;
use crate::model::{Builtin, BuiltinError, Expr, Type};

impl<'a> Walk<'a> {
    /// Calls a method that uses its receiver where it lies.
    pub fn collection_method(&mut self, method: &Builtin, arguments: &'a [Expr]) -> Option<Sum> {
        let (receiver, ty) = (&arguments[0], &arguments[0].ty);
        let place = self.place(receiver)?;
        let argument = match arguments.get(1) {
            Some(argument) => self.evaluate(argument)?,
            None => Sum::ZERO,
        };
        let mut wholes = self.follow(&place)?;
        let old = wholes.pop()?;
        let result = self.result_of(method, &old, &argument, ty)?;
        if method.mutates() {
            let new = self.changed(method, old, argument, ty);
            if matches!(method, Builtin::Push | Builtin::Extend | Builtin::Resize) {
                self.require_room(receiver, &new)?;
            }
            self.write_back(place, wholes, new);
        }
        Some(result)
    }

    fn result_of(&mut self, method: &Builtin, old: &Sum, argument: &Sum, ty: &Type) -> Option<Sum> {
        let (logic, length) = (self.logic, self.length(old, ty));
        let item = ty.item().unwrap_or(ty);
        Some(match method {
            // On a path that no run takes, a length can be negative.
            Builtin::Length => self.cast(length, &Type::U64, &Type::U64),
            Builtin::IsEmpty => self.flag(logic.at_most(&length, &Sum::ZERO)),
            Builtin::Get => self.part(old, &Part::Item(argument.clone()), item),
            Builtin::Contains => self.part(old, &Part::Contains(argument.clone()), &Type::Bool),
            Builtin::Remove => {
                self.require_key(old, argument)?;
                self.part(old, &Part::Item(argument.clone()), item)
            }
            Builtin::Pop | Builtin::Peek => {
                let top = &length + -1;
                let is_there = logic.between(&Sum::ZERO, argument, &top);
                self.require(is_there, BuiltinError::StackUnderflow)?;
                self.part(old, &Part::Item(&top - argument), item)
            }
            Builtin::PopMany => {
                let are_there = logic.between(&Sum::ZERO, argument, &length);
                self.require(are_there, BuiltinError::StackUnderflow)?;
                self.list_of_length(argument.clone())
            }
            _ => Sum::ZERO,
        })
    }

    /// The receiver after a method that changes it.
    fn changed(&mut self, method: &Builtin, old: Sum, argument: Sum, ty: &Type) -> Sum {
        let length = self.length(&old, ty);
        let new_length = match method {
            Builtin::Clear => return Sum::ZERO,
            Builtin::Remove => return self.with_entry(old, argument, None),
            Builtin::Push => {
                let longer = self.with_length(old, &length + 1);
                return self.updated(longer, Part::Item(length), argument);
            }
            Builtin::Pop => {
                let shorter = self.with_length(old, &length + -1);
                return self.updated(shorter, Part::Item(&length + -1), Sum::ZERO);
            }
            Builtin::PopMany => &length - &argument,
            Builtin::Extend => &length + &self.length(&argument, ty),
            Builtin::Resize => self.count(argument),
            Builtin::Truncate => {
                let count = self.count(argument);
                self.min(&length, &count)
            }
            _ => self.any_length(),
        };
        self.list_of_length(new_length)
    }

    /// A negative count is too large.
    fn count(&mut self, count: Sum) -> Sum {
        let too_large = Sum::constant(u64::MAX.into());
        self.choice(self.logic.is_negative(&count), too_large, count)
    }

    pub fn length(&mut self, collection: &Sum, ty: &Type) -> Sum {
        match ty {
            Type::Array(_, length) => Sum::constant(*length as i128),
            _ => self.part(collection, &Part::Length, &Type::U64),
        }
    }

    pub fn with_length(&mut self, list: Sum, mut length: Sum) -> Sum {
        if !length.is_small() || !Interval::WIDEST.covers(length.range()) {
            length = self.anything(&Type::U64);
        }
        self.updated(list, Part::Length, length)
    }

    /// A list of which nothing else is known.
    pub fn list_of_length(&mut self, length: Sum) -> Sum {
        self.with_length(self.logic.unknown(Interval::WIDEST), length)
    }

    /// The list, array or struct that has these parts.
    pub fn compose(&mut self, parts: impl ExactSizeIterator<Item = Sum>) -> Sum {
        let (mut whole, length) = (Sum::ZERO, Sum::constant(parts.len() as i128));
        match parts.len() {
            0 => return whole,
            LONGEST_HISTORY.. => return self.list_of_length(length),
            _ => {}
        }
        for (position, part) in (0..).zip(parts) {
            whole = self.updated(whole, Part::Item(Sum::constant(position)), part);
        }
        self.with_length(whole, length)
    }

    pub fn require_key(&mut self, map: &Sum, key: &Sum) -> Option<()> {
        let contains = self.part(map, &Part::Contains(key.clone()), &Type::Bool);
        self.require(self.truth(&contains), BuiltinError::MissingKey)
    }

    /// A map that has this value for a key, or has none.
    pub fn with_entry(&mut self, map: Sum, key: Sum, value: Option<Sum>) -> Sum {
        let had = self.part(&map, &Part::Contains(key.clone()), &Type::Bool);
        let has = Sum::constant(value.is_some().into());
        let length = &self.part(&map, &Part::Length, &Type::U64) + &(&has - &had);
        let map = self.with_length(map, length);
        let map = self.updated(map, Part::Contains(key.clone()), has);
        self.updated(map, Part::Item(key), value.unwrap_or_default())
    }
}
