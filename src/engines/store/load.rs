//! From a program's bytes to its instructions and its facts.

use std::rc::Rc;
use std::vec::Vec;

use vmgen_compiler::model::{self, Fact, Id, Machine, Mode, Row, Type};

use super::World;
use super::datum::Datum;
use super::types::Types;
use crate::assembly::{Atom, DecodeError, Fields, Toolchain};
use crate::runtime::control::{Code, Control, Exit};
use crate::{BadFile, Image, Program};

/// Runs an instruction's On Load cells.
pub(in crate::lib::engines) type OnLoad<'a> =
    &'a dyn Fn(&Instruction, &mut World, &mut Control) -> Result<(), Exit>;

/// A program that a machine has loaded.
pub(in crate::lib::engines) struct Loaded {
    pub instructions: Rc<[Instruction]>,
    pub facts: Vec<Datum>,
}

pub(in crate::lib::engines) struct Instruction {
    pub row: Id<Row>,
    pub operands: Vec<Operand>,
}

pub(in crate::lib::engines) struct Operand {
    kind: Id<model::Operand>,
    pub mode: usize,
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

impl World {
    /// Checks a program, adds it to the machine, and works out its facts.
    pub fn load(
        &mut self,
        program: &Program,
        types: &Types,
        control: &mut Control,
        on_load: OnLoad<'_>,
    ) -> Result<Code, BadFile> {
        let image = program.image();
        let decode = |bytes: &[u8]| Instruction::decode(bytes, &self.toolchain, &types.machine);
        let (instructions, map) = self.toolchain.lay_out(&image.code, decode)?;
        let instructions: Rc<[Instruction]> = instructions.into();
        self.toolchain
            .verify_except_code(image, |address| map.accepts(address))?;
        let facts = types
            .machine
            .facts
            .iter()
            .map(|fact| blank_fact(fact, image, types));
        let facts = facts.collect::<Result<_, _>>()?;
        self.programs.push(Loaded {
            instructions: Rc::clone(&instructions),
            facts,
        });
        let code = control.add_program(program.clone(), map);

        let outcome = control.visit(code, |control| {
            instructions
                .iter()
                .enumerate()
                .try_for_each(|(index, instruction)| {
                    control.stand_at(index);
                    on_load(instruction, self, control)
                })
        });
        outcome.map_err(|_| BadFile::new(control.take_fault().message()))?;
        Ok(code)
    }
}

fn blank_fact(fact: &Fact, image: &Image, types: &Types) -> Result<Datum, BadFile> {
    let Some(pool) = fact.pool else {
        return Ok(types.zero(&fact.ty));
    };
    let items = image.pools[pool].iter().map(|text| match fact.ty.item() {
        Some(Type::Host(id)) => types.host_value(*id, Some(text)),
        _ => Ok(Datum::text(text)),
    });
    let items = items.collect::<Result<_, _>>().map_err(BadFile::new)?;
    Ok(Datum::Parts(items))
}
