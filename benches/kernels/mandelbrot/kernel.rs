//! Floating point: the steps taken by 384 by 256 points of the Mandelbrot set, at most 200 each.

use std::hint::black_box;

pub fn run() -> i32 {
    let spacing = black_box(1.0 / 128.0);
    let mut steps = 0;
    for row in 0..256 {
        for column in 0..384 {
            let real = f64::from(column) * spacing - 2.0;
            let imaginary = f64::from(row) * spacing - 1.0;
            let (mut x, mut y) = (0.0, 0.0);
            for _ in 0..200 {
                let (xx, yy) = (x * x, y * y);
                if xx + yy > 4.0 {
                    break;
                }
                y = (x + x) * y + imaginary;
                x = xx - yy + real;
                steps += 1;
            }
        }
    }
    steps
}
