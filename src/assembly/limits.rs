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

/// The bytes that a program stores, and those of a raw file with its gaps.
const MAX_BYTES: usize = 256 << 20;

const MAX_EXPANSIONS: usize = 2_000_000;
const MAX_INCLUDES: usize = 50_000;
const MAX_NESTING: usize = 200;
pub const MAX_SCOPES: usize = 32;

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
    #[error("a program may have at most {} MiB of bytes, with the gaps that are filled", MAX_BYTES >> 20)]
    Bytes,
    #[error("a program may have at most {MAX_EXPANSIONS} repetitions and calls of macros")]
    Expansions,
    #[error("a program may include files at most {MAX_INCLUDES} times")]
    Includes,
    #[error("a program may include at most {} GiB of files", MAX_FOOTPRINT >> 30)]
    IncludedBytes,
    #[error("macros, repetitions and includes may be nested at most {MAX_NESTING} deep")]
    Nesting,
    #[error("scopes may be nested at most {MAX_SCOPES} deep")]
    Scopes,
}

impl Limit {
    /// Fails if an amount passes this limit.
    #[inline]
    pub fn check(self, amount: usize) -> Result<(), Self> {
        let limit = match self {
            Self::Source => MAX_SOURCE_BYTES,
            Self::Footprint | Self::IncludedBytes => MAX_FOOTPRINT,
            Self::Instructions => MAX_INSTRUCTIONS,
            Self::PoolItems => MAX_POOL_ITEMS,
            Self::Bytes => MAX_BYTES,
            Self::Expansions => MAX_EXPANSIONS,
            Self::Includes => MAX_INCLUDES,
            Self::Nesting => MAX_NESTING,
            Self::Scopes => MAX_SCOPES,
        };
        if amount > limit { Err(self) } else { Ok(()) }
    }

    /// The same for an amount that the source gives, which may be any number.
    pub fn check_wide(self, amount: i128) -> Result<(), Self> {
        self.check(amount.max(0).try_into().unwrap_or(usize::MAX))
    }
}
