//! The clock, and the Cycles column as a gas schedule.

use vmgen::{MemoryConsole, Status};

use crate::engines::{copies, handheld, run_everywhere};

vmgen::isa!(pub mod metered = "tests/data/metered.isa.md");
vmgen::conformance_tests!(metered = "tests/data/metered.isa.md");

fn metered(source: &str) -> metered::Machine {
    metered::Machine::new(&metered::assemble(source).unwrap()).unwrap()
}

#[test]
fn each_access_and_each_fetched_byte_takes_its_cycles() {
    for (source, cycles) in [
        ("LD #1", 4),
        ("LD [0x800]", 8),
        ("INC L", 2),
        ("INC (HL+)", 6),
        ("INC [0x800]", 10),
        ("JNZ 9", 7),
        ("FETCH 0", 10),
    ] {
        for mut machine in copies(&handheld(source)) {
            machine.step(&mut MemoryConsole::new()).unwrap();
            assert_eq!(machine.cycles(), cycles, "{source}");
        }
    }
}

#[test]
fn rows_and_modes_are_charged_what_their_cells_say() {
    for (source, gas) in [
        ("ADD 5\nADD c1\nADD far 35", 3 + 13 + 5),
        (
            "ADD 2\nFREE\nHASH c1\nHASH far 255",
            3 + 52 + 30 + 6 * 255 + 15,
        ),
        ("CLEAR\nADD 1\nCLEAR", 1 + 3 + 6),
    ] {
        let mut machine = metered(source);
        run_everywhere("metered", &mut machine).unwrap();
        assert_eq!(machine.cycles(), gas, "{source}");
    }
}

#[test]
fn an_instruction_that_fails_has_paid() {
    let mut machine = metered("DIV c0");
    let trap = run_everywhere("metered", &mut machine).unwrap_err();
    assert_eq!((trap.name(), machine.cycles()), ("ByZero", 15));
}

#[test]
fn a_run_for_cycles_ends_with_the_instruction_that_reaches_them() {
    for mut machine in copies(&metered("again: ADD 1\nJUMP again")) {
        for (count, reached) in [(0, 0), (1, 3), (8, 11), (4, 22), (110_001, 110_025)] {
            let status = machine.run_cycles(count, &mut MemoryConsole::new());
            assert_eq!((status, machine.cycles()), (Ok(Status::Running), reached));
        }
        assert_eq!(machine.fuel_used(), 20_005);
    }
}

#[test]
fn fuel_still_ends_a_run_for_cycles() {
    for mut machine in copies(&metered("again: JUMP again")) {
        machine.set_fuel(Some(10));
        let trap = machine.run_cycles(u64::MAX, &mut MemoryConsole::new());
        assert_eq!(
            (trap.unwrap_err().name(), machine.cycles()),
            ("OutOfFuel", 80)
        );
    }
}

#[test]
fn no_cost_turns_the_clock_back() {
    let mut machine = metered("ADD 9\nBUY 2\nBUY 200");
    run_everywhere("metered", &mut machine).unwrap();
    assert_eq!(machine.cycles(), 3 + (1 + 7) + (1 + (1 << 48)));
}

#[test]
fn a_guest_has_a_status_from_its_exit_until_the_next_jump() {
    let mut machine = metered("EXIT");
    assert_eq!(machine.exit_status(), None);
    run_everywhere("metered", &mut machine).unwrap();
    assert_eq!(machine.exit_status(), Some(-1));
    assert!(machine.jump(1));
    run_everywhere("metered", &mut machine).unwrap();
    assert_eq!(machine.exit_status(), None);
}
