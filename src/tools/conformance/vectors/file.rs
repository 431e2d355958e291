//! Reading a file of vectors. Names are borrowed from its text, since a suite has millions of them.

use std::borrow::Cow;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{fmt, format};

use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::access::Access;

/// One instruction, with the states around it.
#[derive(Deserialize)]
#[serde(expecting = "a vector, with `initial` and `final`")]
pub(crate) struct Vector<'a> {
    name: Option<String>,
    #[serde(borrow)]
    pub(super) initial: State<'a>,
    #[serde(borrow, rename = "final")]
    pub(super) expected: State<'a>,
    /// An entry that is `null` is an idle cycle.
    #[serde(borrow)]
    pub(super) cycles: Option<Vec<Option<Cycle<'a>>>>,
}

pub(super) struct State<'a> {
    pub pc: u32,
    /// Each other name, with its value if that is an integer or a `bool`.
    pub registers: Vec<(Cow<'a, str>, Option<i128>)>,
    pub ram: Vec<(u32, u8)>,
}

/// An address, a byte, and either a word such as `read` or the active pins, as in `r-m`.
#[derive(Deserialize)]
#[serde(expecting = "a cycle: an address, a byte and what the bus does")]
pub(super) struct Cycle<'a>(Option<u32>, Option<u8>, #[serde(borrow)] Cow<'a, str>);

/// Serde only borrows a `Cow` that is a field.
#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

/// The vectors in a file's text, or what is wrong with it.
pub(crate) fn read(text: &str) -> Result<Vec<Vector<'_>>, String> {
    if !text.trim_start().starts_with('[') {
        return Err("expected a JSON array".into());
    }
    let vectors: Vec<Vector> = serde_json::from_str(text).map_err(|cause| cause.to_string())?;
    if vectors.is_empty() {
        return Err("its array is empty".into());
    }
    Ok(vectors)
}

impl Vector<'_> {
    /// What a report calls the vector at this position of its file.
    pub fn title(&self, position: usize) -> String {
        match &self.name {
            Some(name) => format!("`{}`", name.escape_debug()),
            None => format!("vector {}", position + 1),
        }
    }
}

impl Cycle<'_> {
    pub fn access(&self) -> Option<Access> {
        let Self(address, byte, activity) = self;
        let is_write = activity.contains(['w', 'W']) && !activity.eq_ignore_ascii_case("wait");
        (is_write || activity.contains(['r', 'R'])).then_some(Access {
            is_write,
            address: *address,
            byte: *byte,
        })
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for State<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(StateVisitor)
    }
}

struct StateVisitor;

impl<'de> Visitor<'de> for StateVisitor {
    type Value = State<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a state, with `pc`, registers and `ram`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<State<'de>, A::Error> {
        let (mut pc, mut registers, mut ram) = (None, Vec::new(), Vec::new());
        while let Some(Key(name)) = map.next_key()? {
            if name.eq_ignore_ascii_case("pc") {
                pc = Some(map.next_value()?);
            } else if name.eq_ignore_ascii_case("ram") {
                ram = map.next_value()?;
            } else {
                let value = match map.next_value()? {
                    Value::Number(number) => number.as_i128(),
                    Value::Bool(truth) => Some(truth.into()),
                    _ => None,
                };
                registers.push((name, value));
            }
        }
        let pc = pc.ok_or_else(|| A::Error::missing_field("pc"))?;
        Ok(State { pc, registers, ram })
    }
}
