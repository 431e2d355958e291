//! Loads and stores: 60 insertion sorts of 800 random bytes, with each result weighted by place.

use std::hint::black_box;

pub fn run() -> i32 {
    // The first item stays zero, and so ends every search.
    let mut items = [0u8; 801];
    let (mut state, mut total) = (black_box(1), 0);
    for _ in 0..60 {
        for end in 1..items.len() {
            state = (state * 25173 + 13849) & 0xFFFF;
            let item = (state >> 8) as u8;
            let mut place = end;
            while items[place - 1] > item {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
        let weighted = (0..)
            .zip(items)
            .map(|(place, item)| place * i32::from(item));
        total = weighted.sum::<i32>() - total / 2;
    }
    total
}
