//! All that an instruction can reach besides the state.

use alloc::vec::Vec;

use super::Isa;
use super::threaded::RunningCode;
use crate::runtime::control::{Code, Control, Exit};
use crate::{Console, Fault, Program};

/// The surroundings of a running instruction. They are fields, so that they borrow separately.
pub struct Context<'a, I: Isa> {
    /// The position, the limits and the errors.
    pub control: &'a mut Control,
    /// What is known of each program.
    pub programs: &'a mut LoadedPrograms<I>,
    /// The host.
    pub host: &'a mut I::Host<'a>,
    /// The guest's input and output.
    pub console: &'a mut dyn Console,
    /// A copy of [`Control::cycle_limit`], which spares each handler a load.
    pub cycle_limit: u64,
    pub(super) running: RunningCode<I>,
}

/// For each loaded program, its facts and the text operands of its instructions.
pub struct LoadedPrograms<I: Isa>(pub(super) Vec<LoadedProgram<I>>);

pub(super) struct LoadedProgram<I: Isa> {
    pub facts: I::Facts,
    pub texts: Vec<Vec<u8>>,
}

impl<I: Isa> LoadedPrograms<I> {
    /// A program's facts.
    #[inline]
    pub fn facts(&self, code: Code) -> &I::Facts {
        &self.0.get(code.index()).unwrap_or(&self.0[0]).facts
    }

    /// The facts of the program that is being loaded.
    pub fn facts_mut(&mut self, code: Code) -> &mut I::Facts {
        &mut self.0[code.index()].facts
    }

    /// A text that [`Context::keep_text`] was given.
    #[inline]
    pub fn text(&self, code: Code, index: u32) -> &Vec<u8> {
        &self.0[code.index()].texts[index as usize]
    }
}

impl<I: Isa> Context<'_, I> {
    /// Keeps a text operand for as long as its program, and gives its index.
    pub fn keep_text(&mut self, text: Vec<u8>) -> u32 {
        let texts = &mut self.programs.0[self.control.code().index()].texts;
        texts.push(text);
        (texts.len() - 1) as u32
    }

    /// The `code` of a program that a host function has given.
    pub fn code_of(&mut self, program: &Program) -> Result<Code, Exit> {
        if let Some(code) = self.control.find_program(program) {
            return Ok(code);
        }
        self.load(program).map_err(|refusal| {
            let fault = Fault::new("BadFile", refusal.message().into());
            self.control.fail(fault)
        })
    }
}
