//! Single instructions as bytes, encoded and decoded by the tables.

mod decode;
mod encode;
mod fields;
mod instructions;
mod misfit;
mod operands;

pub use decode::{DecodeError, decode, overriding_row};
pub use encode::{EncodeError, encode, encoded_length, explain_override, winner_over};
pub use fields::{Atom, Fields, OperandValue};
pub use instructions::{CodeIndex, Decoded, Instructions};
pub use misfit::{Allowed, Misfit};
pub use operands::{BoundOperand, BoundOperands};
