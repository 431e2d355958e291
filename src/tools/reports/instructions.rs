//! The instruction at an address, decoded once.

use std::boxed::Box;
use std::cell::OnceCell;
use std::rc::Rc;
use std::string::String;
use std::vec::Vec;

use hashbrown::HashMap;

use crate::assembly::Fields;
use crate::runtime::control::{Control, Executor};
use crate::{Code, Toolchain};

/// A row, and a mode for each of its operands.
pub(crate) type ModeChoice = (usize, Vec<usize>);

pub(crate) struct Instruction {
    pub fields: Fields,
    /// The address after it.
    pub next: u32,
    /// The index of its form among [`Instructions::forms`].
    pub form: usize,
    /// What it was decoded from, if that is in a memory and so may change.
    bytes: Box<[u8]>,
    text: OnceCell<String>,
}

/// One turn of a run.
pub(crate) struct Step {
    /// Counted from 1.
    pub number: u64,
    pub code: Code,
    pub address: u32,
    /// Absent where the bytes do not decode, at the end of the code, and for an interrupt.
    pub instruction: Option<Rc<Instruction>>,
    pub interrupt: Option<String>,
}

impl Step {
    /// The step as it was taken. An interrupt may have come in place of its instruction.
    pub fn taken(mut self, control: &mut Control) -> Self {
        self.interrupt = control.taken_interrupt().map(String::from);
        self.instruction.take_if(|_| self.interrupt.is_some());
        self
    }
}

pub(crate) struct Instructions {
    toolchain: Toolchain,
    /// All the instructions of each program that has been looked at.
    programs: HashMap<Code, Vec<Rc<Instruction>>>,
    /// For code in memory, those that have been looked at.
    fetched: HashMap<u32, Rc<Instruction>>,
    /// The forms that have been met.
    pub forms: Vec<ModeChoice>,
    form_indices: HashMap<ModeChoice, usize>,
}

impl Instructions {
    pub fn new(toolchain: Toolchain) -> Self {
        Self {
            toolchain,
            programs: HashMap::new(),
            fetched: HashMap::new(),
            forms: Vec::new(),
            form_indices: HashMap::new(),
        }
    }

    /// The step that a machine is about to take.
    pub fn upcoming(&mut self, control: &Control, executor: &dyn Executor) -> Step {
        let (code, address) = (control.code(), control.here);
        Step {
            number: control.fuel_used + 1,
            code,
            address,
            interrupt: None,
            instruction: self.at(code, address, control, executor),
        }
    }

    pub fn at(
        &mut self,
        code: Code,
        address: u32,
        control: &Control,
        executor: &dyn Executor,
    ) -> Option<Rc<Instruction>> {
        let map = control.code_map_of(code);
        if map.is_in_memory() {
            return self.fetch(address, &control.fetch(address, executor), control);
        }
        let index = map.index_of(address)?;
        self.of_program(code, control).get(index).cloned()
    }

    /// A program's instructions in order, or none if its code is in memory.
    pub fn of_program(&mut self, code: Code, control: &Control) -> &[Rc<Instruction>] {
        if !self.programs.contains_key(&code) {
            let (bytes, toolchain) = (&control.program(code).image().code, &self.toolchain);
            let laid_out = toolchain.lay_out(bytes, |bytes| toolchain.decode(bytes));
            let (decoded, map) = laid_out.expect("a program that was loaded decodes");
            let each = decoded.into_iter().zip(1..);
            let all = each.map(|(fields, next)| self.add(fields, map.address_of(next), &[]));
            let all = all.collect();
            self.programs.insert(code, all);
        }
        &self.programs[&code]
    }

    /// An instruction as assembly, with the names that its program has.
    pub fn text<'i>(
        &self,
        instruction: &'i Instruction,
        (code, address): (Code, u32),
        control: &Control,
    ) -> &'i str {
        let program = control.program(code);
        let format = || {
            self.toolchain
                .format_at(program, address, &instruction.fields)
        };
        instruction.text.get_or_init(format)
    }

    fn fetch(&mut self, address: u32, bytes: &[u8], control: &Control) -> Option<Rc<Instruction>> {
        let known = self.fetched.get(&address);
        if let Some(known) = known.filter(|known| bytes.starts_with(&known.bytes)) {
            return Some(Rc::clone(known));
        }
        let (fields, length) = self.toolchain.decode(bytes).ok()?;
        let next = control.address_after(address, length);
        let instruction = self.add(fields, next, &bytes[..length]);
        self.fetched.insert(address, Rc::clone(&instruction));
        Some(instruction)
    }

    fn add(&mut self, fields: Fields, next: u32, bytes: &[u8]) -> Rc<Instruction> {
        let form = self.form_indices.entry((fields.row, fields.modes.clone()));
        let form = *form.or_insert_with_key(|form| {
            self.forms.push(form.clone());
            self.forms.len() - 1
        });
        Rc::new(Instruction {
            fields,
            next,
            form,
            bytes: bytes.into(),
            text: OnceCell::new(),
        })
    }
}
