//! Stores: the primes below 896, which is as many words as Folia has, counted 5,000 times.

use std::hint::black_box;

pub fn run() -> i32 {
    let mut is_prime = [false; 896];
    let mut count = 0;
    for _ in 0..5000 {
        let is_prime = black_box(&mut is_prime);
        is_prime[2..].fill(true);
        for number in 2..is_prime.len() {
            if is_prime[number] {
                count += 1;
                for multiple in (2 * number..is_prime.len()).step_by(number) {
                    is_prime[multiple] = false;
                }
            }
        }
    }
    count
}
