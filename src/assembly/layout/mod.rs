//! From statements to bytes: gives labels their addresses, and chooses among encodings.

mod constants;
mod relax;
mod section;

pub use relax::{MAX_PASSES, relax};
pub use section::Section;
