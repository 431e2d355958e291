//! The engines. Each is an [`Executor`](crate::runtime::control::Executor), which one driver runs.
//!
//! | Folder | Runs |
//! | ------ | ---- |
//! | [`built`] | The Rust that `isa!` generates: threaded as `fast`, or from a loop as `portable` |
//! | `stepper` | The lowered form of a spec that is read at run time, as `portable` |
//! | `reference` | The checked model, as the tests' oracle |
//! | `native` | Machine code for the hot parts of either, with `fast` or the stepper for the rest |
//!
//! The stepper and the reference engine keep a machine in one `store`, so `Interpreter` can change between them.

pub(crate) mod built;
#[cfg(feature = "tools")]
mod interpreter;
mod machine;
#[cfg(feature = "native")]
mod native;
#[cfg(feature = "tools")]
pub(crate) mod reference;
#[cfg(feature = "tools")]
mod stepper;
#[cfg(feature = "tools")]
pub(crate) mod store;

#[cfg(feature = "tools")]
pub(crate) use interpreter::Interpreter;
pub use machine::{Engine, Machine};
