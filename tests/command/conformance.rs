//! `vmgen test`

use crate::sandbox::{Outcome, Sandbox, TALLY};

fn test_spec(spec: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("tally.isa.md", spec);
    sandbox.vmgen("test tally.isa.md")
}

/// Where a report places the first line that has this text.
fn place_of(text: &str, spec: &str) -> String {
    let index = spec.lines().position(|line| line.contains(text)).unwrap();
    format!("tally.isa.md:{}: ", index + 1)
}

#[test]
fn a_right_spec_passes() {
    test_spec(TALLY)
        .succeeds()
        .prints_somewhere("test div ... ok")
        .prints_somewhere("13 passed; 0 failed");
}

#[test]
fn a_filter_chooses_tests_by_name() {
    let sandbox = Sandbox::new();
    sandbox
        .vmgen("test folia PRINT")
        .succeeds()
        .prints("test print ... ok\ntest printc ... ok\n\n2 passed; 0 failed\n");
    sandbox
        .vmgen("test folia absent")
        .refuses("no test of folia has `absent` in its name");
}

#[test]
fn a_swapped_operator_fails_its_example_with_both_values() {
    test_spec(&TALLY.replace("rd = rs + src", "rd = rs - src"))
        .exits_with(1)
        .reports(&place_of("r[0] == 9", TALLY))
        .reports("`r[0] == 9` is false:\n   left: 5\n  right: 9")
        .prints_somewhere("test add ... FAILED")
        .prints_somewhere("test div ... ok");
}

#[test]
fn an_error_that_is_never_raised_fails_its_row() {
    let spec = TALLY.replace(
        "`rd = src`          |",
        "`rd = src` | `DivisionByZero if src * src == 2`",
    );
    let spec = spec.replace("divide {rs} by", "divide by");
    test_spec(&spec)
        .exits_with(1)
        .reports(&place_of("`MOV`", TALLY))
        .reports("it lists DivisionByZero")
        .prints_somewhere("test mov ... FAILED");
}

#[test]
fn an_example_that_does_not_assemble_fails() {
    (test_spec(&TALLY.replace("ADD r0, r1, #2", "ADD r0, r9, #2")).exits_with(1))
        .reports(&place_of("r[0] == 9", TALLY))
        .reports("does not assemble");
}

#[test]
fn an_example_that_never_ends_fails() {
    let spec = TALLY.replace("`ADD r0, r1, #2`", "`CMP r0, r0`, `again: JEQ again`");
    test_spec(&spec)
        .exits_with(1)
        .reports(&place_of("r[0] == 9", TALLY))
        .reports("OutOfFuel");
}

#[test]
fn a_sample_program_must_print_what_the_manual_shows() {
    let with_output = |output| {
        let program = "```asm\nHALT\n```";
        format!("{TALLY}\n{program}\n\n```output\n{output}\n```\n")
    };
    test_spec(&with_output("")).succeeds();
    let spec = with_output("hello");
    test_spec(&spec)
        .exits_with(1)
        .reports(&place_of("```asm", &spec))
        .reports("prints \"\", not \"hello\"");
}
