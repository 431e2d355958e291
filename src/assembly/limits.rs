//! How large a program may be. These limits keep any input within 2 GiB of the host's memory.

/// The name of the assembler's error for passing a limit.
pub const TOO_LARGE: &str = "ProgramTooLarge";

/// The code and the data of a program that is disassembled.
pub const MAX_LISTED_BYTES: usize = 32 << 20;

/// The labels that its listing invents.
pub const MAX_LISTED_LABELS: usize = 2_000_000;

/// All of a program's sources. It lets a position fit in 32 bits.
pub const MAX_SOURCE_BYTES: usize = 128 << 20;

/// What the assembler keeps until the last line, by its own estimate.
const MAX_FOOTPRINT: usize = 1 << 30;

const MAX_INSTRUCTIONS: usize = 4_000_000;
const MAX_POOL_ITEMS: usize = 1_000_000;

/// A limit on the size of a program. It displays as the error for passing it.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Limit {
    #[error("a program may have at most {} MiB of source", MAX_SOURCE_BYTES >> 20)]
    Source,
    #[error("the program needs more than {} GiB to assemble", MAX_FOOTPRINT >> 30)]
    Footprint,
    #[error("a program may have at most {MAX_INSTRUCTIONS} instructions")]
    Instructions,
    #[error("a program may have at most {MAX_POOL_ITEMS} items in its pools")]
    PoolItems,
}

impl Limit {
    /// Fails if an amount passes this limit.
    #[inline]
    pub fn check(self, amount: usize) -> Result<(), Self> {
        let limit = match self {
            Self::Source => MAX_SOURCE_BYTES,
            Self::Footprint => MAX_FOOTPRINT,
            Self::Instructions => MAX_INSTRUCTIONS,
            Self::PoolItems => MAX_POOL_ITEMS,
        };
        if amount > limit { Err(self) } else { Ok(()) }
    }
}
