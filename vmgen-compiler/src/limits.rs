//! Bounds on a spec, which keep every pass short and its recursion shallow.

/// The size of a spec's file, in bytes.
pub const FILE_BYTES: u64 = 2 << 20;

/// The depth of an expression or a type. Each operator of a chain adds one.
pub const NESTING: usize = 64;

/// The depth of calls between functions, and of structs within structs.
pub const CALL_DEPTH: usize = 16;

/// The number of operations in a row or function, with those of all that it calls.
pub const OPERATIONS: usize = 100_000;

/// The same for the whole spec, in which a row counts once for each of its forms.
pub const ALL_OPERATIONS: usize = 1_000_000;

/// The steps spent on proving that errors cannot happen, in the whole spec.
pub const PROOF_STEPS: usize = 20_000_000;

/// The same for one row.
pub const PROOF_STEPS_PER_ROW: usize = 1_000_000;

/// The same for one place that may raise an error.
pub const PROOF_STEPS_PER_CHECK: usize = 30_000;

/// The steps spent on checking Cycles cells, in the whole spec.
pub const CYCLE_STEPS: usize = 5_000_000;

/// The number of locals that are in scope together.
pub const LOCALS: usize = 1024;

/// The number of mnemonics of one row, and the number of its operands.
pub const ROW_ITEMS: usize = 32;

/// The number of transients in the state. Every instruction clears them all.
pub const TRANSIENTS: usize = 64;

/// The number of instructions.
pub const ROWS: usize = 4096;

/// The number of combinations of addressing modes in one row.
pub const FORMS_PER_ROW: usize = 256;

/// The number of such combinations in all rows together.
pub const FORMS: usize = 16_384;

/// The size of an array or a struct, in bytes. These live on the host's stack.
pub const VALUE_BYTES: u64 = 16 << 10;

/// The size of a `memory`, in bytes.
pub const MEMORY_BYTES: u64 = 1 << 30;

/// The number of ranges in the memory map of a bus.
pub const MAP_RANGES: usize = 1024;
/// The number of interrupts.
pub const INTERRUPTS: usize = 64;
/// The number of names of one kind: state, operands, errors, functions and so on.
pub const NAMES: usize = 4096;

/// The number of instructions in a superinstruction.
pub const FUSED_INSTRUCTIONS: usize = 4;

/// The number of sequences of forms in all superinstructions together.
pub const FUSED_SEQUENCES: usize = 4096;
