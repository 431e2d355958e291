//! A generated machine, as an embedder uses it.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::built::{Generated, HostedBy, Isa};
use crate::runtime::control::{Control, Executor};
use crate::runtime::snapshot::OpenSnapshot;
use crate::{BadFile, CallStack, Console, Program, Status, StopHandle, Trap};

/// How a [`Machine`] runs its instructions. The engines differ in nothing but speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Threaded code, with common sequences fused.
    #[cfg_attr(not(feature = "native"), default)]
    Fast,
    /// A `match` in a loop, in safe Rust.
    Portable,
    /// Machine code for whatever runs often, and [`Self::Fast`] for the rest. It is the default
    /// with the feature `native`. Without that, or where the processor is not supported or the
    /// system denies executable memory, it is the same as [`Self::Fast`].
    #[cfg_attr(feature = "native", default)]
    Native,
}

/// A program with its state and its host. Each `isa!` module has an alias for its own.
pub struct Machine<I: Isa, H = ()> {
    control: Control,
    engine: Generated<I, H>,
    /// Whether the embedder may have changed the state since it was last counted.
    needs_recount: bool,
}

impl<I: HostedBy<()>> Machine<I> {
    /// Loads a program, ready to run.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's.
    pub fn new(program: &Program) -> Result<Self, BadFile> {
        Self::with_host(program, ())
    }
}

impl<I: HostedBy<H>, H> Machine<I, H> {
    /// Loads a program, ready to run with a host.
    ///
    /// # Errors
    ///
    /// If the program is not one of this machine's.
    pub fn with_host(program: &Program, host: H) -> Result<Self, BadFile> {
        let mut control = Control::new(I::toolchain().clone(), I::BUILTIN_ERRORS);
        let mut engine = Generated::new(program, host, &mut control)?;
        control.start(&mut engine);
        Ok(Self {
            control,
            engine,
            needs_recount: false,
        })
    }

    /// Makes the machine that [`Self::save`] saw, and gives back the host's part of the snapshot.
    /// A machine without host functions takes `()` as its host.
    ///
    /// The fuel and the memory limit are the saved ones. The engine is the default.
    ///
    /// # Errors
    ///
    /// If the snapshot is damaged, has another format version, or is of a machine with another name
    /// or State table.
    pub fn restore(snapshot: &[u8], host: H) -> Result<(Self, &[u8]), BadFile> {
        let snapshot = OpenSnapshot::new(snapshot, I::toolchain().tables())?;
        let host_part = snapshot.host_part;
        let mut control = Control::new(I::toolchain().clone(), I::BUILTIN_ERRORS);
        let mut engine = Generated::new(&snapshot.first_program, host, &mut control)?;
        control.restore(&mut engine, snapshot)?;
        let machine = Self {
            control,
            engine,
            needs_recount: false,
        };
        Ok((machine, host_part))
    }

    /// A snapshot: the programs, the state and the progress of the run, as bytes that any engine
    /// and any process can [restore](Self::restore). `host_part` is whatever the host wants back.
    ///
    /// # Errors
    ///
    /// If a host value is not what its own text parses to, or if the host has no memory for it all.
    pub fn save(&self, host_part: &[u8]) -> Result<Vec<u8>, BadFile> {
        self.control.save(&self.engine, host_part)
    }

    /// Runs the program to its end, or until its processor sleeps with no deadline to wake it.
    ///
    /// # Errors
    ///
    /// With the trap that stopped it. After `OutOfFuel`, give it more fuel and run it again to
    /// resume. It also resumes after `Stopped`, unless that cut an instruction short. Then, like
    /// any other trap, it comes back until [`Self::jump`] is called.
    pub fn run(&mut self, console: &mut dyn Console) -> Result<(), Trap> {
        self.run_for(u64::MAX, console).map(drop)
    }

    /// Runs one instruction.
    ///
    /// # Errors
    ///
    /// As for [`Self::run`].
    pub fn step(&mut self, console: &mut dyn Console) -> Result<Status, Trap> {
        self.run_for(1, console)
    }

    /// Runs at most `count` instructions.
    ///
    /// # Errors
    ///
    /// As for [`Self::run`].
    pub fn run_for(&mut self, count: u64, console: &mut dyn Console) -> Result<Status, Trap> {
        self.run_until(count, u64::MAX, console)
    }

