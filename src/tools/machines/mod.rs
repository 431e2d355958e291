//! Machines that are chosen when the host runs: by the command, and by the conformance tests.

mod borrowed_host;
mod definition;
mod instance;
mod launch;
mod target;

pub use definition::Definition;
pub(crate) use definition::DynamicHost;
#[cfg(any(test, feature = "command"))]
pub(crate) use instance::Instance;
pub use launch::{Invocation, Launch};
pub(crate) use target::{EngineChoice, Target};
