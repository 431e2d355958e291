//! From a program's bytes to its instructions and its facts.

use std::rc::Rc;
use std::vec::Vec;

use vmgen_compiler::model::{self, Fact, Id, Machine, Mode, Row, Type};

use super::datum::Datum;
use super::walk::Walk;
use crate::assembly::{Atom, DecodeError, Fields, Toolchain};
use crate::runtime::control::{Code, Exit};
use crate::{BadFile, Image, Program};

/// A program that a machine has loaded.
pub(super) struct Loaded {
    pub instructions: Rc<[Instruction]>,
    pub facts: Vec<Datum>,
}

pub(super) struct Instruction {
    pub row: Id<Row>,
    pub operands: Vec<Operand>,
}

pub(super) struct Operand {
    kind: Id<model::Operand>,
    mode: usize,
    pub variables: Vec<Datum>,
}

impl Operand {
    pub fn mode<'m>(&self, machine: &'m Machine) -> &'m Mode {
        &machine.operands[self.kind].modes[self.mode]
    }
}

impl Instruction {
    /// The instruction at the start of the bytes, and its length.
    pub fn decode(
        bytes: &[u8],
        toolchain: &Toolchain,
        machine: &Machine,
    ) -> Result<(Self, usize), DecodeError> {
        let (fields, length) = toolchain.decode(bytes)?;
        Ok((Self::new(fields, machine), length))
    }

    fn new(fields: Fields, machine: &Machine) -> Self {
        let row: Id<Row> = Id::new(fields.row);
        let mut atoms = fields.atoms.into_iter();
        let operand = |(&(_, kind), mode): (&(_, Id<model::Operand>), usize)| {
            let types = machine.operands[kind].modes[mode].variables.iter();
            Operand {
                kind,
                mode,
                variables: types.zip(&mut atoms).map(variable).collect(),
            }
        };
        let operands = machine.rows[row].operands.iter().zip(fields.modes);
        let operands = operands.map(operand).collect();
        Self { row, operands }
    }
}

fn variable((ty, atom): (&Type, Atom)) -> Datum {
    match atom {
        Atom::Number(bits) => Datum::unpack(&(bits as u64).to_le_bytes(), ty),
        Atom::Text(text) => Datum::Packed(text.into_bytes()),
        Atom::Bytes(bytes) => Datum::Packed(bytes),
    }
}

impl<'a> Walk<'a> {
    /// Checks a program, adds it to the machine, and works out its facts.
    pub fn load(&mut self, program: &Program) -> Result<Code, BadFile> {
        let image = program.image();
        let decode = |bytes: &[u8]| Instruction::decode(bytes, &self.world.toolchain, self.machine);
        let (instructions, map) = self.world.toolchain.lay_out(&image.code, decode)?;
        let instructions: Rc<[Instruction]> = instructions.into();
        self.world
            .toolchain
            .verify_except_code(image, |address| map.accepts(address))?;
        let facts = self.machine.facts.iter();
        let facts = facts.map(|fact| self.blank_fact(fact, image));
        let facts = facts.collect::<Result<_, _>>()?;
        self.world.programs.push(Loaded {
            instructions: Rc::clone(&instructions),
            facts,
        });
        let code = self.control.add_program(program.clone(), map);

        let (here, next) = (self.control.here, self.control.next);
        let running = self.control.switch_to(code);
        let mut walk = Walk::new(self.types, self.world, self.control, self.console);
        let mut each = instructions.iter().enumerate();
        let outcome = each.try_for_each(|(index, instruction)| {
            walk.stand_at(index);
            walk.on_load(instruction)
        });
        self.control.switch_to(running);
        self.control.set_position(here, next);
        outcome.map_err(|_| BadFile::new(self.control.take_fault().message()))?;
        Ok(code)
    }

    fn blank_fact(&self, fact: &Fact, image: &Image) -> Result<Datum, BadFile> {
        let Some(pool) = fact.pool else {
            return Ok(self.types.zero(&fact.ty));
        };
        let items = image.pools[pool].iter().map(|text| match fact.ty.item() {
            Some(Type::Host(id)) => self.types.host_value(*id, Some(text)),
            _ => Ok(Datum::text(text)),
        });
        let items = items.collect::<Result<_, _>>().map_err(BadFile::new)?;
        Ok(Datum::Parts(items))
    }

    fn on_load(&mut self, instruction: &'a Instruction) -> Result<(), Exit> {
        self.operands = &instruction.operands;
        for operand in &instruction.operands {
            let mode = operand.mode(self.machine);
            self.variables = &operand.variables;
            self.run(&mode.on_load, Vec::new())?;
        }
        let body = &self.machine.rows[instruction.row].on_load;
        self.run(body, Vec::new()).map(drop)
    }
}
