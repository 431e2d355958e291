//! Generates a bytecode VM, its assembler and its tests from the tables of its manual.
//!
//! An instruction set is written once, as Markdown tables. [`isa!`] turns that file into a module:
//!
//! ```
//! vmgen::isa!(mod tally = "tests/data/tally.isa.md");
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let program = tally::assemble("MOV r0, #6\nHALT")?;
//!     let mut machine = tally::Machine::new(&program)?;
//!     machine.run(&mut vmgen::MemoryConsole::new())?;
//!     assert_eq!(machine.state().r[0], 6);
//!     Ok(())
//! }
//! ```
//!
//! This crate holds what all such modules share: [`Machine`] runs a [`Program`] with a [`Console`]
//! until it ends or gives a [`Trap`], [`Toolchain`] assembles and disassembles, and [`Builder`]
//! emits code for a compiler. The package's `docs/` folder has a tutorial, an embedding guide and
//! the reference of the spec language.
//!
//! # Features
//!
//! All are on by default. With none, the crate and its generated code need only `core` and `alloc`.
//!
//! | Feature | Adds |
//! | ------- | ---- |
//! | `std` | `StandardConsole` |
//! | `native` | [`Engine::Native`], which compiles hot code with Cranelift. It needs `std`. |
//! | `tools` | `conformance_tests!`, `Launch` and the engines for specs that are not built |
//! | `elf` | `Toolchain::read_elf` |
//! | `command` | `Command`, and the `vmgen` binary |
//! | The name of a bundled machine | That machine's module |
//! | `other-machines` | The specs in `isa-specs/` that have no feature of their own |

#![no_std]
#![deny(unsafe_code)]
// Some methods, fields and variants of the runtime and the tools serve only the command or the native
// engine. A `cfg` on each would spread to all that fills them in, and the full build still finds what is dead.
#![cfg_attr(not(all(feature = "command", feature = "native")), allow(dead_code))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;
// Generated code names this crate, also where it is a part of it.
extern crate self as vmgen;

#[doc(hidden)]
#[path = "support.rs"]
pub mod __support;
mod assembly;
#[cfg(feature = "tools")]
mod bundled;
#[cfg(feature = "command")]
mod command;
pub mod hosts;
// A bundled machine may have any name that the root has not always kept for itself.
#[path = ""]
mod lib {
    #[cfg(all(doctest, feature = "default"))]
    mod doctests;
    pub mod engines;
    #[cfg(feature = "tools")]
    pub mod tools;
}
mod runtime;

pub use assembly::{
    Assembler, AssemblyError, BadFile, BuildError, Builder, DecodeError, Diagnostic, Encode,
    EncodeError, FileFormat, HostValue, Image, Includes, Label, Program, Segment, Source,
    SourceLine, Toolchain,
};
#[cfg(feature = "command")]
pub use command::Command;
pub use lib::engines::built::{HostedBy, Isa};
pub use lib::engines::{Engine, Machine};
#[cfg(feature = "tools")]
pub use lib::tools::machines::{Invocation, Launch};
#[cfg(feature = "std")]
pub use runtime::StandardConsole;
pub use runtime::{
    CallStack, Code, Console, ConsoleError, DEFAULT_MEMORY_LIMIT, DEFAULT_NATIVE_CODE_LIMIT, Fault,
    Location, Map, MemoryConsole, Status, StopHandle, Trap,
};
pub use vmgen_macros::{conformance_tests, isa};

include!(concat!(env!("OUT_DIR"), "/machines.rs"));
