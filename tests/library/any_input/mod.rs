//! The fuzzers' properties, on seeded inputs and on those that have broken them.

mod properties;

use std::fs;
use std::path::Path;

use fastrand::Rng;
use properties::MACHINES;
use vmgen::Source;

/// The contents of the files in a folder whose names end like this, in the order of their names.
fn files(folder: impl AsRef<Path>, endings: &[&str]) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| {
        endings
            .iter()
            .any(|it| path.to_string_lossy().ends_with(it))
    });
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

/// A sample with a few pieces dropped, changed or taken from another.
fn mutant(random: &mut Rng, samples: &[Vec<u8>]) -> Vec<u8> {
    let piece = |random: &mut Rng, length: usize| {
        let start = random.usize(..=length);
        start..length.min(start + random.usize(..8))
    };
    let mut bytes = random.choice(samples).unwrap().clone();
    for _ in 0..random.usize(1..4) {
        let other = random.choice(samples).unwrap();
        let replacement = match random.u8(..3) {
            0 => Vec::new(),
            1 => vec![random.u8(..)],
            _ => other[piece(random, other.len())].into(),
        };
        bytes.splice(piece(random, bytes.len()), replacement);
    }
    bytes
}

fn try_mutants(property: fn(&[u8]), prefix: &[u8], samples: &[Vec<u8>], count: usize) {
    let mut random = Rng::with_seed(7);
    for _ in 0..count {
        property(&[prefix, &mutant(&mut random, samples)].concat());
    }
}

/// The byte that chooses each machine which has cases, with their sources.
fn sources() -> Vec<(u8, Vec<Vec<u8>>)> {
    let of = |name| {
        files(
            format!("tests/cases/{name}"),
            &[".s", ".sta", ".tac", ".chara"],
        )
    };
    let mut sources: Vec<_> = (0..).zip(MACHINES.iter().map(|it| of(it.name()))).collect();
    sources.retain(|(_, sources)| !sources.is_empty());
    assert!(sources.len() >= 4);
    sources
}

#[test]
fn damaged_specs() {
    let specs = files(
        "tests/data",
        &["tally.isa.md", "meter.isa.md", "patcher.isa.md"],
    );
    try_mutants(properties::spec, &[], &specs, 60);
}

#[test]
fn damaged_sources() {
    for (machine, sources) in sources() {
        try_mutants(properties::assembler, &[machine], &sources, 100);
    }
}

#[test]
fn random_directives() {
    let mut random = Rng::with_seed(7);
    for _ in 0..3000 {
        let choices = Vec::from_iter((0..random.usize(..10)).map(|_| random.u8(..)));
        properties::directives(&choices, crate::placement::slots::toolchain());
    }
}

#[test]
fn damaged_bytecode_files() {
    for (machine, sources) in sources() {
        let toolchain = MACHINES[usize::from(machine)].toolchain();
        let file = |text: &Vec<u8>| {
            let program = toolchain.assemble(&[Source::from_bytes("case", text).ok()?]);
            toolchain.write(&program.ok()?).ok()
        };
        let files: Vec<_> = sources.iter().filter_map(file).collect();
        try_mutants(properties::loader, &[machine], &files, 100);
    }
}

#[test]
fn damaged_bali_notation() {
    let samples = [
        "[$a: ~pi, $b: (3, 4i), $c: <2020-01-02T03:04>, $d: 1..<5, $e: 'AAEC']($type: /x/v1)",
        "[~P1Y2MT3.5S, 50%, .5, v1.2, #ABC, \"a\\\"b\"?, <https://example.org/>, -1.5E-7]",
        "{if a < 1 then {return |b|!} else {$c := d.e(1)[2] ? NOT f}; throw g handle $h with {}}",
    ];
    try_mutants(
        properties::bali_notation,
        &[],
        &samples.map(Vec::from),
        1000,
    );
}

#[test]
fn random_bytecode() {
    let mut random = Rng::with_seed(7);
    for machine in (0..MACHINES.len() as u8).cycle().take(100) {
        // Opcodes, modes and lengths are mostly small.
        let code = (0..200).map(|_| random.u8(..) >> random.u8(..8));
        properties::engines(&[machine].into_iter().chain(code).collect::<Vec<_>>());
    }
}
