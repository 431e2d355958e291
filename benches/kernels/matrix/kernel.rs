//! Loads and products: 2,000 multiplications of 16 by 16 matrices of bytes. The second byte of each
//! sum goes into the next left factor, and into the total.

use std::array;
use std::hint::black_box;

pub fn run() -> i32 {
    let mut left: [u8; 256] = black_box(array::from_fn(|index| index as u8));
    let right: [u8; 256] = black_box(array::from_fn(|index| (index * 7) as u8));
    let mut total = 0;
    for _ in 0..2000 {
        left = array::from_fn(|index| {
            let (row, column) = (index / 16 * 16, index % 16);
            let term = |k: usize| i32::from(left[row + k]) * i32::from(right[16 * k + column]);
            let item = ((0..16).map(term).sum::<i32>() >> 8) as u8;
            total += i32::from(item);
            item
        });
    }
    total
}
