//! What every engine shares: the position, the limits, the console and the traps.
//!
//! An engine only runs instructions. [`Control`] decides how many, and acts on what they ask for,
//! so the engines cannot differ about fuel, hooks or the end of a run.

mod backtrace;
#[cfg(feature = "command")]
mod bookmark;
mod code_map;
mod compilation;
mod driver;
mod executor;
mod failures;
mod fuel;
pub(crate) mod headroom;
mod io;
mod loading;
mod mapping;
mod memory;
mod programs;
mod saving;
mod schedule;
mod stop;
mod watch;

use alloc::vec::Vec;

use vmgen_tables::Hardware;

#[cfg(feature = "command")]
pub(crate) use bookmark::Bookmark;
pub(crate) use code_map::CodeMap;
pub use compilation::DEFAULT_NATIVE_CODE_LIMIT;
#[cfg(any(feature = "native", feature = "command"))]
pub(crate) use compilation::ExitCause;
pub(crate) use compilation::Promptness;
#[cfg(feature = "command")]
pub(crate) use compilation::Statistics;
pub use driver::Status;
pub(crate) use executor::{Burst, Executor};
pub use executor::{Exit, Hook};
pub use failures::{BuiltinErrors, Shown};
pub(crate) use mapping::{Bank, Memories};
pub use memory::{DEFAULT_MEMORY_LIMIT, Home, MAP_ENTRY_BYTES};
pub use programs::Code;
pub use stop::StopHandle;
pub(crate) use watch::{Changes, Reader};

use super::{Fault, Trap};
use crate::assembly::Toolchain;

/// How many iterations one instruction's loops may run in all.
const LOOP_LIMIT: u32 = 1 << 28;

/// The part of a machine that does not depend on its instruction set.
#[derive(Debug)]
pub struct Control {
    /// The address of the running instruction, or between instructions that of the next to run.
    pub(crate) here: u32,
    /// The address after the running instruction.
    pub(crate) next: u32,
    /// Whether the running instruction has made a request that the driver must handle before the
    /// next one runs.
    needs_attention: bool,
    /// How many more instructions may run.
    pub(crate) fuel: Option<u64>,
    pub(crate) fuel_used: u64,
    /// How many instructions of this burst have begun. The fuel does not count them yet.
    pub(crate) progress: u64,
    pub(crate) testing: Testing,
    pub(crate) compilation: compilation::Compilation,
    phase: Phase,
    toolchain: Toolchain,
    errors: BuiltinErrors,
    programs: programs::Programs,
    memory: memory::Accounts,
    /// How many bytes may be allocated before the next trial allocation.
    headroom: u64,
    /// The error that an [`Exit::Fault`] refers to.
    raised: Option<(Fault, failures::Origin)>,
    stop: stop::Stop,
    /// The value of `fuel_used` at which `on_interrupt` is due.
    interrupt_at: Option<u64>,
    /// The row of the Interrupts table that was last taken, until a tool asks.
    latest_interrupt: Option<usize>,
    /// An instruction must come between two interrupts, or fuel would not end the run.
    earliest_interrupt: u64,
    /// The argument of `interrupt_after`, until the instruction's own fuel has been counted.
    interrupt_request: Option<u64>,
    /// The same for `limit_fuel`.
    fuel_request: Option<u64>,
    turns: u32,
    output: Vec<u8>,
    calls: backtrace::Calls,
    pub(crate) hardware: Hardware,
    mapping: mapping::Mapping,
    watch: watch::Watch,
    schedule: schedule::Schedule,
    cycle_limit: u64,
    /// An address of the first program at which the run ends normally.
    end_address: Option<u32>,
    /// The argument of `exit`.
    exit_status: Option<i32>,
}

/// Changes to the rules that let small tests reach what real runs rarely do.
/// The debugger lowers the loop limit too, for an expression that it evaluates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Testing {
    /// Lowers the limit of every bounded stack. It must be set before the stack first grows.
    pub stack_limit: u64,
    /// How many iterations one instruction's loops may run in all.
    pub loop_limit: u32,
    /// Whether the end of the first program ends the run without `on_end`.
    pub skips_end_hook: bool,
    /// Whether the stepper compiles an instruction before its first run, and not only its second.
    pub is_eager: bool,
    pub native: Promptness,
}

#[derive(Clone, Debug)]
enum Phase {
    Running,
    /// The run ended normally: at a `halt`, or else at the end of the code.
    Finished {
        halted: bool,
    },
    Trapped(Trap),
}

impl Control {
    /// The control of a machine that has no program yet.
    pub(crate) fn new(toolchain: Toolchain, errors: BuiltinErrors) -> Self {
        Self {
            here: 0,
            next: 0,
            needs_attention: false,
            fuel: None,
            fuel_used: 0,
            progress: 0,
            testing: Testing {
                stack_limit: u64::MAX,
                loop_limit: LOOP_LIMIT,
                skips_end_hook: false,
                is_eager: false,
                native: Promptness::Usual,
            },
            compilation: compilation::Compilation::default(),
            phase: Phase::Running,
            toolchain,
            errors,
            programs: programs::Programs::default(),
            memory: memory::Accounts::default(),
            headroom: headroom::INTERVAL_BYTES,
            raised: None,
            stop: stop::Stop::default(),
            interrupt_at: None,
            latest_interrupt: None,
            earliest_interrupt: 0,
            interrupt_request: None,
            fuel_request: None,
            turns: 0,
            output: Vec::new(),
            calls: backtrace::Calls::default(),
            hardware: Hardware::default(),
            mapping: mapping::Mapping::default(),
            watch: watch::Watch::default(),
            schedule: schedule::Schedule::default(),
            cycle_limit: u64::MAX,
            end_address: None,
            exit_status: None,
        }
    }

    /// `here`
    #[inline]
    pub fn here(&self) -> u32 {
        self.here
    }

    /// `next`
    #[inline]
    pub fn next(&self) -> u32 {
        self.next
    }

    /// Sets `here` and `next` for the functions that an instruction calls.
    #[inline]
    pub fn set_position(&mut self, here: u32, next: u32) {
        (self.here, self.next) = (here, next);
    }

    /// Resets the limits that apply to each instruction: loop iterations, and memory for locals.
    #[inline]
    pub fn begin_instruction(&mut self) {
        self.turns = 0;
        self.memory.temporary = 0;
    }

    /// Counts an iteration of a loop, before its body.
    #[inline]
    pub fn turn(&mut self) -> Result<(), Exit> {
        if self.turns >= self.testing.loop_limit {
            return Err(self.endless_loop());
        }
        self.turns += 1;
        self.poll_stop()
    }

    /// What `exit(status)` does before it halts.
    pub fn set_status(&mut self, status: i32) {
        self.exit_status = Some(status);
    }

    /// The status that the guest has ended with, if it has given one.
    pub(crate) fn exit_status(&self) -> Option<i32> {
        self.exit_status.filter(|_| self.has_halted())
    }

    /// Whether the run has ended at a `halt`.
    pub(crate) fn has_halted(&self) -> bool {
        matches!(self.phase, Phase::Finished { halted: true })
    }
}
