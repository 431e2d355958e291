//! The fused pairs, which only an optimised build has.

use super::check_bundled;
use crate::lib::tools::conformance::suite::Suite;

const STACK_BYTES: usize = 8 << 20;

#[test]
fn the_engines_agree_on_fused_pairs() {
    check_bundled(STACK_BYTES, Suite::check_joined_sequences);
}
