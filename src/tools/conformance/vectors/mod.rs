//! Test vectors from outside, in the JSON format of the SingleStepTests project. Each gives a state,
//! the state after one instruction, and what the bus does in each cycle between them.

mod access;
mod file;
mod names;
mod processor;

pub(crate) use file::{Vector, read};
pub(crate) use processor::Processor;
