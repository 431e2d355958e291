//! The other engines against the reference engine.

#![no_main]

use std::sync::LazyLock;

use vmgen::__support::{Definition, GeneratedSuite};

vmgen::isa!(mod tally = "../tests/data/tally.isa.md");

static WITH_PAIRS: LazyLock<GeneratedSuite> =
    LazyLock::new(|| GeneratedSuite::of(Definition::of::<tally::Spec, ()>()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match bytes {
    [0xC0..=0xFF, seed, code @ ..] => WITH_PAIRS.run_bytes(code, u64::from(*seed)),
    _ => vmgen_fuzz::engines(bytes),
});
