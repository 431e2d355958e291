//! The [`Executor`] of a generated machine.

use alloc::vec::Vec;
use core::ops::Range;

use super::burst::burst;
use super::threaded::{RunningCode, Slice, ThreadedCode};
use super::window::Window;
use super::{Context, HostedBy, Isa, LoadedPrograms, StateOps};
use crate::runtime::control::{Burst, Control, Executor, Exit, Hook};
use crate::runtime::value::Value;
use crate::{BadFile, Console, Engine, MemoryConsole, Program};

/// The state, the host and the code of a generated machine.
pub(crate) struct Generated<I: Isa, H> {
    pub state: I::State,
    pub host: H,
    pub kind: Engine,
    programs: LoadedPrograms<I>,
    /// The code of each program that has run, by its [`crate::Code`].
    code: Vec<Option<ThreadedCode<I>>>,
    /// The decoded code of a machine that fetches from its own memory, which has no use for `code`.
    window: Window<I>,
    slice: Slice,
}

impl<I: HostedBy<H>, H> Generated<I, H> {
    /// Loads a machine's first program.
    pub fn new(program: &Program, mut host: H, control: &mut Control) -> Result<Self, BadFile> {
        let mut programs = LoadedPrograms(Vec::new());
        let mut console = MemoryConsole::new();
        Context::new(control, &mut programs, I::host(&mut host), &mut console).load(program)?;
        Ok(Self {
            state: I::blank_state(program.image()),
            host,
            kind: Engine::default(),
            programs,
            code: Vec::new(),
            window: Window::new(control.code_map().first()..control.code_map().end()),
            slice: Slice::default(),
        })
    }

    /// Chooses the part of a memory that is decoded ahead.
    pub fn predecode(&mut self, range: Range<u32>) {
        self.window = Window::new(range);
    }
}

impl<'a, I: Isa> Context<'a, I> {
    fn new(
        control: &'a mut Control,
        programs: &'a mut LoadedPrograms<I>,
        host: &'a mut I::Host<'a>,
        console: &'a mut dyn Console,
    ) -> Self {
        Self {
            control,
            programs,
            host,
            console,
            running: RunningCode::default(),
        }
    }
}

impl<I: HostedBy<H>, H> Executor for Generated<I, H> {
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst {
        let running = control.code();
        let mut context = Context::new(
            control,
            &mut self.programs,
            I::host(&mut self.host),
            console,
        );
        let slice = (self.kind == Engine::Fast).then_some(&mut self.slice);
        if I::CODE_IS_IN_MEMORY {
            return self
                .window
                .execute(&mut self.state, &mut context, budget, slice);
        }
        if self.code.len() <= running.index() {
            self.code.resize_with(running.index() + 1, || None);
        }
        let code = self.code[running.index()].get_or_insert_with(|| {
            let operations = context.prepare(running);
            ThreadedCode::new(operations, context.control.code_map().clone())
        });
        let index = code.map().index_of(context.control.here);
        let index = index.expect("the driver only goes to valid addresses");
        burst(code, index, &mut self.state, &mut context, budget, slice)
    }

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

    fn code_memory(&self) -> &[u8] {
        I::code_memory(&self.state)
    }

    fn state(&self) -> Value {
        self.state.to_value()
    }

    fn set_state(&mut self, state: Value) -> Option<()> {
        self.state = I::State::from_value(state)?;
        Some(())
    }

    fn measure(&mut self) -> u64 {
        self.state.measure()
    }
}
