//! Compiles vmgen's lowered form to machine code. All of Cranelift is behind this crate, which is
//! internal to vmgen and changes with it.
//!
//! A [`Region`] is a set of hot instructions, with counts of how they followed each other. Their
//! fast paths become one function, with each operand as a constant. Native code raises no error and
//! changes no allocation: where a fast path bails or the fuel may end, it returns before that
//! instruction has had any effect, and the caller interprets the instruction.
//!
//! | Module | Job |
//! | ------ | --- |
//! | `layout` | Describes where a machine's state lies in the host's memory |
//! | `support` | Tells which fast paths can be compiled for a layout |
//! | `graph` | Orders a region's instructions, and finds its loops and entries |
//! | `translate` | Turns them into Cranelift's IR |
//! | `prune` | Removes the values that nothing needs |
//! | `reuse` | Corrects what Cranelift shares and what it repeats |
//! | `backend` | Turns IR into executable memory |
//! | `cache` | Keeps a machine's compiled regions, and runs them |
//! | `frame`, `source` | What running code shares with its caller, and what it was compiled from |

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod backend;
#[allow(unsafe_code)]
mod cache;
mod frame;
mod graph;
mod layout;
mod prune;
mod region;
mod reuse;
mod source;
mod support;
mod translate;

pub use backend::{Unavailable, check_availability};
pub use cache::{CodeCache, Options, Refusal, Start, Stop, Watched};
pub use frame::Reason;
pub use layout::{Accessor, Guest, Layout, Root, Shape, Variable, View};
pub use region::{AddressTable, Instruction, Node, Region, Stores};
pub use vmgen_compiler::lowered::FastPath;
pub use vmgen_compiler::lowered::arithmetic::Scalar;
pub use vmgen_compiler::model::{FloatType, IntegerType};
