//! Jumps that take effect after the next instruction.

use vmgen::MemoryConsole;

use crate::engines::{copies, run_everywhere};

vmgen::isa!(pub mod delayed = "tests/data/delayed.isa.md");
vmgen::conformance_tests!(delayed = "tests/data/delayed.isa.md");

const SKIP: &str = "JUMP end\nMARK 1\nMARK 2\nend: MARK 3";

fn delayed(source: &str) -> delayed::Machine {
    delayed::Machine::new(&delayed::assemble(source).unwrap()).unwrap()
}

#[track_caller]
fn trail(machine: &mut delayed::Machine) -> u64 {
    run_everywhere("delayed", machine).unwrap();
    machine.state().trail
}

#[test]
fn the_instruction_after_a_jump_runs_first() {
    assert_eq!(trail(&mut delayed(SKIP)), 13);
}

#[test]
fn a_jump_in_the_slot_follows_one_instruction_of_the_first_target() {
    let source = "JUMP one\nJUMP two\nMARK 5\none: MARK 1\nMARK 6\ntwo: MARK 2";
    assert_eq!(trail(&mut delayed(source)), 12);
}

#[test]
fn an_immediate_jump_in_the_slot_wins() {
    let source = "JUMP one\nNOW two\none: MARK 1\ntwo: MARK 2\nMARK 3";
    assert_eq!(trail(&mut delayed(source)), 23);
}

#[test]
fn the_slot_of_a_hot_loop_runs_in_every_turn() {
    let mut machine = delayed("again: LOOP again\nMARK 1");
    machine.state_mut().count = 5000;
    let expected = (0..5000).fold(0u64, |trail, _| trail.wrapping_mul(10).wrapping_add(1));
    assert_eq!(trail(&mut machine), expected);
    assert_eq!(machine.fuel_used(), 10_000);
}

#[test]
fn no_interrupt_comes_between_a_jump_and_its_slot() {
    let mut machine = delayed(SKIP);
    machine.state_mut().alarm = 1;
    assert_eq!(trail(&mut machine), 193);
    assert_eq!(machine.state().back, 3);
}

#[test]
fn a_snapshot_keeps_a_jump_that_is_waiting() {
    let mut machine = delayed(SKIP);
    machine.step(&mut MemoryConsole::new()).unwrap();
    assert_eq!(trail(&mut copies(&machine)[0]), 13);
}

#[test]
fn a_waiting_jump_that_the_host_has_spoilt_traps() {
    let mut machine = delayed(SKIP);
    machine.state_mut().pending = 77;
    let trap = run_everywhere("delayed", &mut machine).unwrap_err();
    assert_eq!(trap.name(), "InvalidJump");
}
