//! Running one vector after another on the reference engine.

use std::format;
use std::string::{String, ToString};
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::model::{FlatBus, Id, Machine};

use super::access::{Access, first_difference};
use super::file::{State, Vector};
use super::names::Names;
use crate::lib::engines::Interpreter;
use crate::lib::engines::store::SavedRegisters;
use crate::lib::tools::machines::{EngineChoice, Target};
use crate::runtime::control::{Control, Executor};
use crate::runtime::value::Value;
use crate::{DEFAULT_MEMORY_LIMIT, MemoryConsole, Source, Toolchain};

/// A machine from [`vmgen_compiler::check_flat`], which each vector finds as it was at the start.
pub(crate) struct Processor {
    machine: Arc<Machine>,
    toolchain: Toolchain,
    control: Control,
    engine: Interpreter,
    names: Names,
    at_start: SavedRegisters,
    /// The position in the State table of the memory that vectors call `ram`.
    memory: usize,
    /// The addresses of that memory which may not be zero.
    touched: Vec<u32>,
}

impl Processor {
    /// Refuses a machine that vectors cannot describe.
    pub fn new(target: &Target) -> Result<Self, String> {
        let (machine, toolchain) = (Arc::clone(target.model()), target.toolchain().clone());
        let (hardware, path) = (&machine.hardware, machine.source.path());
        let Some(window) = hardware.tables.windows.first() else {
            return Err(format!(
                "{path}: vectors put their instructions in memory, and this machine's code is not \
                 there\n  = help: give the spec the setting `code`"
            ));
        };
        if hardware.flat.is_some() && hardware.code_bus.is_none() {
            return Err(format!(
                "{path}: vectors have one memory, and this machine's code is apart from its bus\n  \
                 = help: name the bus in the setting `code`"
            ));
        }
        let program = toolchain.assemble(&[Source::new("vectors", "")]);
        let program = program.map_err(|error| error.to_string())?;
        let (mut control, host) = (target.control(DEFAULT_MEMORY_LIMIT), target.test_host());
        let engine = target.interpret(&program, EngineChoice::Reference, host, &mut control);
        let mut engine = engine.map_err(|refusal| format!("{path}: {refusal}"))?;
        control.start(&mut engine);
        Ok(Self {
            names: Names::of(&machine),
            at_start: engine.store.save_registers(),
            memory: window.memory,
            touched: Vec::new(),
            machine,
            toolchain,
            control,
            engine,
        })
    }

    /// The names that vectors have had since the last call, and that match nothing.
    pub fn take_unmatched_names(&mut self) -> Vec<String> {
        std::mem::take(&mut self.names.unmatched)
    }

    /// Runs a vector, and describes each way in which the machine differs from it.
    pub fn run(&mut self, vector: &Vector) -> Vec<String> {
        self.differences(vector)
            .unwrap_or_else(|failure| [failure].into())
    }

    fn differences(&mut self, vector: &Vector) -> Result<Vec<String>, String> {
        self.set_up(&vector.initial)?;
        let start = self.engine.cycles();
        let (earlier, mut accesses) = (self.recorded_accesses().len(), self.fetches());
        let ending = (self.control).run(&mut self.engine, &mut MemoryConsole::new(), 1);
        accesses.extend(self.recorded_accesses().into_iter().skip(earlier));
        self.touched
            .extend(accesses.iter().filter_map(|it| it.address));
        self.touched
            .extend(vector.expected.ram.iter().map(|(at, _)| at));
        ending.map_err(|trap| format!("it traps with {}: {}", trap.name(), trap.message()))?;

        let mut differences = self.compare_state(&vector.expected)?;
        let Some(cycles) = &vector.cycles else {
            return Ok(differences);
        };
        if let (Some(start), Some(end)) = (start, self.engine.cycles()) {
            let (found, unit) = (end.wrapping_sub(start), self.unit(vector.initial.pc));
            let expected = cycles.len() as u64 * unit;
            if found != expected {
                differences.push(format!("it takes {found} cycles, not {expected}"));
            }
        }
        if self.machine.hardware.flat.is_some() {
            let expected = cycles.iter().flatten().filter_map(|cycle| cycle.access());
            differences.extend(first_difference(&accesses, expected));
        }
        Ok(differences)
    }

