//! A machine whose spec is only known at run time, on the stepper or on the reference engine.

#[cfg(feature = "native")]
#[allow(unsafe_code)]
mod baseline;

use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::lowered::Lowered;

#[cfg(feature = "native")]
use super::native;
use super::reference::Reference;
use super::stepper::Stepper;
use super::store::Store;
use crate::runtime::control::{Burst, Control, Executor, Exit, Hook, Memories};
use crate::runtime::snapshot::{SnapshotReader, SnapshotWriter};
use crate::runtime::value::Value;
use crate::{BadFile, Console, Program};

pub(crate) struct Interpreter {
    pub store: Store,
    pub reference: Reference,
    /// If there is one, it runs every instruction whose changes are not being noted.
    stepper: Option<Stepper>,
    /// Whether the stepper hands its hot code to the native engine.
    pub compiles: bool,
    #[cfg(feature = "native")]
    native: Option<std::boxed::Box<native::Native>>,
}

impl Interpreter {
    /// Loads a machine's first program. With the lowered form it runs on the stepper.
    pub fn new(
        mut store: Store,
        lowered: Option<Arc<Lowered>>,
        program: &Program,
        control: &mut Control,
    ) -> Result<Self, BadFile> {
        let stepper = lowered.map(|lowered| Stepper::new(lowered, &mut store));
        let mut interpreter = Self {
            store,
            reference: Reference::default(),
            stepper,
            compiles: false,
            #[cfg(feature = "native")]
            native: None,
        };
        interpreter.load(program, control)?;
        control.connect(interpreter.store.hardware(), program.image())?;
        interpreter.store.clear_state();
        Ok(interpreter)
    }

    fn interpret(
        &mut self,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        match self
            .stepper
            .as_mut()
            .filter(|_| self.reference.journal.is_none())
        {
            Some(stepper) => stepper.execute(&mut self.store, control, console, budget),
            None => self
                .reference
                .execute(&mut self.store, control, console, budget),
        }
    }
}

impl Executor for Interpreter {
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst {
        #[cfg(feature = "native")]
        if self.compiles {
            return native::execute(self, |it| &mut it.native, control, console, budget);
        }
        self.interpret(control, console, budget)
    }

    fn call(
        &mut self,
        hook: Hook<'_>,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let mut call = |store: &mut Store| match self
            .stepper
            .as_ref()
            .filter(|_| self.reference.journal.is_none())
        {
            Some(stepper) => stepper.call(hook, store, control, console),
            None => self.reference.call(hook, store, control, console),
        };
        match hook {
            Hook::Backtrace => self.store.unrecorded(call),
            _ => call(&mut self.store),
        }
    }

    fn memory(&self, position: usize) -> &[u8] {
        Memories::memory(&self.store, position)
    }

    fn memory_mut(&mut self, position: usize) -> Option<&mut Vec<u8>> {
        self.store.memory_mut(position)
    }

    fn cycles(&self) -> Option<u64> {
        self.store.cycles()
    }

    fn set_cycles(&mut self, cycles: u64) {
        self.store.set_cycles(cycles);
    }

    fn state(&self) -> Value {
        self.store.state()
    }

    fn set_state(&mut self, state: Value) -> Option<()> {
        self.store.set_state(state)
    }

    fn save_state(&self, writer: &mut SnapshotWriter) {
        self.store.save_state(writer);
    }

    fn restore_state(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        self.store.restore_state(reader)
    }

    fn load(&mut self, program: &Program, control: &mut Control) -> Result<(), BadFile> {
        match &self.stepper {
            Some(stepper) => stepper.load(program, &mut self.store, control),
            None => Reference::load(program, &mut self.store, control),
        }
    }

    fn measure(&mut self) -> u64 {
        self.store.measure()
    }
}
