//! What a machine's owner asks of the native engine, and what that engine reports back.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use super::Code;

/// The most bytes of machine code that a machine keeps, unless it is given another limit.
pub const DEFAULT_NATIVE_CODE_LIMIT: u64 = 64 << 20;

#[derive(Debug)]
pub(crate) struct Compilation {
    pub code_limit: u64,
    /// If there is a list, it gains the listing of each region that is compiled.
    pub listings: Option<Vec<String>>,
    /// If there are any, the engine keeps them up to date. Each of its bursts is then native code
    /// alone, or one interpreted instruction.
    pub statistics: Option<Statistics>,
}

impl Default for Compilation {
    fn default() -> Self {
        Self {
            code_limit: DEFAULT_NATIVE_CODE_LIMIT,
            listings: None,
            statistics: None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Statistics {
    /// How many instructions have run as native code.
    pub native_steps: u64,
    pub regions: u64,
    pub compiled_instructions: u64,
    /// How often native code was left, why, and for the sake of which instruction.
    pub exits: BTreeMap<(ExitCause, Code, u32), u64>,
    /// The address of each instruction of the last burst, if that was native code.
    pub last_burst: Vec<u32>,
}

/// Why native code has handed an instruction to the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ExitCause {
    /// It has no fast path that can be compiled.
    NeedsRuntime,
    /// It has one, which has not been compiled.
    NotCompiled,
    /// A check in its fast path has failed.
    FailedCheck,
    /// The burst's budget might have ended before the next check.
    Budget,
}

/// How soon the native engine compiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Promptness {
    /// Once that is likely to pay.
    Usual,
    /// For tests: after a few turns of a loop.
    Hasty,
    /// For tests: before an instruction first runs.
    Eager,
}
