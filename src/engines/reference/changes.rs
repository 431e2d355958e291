//! Describing assignments and methods as entries of the journal.

use std::vec;

use vmgen_compiler::model::{Builtin, Type};

use super::journal::{Change, ChangeKind, StatePlace};
use super::walk::Walk;
use crate::lib::engines::store::Datum;
use crate::runtime::value::Value;

const LARGEST_VALUE: u64 = 64 << 10;

impl Walk<'_> {
    /// Notes an assignment, unless the place is known to have had that value.
    pub fn note_store(&mut self, place: StatePlace, ty: &Type, old: Option<&Datum>, new: &Datum) {
        let new = self.noted_value(new, ty);
        if old.is_none_or(|old| self.types.export(old, ty) != new) {
            self.note(place, ty, ChangeKind::Set(new));
        }
    }

    /// Notes a method that has changed a list or a map of this length.
    pub fn note_method(
        &mut self,
        place: StatePlace,
        ty: &Type,
        length: u64,
        method: &Builtin,
        argument: Datum,
    ) {
        let kind = match method {
            Builtin::Push => {
                let items = self.types.compose(vec![argument], ty);
                ChangeKind::Pushed(self.noted_value(&items, ty))
            }
            Builtin::Extend if self.types.length(&argument, ty) == 0 => return,
            Builtin::Extend => ChangeKind::Pushed(self.noted_value(&argument, ty)),
            Builtin::Remove => ChangeKind::Removed(self.types.export(&argument, &Type::text())),
            Builtin::Pop => ChangeKind::Popped(1),
            Builtin::PopMany => ChangeKind::Popped(argument.count()),
            Builtin::Resize if argument.count() > length => ChangeKind::Resized(argument.count()),
            Builtin::Resize | Builtin::Truncate => {
                ChangeKind::Popped(length.saturating_sub(argument.count()))
            }
            _ => ChangeKind::Popped(length),
        };
        if !matches!(kind, ChangeKind::Popped(0)) {
            self.note(place, ty, kind);
        }
    }

    fn noted_value(&self, datum: &Datum, ty: &Type) -> Value {
        let value = self.types.export_within(datum, ty, LARGEST_VALUE);
        value.unwrap_or(Value::Unit)
    }

    fn note(&mut self, place: StatePlace, ty: &Type, kind: ChangeKind) {
        if let Some(journal) = &mut self.journal {
            let ty = ty.clone();
            journal.add(Change { place, ty, kind });
        }
    }
}
