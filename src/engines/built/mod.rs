//! The two engines that run generated code.
//!
//! Each form of the lowered machine is a struct with two methods, for its whole body and for its
//! fast path. [`load`] turns a
//! program into one form for each instruction. The portable engine matches on them in a loop. For
//! the fast one, [`link`] gives each a handler from [`threaded`].

mod burst;
mod context;
mod engine;
mod isa;
mod link;
mod links;
mod load;
mod macros;
mod nodes;
#[allow(unsafe_code)]
mod threaded;
mod window;

pub use context::{Context, Units};
pub(crate) use engine::Generated;
pub use isa::{Flow, Form, HostedBy, Isa, Operation, StateOps, Variant, Visitor};
pub use links::{Carried, Carry, Cell, Links};
#[cfg(feature = "tools")]
pub(crate) use threaded::OVERRUN;
pub use threaded::{Done, Routine, Then};
