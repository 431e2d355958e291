//! Values and changes, written on one line in the language of the semantics.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_compiler::model::{Machine, Storage, Type};
use vmgen_tables::{Addressing, ShownAddress};

use super::Registers;
use crate::lib::engines::reference::{Change, ChangeKind};
use crate::runtime::control::Shown;
use crate::runtime::value::Value;

/// How many items are shown at each end of a longer list.
const ITEMS_AT_EACH_END: usize = 16;

/// A way to write a machine's values. The middle of a long list and the end of a long text are
/// left out.
#[derive(Clone, Copy)]
pub(crate) struct Notation<'m> {
    pub machine: &'m Machine,
    pub is_hexadecimal: bool,
}

impl<'m> Notation<'m> {
    pub fn decimal(machine: &'m Machine) -> Self {
        Self {
            machine,
            is_hexadecimal: false,
        }
    }

    pub fn value(self, value: &Value, ty: &Type) -> String {
        let item = ty.item().unwrap_or(ty);
        match value {
            Value::Unit | Value::Program(_) => "...".into(),
            Value::Bool(value) => value.to_string(),
            Value::Integer(value) => self.integer(*value, ty),
            Value::Single(value) => format!("{value:?}"),
            Value::Double(value) => format!("{value:?}"),
            Value::Host(value) => on_one_line(&value.to_string()),
            Value::Bytes(bytes) if ty.is_text() && !self.is_hexadecimal && is_readable(bytes) => {
                format!("\"{}\"", Shown(bytes))
            }
            Value::Bytes(bytes) => {
                let byte = |byte: &u8| self.integer((*byte).into(), item);
                format!("[{}]", joined(bytes, byte))
            }
            Value::List(items) => format!("[{}]", joined(items, |it| self.value(it, item))),
            Value::Map(entries) => {
                let entry = |(key, value): &(Value, Value)| {
                    let key = match ty {
                        Type::Map(ty, _) if **ty == Type::Address => self.value(key, ty),
                        _ => self.key(key),
                    };
                    format!("{key}: {}", self.value(value, item))
                };
                format!("{{{}}}", joined(entries, entry))
            }
            Value::Struct(fields) => self.record(fields, ty),
        }
    }

    /// A statement that would make a change.
    pub fn change(self, change: &Change, registers: &Registers) -> String {
        let (ty, variable) = (&change.ty, change.place.variable);
        let register = match change.place.selectors[..] {
            [Value::Integer(index)] => registers.name(variable, index),
            _ => None,
        };
        let place = register.map_or_else(|| self.place(change), String::from);
        match &change.kind {
            ChangeKind::Set(value) => format!("{place} = {}", self.value(value, ty)),
            ChangeKind::Pushed(Value::Bytes(bytes)) if bytes.len() == 1 => {
                format!("{place}.push({})", bytes[0])
            }
            ChangeKind::Pushed(Value::List(items)) if items.len() == 1 => {
                let item = self.value(&items[0], ty.item().unwrap_or(ty));
                format!("{place}.push({item})")
            }
            ChangeKind::Pushed(items) => format!("{place}.extend({})", self.value(items, ty)),
            ChangeKind::Popped(_) if matches!(ty, Type::Map(..)) => format!("{place}.clear()"),
            ChangeKind::Popped(1) => format!("{place}.pop()"),
            ChangeKind::Popped(count) => format!("{place}.pop_many({count})"),
            ChangeKind::Resized(length) => format!("{place}.resize({length})"),
            ChangeKind::Removed(key) => format!("{place}.remove({})", self.key(key)),
        }
    }

    /// An expression for what has changed.
    fn place(self, change: &Change) -> String {
        let variable = &self.machine.state[change.place.variable];
        match (&variable.storage, &change.place.selectors[..]) {
            (Storage::Memory(..), [Value::Integer(address)]) => {
                let ty = self.machine.type_name(&change.ty);
                format!(
                    "{}.{ty}[{}]",
                    variable.name,
                    Addressing::Bytes.show(*address)
                )
            }
            _ => self.place_for_scripts(change),
        }
    }

    /// The same with every number in decimal.
    pub fn place_for_scripts(self, change: &Change) -> String {
        let variable = &self.machine.state[change.place.variable];
        let (mut text, mut ty) = (variable.name.clone(), &variable.ty);
        if let Storage::Memory(..) = variable.storage {
            text += &format!(".{}", self.machine.type_name(&change.ty));
        }
        for selector in &change.place.selectors {
            if let (Type::Struct(id), Value::Integer(position)) = (ty, selector) {
                let field = &self.machine.structs[*id].fields[*position as usize];
                text += &format!(".{}", field.name);
                ty = &field.ty;
            } else {
                text += &format!("[{}]", self.key(selector));
                ty = ty.item().unwrap_or(ty);
            }
        }
        text
    }

    fn key(self, key: &Value) -> String {
        Self::decimal(self.machine).value(key, &Type::text())
    }

    fn integer(self, value: i128, ty: &Type) -> String {
        match ty {
            Type::Integer(integer) if self.is_hexadecimal => {
                format!("{:#x}", value.rem_euclid(1 << integer.bits))
            }
            _ if self.is_hexadecimal => format!("{value:#x}"),
            Type::Address => self.address(value).to_string(),
            _ => value.to_string(),
        }
    }

    /// An address in the code.
    pub fn address(self, address: impl Into<i128>) -> ShownAddress {
        self.machine.tables.layout.addressing.show(address)
    }

    fn record(self, values: &[Value], ty: &Type) -> String {
        let Type::Struct(id) = ty else {
            unreachable!("only a struct has fields");
        };
        let declared = &self.machine.structs[*id];
        let fields = declared.fields.iter().zip(values);
        let mut shown: Vec<String> = fields
            .filter(|(_, value)| !is_zero(value))
            .map(|(field, value)| format!("{}: {}", field.name, self.value(value, &field.ty)))
            .collect();
        if shown.len() < values.len() {
            shown.push("..".into());
        }
        format!("{} {{ {} }}", declared.name, shown.join(", "))
    }
}

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let all = |items: &[T]| items.iter().map(&show).collect::<Vec<_>>().join(", ");
    let omitted = items.len().saturating_sub(2 * ITEMS_AT_EACH_END);
    if omitted == 0 {
        return all(items);
    }
    let (first, rest) = items.split_at(ITEMS_AT_EACH_END);
    let (first, last) = (all(first), all(&rest[omitted..]));
    format!("{first}, ... {omitted} more, {last}")
}

/// Whether a list of bytes is more likely text than numbers.
fn is_readable(bytes: &[u8]) -> bool {
    let is_readable = |it: char| !it.is_control() || it.is_ascii_whitespace();
    str::from_utf8(bytes).is_ok_and(|text| text.chars().all(is_readable))
}

fn is_zero(value: &Value) -> bool {
    match value {
        Value::Bool(value) => !value,
        Value::Integer(value) => *value == 0,
        Value::Single(value) => value.to_bits() == 0,
        Value::Double(value) => value.to_bits() == 0,
        _ => false,
    }
}

pub(super) fn on_one_line(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    Shown(lines.join(" ").replace('\t', " ").as_bytes()).to_string()
}
