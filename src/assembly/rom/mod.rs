//! Programs that other tools have made: raw bytes, Intel HEX and ELF.

#[cfg(feature = "elf")]
pub mod elf;
pub mod hex;
mod placement;

pub use placement::{image_of, set_entry};
