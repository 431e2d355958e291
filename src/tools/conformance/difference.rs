//! Putting values, and the first difference between two runs, into words.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_compiler::model::{Machine, Type};

use super::outcome::{Ending, Outcome};
use crate::runtime::value::Value;

/// How much of a list or a text a report shows.
const SHOWN_ITEMS: usize = 40;
const SHOWN_BYTES: usize = 200;

/// The first way in which a run differs from the expected one.
pub(super) fn difference(machine: &Machine, found: &Outcome, expected: &Outcome) -> Option<String> {
    let mut endings = found.endings.iter().zip(&expected.endings);
    if let Some((found, expected)) = endings.find(|(found, expected)| found != expected) {
        let (found, expected) = (show_ending(found), show_ending(expected));
        return Some(format!("it {found}\nbut the reference engine {expected}"));
    }
    let [output, expected_output] = [found, expected].map(|each| each.console.output());
    if output != expected_output {
        let (output, expected) = (show_text(output), show_text(expected_output));
        return Some(format!("the output is {output}, not {expected}"));
    }
    if found.console != expected.console {
        return Some("it reads another amount of input".into());
    }
    let parts = parts_of(&found.state).iter().zip(parts_of(&expected.state));
    for ((found, expected), variable) in parts.zip(machine.state.iter()) {
        if !are_alike(found, expected) {
            let name = variable.name.clone();
            return Some(locate(machine, name, found, expected, &variable.ty));
        }
    }
    let (found, expected) = (found.memory, expected.memory);
    (found != expected).then(|| format!("the state counts for {found} bytes, not {expected}"))
}

/// Describes the smallest part in which two unequal values differ.
fn locate(machine: &Machine, name: String, found: &Value, expected: &Value, ty: &Type) -> String {
    match (found, expected, ty.item()) {
        (Value::Bytes(found), Value::Bytes(expected), _) => {
            if let Some(at) = first_unlike(found, expected, u8::eq) {
                return format!("`{name}[{at}]` is {}, not {}", found[at], expected[at]);
            }
        }
        (Value::List(found), Value::List(expected), Some(item)) => {
            if let Some(at) = first_unlike(found, expected, are_alike) {
                let name = format!("{name}[{at}]");
                return locate(machine, name, &found[at], &expected[at], item);
            }
        }
        _ => {}
    }
    let (found, expected) = (show(machine, found, ty), show(machine, expected, ty));
    format!("`{name}` is {found}, not {expected}")
}

/// Whether two runs have made the same value. A host value that equals only itself, such as a
/// handle, is known by its text.
fn are_alike(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Host(a), Value::Host(b)) => a == b || a.to_string() == b.to_string(),
        (Value::List(a), Value::List(b)) | (Value::Struct(a), Value::Struct(b)) => {
            a.len() == b.len() && first_unlike(a, b, are_alike).is_none()
        }
        (Value::Map(a), Value::Map(b)) => {
            let mut pairs = a.iter().zip(b);
            a.len() == b.len() && pairs.all(|(a, b)| a.0 == b.0 && are_alike(&a.1, &b.1))
        }
        _ => left == right,
    }
}

fn first_unlike<T>(left: &[T], right: &[T], alike: fn(&T, &T) -> bool) -> Option<usize> {
    let position = left.iter().zip(right).position(|(a, b)| !alike(a, b));
    position.filter(|_| left.len() == right.len())
}

pub(super) fn show_ending(ending: &Ending) -> String {
    let (address, count) = (ending.address, ending.fuel_used);
    match (&ending.trap, ending.halted) {
        (Some(trap), _) => format!("traps after {count} instructions with {trap}"),
        (None, true) => format!("halts at {address} after {count} instructions"),
        (None, false) => format!("reaches the end, {address}, after {count} instructions"),
    }
}

/// A line for each part of the state.
pub(super) fn show_state(machine: &Machine, state: &Value) -> String {
    let parts = machine.state.iter().zip(parts_of(state));
    let lines = parts.map(|(variable, value)| {
        let value = show(machine, value, &variable.ty);
        format!("  {} = {value}\n", variable.name)
    });
    lines.collect()
}

pub(super) fn show(machine: &Machine, value: &Value, ty: &Type) -> String {
    match (value, ty) {
        (Value::Bool(value), _) => value.to_string(),
        (Value::Integer(value), _) => value.to_string(),
        (Value::Single(value), _) => format!("{value:?}"),
        (Value::Double(value), _) => format!("{value:?}"),
        (Value::Host(value), _) => format!("{:?}", value.to_string()),
        (Value::Bytes(bytes), _) => show_text(bytes),
        (Value::List(items), Type::List(ty) | Type::Array(ty, _)) => {
            let items = items.iter().map(|item| show(machine, item, ty));
            format!("[{}]", join(items))
        }
        (Value::Map(entries), Type::Map(key_type, value_type)) => {
            let entries = entries.iter().map(|(key, value)| {
                let key = show(machine, key, key_type);
                format!("{key}: {}", show(machine, value, value_type))
            });
            format!("{{{}}}", join(entries))
        }
        (Value::Struct(values), Type::Struct(id)) => {
            let declared = &machine.structs[*id];
            let fields = declared.fields.iter().zip(values).map(|(field, value)| {
                format!("{}: {}", field.name, show(machine, value, &field.ty))
            });
            format!("{} {{ {} }}", declared.name, join(fields))
        }
        _ => format!("{value:?}"),
    }
}

pub(super) fn show_text(bytes: &[u8]) -> String {
    match bytes.split_at_checked(SHOWN_BYTES + 1) {
        Some((shown, _)) => format!("\"{}...\" ({} bytes)", shown.escape_ascii(), bytes.len()),
        None => format!("\"{}\"", bytes.escape_ascii()),
    }
}

fn join(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len();
    let mut shown: Vec<String> = items.take(SHOWN_ITEMS).collect();
    shown.extend((count > SHOWN_ITEMS).then(|| format!("... {count} in all")));
    shown.join(", ")
}

fn parts_of(state: &Value) -> &[Value] {
    match state {
        Value::Struct(parts) => parts,
        _ => &[],
    }
}
