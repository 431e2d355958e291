//! What every machine and every engine shares.
//!
//! [`control`] holds the fuel, the limits, the console, traps and the loop that drives an engine.
//! [`operations`] holds what generated code calls for lists, maps, memories and text.

mod console;
pub(crate) mod control;
mod fault;
pub(crate) mod map;
pub(crate) mod operations;
pub(crate) mod snapshot;
#[cfg(feature = "std")]
mod standard_console;
mod trap;
pub(crate) mod value;

pub use console::{Console, ConsoleError, MemoryConsole};
pub use control::{Code, DEFAULT_MEMORY_LIMIT, DEFAULT_NATIVE_CODE_LIMIT, Status, StopHandle};
pub use fault::Fault;
pub use map::Map;
#[cfg(feature = "std")]
pub use standard_console::StandardConsole;
pub use trap::{CallStack, Location, Trap};
