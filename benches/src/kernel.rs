//! The small algorithms that are written for several machines. Each has a folder in `kernels/`.

/// An algorithm that gives one number.
pub struct Kernel {
    pub name: &'static str,
    /// The algorithm in Rust, whose result every other contender must match.
    pub rust: fn() -> i32,
}

#[path = "../kernels/collatz/kernel.rs"]
mod collatz;
#[path = "../kernels/fib/kernel.rs"]
mod fib;
#[path = "../kernels/gcd/kernel.rs"]
mod gcd;
#[path = "../kernels/lcg/kernel.rs"]
mod lcg;
#[path = "../kernels/mandelbrot/kernel.rs"]
mod mandelbrot;
#[path = "../kernels/matrix/kernel.rs"]
mod matrix;
#[path = "../kernels/sieve/kernel.rs"]
mod sieve;
#[path = "../kernels/sort/kernel.rs"]
mod sort;
#[path = "../kernels/subtract/kernel.rs"]
mod subtract;
#[path = "../kernels/triangle/kernel.rs"]
mod triangle;

macro_rules! kernels {
    ($($name:ident),*) => {
        &[$(Kernel { name: stringify!($name), rust: $name::run }),*]
    };
}

/// Every kernel, in the order of the tables' rows.
pub const KERNELS: &[Kernel] = kernels![
    triangle, lcg, collatz, subtract, fib, gcd, sieve, sort, matrix, mandelbrot
];
