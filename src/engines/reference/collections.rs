//! The methods of arrays, lists and maps.

use vmgen_compiler::model::{Builtin, Expr, Type};

use super::places::Access;
use super::walk::{Outcome, Walk};
use crate::lib::engines::store::{Datum, List, Place};
use crate::runtime::control::Exit;

impl<'a> Walk<'a> {
    /// Calls a method that uses its receiver where it lies.
    pub fn collection_method(&mut self, builtin: &Builtin, arguments: &'a [Expr]) -> Outcome {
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

fn map_method(
    builtin: &Builtin,
    mut place: Place<'_>,
    argument: Datum,
    ty: &Type,
) -> Result<Datum, Exit> {
    let types = place.types;
    Ok(match builtin {
        Builtin::Clear => place.replace(types.zero(ty), ty).map(|()| Datum::Unit)?,
        Builtin::Remove => place.remove(&argument.into_key(), ty)?,
        Builtin::Contains => Datum::Bool(place.slot.entries().contains_key(&argument.into_key())),
        _ => match place.slot.entries().get(&argument.into_key()) {
            Some(value) => value.copy(place.control)?,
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
        Builtin::Pop => return list.pop(),
        Builtin::Push => list.push(argument)?,
        Builtin::Extend => list.extend(argument)?,
        Builtin::Resize => list.resize(argument.count())?,
        Builtin::Truncate => list.truncate(argument.count()),
        _ => list.truncate(0),
    }
    Ok(Datum::Unit)
}
