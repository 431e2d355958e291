//! Programs that rewrite instructions of different lengths while they run.

use vmgen::{Engine, MemoryConsole};

vmgen::isa!(pub mod patcher = "tests/data/patcher.isa.md");
vmgen::conformance_tests!(patcher = "tests/data/patcher.isa.md");

fn totals(source: &str) -> [u64; 2] {
    let program = patcher::assemble(source).unwrap();
    [Engine::Fast, Engine::Portable].map(|engine| {
        let mut machine = patcher::Machine::new(&program).unwrap();
        machine.set_engine(engine);
        machine.set_fuel(Some(100_000));
        machine.run(&mut MemoryConsole::new()).unwrap();
        machine.state().total
    })
}

#[test]
fn a_loop_doubles_a_64_bit_operand_in_place() {
    let source = "INC\nagain: SAVE add + 1\nadd: ADD 0\nBELOW 0x8000000000000000, again\nHALT";
    assert_eq!(totals(source), [1 << 63; 2]);
}

#[test]
fn a_long_instruction_becomes_several_short_ones() {
    let source = "SET add, 1\nadd: ADD 0x0101010101010101\nBELOW 900, add\nHALT";
    assert_eq!(totals(source), [900; 2]);
}

#[test]
fn short_instructions_become_the_operand_of_a_long_one() {
    let source = format!("SET first, 2\nfirst:\n{}HALT", "INC\n".repeat(9));
    assert_eq!(totals(&source), [0x0101_0101_0101_0101; 2]);
}

#[test]
fn a_jump_may_land_inside_an_instruction() {
    assert_eq!(totals("BELOW 1, add + 1\nadd: ADD 0x010101"), [3; 2]);
}

#[test]
fn a_loop_may_follow_data_that_reads_as_a_longer_instruction() {
    let source = "BELOW 1, again\n.insn 02\nagain: INC\nBELOW 5000, again\nHALT";
    assert_eq!(totals(source), [5000; 2]);
}
