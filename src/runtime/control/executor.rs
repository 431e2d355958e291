//! The trait that every engine implements, and that the driver calls.

use alloc::vec::Vec;

use super::Control;
use crate::runtime::snapshot::{SnapshotReader, SnapshotWriter};
use crate::runtime::value::Value;
use crate::{BadFile, Console, Fault, Program};

/// Why an instruction does not simply go on to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// `goto`, with an address that has yet to be checked.
    Jump(u32),
    /// The same, in the program that [`Control::enter`] was given.
    Enter(u32),
    /// `halt`
    Halt,
    /// The instruction has not begun, because the clock has reached [`Control::cycle_limit`].
    Pause,
    /// An error, which the [`Control`] holds.
    Fault,
}

/// A function of the spec's that the machine calls.
#[derive(Clone, Copy, Debug)]
pub enum Hook<'a> {
    /// Gives the state its initial values.
    Initialize,
    /// Calls [`Control::map_window`] for each window of the bus.
    Map,
    /// Calls [`Control::schedule`].
    Schedule,
    /// Takes the first row of the Interrupts table whose condition holds.
    TakeInterrupt,
    /// `on_start`
    Start,
    /// `on_end`
    End,
    /// `on_interrupt`
    Interrupt,
    /// `on_out_of_fuel`
    OutOfFuel,
    /// `on_error`
    Error(&'a Fault),
    /// `on_backtrace`, or else the walk over the spec's stack of return addresses.
    Backtrace,
}

/// The result of one call of [`Executor::execute`]: the instructions that an engine has run
/// without returning to the driver.
pub(crate) struct Burst {
    /// How many, a failing or a pausing one included.
    pub executed: u64,
    /// How the last one ended. [`Control::here`] is its address and, if it went on,
    /// [`Control::next`] is where to.
    pub outcome: Result<(), Exit>,
}

/// An engine, with the state and the host of the machine that it runs.
pub(crate) trait Executor {
    /// Runs from 1 to `budget` instructions, starting at [`Control::here`].
    ///
    /// It may go wherever [`Control::has_instruction_at`] holds. It must stop at any other exit,
    /// before bytes that do not decode, and when [`Control::ends_burst`] holds. It need not ask
    /// that after an instruction that is plain computation. It keeps [`Control::progress`] up to date for any
    /// instruction that may read it.
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst;

    /// Calls a hook. One that the spec lacks does nothing.
    fn call(
        &mut self,
        hook: Hook<'_>,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit>;

    /// The memory with this position in the State table.
    fn memory(&self, position: usize) -> &[u8];

    /// The same, to be changed. [`Control::recount`] must follow.
    fn memory_mut(&mut self, position: usize) -> Option<&mut Vec<u8>>;

    /// The count of cycles, if the machine has a clock.
    fn cycles(&self) -> Option<u64>;

    /// Sets that count.
    fn set_cycles(&mut self, cycles: u64);

    /// A copy of the state: a [`Value::Struct`], in the order of the State table.
    fn state(&self) -> Value;

    /// Replaces the state, unless the value does not fit. Its lists get no spare capacity.
    /// [`Control::recount`] must follow.
    fn set_state(&mut self, state: Value) -> Option<()>;

    /// Writes the state to a snapshot.
    fn save_state(&self, writer: &mut SnapshotWriter);

    /// Reads it back, into a machine that has not started. [`Control::recount`] must follow.
    fn restore_state(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile>;

    /// Loads another program, as a host function that gives `code` does.
    fn load(&mut self, program: &Program, control: &mut Control) -> Result<(), BadFile>;

    /// The size of the state in bytes, as the memory limit counts it.
    fn measure(&mut self) -> u64;
}
