//! The random tests notice an engine that strays from the reference engine, and say how.

use std::format;
use std::string::String;

use vmgen_compiler::SpecSource;
use vmgen_compiler::conformance::tests;

use crate::lib::tools::conformance::suite::Suite;
use crate::lib::tools::machines::{Definition, Target};

/// The report of one of Folia's tests, when only the reference engine follows an edit to the spec.
fn report(test: &str, old: &str, new: &str) -> String {
    let target = Target::generated(Definition::of::<crate::folia::Spec, ()>());
    let spec = target.model().source.text();
    assert!(spec.contains(old));
    let edited = SpecSource::from_bytes("folia.isa.md", spec.replacen(old, new, 1).as_bytes());
    let mut machine = vmgen_compiler::check(&edited).unwrap();
    machine.examples.clear();
    let (_, test) = tests(&machine)
        .into_iter()
        .find(|(name, _)| name == test)
        .unwrap();
    let suite = Suite::new(target.with_model(machine)).unwrap();
    suite.run(test).unwrap_err()
}

#[track_caller]
fn assert_has(report: &str, parts: &[&str]) {
    for part in parts {
        assert!(report.contains(part), "no `{part}` in:\n{report}");
    }
}

#[test]
fn a_difference_at_a_boundary_is_reported_with_its_row_state_and_program() {
    let report = report("cmp", "negative = ra < B", "negative = ra - B < 0");
    let mut lines = include_str!("../../../../isa-specs/folia.isa.md").lines();
    let line = 1 + lines.position(|it| it.starts_with("| `CMP` ")).unwrap();
    let place = format!("folia.isa.md:{line}: `CMP ra, B`: the fast engine differs");
    assert_has(&report, &[&place, "`negative` is ", "  r = [", "CMP r"]);
}

#[test]
fn a_difference_in_a_fused_pair_is_noticed() {
    let report = report(
        "joined_sequences",
        "if negative { goto",
        "if negative or zero { goto",
    );
    assert_has(&report, &["for a sequence like", "JLT"]);
}

#[test]
fn a_difference_in_output_is_noticed() {
    let report = report("random_programs", "write(rd)", "write(rd as u32)");
    assert_has(&report, &["the output is "]);
}
