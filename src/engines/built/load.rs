//! Decoding a program, running its On Load cells, and making each instruction's form.

use alloc::vec::Vec;

use super::burst::run_operation;
use super::context::LoadedProgram;
use super::isa::MemoriesOf;
use super::{Context, Isa};
use crate::runtime::control::{Code, Exit};
use crate::{BadFile, Program};

impl<I: Isa> Context<'_, I> {
    /// Checks a program, adds it to the machine, and works out its facts.
    pub(super) fn load(&mut self, program: &Program) -> Result<Code, BadFile> {
        let image = program.image();
        let (instructions, map) = I::toolchain().lay_out(&image.code, I::decode)?;
        I::toolchain().verify_except_code(image, |address| map.accepts(address))?;

        let facts = I::blank_facts(image).map_err(BadFile::new)?;
        let texts = Vec::new();
        self.programs.0.push(LoadedProgram { facts, texts });
        let code = self.control.add_program(program.clone(), map);
        let loaded = self.at_each(code, instructions, I::on_load);
        if loaded.iter().any(Result::is_err) {
            return Err(BadFile::new(self.control.take_fault().message()));
        }
        Ok(code)
    }

    /// The form of each instruction of a loaded program.
    pub(super) fn prepare(&mut self, code: Code) -> Vec<Option<I::Operation>> {
        let program = self.control.program(code).clone();
        let mut rest = program.image().code.as_slice();
        let instructions = core::iter::from_fn(|| {
            let (instruction, length) = I::decode(rest).ok()?;
            rest = &rest[length..];
            Some(instruction)
        });
        self.at_each(code, instructions, |instruction, context| {
            let is_end = context.control.is_end(context.control.here);
            (!is_end).then(|| I::prepare(instruction, context))
        })
    }

    /// Decodes the instruction in memory at `here`, if there is one, and sets `next`.
    #[inline(always)]
    fn fetch(&mut self, state: &I::State) -> Option<I::Instruction> {
        let (here, memories) = (self.control.here, MemoriesOf::<I>(state));
        let (instruction, length) = I::decode(&self.control.fetch(here, &memories)).ok()?;
        self.control.next = self.control.address_after(here, length);
        Some(instruction)
    }

    /// The form of that instruction, if it may be kept. Its bytes are then watched.
    pub(super) fn fetch_to_keep(&mut self, state: &I::State) -> Option<I::Operation> {
        let operation = I::prepare(&self.fetch(state)?, self);
        (self.control.watch_instruction(&MemoriesOf::<I>(state))).then_some(operation)
    }

    /// Runs that instruction. This stays out of line, so its frame is no handler's.
    #[inline(never)]
    pub(super) fn fetch_and_run(&mut self, state: &mut I::State) -> Option<Result<(), Exit>> {
        let operation = I::prepare(&self.fetch(state)?, self);
        Some(run_operation(&operation, state, self))
    }

    /// Does something for each instruction of a program, as if that instruction were running.
    fn at_each<T>(
        &mut self,
        code: Code,
        instructions: impl IntoIterator<Item = I::Instruction>,
        action: impl Fn(&I::Instruction, &mut Self) -> T,
    ) -> Vec<T> {
        let (here, next) = (self.control.here, self.control.next);
        let running = self.control.switch_to(code);
        let mut results = Vec::with_capacity(self.control.code_map().len());
        for (index, instruction) in instructions.into_iter().enumerate() {
            self.control.stand_at(index);
            results.push(action(&instruction, self));
        }
        self.control.switch_to(running);
        self.control.set_position(here, next);
        results
    }
}
