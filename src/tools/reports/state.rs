//! The whole state of a machine.

use std::format;
use std::string::String;
use std::vec::Vec;

use serde::{Serialize, Serializer};
use vmgen_compiler::model::{Id, Machine, StateVariable, Storage, Type};

use super::json::{Typed, titled};
use super::{Notation, Registers, views};
use crate::runtime::control::{Control, Executor};
use crate::runtime::value::Value;

/// The most bytes in lists and maps that are copied to be shown. A copy is many times as large.
pub(crate) const LARGEST_SHOWN: u64 = 64 << 20;

const LINE_WIDTH: usize = 100;
pub(crate) const ROW_BYTES: usize = 16;
const MOST_ROWS: usize = 32;

/// A copy of a machine's state.
pub(crate) struct State<'m> {
    machine: &'m Machine,
    values: Vec<Value>,
    views: Vec<Value>,
    pc: u32,
    steps: u64,
    cycles: Option<u64>,
}

impl<'m> State<'m> {
    /// Takes the copy, or says why not.
    pub fn of(
        machine: &'m Machine,
        control: &Control,
        executor: &dyn Executor,
    ) -> Result<Self, String> {
        let (bytes, limit) = (control.state_bytes(), LARGEST_SHOWN >> 20);
        if bytes > LARGEST_SHOWN {
            return Err(format!(
                "the state's lists and maps take {bytes} bytes, and at most {limit} MiB are shown"
            ));
        }
        let Value::Struct(values) = executor.state() else {
            unreachable!("a state is a struct");
        };
        let views = machine.views.iter();
        Ok(Self {
            machine,
            views: views.map(|view| views::value_of(view, &values)).collect(),
            cycles: executor.cycles(),
            values,
            pc: control.here,
            steps: control.fuel_used,
        })
    }

    pub fn text(&self, notation: Notation<'_>, registers: &Registers) -> String {
        let pc = notation.address(self.pc);
        let mut lines = Vec::from([format!("pc = {pc}, after {} steps", self.steps)]);
        if let Some(cycles) = self.cycles {
            lines[0] += &format!(" and {cycles} cycles");
        }
        let views = self.machine.views.iter().zip(&self.views);
        let views = views.map(|(view, value)| {
            format!("{} = {}", view.name, notation.value(value, &view.value.ty))
        });
        lines.extend(in_columns(&views.collect::<Vec<_>>()));
        for ((id, variable), value) in self.machine.state.entries().zip(&self.values) {
            let name = &variable.name;
            if let (Storage::Memory(..), Value::Bytes(bytes)) = (&variable.storage, value) {
                lines.extend(dump(name, bytes));
            } else if let Some(named) = named_items(id, value, notation, registers) {
                lines.extend(in_columns(&named));
            } else {
                lines.push(format!("{name} = {}", notation.value(value, &variable.ty)));
            }
        }
        lines.join("\n")
    }

    /// `{"state": ...}`, with nothing left out.
    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Report<'a> {
            pc: u32,
            steps: u64,
            #[serde(skip_serializing_if = "Option::is_none")]
            cycles: Option<u64>,
            values: Values<'a>,
        }
        let report = Report {
            pc: self.pc,
            steps: self.steps,
            cycles: self.cycles,
            values: Values(self),
        };
        titled("state", &report)
    }
}

/// `name = value` for each item of an array, if the assembler has names for any of them.
fn named_items(
    id: Id<StateVariable>,
    value: &Value,
    notation: Notation<'_>,
    registers: &Registers,
) -> Option<Vec<String>> {
    let variable = &notation.machine.state[id];
    let Type::Array(ty, length) = &variable.ty else {
        return None;
    };
    (0..*length).find_map(|index| registers.name(id, index as i128))?;
    let items = match value {
        Value::Bytes(bytes) => bytes
            .iter()
            .map(|it| Value::Integer((*it).into()))
            .collect(),
        Value::List(items) => items.clone(),
        _ => return None,
    };
    let named = items.iter().zip(0..).map(|(item, index)| {
        let item = notation.value(item, ty);
        match registers.name(id, index) {
            Some(name) => format!("{name} = {item}"),
            None => format!("{}[{index}] = {item}", variable.name),
        }
    });
    Some(named.collect())
}

