//! Tests of the bundled machines that need the engines' insides, and of the tests themselves.

mod disagreements;
#[cfg(feature = "native")]
mod long_runs;
mod loop_finder;
mod loops;
mod mutants;
#[cfg(optimized)]
mod pairs;
#[cfg(feature = "native")]
mod spec_writer;
mod stack_depth;
mod written_loops;

use std::thread;
use std::vec::Vec;

use super::Verdict;
use super::suite::{Suite, all_of};
use crate::bundled::bundled_machines;
use crate::lib::tools::machines::Target;

/// Checks each bundled machine, on a thread of its own with this much stack.
fn check_bundled(stack_bytes: usize, check: impl Fn(&Suite) -> Verdict + Sync) {
    let targets = bundled_machines().into_iter().map(Target::generated);
    let suites: Vec<Suite> = targets.map(|it| Suite::new(it).unwrap()).collect();
    let verdict = thread::scope(|scope| {
        let spawn = |suite: &'_ Suite| {
            let builder = thread::Builder::new().name(suite.target.name().into());
            builder.stack_size(stack_bytes)
        };
        let threads = suites
            .iter()
            .map(|suite| spawn(suite).spawn_scoped(scope, || check(suite)));
        let threads: Vec<_> = threads.collect();
        all_of(threads.into_iter().map(|it| it.unwrap().join().unwrap()))
    });
    if let Err(failure) = verdict {
        panic!("{failure}");
    }
}
