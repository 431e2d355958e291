//! Division: the sum of the greatest common divisors of all pairs up to 1,000, each found by
//! remainders.

use std::hint::black_box;

pub fn run() -> i32 {
    let limit = black_box(1000);
    let mut total = 0;
    for first in (1..limit + 1).rev() {
        for second in (1..limit + 1).rev() {
            let (mut a, mut b) = (first, second);
            while b != 0 {
                (a, b) = (b, a % b);
            }
            total += a;
        }
    }
    total
}
