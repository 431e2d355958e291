//! `vmgen run`: traps, limits, input and output.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::sandbox::{ENGINES, Outcome, Sandbox};

/// Runs a program on each engine.
fn on_every_engine(machine: &str, source: &str, options: &str) -> [Outcome; 4] {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", source);
    ENGINES.map(|it| sandbox.vmgen(&format!("run {machine} main.s --engine {it} {options}")))
}

const NESTED_DIVISION: &str = "\
main:
    MOV r1, #7
    PRINT r1
    CALL outer
    HALT
outer:
    CALL inner
    RET
inner:
    div r3,r1,r2 ; r2 is still zero
    RET
";

#[test]
fn a_trap_reports_its_cause_its_place_and_the_calls() {
    for outcome in on_every_engine("folia", NESTED_DIVISION, "") {
        outcome.exits_with(1).prints("7");
        let report: Vec<_> = outcome.stderr.lines().collect();
        assert_eq!(
            report,
            [
                "error: DivisionByZero: cannot divide 7 by zero",
                "  at pc 6 in inner (main.s:10)",
                "  instruction: DIV r3, r1, r2",
                "  10 | div r3,r1,r2 ; r2 is still zero",
                "  called from pc 4 in outer (main.s:7)",
                "  called from pc 2 in main (main.s:4)",
            ]
        );
    }
}

#[test]
fn a_deep_call_stack_is_shortened() {
    for outcome in on_every_engine("folia", "again: CALL again", "--fuel 5000") {
        outcome.traps("OutOfFuel").reports("more calls");
        assert!(outcome.stderr.lines().count() < 100);
    }
}

#[test]
fn output_comes_before_the_report_of_a_trap() {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", NESTED_DIVISION);
    let log = File::create(sandbox.path("log")).unwrap();
    let mut command = sandbox.command("run folia main.s");
    command.stdout(log.try_clone().unwrap()).stderr(log);
    assert_eq!(command.status().unwrap().code(), Some(1));
    assert!(sandbox.read("log").starts_with(b"7error: DivisionByZero"));
}

#[test]
fn a_prompt_is_written_before_input_is_awaited() {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", "MOV r1, #63\nPRINTC r1\nINPUT r2\nPRINT r2");
    for engine in ENGINES {
        let mut command = sandbox.command(&format!("run folia main.s --engine {engine}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut byte = [0];
            while output.read_exact(&mut byte).is_ok() && sender.send(byte[0]).is_ok() {}
        });
        // Without the flush, both sides would wait for ever.
        let prompt = receiver.recv_timeout(Duration::from_secs(120));
        input.write_all(b"42\r\n").unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(prompt, Ok(b'?'));
        assert_eq!(receiver.iter().collect::<Vec<_>>(), b"42");
    }
}

#[test]
fn fuel_counts_instructions_exactly() {
    let source = "MOV r1, #1\nPRINT r1\nPRINT r1\nHALT";
    for outcome in on_every_engine("folia", source, "--fuel 4") {
        outcome.succeeds().prints("11");
    }
    for outcome in on_every_engine("folia", source, "--fuel 2") {
        outcome.traps("OutOfFuel").reports("at pc 2").prints("1");
    }
    for outcome in on_every_engine("folia", source, "--fuel 0") {
        outcome.traps("OutOfFuel").reports("at pc 0").prints("");
    }
}

#[test]
fn fuel_ends_an_endless_loop() {
    for outcome in on_every_engine("folia", "again: JMP again", "--fuel 100000") {
        outcome.traps("OutOfFuel");
    }
}

#[test]
fn the_memory_limit_ends_endless_growth() {
    for outcome in on_every_engine("chara", "again: push i1\njmpeq l||, again", "--memory 64K") {
        outcome.traps("OutOfMemory");
    }
}

#[test]
fn the_memory_limit_admits_what_fits() {
    let source = "icass 100000, 5\niprint 100000";
    for outcome in on_every_engine("tac", source, "--memory 16MiB") {
        outcome.succeeds().prints("5\n");
    }
    for outcome in on_every_engine("tac", source, "--memory 100000") {
        outcome.traps("OutOfMemory");
    }
}

#[test]
fn memory_is_limited_by_default() {
    for outcome in on_every_engine("tac", "icass 4000000000, 1", "") {
        outcome.traps("OutOfMemory");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", "again: PRINT r0\nJMP again");
    let mut command = sandbox.command("run folia main.s");
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    Outcome::new("run", child.wait_with_output().unwrap()).succeeds();
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", "PRINT r0");
    let mut command = sandbox.command("run folia main.s");
    command.stdout(File::create("/dev/full").unwrap());
    Outcome::new("run", command.output().unwrap()).traps("ConsoleFailure");
}

#[test]
fn a_warning_goes_to_standard_error_and_the_program_still_runs() {
    for outcome in on_every_engine("folia", ".start absent\nPRINT r0", "") {
        outcome.exits_with(0).prints("0");
        outcome
            .reports("warning")
            .reports("absent")
            .reports("main.s:1:8");
    }
}

#[test]
fn a_library_is_found_beside_the_program_and_nowhere_else() {
    let sandbox = Sandbox::new();
    sandbox.write("seven.sta", "#<seven>\nJMP_SCAN\n.get\nPUSH 7\nPUSH 1\nRET");
    sandbox.write("app/broken.stalib", "not a library");
    for library in ["app/near", "far"] {
        sandbox
            .vmgen(&format!("asm stalfos seven.sta -o {library}.stalib"))
            .succeeds();
    }
    let call = |name: &str| {
        let lines = format!("LIBLOAD \"{name}\"\nLIBCALL \"{name}\" get\nPOP\nSYSCALL 1 1\nRET");
        sandbox.write("app/main.sta", format!("JMP_SCAN\n.main\n{lines}"));
        sandbox.vmgen("run stalfos app/main.sta")
    };
    call("near").succeeds().prints("7\n");
    call("broken").traps("BadFile");
    for name in ["far", "../far", sandbox.path("far").to_str().unwrap()] {
        call(name).traps("LibraryNotFound");
    }
}
