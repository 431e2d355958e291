//! A tight loop: 20 million steps of a linear congruential generator, folded with xor.

use std::hint::black_box;

pub fn run() -> i32 {
    let (mut state, mut fold) = (1u32, 0);
    for _ in 0..black_box(20_000_000) {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12345);
        fold ^= state >> 16;
    }
    fold as i32
}
