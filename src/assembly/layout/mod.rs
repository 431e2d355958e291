//! From statements to bytes: gives labels their addresses, and chooses among encodings.
//!
//! A program has sections, and a section has blocks. A block's bytes lie one after another, and each
//! origin starts a new block.

mod block;
mod constants;
mod early;
mod gap;
mod relax;
mod sections;

pub use block::Block;
pub use early::{EarlyValues, NotYet};
pub use gap::{Amount, Fill, Gap, GapSize};
pub use relax::{MAX_PASSES, relax};
pub use sections::{Home, MAIN_CODE, MAIN_DATA, Sections};
