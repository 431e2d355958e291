//! The names of places in the programs that a run has loaded.

use std::format;
use std::path::Path;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_compiler::closest;
use vmgen_compiler::model::{Expr, ExprKind, Id, Machine, Row, Type};

use super::timeline::Timeline;
use super::{Result, refuse};
use crate::assembly::Atom;
use crate::{Code, Location};

/// An address in one of the programs.
pub(super) type CodeAddress = (Code, u32);

pub(super) struct Labels {
    machine: Arc<Machine>,
    /// For each program that has been looked at, in the order of their addresses.
    known: HashMap<Code, Vec<(u32, String)>>,
}

impl Labels {
    pub fn new(machine: Arc<Machine>) -> Self {
        let known = HashMap::new();
        Self { machine, known }
    }

    /// The place that a label, a line or an address names. Gives `None` for what may be a label of
    /// a program that has yet to be loaded.
    pub fn resolve(&mut self, text: &str, timeline: &mut Timeline) -> Result<Option<CodeAddress>> {
        if let Some(place) = self.find(text, timeline) {
            return Ok(Some(place));
        }
        if let Some(address) = text.strip_prefix('*') {
            return at_address(address.trim(), timeline).map(Some);
        }
        let (file, line) = text.rsplit_once(':').unwrap_or(("", text));
        if let Ok(line) = line.parse() {
            return at_line(file, line, timeline).map(Some);
        }
        let mut functions = self.machine.host_functions.iter();
        if functions.any(|function| function.result == Type::Code) {
            return Ok(None);
        }
        refuse(self.unknown(text, timeline))
    }

    /// Says that there is no such label, and which one may have been meant.
    pub fn unknown(&mut self, name: &str, timeline: &mut Timeline) -> String {
        let labels = self.of(timeline.control.code(), timeline);
        let nearest = closest(name, labels.iter().map(|(_, name)| name));
        let help = nearest.map(|nearest| format!("\n  = help: did you mean `{nearest}`?"));
        format!("there is no label `{name}`{}", help.unwrap_or_default())
    }

    /// A label of the running program, or else of any other.
    pub fn find(&mut self, name: &str, timeline: &mut Timeline) -> Option<CodeAddress> {
        running_first(timeline).find_map(|code| {
            let found = self.of(code, timeline).iter().find(|each| each.1 == name);
            found.map(|(address, _)| (code, *address))
        })
    }

    /// The value of a label of any kind, or of a constant.
    pub fn value_of(&mut self, name: &str, timeline: &mut Timeline) -> Option<i128> {
        let program = timeline.control.program(timeline.control.code());
        let value = program.source_map().value_of(name);
        value.or_else(|| Some(self.find(name, timeline)?.1.into()))
    }

    /// Gives a location the label before it, if the source has not. It is in the program `code`.
    pub fn complete(&mut self, location: &mut Location, code: Code, timeline: &mut Timeline) {
        let names = timeline.control.program(code).source_map();
        if !names.is_code(location.address.into()) {
            return;
        }
        let labels = self.of(code, timeline);
        let count = labels.partition_point(|(address, _)| *address <= location.address);
        location.label = labels[..count].last().map(|(_, name)| name.clone());
    }

    fn of(&mut self, code: Code, timeline: &mut Timeline) -> &[(u32, String)] {
        self.known.entry(code).or_insert_with(|| {
            let control = &timeline.control;
            let written = control.program(code).source_map().labels();
            let mut labels: Vec<_> = written.map(|(name, at)| (at, name.into())).collect();
            let instructions = timeline.instructions.of_program(code, control);
            for (index, instruction) in instructions.iter().enumerate() {
                if let [Atom::Text(name)] = &instruction.fields.atoms[..]
                    && names_its_place(&self.machine.rows[Id::new(instruction.fields.row)])
                {
                    let address = control.code_map_of(code).address_of(index);
                    labels.push((address, name.escape_debug().collect()));
                }
            }
            labels.sort_by_key(|(address, _)| *address);
            labels
        })
    }
}

/// Whether a row is a label that the machine itself resolves: at load, it does
/// `table[operand] = here`.
fn names_its_place(row: &Row) -> bool {
    row.on_load.expr.contains(&|part: &Expr| {
        let ExprKind::Assign { place, value } = &part.kind else {
            return false;
        };
        matches!(&place.kind, ExprKind::Index { index, .. } if index.kind == ExprKind::Operand(0))
            && value.contains(&|it| it.kind == ExprKind::Here)
    })
}

fn running_first(timeline: &Timeline) -> impl Iterator<Item = Code> + use<> {
    let control = &timeline.control;
    [control.code()].into_iter().chain(control.codes())
}

fn at_address(text: &str, timeline: &Timeline) -> Result<CodeAddress> {
    let address = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.parse(),
    };
    match address {
        Ok(address) if timeline.control.is_address(address.into()) => {
            Ok((timeline.control.code(), address))
        }
        Ok(address) => {
            let control = &timeline.control;
            let holder = control.code_map().start_of(address);
            let address = control.shown(address);
            refuse(match holder.map(|start| control.shown(start)) {
                Some(start) => {
                    format!("address {address} is in the middle of the instruction at {start}")
                }
                None => format!("no instruction begins at address {address}"),
            })
        }
        Err(_) => refuse(format!("`{text}` is not an address, such as 12 or 0x200")),
    }
}

/// The program and the full name of a source file. No name stands for the current one.
pub(super) fn find_file(name: &str, timeline: &Timeline) -> Result<(Code, String)> {
    let control = &timeline.control;
    let current = control.program(control.code()).source_line(control.here);
    let name = match &current {
        Some(source) if name.is_empty() => &source.file,
        _ => name,
    };
    let found = running_first(timeline).find_map(|code| {
        let files = control.program(code).source_map().files();
        let files = files.filter(|(file, _)| Path::new(file).ends_with(name));
        let (file, _) = files.min_by_key(|(file, _)| *file != name)?;
        Some((code, file.into()))
    });
    match found {
        Some(found) => Ok(found),
        None if name.is_empty() => refuse("there is no source; give an address, as in `*12`"),
        None => refuse(format!("there is no source file `{name}`")),
    }
}

fn at_line(file: &str, line: usize, timeline: &Timeline) -> Result<CodeAddress> {
    let (code, file) = find_file(file, timeline)?;
    let source_map = timeline.control.program(code).source_map();
    match source_map.address_of_line(&file, line) {
        Some(address) => Ok((code, address)),
        None => refuse(format!("{file} has no instruction from line {line} on")),
    }
}