    fn set_up(&mut self, state: &State) -> Result<(), String> {
        self.engine.store.restore_registers(&self.at_start);
        for (name, value) in &state.registers {
            if let Some(bits) = self.names.find(name) {
                bits.write(integer(name, *value)? as u64, &mut self.engine.store);
            }
        }
        while let Some(address) = self.touched.pop() {
            if let Ok(byte) = self.byte_mut(address) {
                *byte = 0;
            }
        }
        for &(address, byte) in &state.ram {
            *self.byte_mut(address)? = byte;
            self.touched.push(address);
        }
        self.control.recount(&mut self.engine);
        if !self.control.resume_at(state.pc) || self.control.here != state.pc {
            return Err(format!("no instruction can begin at {:#06x}", state.pc));
        }
        Ok(())
    }

    fn byte_mut(&mut self, address: u32) -> Result<&mut u8, String> {
        let memory = self.engine.memory_mut(self.memory);
        let byte = memory.and_then(|memory| memory.get_mut(address as usize));
        byte.ok_or_else(|| format!("the address {address:#06x} is outside the machine's memory"))
    }

    /// The reads of the coming instruction's own bytes that precede its semantics.
    fn fetches(&self) -> Vec<Access> {
        let here = self.control.here;
        let bytes = self.control.fetch(here, &self.engine);
        let Ok((fields, length)) = self.toolchain.decode(&bytes) else {
            return Vec::new();
        };
        let late = &self.machine.rows[Id::new(fields.row)].late_fetches;
        let is_early = |offset: &usize| !late.iter().any(|it| usize::from(*it) == *offset);
        let fetch = |offset: usize| Access {
            is_write: false,
            address: Some(self.control.address_after(here, offset)),
            byte: Some(bytes[offset]),
        };
        (0..length).filter(is_early).map(fetch).collect()
    }

    /// All accesses that semantics have made, those of `on_start` included.
    fn recorded_accesses(&self) -> Vec<Access> {
        let record = |flat: FlatBus| self.engine.store.collection(flat.accesses);
        let Some(Value::List(items)) = self.machine.hardware.flat.map(record) else {
            return Vec::new();
        };
        let access = |items: &[Value]| match *items {
            [
                Value::Integer(kind),
                Value::Integer(address),
                Value::Integer(byte),
            ] => Some(Access {
                is_write: kind == 1,
                address: Some(address as u32),
                byte: Some(byte as u8),
            }),
            _ => None,
        };
        items.chunks(3).filter_map(access).collect()
    }

    /// How many of the machine's cycles one entry of a vector's list stands for.
    fn unit(&self, address: u32) -> u64 {
        let bus = self.machine.hardware.code_bus;
        let range = bus.and_then(|bus| self.machine.buses[bus].range_of(address));
        range.map_or(1, |range| range.cycles.max(1))
    }

    fn compare_state(&mut self, state: &State) -> Result<Vec<String>, String> {
        let mut differences = Vec::new();
        let (found, expected) = (self.control.here, state.pc);
        if found != expected {
            differences.push(format!("`pc` is {found:#06x}, not {expected:#06x}"));
        }
        for (name, value) in &state.registers {
            let Some(bits) = self.names.find(name) else {
                continue;
            };
            let found = i128::from(bits.read(&mut self.engine.store));
            let expected = bits.pattern_of(integer(name, *value)?);
            if found != expected {
                differences.push(format!("`{name}` is {found:#04x}, not {expected:#04x}"));
            }
        }
        for &(address, expected) in &state.ram {
            let found = *self.byte_mut(address)?;
            if found != expected {
                differences.push(format!(
                    "the byte at {address:#06x} is {found:#04x}, not {expected:#04x}"
                ));
            }
        }
        Ok(differences)
    }
}

fn integer(name: &str, value: Option<i128>) -> Result<i128, String> {
    value.ok_or_else(|| format!("the vector's `{name}` is not an integer"))
}
