//! A cheap hash for the prover's tables, whose keys are long runs of integers.
//!
//! It does not resist chosen keys. The limit on the prover's effort bounds the size of a table.

use std::hash::{BuildHasherDefault, Hasher};

pub(super) type HashMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<WordHasher>>;

#[derive(Default)]
pub(super) struct WordHasher(u64);

impl Hasher for WordHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            let mixed = (self.0 ^ u64::from_le_bytes(word)).wrapping_mul(GOLDEN_RATIO);
            self.0 = mixed.rotate_left(26);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
