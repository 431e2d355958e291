//! `vmgen run --timeout`

use std::process::Stdio;

use crate::sandbox::{ENGINES, Outcome, Sandbox};

const SPINNER: &str = include_str!("../data/spinner.isa.md");

fn with_program(spec: &str, source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("my.isa.md", spec);
    sandbox.write("main.s", source);
    sandbox
}

/// Runs the command with an input that never comes, and an output that nobody takes.
fn unattended(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let mut command = sandbox.command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let _pipes = (child.stdin.take(), child.stdout.take());
    Outcome::new(arguments, child.wait_with_output().unwrap())
}

#[test]
fn an_endless_program_times_out_on_every_engine() {
    let sandbox = with_program("", "PRINT r1\nagain: JMP again");
    for engine in ENGINES {
        let call = format!("run folia main.s --timeout 0.5 --engine {engine}");
        let outcome = sandbox.vmgen(&call);
        outcome.traps("Timeout: the time limit of 0.5 s ran out");
        outcome.reports("instruction: JMP again").prints("0");
    }
}

#[test]
fn a_loop_in_a_row_times_out_and_cannot_be_caught() {
    let sandbox = with_program(SPINNER, "LATE\nSPIN");
    for options in ["", "--trace", "--profile", "--state"] {
        let outcome = sandbox.vmgen(&format!("run my.isa.md main.s --timeout 0.5 {options}"));
        outcome.traps("error: Timeout: the time limit");
        outcome
            .reports("instruction: SPIN")
            .prints("caught Timeout");
    }
}

#[test]
fn a_loop_before_the_first_instruction_times_out() {
    let on_start = format!("{SPINNER}\n```isa\nfn on_start() {{ spin() }}\n```\n");
    let on_load = "Instruction|Opcode|Operands|Semantics|Error Conditions|On Load\n-|-|-|-|-|-\n\
                   INC|1||||`while true {}`\n";
    for spec in [&on_start, on_load] {
        let outcome = with_program(spec, "INC").vmgen("run my.isa.md main.s --timeout 0.2");
        outcome.traps("error: Timeout: the time limit");
    }
}

#[test]
fn a_wait_for_input_times_out() {
    for source in ["READ", "BLOCK 5"] {
        let sandbox = with_program(SPINNER, source);
        let outcome = unattended(&sandbox, "run my.isa.md main.s --timeout 0.5");
        outcome.traps("Timeout").reports(source);
    }
}

#[test]
fn a_wait_for_output_times_out() {
    let sandbox = with_program("", "again: PRINT r1\nJMP again");
    unattended(&sandbox, "run folia main.s --timeout 0.5").traps("Timeout");
}

#[test]
fn a_run_within_its_limit_is_as_it_would_be_without() {
    let sandbox = with_program(SPINNER, "BLOCK 2\nREAD\nBLOCK 3\nREAD\nREAD");
    for limit in ["", "--timeout 600", "--timeout 1e18"] {
        let call = format!("run my.isa.md main.s {limit}");
        let outcome = sandbox.vmgen_with_input(&call, "abcd\nefgh");
        outcome.succeeds().prints("abcdefgh");
    }
}

#[test]
fn a_limit_is_a_positive_number() {
    let sandbox = with_program("", "HALT");
    for limit in ["0", "-1", "nan", "inf", "soon"] {
        let outcome = sandbox.vmgen(&format!("run folia main.s --timeout={limit}"));
        outcome.refuses("a number of seconds above 0");
    }
}
