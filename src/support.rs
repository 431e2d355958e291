//! What generated code needs. None of it is a promise: it changes with the compiler.

pub use alloc::boxed::Box;
pub use alloc::string::{String, ToString};
pub use alloc::vec;
pub use alloc::vec::Vec;

#[cfg(feature = "tools")]
pub use std::sync::LazyLock;

pub use vmgen_tables as tables;

pub use crate::assembly::{Atom, Fields, FileHooks, HostHooks, OperandValue, PoolType};
#[cfg(feature = "tools")]
pub use crate::bundled::bundled_machines;
#[cfg(feature = "command")]
pub use crate::command::run_command;
pub use crate::lib::engines::built::{
    Accumulator, Context, Done, Flow, Form, Forwarded, Links, LoadedPrograms, Operation, PlaceId,
    Routine, StateOps, Then, Variant, Visitor,
};
#[cfg(feature = "tools")]
pub use crate::lib::tools::conformance::GeneratedSuite;
#[cfg(feature = "tools")]
pub use crate::lib::tools::machines::Definition;
pub use crate::runtime::control::{BuiltinErrors, Control, Exit, Home, Hook, Shown};
pub use crate::runtime::operations::*;
pub use crate::runtime::snapshot::{
    Saved, SnapshotReader, SnapshotWriter, restore_root, save_root,
};
pub use crate::runtime::value::{HostCall, Value};
pub use crate::{__operations as operations, __pairs as pairs, __shaped as shaped};
#[cfg(feature = "native")]
pub use {
    crate::lib::engines::built::{Shaped, field_shape},
    vmgen_native::Shape,
};

/// The bits of a `code`.
pub fn code_bits(code: crate::Code) -> u64 {
    code.0.into()
}
