//! Long runs of random programs, in which the native engine finds loops and joins regions.

use std::sync::atomic::{AtomicU64, Ordering};
use std::{format, println};

use vmgen_compiler::SpecSource;

use super::super::Verdict;
use super::super::instructions::Generator;
use super::super::suite::Suite;
use super::check_bundled;
use super::spec_writer::random_spec;
use crate::lib::tools::machines::Target;
use crate::runtime::control::Promptness;

const STACK_BYTES: usize = 8 << 20;
const LEGS: usize = 12;

/// Compares the engines on random programs, and gives how many instructions each has run.
fn compare(suite: &Suite, seed: u64, programs: usize, longest_leg: u64) -> Verdict<u64> {
    let mut generator = Generator::new(suite, seed);
    let mut instructions = 0;
    for number in 0..programs {
        let (_, mut trial) = generator.whole_program(&[])?;
        trial.legs = (0..LEGS)
            .map(|_| generator.random.u64(..longest_leg))
            .collect();
        trial.rules.skips_end_hook = false;
        trial.rules.native = [Promptness::Eager, Promptness::Hasty][number % 2];
        let outcome = suite.consult(&mut suite.oracle(&trial.program, trial.rules)?, &trial)?;
        suite.check_agreement(&trial, &outcome)?;
        instructions += outcome.endings.last().map_or(0, |last| last.fuel_used);
    }
    Ok(instructions)
}

fn compare_on_random_spec(seed: u64, programs: usize, longest_leg: u64) -> u64 {
    let text = random_spec(seed);
    let source = SpecSource::from_bytes("random.isa.md", text.as_bytes());
    let target = Target::from_spec(source, &[]).map_err(|error| format!("{error}"));
    let compared = target.and_then(|it| compare(&Suite::new(it)?, seed, programs, longest_leg));
    compared.unwrap_or_else(|failure| panic!("seed {seed}: {failure}\n{text}"))
}

#[test]
fn the_engines_agree_on_long_runs_of_the_bundled_machines() {
    check_bundled(STACK_BYTES, |suite| compare(suite, 1, 30, 600).map(drop));
}

#[test]
fn the_engines_agree_on_random_specs() {
    let instructions: u64 = (0..8)
        .map(|seed| compare_on_random_spec(seed, 6, 200))
        .sum();
    assert!(
        instructions > 25_000,
        "only {instructions} instructions ran"
    );
}

#[test]
#[ignore = "it takes about an hour in a release build"]
fn the_engines_agree_on_a_billion_instructions() {
    let total = AtomicU64::new(0);
    for seed in 100.. {
        check_bundled(STACK_BYTES, |suite| {
            total.fetch_add(compare(suite, seed, 40, 60_000)?, Ordering::Relaxed);
            Ok(())
        });
        for spec in 0..10 {
            total.fetch_add(
                compare_on_random_spec(10 * seed + spec, 8, 2_000),
                Ordering::Relaxed,
            );
        }
        let total = total.load(Ordering::Relaxed);
        println!("{total} instructions after the seed {seed}");
        if total >= 1_000_000_000 {
            break;
        }
    }
}
