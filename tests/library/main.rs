//! The library, as a program that embeds a machine uses it.

mod addressing;
mod any_input;
mod assembler;
mod code_in_memory;
mod container;
mod diagnostics;
mod embedding;
mod joined_sequences;
mod listings;
mod macros;
mod map;
mod module_names;
mod native;
mod opcodes;
mod placement;
mod program_limits;
mod saved_spec;
mod soundness;
mod source_files;
mod stopping;

vmgen::isa!(pub mod tally = "tests/data/tally.isa.md");
vmgen::conformance_tests!(tally = "tests/data/tally.isa.md");
