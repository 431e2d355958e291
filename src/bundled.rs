//! The list of the machines that `build.rs` found in `isa-specs/`.

use std::vec::Vec;

use crate::lib::tools::machines::Definition;

/// Every machine that is built into this crate, in the order of their names.
pub fn bundled_machines() -> Vec<Definition> {
    include!(concat!(env!("OUT_DIR"), "/definitions.rs")).into()
}
