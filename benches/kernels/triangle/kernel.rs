//! The tightest loop: the alternating sum of 5,999 triangular numbers, each found by adding.

use std::hint::black_box;

pub fn run() -> i32 {
    let mut total = 0;
    for row in (1..6000).rev() {
        // The compiler would replace the loop by its formula.
        let sum: i32 = (1..row + 1).rev().map(black_box).sum();
        total = sum - total;
    }
    total
}
