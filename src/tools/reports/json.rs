//! Values, places in the code and traps as JSON.

use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec::Vec;

use serde::{Serialize, Serializer};
use vmgen_compiler::model::{Machine, Type};

use crate::runtime::value::Value;
use crate::{Location, Trap};

/// A value, with all that is needed to name its fields.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub machine: &'a Machine,
    pub value: &'a Value,
    pub ty: &'a Type,
}

impl Serialize for Typed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let part = |value, ty| Typed { value, ty, ..*self };
        let item = |value| part(value, self.ty.item().unwrap_or(self.ty));
        match (self.value, self.ty) {
            (Value::Bool(value), _) => value.serialize(serializer),
            (Value::Integer(value), _) => value.serialize(serializer),
            (Value::Single(value), _) if value.is_finite() => value.serialize(serializer),
            (Value::Double(value), _) if value.is_finite() => value.serialize(serializer),
            (Value::Single(value), _) => serializer.collect_str(value),
            (Value::Double(value), _) => serializer.collect_str(value),
            (Value::Host(value), _) => serializer.serialize_str(&value.to_string()),
            (Value::Bytes(bytes), ty) => match str::from_utf8(bytes) {
                Ok(text) if ty.is_text() => text.serialize(serializer),
                _ => bytes.serialize(serializer),
            },
            (Value::List(items), _) => serializer.collect_seq(items.iter().map(item)),
            (Value::Map(entries), Type::Map(key_type, _)) => {
                let entries = entries.iter();
                serializer.collect_seq(entries.map(|it| (part(&it.0, key_type), item(&it.1))))
            }
            (Value::Struct(values), Type::Struct(id)) => {
                let fields = self.machine.structs[*id].fields.iter().zip(values);
                serializer.collect_map(fields.map(|(it, value)| (&it.name, part(value, &it.ty))))
            }
            _ => serializer.serialize_none(),
        }
    }
}

/// What to compare a later value with. The host may change one of its own in place, so a value that
/// holds any is written out.
pub(crate) fn fingerprint(value: Value, ty: &Type, machine: &Machine) -> Value {
    if !machine.holds_host_values(ty) {
        return value;
    }
    let value = &value;
    Value::Bytes(titled("value", &Typed { machine, value, ty }).into())
}

/// A place in the code.
#[derive(Serialize)]
pub(super) struct Place<'a> {
    pc: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<&'a str>,
}

impl<'a> From<&'a Location> for Place<'a> {
    fn from(location: &'a Location) -> Self {
        let source = location.source.as_ref();
        Self {
            pc: location.address,
            program: location.program.as_deref(),
            file: source.map(|it| it.file.as_str()),
            line: source.map(|it| it.line),
            symbol: location.label.as_deref().filter(|_| source.is_none()),
        }
    }
}

/// `{"trap": ...}`
pub(crate) fn trap_as_json(trap: &Trap) -> String {
    #[derive(Serialize)]
    struct Report<'a> {
        name: &'a str,
        message: &'a str,
        #[serde(flatten)]
        place: Place<'a>,
        instruction: Option<&'a str>,
        calls: Vec<Place<'a>>,
        omitted_calls: u64,
    }
    let stack = trap.call_stack();
    let calls = stack.newest.iter().chain(&stack.oldest);
    let report = Report {
        name: trap.name(),
        message: trap.message(),
        place: trap.location().into(),
        instruction: trap.instruction(),
        calls: calls.map(Place::from).collect(),
        omitted_calls: stack.omitted,
    };
    titled("trap", &report)
}

/// An object with one member.
pub(super) fn titled(title: &str, contents: &impl Serialize) -> String {
    let object = BTreeMap::from([(title, contents)]);
    serde_json::to_string(&object).expect("every key is a string")
}
