//! Unpredictable branches: the total Collatz steps of every start below 100,000.

use std::hint::black_box;

pub fn run() -> i32 {
    let mut steps = 0;
    for mut value in 1..black_box(100_000u32) {
        while value != 1 {
            steps += 1;
            value = if value & 1 == 0 {
                value >> 1
            } else {
                value * 3 + 1
            };
        }
    }
    steps
}