    /// Runs until at least `count` more cycles have passed. The last instruction is not cut short.
    /// Without a clock in the spec, each instruction is one cycle.
    ///
    /// # Errors
    ///
    /// As for [`Self::run`].
    pub fn run_cycles(&mut self, count: u64, console: &mut dyn Console) -> Result<Status, Trap> {
        match self.engine.cycles() {
            Some(cycles) => self.run_until(u64::MAX, cycles.saturating_add(count), console),
            None => self.run_for(count, console),
        }
    }

    fn run_until(
        &mut self,
        count: u64,
        cycle: u64,
        console: &mut dyn Console,
    ) -> Result<Status, Trap> {
        if core::mem::take(&mut self.needs_recount) {
            self.control.recount(&mut self.engine);
        }
        (self.control).run_until(&mut self.engine, console, count, cycle)
    }

    /// How many cycles have passed. Without a clock in the spec, that is [`Self::fuel_used`].
    pub fn cycles(&self) -> u64 {
        self.engine.cycles().unwrap_or(self.control.fuel_used)
    }

    /// Does nothing: code is decoded wherever it runs. Version 0.1.0 had to be told where that is.
    #[doc(hidden)]
    pub fn predecode(&mut self, _range: Range<u32>) {}

    /// The guest's calls in progress.
    pub fn call_stack(&mut self) -> CallStack {
        self.control.call_stack(&mut self.engine)
    }
}

impl<I: Isa, H> Machine<I, H> {
    /// The registers, stacks and memories that the spec's State table lists.
    pub fn state(&self) -> &I::State {
        &self.engine.state
    }

    /// The same, to be changed. Every value is safe: a bad one can at worst cause a trap.
    pub fn state_mut(&mut self) -> &mut I::State {
        self.needs_recount = true;
        &mut self.engine.state
    }

    /// The host.
    pub fn host(&self) -> &H {
        &self.engine.host
    }

    /// The host, to be changed.
    pub fn host_mut(&mut self) -> &mut H {
        &mut self.engine.host
    }

    /// The program counter: the address of the next instruction, or of the one that ended the run.
    pub fn address(&self) -> u32 {
        self.control.here
    }

    /// The status that the guest has given to `exit`, once it has ended in that way.
    pub fn exit_status(&self) -> Option<i32> {
        self.control.exit_status()
    }

    /// Goes on at an address, even after a trap or the end of the run.
    ///
    /// Gives `false`, and changes nothing, if the address cannot be jumped to.
    #[must_use]
    pub fn jump(&mut self, address: u32) -> bool {
        self.control.resume_at(address)
    }

    /// Chooses the engine. It may change between any two instructions.
    pub fn set_engine(&mut self, engine: Engine) {
        self.engine.kind = engine;
    }

    /// How many more instructions may run, or `None` for no limit, which is the default.
    pub fn fuel(&self) -> Option<u64> {
        self.control.fuel
    }

    /// Sets how many more instructions may run.
    pub fn set_fuel(&mut self, fuel: Option<u64>) {
        self.control.fuel = fuel;
    }

    /// How many instructions have run, a failing one included.
    pub fn fuel_used(&self) -> u64 {
        self.control.fuel_used
    }

    /// A handle with which another thread can stop it.
    pub fn stop_handle(&self) -> StopHandle {
        self.control.stop_handle()
    }

    /// Limits the bytes in the guest's lists and maps. The default is
    /// [`DEFAULT_MEMORY_LIMIT`](crate::DEFAULT_MEMORY_LIMIT).
    pub fn set_memory_limit(&mut self, bytes: u64) {
        self.control.set_memory_limit(bytes);
    }

    /// Limits the bytes of machine code that [`Engine::Native`] keeps. When new code does not fit,
    /// the old is dropped. The default is
    /// [`DEFAULT_NATIVE_CODE_LIMIT`](crate::DEFAULT_NATIVE_CODE_LIMIT).
    pub fn set_native_code_limit(&mut self, bytes: u64) {
        self.control.compilation.code_limit = bytes;
    }
}

impl<I: Isa, H> fmt::Debug for Machine<I, H> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Machine")
            .field("address", &self.address())
            .field("fuel_used", &self.fuel_used())
            .field("state", self.state())
            .finish_non_exhaustive()
    }
}
