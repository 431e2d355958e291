//! The directives that place code, and macros, repetitions, conditions and includes.

#![no_main]

vmgen::isa!(mod slots = "../tests/data/slots.isa.md");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vmgen_fuzz::directives(bytes, slots::toolchain()));
