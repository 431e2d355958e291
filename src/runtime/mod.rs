//! Running programs.
//!
//! [`control`] holds what all engines share: fuel, limits, the console, traps and the loop that
//! drives an engine. [`generated`] holds the two engines that run generated code, and
//! [`operations`] the parts of the semantics language that such code calls.

mod console;
pub(crate) mod control;
mod fault;
pub(crate) mod generated;
mod machine;
pub(crate) mod map;
pub(crate) mod operations;
#[cfg(feature = "std")]
mod standard_console;
mod trap;
pub(crate) mod value;

pub use console::{Console, ConsoleError, MemoryConsole};
pub use control::{Code, DEFAULT_MEMORY_LIMIT, Status, StopHandle};
pub use fault::Fault;
pub use machine::{Engine, Machine};
pub use map::Map;
#[cfg(feature = "std")]
pub use standard_console::StandardConsole;
pub use trap::{CallStack, Location, Trap};
