//! The two engines that run the Rust which `isa!` generates.
//!
//! A _form_ is an instruction with one choice of addressing modes. Generated code has a struct for
//! each, whose fields are the decoded operands, with one method for its whole body and one for its
//! fast path. [`load`] decodes a program into such structs. The portable engine matches on them in
//! a loop. For the fast engine, [`selection`] gives each a handler, and [`threaded`] runs the handlers.

mod addresses;
#[cfg(feature = "native")]
#[allow(unsafe_code)]
mod baseline;
mod burst;
mod context;
mod engine;
mod isa;
mod links;
mod load;
mod macros;
mod memory_code;
mod nodes;
mod selection;
#[cfg(feature = "native")]
#[allow(unsafe_code)]
mod shapes;
#[allow(unsafe_code)]
mod threaded;

pub use context::{Context, LoadedPrograms};
pub(crate) use engine::Generated;
pub use isa::{Flow, Form, HostedBy, Isa, Operation, StateOps, Variant, Visitor};
pub use links::{Accumulator, Forwarded, Links, PlaceId};
#[cfg(feature = "native")]
pub use shapes::{Shaped, field_shape};
#[cfg(feature = "tools")]
pub(crate) use threaded::OVERRUN;
pub use threaded::{Done, Routine, Then};
