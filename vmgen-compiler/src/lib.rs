//! vmgen's compiler: checks an instruction-set spec, and turns it into Rust.
//!
//! Data goes one way: text, syntax tree, checked [`model`], [`lowered`] form, back end.
//! This crate is internal to vmgen, and changes with it. Use the `vmgen` crate instead.

mod check;
pub mod conformance;
mod diagnostic;
mod document;
mod emit;
mod habits;
pub mod limits;
mod lower;
pub mod lowered;
mod manual;
pub mod model;
mod source;
mod syntax;

pub use check::{QueryChecker, check, check_flat};
pub use diagnostic::{SpecError, Warnings, closest};
pub use document::format_spec;
pub use emit::{EmitOptions, emit};
pub use lower::lower;
pub use manual::reference_page;
pub use source::{SPEC_EXTENSION, SpecSource};
