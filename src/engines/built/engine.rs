//! The [`Executor`] of a generated machine.

use alloc::vec::Vec;

use super::addresses::Addresses;
use super::burst::burst;
use super::memory_code::MemoryCode;
use super::threaded::{RunningCode, Slice, ThreadedCode};
use super::{Context, HostedBy, Isa, LoadedPrograms, StateOps};
#[cfg(feature = "native")]
use crate::lib::engines::native;
use crate::runtime::control::{Burst, Control, Executor, Exit, Hook};
use crate::runtime::snapshot::{SnapshotReader, SnapshotWriter};
use crate::runtime::value::Value;
use crate::{BadFile, Console, Engine, MemoryConsole, Program};

/// The state, the host and the code of a generated machine.
pub(crate) struct Generated<I: Isa, H> {
    pub state: I::State,
    pub host: H,
    pub kind: Engine,
    #[cfg(feature = "native")]
    native: Option<alloc::boxed::Box<native::Native>>,
    pub(super) programs: LoadedPrograms<I>,
    /// The code of each program that has run, by its [`crate::Code`].
    code: Vec<Option<ThreadedCode<I>>>,
    /// The decoded code of a machine that fetches from its own memory, which has no use for `code`.
    memory_code: MemoryCode<I>,
    slice: Slice,
}

impl<I: HostedBy<H>, H> Generated<I, H> {
    /// Loads a machine's first program.
    pub fn new(program: &Program, mut host: H, control: &mut Control) -> Result<Self, BadFile> {
        let mut programs = LoadedPrograms(Vec::new());
        let mut console = MemoryConsole::new();
        Context::new(control, &mut programs, I::host(&mut host), &mut console).load(program)?;
        control.connect(I::HARDWARE, program.image())?;
        Ok(Self {
            state: I::blank_state(),
            host,
            kind: Engine::default(),
            #[cfg(feature = "native")]
            native: None,
            programs,
            code: Vec::new(),
            memory_code: MemoryCode::new(),
            slice: Slice::default(),
        })
    }

    /// Runs instructions as [`Executor::execute`] says, with no native code.
    #[inline(never)]
    pub(super) fn interpret(
        &mut self,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        let host = I::host(&mut self.host);
        let mut context = Context::new(control, &mut self.programs, host, console);
        let slice = (self.kind != Engine::Portable).then_some(&mut self.slice);
        if I::CODE_IS_IN_MEMORY {
            return self
                .memory_code
                .execute(&mut self.state, &mut context, budget, slice);
        }
        let code = running_code(&mut self.code, &mut context);
        let index = code.addresses().index_of(context.control.here);
        let index = index.expect("the driver only goes to valid addresses");
        burst(code, index, &mut self.state, &mut context, 0..budget, slice)
    }

    /// The instruction at [`Control::here`], if there is one that may be kept. This sets [`Control::next`].
    #[cfg(feature = "native")]
    pub(super) fn operation(&mut self, control: &mut Control) -> Option<I::Operation> {
        let (host, mut console) = (I::host(&mut self.host), MemoryConsole::new());
        let mut context = Context::new(control, &mut self.programs, host, &mut console);
        if I::CODE_IS_IN_MEMORY {
            return context.fetch_to_keep(&self.state);
        }
        let code = running_code(&mut self.code, &mut context);
        let index = code.addresses().index_of(context.control.here)?;
        context.control.stand_at(index);
        code.operation(index).copied()
    }
}

/// The code of the running program, which is prepared when it first runs.
#[inline]
fn running_code<'a, I: Isa>(
    code: &'a mut Vec<Option<ThreadedCode<I>>>,
    context: &mut Context<'_, I>,
) -> &'a ThreadedCode<I> {
    let running = context.control.code();
    if code.len() <= running.index() {
        code.resize_with(running.index() + 1, || None);
    }
    code[running.index()].get_or_insert_with(|| {
        let operations = context.prepare(running);
        let map = context.control.code_map();
        let addresses = (0..=map.len()).map(|index| map.address_of(index));
        ThreadedCode::new(
            operations,
            Addresses::in_order(addresses.collect(), I::SPACING),
        )
    })
}

impl<'a, I: Isa> Context<'a, I> {
    fn new(
        control: &'a mut Control,
        programs: &'a mut LoadedPrograms<I>,
        host: &'a mut I::Host<'a>,
        console: &'a mut dyn Console,
    ) -> Self {
        Self {
            cycle_limit: control.cycle_limit(),
            control,
            programs,
            host,
            console,
            running: RunningCode::default(),
        }
    }
}

impl<I: HostedBy<H>, H> Executor for Generated<I, H> {
    #[inline]
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst {
        #[cfg(feature = "native")]
        if self.kind == Engine::Native {
            return native::execute(self, |it| &mut it.native, control, console, budget);
        }
        self.interpret(control, console, budget)
    }

    #[inline]
    fn call(
        &mut self,
        hook: Hook<'_>,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let mut context = Context::new(
            control,
            &mut self.programs,
            I::host(&mut self.host),
            console,
        );
        I::call_hook(hook, &mut self.state, &mut context)
    }

    fn memory(&self, position: usize) -> &[u8] {
        self.state.memory(position)
    }

    fn memory_mut(&mut self, position: usize) -> Option<&mut Vec<u8>> {
        self.state.memory_mut(position)
    }

    #[inline]
    fn cycles(&self) -> Option<u64> {
        self.state.cycles()
    }

    fn set_cycles(&mut self, cycles: u64) {
        self.state.set_cycles(cycles);
    }

    fn state(&self) -> Value {
        self.state.to_value()
    }

    fn set_state(&mut self, state: Value) -> Option<()> {
        self.state = I::State::from_value(state)?;
        Some(())
    }

    fn save_state(&self, writer: &mut SnapshotWriter) {
        self.state.save(writer);
    }

    fn restore_state(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        self.state.restore(reader)
    }

    fn load(&mut self, program: &Program, control: &mut Control) -> Result<(), BadFile> {
        let (host, mut console) = (I::host(&mut self.host), MemoryConsole::new());
        let mut context = Context::new(control, &mut self.programs, host, &mut console);
        context.load(program).map(drop)
    }

    fn measure(&mut self) -> u64 {
        self.state.measure()
    }
}
