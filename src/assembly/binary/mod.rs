//! Instructions and programs as bytes.

mod code_index;
pub(super) mod container;
mod decode;
mod encode;
mod fields;
mod file_format;
mod verify;

pub(crate) use code_index::CodeIndex;
pub use decode::DecodeError;
pub(super) use decode::{Decoded, Instructions, decode};
pub use encode::EncodeError;
pub(super) use encode::{Allowed, Misfit, Operand, Operands, encode, encoded_length};
pub use fields::{Atom, Fields, OperandValue};
pub use file_format::{BadFile, FileFormat};
pub(super) use verify::{CODE_TOO_LARGE, explain_bad_entry, verify, verify_frame};
