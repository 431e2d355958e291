//! Unpredictable branches: the sum of the greatest common divisors of all pairs up to 600, each
//! found by subtraction.

use std::hint::black_box;

pub fn run() -> i32 {
    let limit = black_box(600);
    let mut total = 0;
    for first in (1..limit + 1).rev() {
        for second in (1..limit + 1).rev() {
            let (mut a, mut b) = (first, second);
            while a != b {
                if a > b {
                    a -= b;
                } else {
                    b -= a;
                }
            }
            total += a;
        }
    }
    total
}
