//! The test of the fused sequences does not pass without having run one.

use vmgen::__support::{Definition, GeneratedSuite};

vmgen::isa!(mod stuck = "tests/data/stuck.isa.md");

#[test]
#[should_panic(expected = "no trial got through")]
fn it_fails_if_it_has_compared_nothing() {
    GeneratedSuite::of(Definition::of::<stuck::Spec, ()>()).run("joined_sequences");
}
