//! Showing a run of any machine to a person or to a script: its trace, its profile and its state.

mod end;
mod instructions;
mod json;
mod native;
mod profile;
mod registers;
mod state;
mod text;
mod trace;
mod views;

pub(crate) use end::End;
pub(crate) use instructions::{Instruction, Instructions, Step};
pub(crate) use json::{fingerprint, trap_as_json};
pub(crate) use profile::Profile;
pub(crate) use registers::Registers;
pub(crate) use state::{LARGEST_SHOWN, ROW_BYTES, State, byte_row};
pub(crate) use text::Notation;
pub(crate) use trace::Tracer;

/// Who reads a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    /// One object a line.
    Json,
}
