//! Converting between the store's [`Datum`] and the [`Value`] that hosts and tests see.

use std::vec::Vec;

use vmgen_compiler::model::{FloatType, Type};

use super::datum::{Datum, Key};
use super::types::Types;
use crate::runtime::value::Value;

impl Types {
    pub fn export(&self, datum: &Datum, ty: &Type) -> Value {
        match datum {
            Datum::Unit => Value::Unit,
            Datum::Bool(value) => Value::Bool(*value),
            Datum::Integer(value) => Value::Integer(*value),
            Datum::Single(value) => Value::Single(*value),
            Datum::Double(value) => Value::Double(*value),
            Datum::Host(value) => Value::Host(value.clone()),
            Datum::Packed(bytes) if ty.item() == Some(&Type::U8) => Value::Bytes(bytes.clone()),
            Datum::Packed(_) | Datum::Parts(_) => {
                let parts = self.parts(datum, ty);
                let parts = parts.map(|(part, ty)| self.export(&part, ty)).collect();
                match ty {
                    Type::Struct(_) => Value::Struct(parts),
                    _ => Value::List(parts),
                }
            }
            Datum::Map(entries) => {
                let entry = |(key, value): (&Key, _)| {
                    let key = match key {
                        Key::Integer(key) => Value::Integer(*key),
                        Key::Text(key) => Value::Bytes(key.clone()),
                    };
                    (key, self.export(value, self.part_type(ty, 0)))
                };
                Value::Map(entries.iter().map(entry).collect())
            }
        }
    }

    /// The same, unless the value holds more than `largest` bytes, which would grow manyfold.
    pub fn export_within(&self, datum: &Datum, ty: &Type, largest: u64) -> Option<Value> {
        (self.heap_bytes(datum, ty) <= largest).then(|| self.export(datum, ty))
    }

    /// About how many bytes [`Self::export`] allocates. Each part but a byte becomes a [`Value`].
    pub fn exported_bytes(&self, datum: &Datum, ty: &Type) -> u64 {
        let has_values = ty.item() != Some(&Type::U8);
        let values = if has_values {
            self.length(datum, ty)
        } else {
            0
        };
        datum.footprint() + values as u64 * size_of::<Value>() as u64
    }

    /// Gives `None` if the value does not have the type.
    pub fn import(&self, value: Value, ty: &Type) -> Option<Datum> {
        Some(match (value, ty) {
            (Value::Unit, Type::Unit) => Datum::Unit,
            (Value::Bool(value), Type::Bool) => Datum::Bool(value),
            (Value::Integer(value), Type::Integer(integer)) => {
                let fits = integer.min() <= value && value <= integer.max();
                fits.then_some(Datum::Integer(value))?
            }
            (Value::Integer(value), Type::Address | Type::Code) => {
                Datum::Integer(u32::try_from(value).ok()?.into())
            }
            (Value::Single(value), Type::Float(FloatType::Single)) => Datum::Single(value),
            (Value::Double(value), Type::Float(FloatType::Double)) => Datum::Double(value),
            (Value::Host(value), Type::Host(_)) => Datum::Host(value),
            (Value::Bytes(bytes), Type::List(item)) if **item == Type::U8 => Datum::Packed(bytes),
            (Value::Bytes(bytes), Type::Array(item, length)) if **item == Type::U8 => {
                (bytes.len() == *length).then_some(Datum::Packed(bytes))?
            }
            (Value::List(items), Type::List(_)) => self.import_parts(items, ty)?,
            (Value::List(items), Type::Array(_, length)) if items.len() == *length => {
                self.import_parts(items, ty)?
            }
            (Value::Struct(fields), Type::Struct(id))
                if fields.len() == self.machine.structs[*id].fields.len() =>
            {
                self.import_parts(fields, ty)?
            }
            (Value::Map(entries), Type::Map(key_type, value_type)) => {
                let entry = |(key, value)| {
                    let key = self.import(key, key_type)?.into_key();
                    Some((key, self.import(value, value_type)?))
                };
                Datum::Map(entries.into_iter().map(entry).collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    fn import_parts(&self, values: Vec<Value>, ty: &Type) -> Option<Datum> {
        let mut parts = Vec::with_capacity(values.len());
        for value in values {
            parts.push(self.import(value, self.part_type(ty, parts.len()))?);
        }
        Some(self.compose(parts, ty))
    }
}