fn in_columns(cells: &[String]) -> Vec<String> {
    let width = cells.iter().map(|it| it.chars().count()).max().unwrap_or(0) + 2;
    let columns = 1 << (LINE_WIDTH / width).max(1).ilog2();
    let line = |row: &[String]| {
        let padded: String = row.iter().map(|cell| format!("{cell:width$}")).collect();
        padded.trim_end().into()
    };
    cells.chunks(columns).map(line).collect()
}

/// The rows of a memory that are not all zero, each with its address.
fn used_rows(memory: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    // Most pages of an executable's memory are untouched, and are quicker to pass over whole.
    let pages = used_parts::<4096>(0, memory);
    pages.flat_map(|(address, page)| used_parts::<ROW_BYTES>(address, page))
}

fn used_parts<const N: usize>(first: usize, bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let parts = (first..).step_by(N).zip(bytes.chunks(N));
    parts.filter(|(_, part)| **part != [0; N][..part.len()])
}

/// A line of a memory's bytes. `None` is an address that only a device could answer for.
pub(crate) fn byte_row(name: &str, address: u64, row: &[Option<u8>]) -> String {
    let digits = |byte: &Option<u8>| byte.map_or(" --".into(), |byte| format!(" {byte:02x}"));
    let character = |byte: &Option<u8>| match *byte {
        Some(byte @ b' '..=b'~') => char::from(byte),
        _ => '.',
    };
    let bytes: String = row.iter().map(digits).collect();
    let text: String = row.iter().map(character).collect();
    format!("{name}[{address:#x}..] ={bytes}  {text}")
}

fn dump(name: &str, memory: &[u8]) -> Vec<String> {
    let mut rows = used_rows(memory);
    let line = |(address, row): (usize, &[u8])| {
        let row: Vec<_> = row.iter().copied().map(Some).collect();
        byte_row(name, address as u64, &row)
    };
    let mut lines: Vec<String> = rows.by_ref().take(MOST_ROWS).map(line).collect();
    match rows.count() {
        0 if lines.is_empty() => lines.push(format!("{name} is all zero")),
        0 => {}
        more => lines.push(format!("... {more} more rows of {name} are not zero")),
    }
    lines
}

struct Values<'a>(&'a State<'a>);

#[derive(Serialize)]
#[serde(untagged)]
enum VariableValue<'a> {
    Memory(Vec<Segment>),
    Other(Typed<'a>),
}

/// A stretch of a memory, outside of which all is zero.
#[derive(Serialize)]
struct Segment {
    address: usize,
    hex: String,
}

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let machine = self.0.machine;
        let parts = machine.state.iter().zip(&self.0.values);
        let parts = parts.map(|(variable, value)| {
            let ty = &variable.ty;
            let part = match (&variable.storage, value) {
                (Storage::Memory(..), Value::Bytes(bytes)) => {
                    VariableValue::Memory(segments(bytes))
                }
                _ => VariableValue::Other(Typed { machine, value, ty }),
            };
            (&variable.name, part)
        });
        let views = machine
            .views
            .iter()
            .zip(&self.0.views)
            .map(|(view, value)| {
                let ty = &view.value.ty;
                (
                    &view.name,
                    VariableValue::Other(Typed { machine, value, ty }),
                )
            });
        serializer.collect_map(parts.chain(views))
    }
}

fn segments(memory: &[u8]) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    for (address, row) in used_rows(memory) {
        let hex = row.iter().map(|byte| format!("{byte:02x}")).collect();
        match segments.last_mut() {
            Some(last) if last.address + last.hex.len() / 2 == address => last.hex.extend([hex]),
            _ => segments.push(Segment { address, hex }),
        }
    }
    segments
}
