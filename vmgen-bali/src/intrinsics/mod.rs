//! The intrinsics, as methods of `World`, with one file for each table of the machine's manual.
//!
//! The manual gives their indices, argument types and descriptions. The rules that they share are
//! in `component` and `elements`.

#![expect(missing_docs, reason = "the manual describes each")]

mod angle;
mod attribute;
mod collection;
mod document;
mod element;
mod general;
mod iterator;
mod list;
mod logic;
mod number;
mod random;
mod sequence;
mod time;

use crate::{Component, Discrete, Exception};

type Outcome = Result<Component, Exception>;

const MAX_INDENTATION: usize = 10;

/// The levels that an optional argument asks for.
fn indentation(levels: Option<Discrete>, procedure: &'static str) -> Result<usize, Exception> {
    levels.map_or(Ok(0), |levels| levels.within(1, MAX_INDENTATION, procedure))
}
