//! The trait that every engine implements, and that the driver calls.

use super::Control;
use crate::runtime::value::Value;
use crate::{Console, Fault};

/// Why an instruction does not simply go on to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// `goto`, with an address that has yet to be checked.
    Jump(u32),
    /// The same, in the program that [`Control::enter`] was given.
    Enter(u32),
    /// `halt`
    Halt,
    /// An error, which the [`Control`] holds.
    Fault,
}

/// A function of the spec's that the machine calls.
#[derive(Clone, Copy, Debug)]
pub enum Hook<'a> {
    /// Gives the state its initial values, and then calls `on_start`.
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
    /// How many, a failing one included.
    pub executed: u64,
    /// How the last one ended. [`Control::here`] is its address and, if it went on,
    /// [`Control::next`] is where to.
    pub outcome: Result<(), Exit>,
}

/// An engine, with the state and the host of the machine that it runs.
pub(crate) trait Executor {
    /// Runs from 1 to `budget` instructions, starting at [`Control::here`].
    ///
    /// It may follow valid jumps within the running program. It must stop at any other exit, at
    /// the end of the code, and when [`Control::ends_burst`] holds. It need not ask that after an
    /// instruction that is plain computation. It keeps [`Control::progress`] up to date for any
    /// instruction that may read it.
    fn execute(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64) -> Burst;

    /// Calls a hook. One that the spec lacks does nothing.
    fn call(
        &mut self,
        hook: Hook<'_>,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit>;

    /// The memory that instructions are fetched from, or nothing if they are not.
    fn code_memory(&self) -> &[u8];

    /// A copy of the state: a [`Value::Struct`], in the order of the State table.
    fn state(&self) -> Value;

    /// Replaces the state, unless the value does not fit. Its lists get no spare capacity.
    /// [`Control::recount`] must follow.
    fn set_state(&mut self, state: Value) -> Option<()>;

    /// The size of the state in bytes, as the memory limit counts it.
    fn measure(&mut self) -> u64;
}
