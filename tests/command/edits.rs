//! The debugger's `set`, `jump` and `dump`.

use crate::sandbox::Sandbox;

const COUNTER: &str = "again: ADD r1, r1, #1\nJMP again";

fn sandbox(source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", source);
    sandbox
}

#[test]
fn a_replay_goes_through_each_change() {
    let commands = "s 10; set r1 = 100; s 20000; set var r1 += 1000; s 2; p r1; \
        back 3; p r1; back 19999; p r1; back 2; p r1; s 20006; p r1";
    for engine in ["portable", "reference"] {
        let session = sandbox(COUNTER).debug(&format!("folia main.s --engine {engine}"), commands);
        let values = session.succeeds().answers_to("p r1");
        assert_eq!(values, ["11101", "10100", "100", "4", "11102"]);
    }
}

#[test]
fn a_change_in_the_past_drops_what_had_followed_but_keeps_its_input() {
    let sandbox = sandbox("INPUT r1\nADD r1, r1, r2\nPRINT r1\nINPUT r1\nPRINT r1");
    sandbox.write("numbers", "10\n20\n");
    let commands = "s 3; set r3 = 1; rc; set r2 = 5; c; p r3";
    let session = sandbox.debug("folia main.s --input numbers", commands);
    assert!(session.succeeds().answers_to("c")[0].starts_with("1520"));
    assert_eq!(session.answers_to("p r3"), ["0"]);
}

#[test]
fn a_watchpoint_sees_a_change_in_both_directions() {
    let commands = "s 4; set r2 = 9; s 4; watch r2; rc; c";
    let session = sandbox(COUNTER).debug("folia main.s", commands);
    assert!(session.answers_to("rc")[0].starts_with("Watchpoint 1: r2 = 0, was 9"));
    assert!(session.answers_to("c")[0].starts_with("Watchpoint 1: r2 = 9, was 0"));
}

#[test]
fn a_jump_goes_on_after_a_trap() {
    let sandbox = sandbox("DIV r1, r1, r0\nPRINT r0\nlast: MOV r1, #7");
    let session = sandbox.debug(
        "folia main.s",
        "c; jump last; c; rc; c; p r1; set pc = 1; c",
    );
    assert!(session.succeeds().answers_to("jump last")[0].starts_with("pc 2 in last"));
    assert_eq!(session.answers_to("p r1"), ["7"]);
    let runs = session.answers_to("c");
    assert_eq!(runs[1], runs[2]);
    assert!(runs[3].starts_with('0'), "{runs:?}");
}

#[test]
fn changed_code_runs() {
    let sandbox = sandbox("again: addi a0, a0, 1\nj again");
    sandbox.copy("examples/riscv/rv32im.isa.md", "rv.isa.md");
    let commands = "s 20; set mem.u8[again + 3] = 1; s 2; p a0; back 4; s 4; p a0";
    let session = sandbox.debug("rv.isa.md main.s", commands);
    assert_eq!(session.succeeds().answers_to("p a0"), ["27", "27"]);
}

#[test]
fn a_change_that_fails_is_undone() {
    let commands = "set r1 = stack.pop().value; set r1; set r1 = true; jump nowhere; p r1";
    let session = sandbox(COUNTER).debug("folia main.s", commands);
    for reason in ["StackUnderflow", "an assignment", "bool", "no label"] {
        session.exits_with(2).reports(reason);
    }
    assert_eq!(session.answers_to("p r1"), ["0"]);
}

#[test]
fn a_dump_shows_bytes_up_to_the_end_of_the_memory() {
    let sandbox = sandbox("nop\n.data\nhi: .ascii \"hi\"");
    sandbox.copy("examples/riscv/rv32im.isa.md", "rv.isa.md");
    for command in ["dump hi 3", "x/3xb hi", "dump mem hi - 1 + 1, 3"] {
        let session = sandbox.debug("rv.isa.md main.s", command);
        assert_eq!(
            session.answers_to(command),
            ["mem[0x8000..] = 68 69 00  hi."]
        );
    }
    let session = sandbox.debug(
        "rv.isa.md main.s",
        "x sp - 2; x sp; x 0x80000000; x sp 0; x",
    );
    assert_eq!(
        session.answers_to("x sp - 2"),
        ["mem[0xfffe..] = 00 00  .."]
    );
    for reason in ["OutOfBounds", "0x80000000", "from 1 to", "expected `dump"] {
        session.reports(reason);
    }
}
