//! Programs in the formats of other tools: raw bytes, Intel HEX and ELF.

#[cfg(feature = "elf")]
pub mod elf;
#[cfg(feature = "elf")]
pub mod executable;
pub mod hex;
pub mod output;
mod placement;

pub use placement::{image_of, set_entry};
