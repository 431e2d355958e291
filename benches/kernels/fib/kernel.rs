//! Calls: the 33rd Fibonacci number by plain recursion.

use std::hint::black_box;

pub fn run() -> i32 {
    fib(black_box(33))
}

fn fib(n: i32) -> i32 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}
