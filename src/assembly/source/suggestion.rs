//! "Did you mean" for a mistyped name.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::problem::quoted;

/// These keep the search short in a program with a million labels, or with huge ones.
const MAX_CANDIDATES: usize = 20_000;
const MAX_LENGTH: usize = 64;
const MAX_COMPARISONS: usize = 1_000_000;

/// A note that offers the candidate nearest to a name, if one is near enough.
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    if name.len() > MAX_LENGTH {
        return None;
    }
    let tolerance = name.len().div_ceil(4);
    let (_, nearest) = candidates
        .into_iter()
        .take(MAX_CANDIDATES)
        .filter(|candidate| *candidate != name)
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
        .take(MAX_COMPARISONS / name.len().pow(2).max(1))
        .map(|candidate| (distance(name.as_bytes(), candidate.as_bytes()), candidate))
        .filter(|&(distance, _)| distance <= tolerance && distance < name.len())
        .min_by_key(|&(distance, _)| distance)?;
    Some(format!("did you mean {}?", quoted(nearest)))
}

/// How many insertions, deletions, replacements and swaps lie between two words, case aside.
fn distance(left: &[u8], right: &[u8]) -> usize {
    let same = |i: usize, j: usize| left[i].eq_ignore_ascii_case(&right[j]);
    let mut previous: Vec<usize> = (0..=right.len()).collect();
    let mut older = previous.clone();
    let mut current = previous.clone();
    for i in 0..left.len() {
        current[0] = i + 1;
        for j in 0..right.len() {
            let replaced = previous[j] + usize::from(!same(i, j));
            let mut best = replaced.min(previous[j + 1] + 1).min(current[j] + 1);
            if i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j) {
                best = best.min(older[j - 1] + 1);
            }
            current[j + 1] = best;
        }
        (older, previous, current) = (previous, current, older);
    }
    previous[right.len()]
}
