//! Showing the bytes of a memory.

use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{Bus, Id, Machine, Storage};

use super::{Debugger, Result, refuse};
use crate::lib::tools::reports::{ROW_BYTES, byte_row};
use crate::runtime::value::Value;

const USUAL_BYTES: u64 = 64;
const MOST_BYTES: u64 = 64 << 10;

impl Debugger {
    /// `count` is the number after the slash, as in gdb's `x/16`.
    pub(super) fn dump(&mut self, argument: &str, count: Option<u64>) -> Result<String> {
        let names = memories(&self.machine);
        let (first, rest) = argument.split_once(' ').unwrap_or_default();
        let (name, argument) = match names.first() {
            None => return refuse("this machine has no memory; use `print`"),
            Some(_) if names.iter().any(|name| name == first) => (first, rest),
            Some(usual) => (usual.as_str(), argument),
        };
        let (start, count) = self.stretch(argument, count.unwrap_or(USUAL_BYTES))?;
        if !(1..=MOST_BYTES).contains(&count) {
            return refuse(format!("a dump has from 1 to {MOST_BYTES} bytes"));
        }
        let mut bytes = Vec::new();
        for address in (start..=u64::MAX).take(count as usize) {
            match self.byte_at(name, address) {
                Ok(byte) => bytes.push(byte),
                Err(refusal) if bytes.is_empty() => return Err(refusal),
                Err(_) => break,
            }
        }
        let rows = bytes.chunks(ROW_BYTES).zip((start..).step_by(ROW_BYTES));
        let rows = rows.map(|(row, address)| byte_row(name, address, row));
        Ok(rows.collect::<Vec<_>>().join("\n"))
    }

    /// The address and the count in `ADDRESS`, `ADDRESS COUNT` or `ADDRESS, COUNT`.
    fn stretch(&mut self, argument: &str, usual_count: u64) -> Result<(u64, u64)> {
        let refusal = match self.address_from(argument) {
            Ok(start) => return Ok((start, usual_count)),
            Err(refusal) => refusal,
        };
        match argument.rsplit_once(',').or(argument.rsplit_once(' ')) {
            Some((start, count)) => Ok((self.address_from(start)?, self.address_from(count)?)),
            None => Err(refusal),
        }
    }

    /// The value of an expression that gives an address or a count.
    pub(super) fn address_from(&mut self, expression: &str) -> Result<u64> {
        let expression = expression.trim().trim_start_matches('*');
        // A literal alone would be an `i32`, which the upper half of the addresses does not fit.
        let query = self.query(expression).or_else(|refusal| {
            let wide = self.query(&format!("0u64 + {expression}"));
            wide.map_err(|_| refusal)
        })?;
        match query.evaluate(&mut self.timeline).or_else(refuse)? {
            Value::Integer(value @ 0..) => Ok(value as u64),
            _ => refuse(format!("`{expression}` must be an integer from 0")),
        }
    }

    /// Gives `None` for a device.
    fn byte_at(&mut self, memory: &str, address: u64) -> Result<Option<u8>> {
        let mut ty = String::from("u64");
        if let Some(bus) = self.machine.buses.iter().find(|bus| bus.name == memory) {
            if address >= bus.size {
                return refuse(format!("`{memory}` ends at {:#x}", bus.size));
            }
            if bus.range_of(address as u32).is_none_or(|it| it.is_device) {
                return Ok(None);
            }
            ty = self.machine.type_name(&bus.address_type());
        }
        let query = self.query(&format!("{memory}.u8[{address}{ty}]"))?;
        match query.evaluate(&mut self.timeline).or_else(refuse)? {
            Value::Integer(byte) => Ok(Some(byte as u8)),
            _ => Ok(None),
        }
    }
}

/// The names of all that can be dumped. The first holds the code or the data, if any does.
fn memories(machine: &Machine) -> Vec<String> {
    let hardware = &machine.hardware;
    let data_memory = hardware.tables.data_memory.map(Id::new);
    let all = machine.state.entries();
    let all = all.filter(|(_, it)| matches!(it.storage, Storage::Memory(..)));
    let preferred = machine.settings.code_memory.into_iter().chain(data_memory);
    let memories = preferred.chain(all.map(|(id, _)| id));
    let bus_name = |id: Id<Bus>| &machine.buses[id].name;
    let names = (hardware.code_bus.into_iter().map(bus_name))
        .chain(memories.map(|id| &machine.state[id].name))
        .chain(machine.buses.ids().map(bus_name));
    names.cloned().collect()
}
