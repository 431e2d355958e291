//! Interrupts, deadlines and sleep.

use vmgen::{MemoryConsole, Status};

use crate::engines::{copies, handheld, put, run_everywhere};
use crate::handheld::Machine;

fn with_handler(source: &str, handler: &str) -> Machine {
    let mut machine = handheld(source);
    put(&mut machine.state_mut().rom, 0x100, handler);
    machine
}

#[test]
fn they_wait_until_they_are_enabled_and_then_come_in_table_order() {
    let mut machine = with_handler("LD #3\nST [0xE01]\nST [0xE00]\nNOP\nNOP\nEI\nEXIT", "RETI");
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.state().taken, [1, 2, 3]);
    assert_eq!(machine.state().back, 11);
    assert_eq!(machine.fuel_used(), 7 + 3 * 2);
    assert_eq!(machine.cycles(), 28 + 3 * (5 + 2));
}

#[test]
fn a_store_to_a_line_interrupts_the_very_next_instruction() {
    let mut machine = with_handler("EI\nLD #2\nST [0xE01]\nLD #9", "EXIT");
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!((machine.exit_status(), machine.state().back), (Some(2), 6));
}

#[test]
fn a_deadline_interrupts_a_hot_loop_at_the_first_boundary_that_reaches_it() {
    for (alarm, boundary) in [(4002, 4002), (4003, 4004), (4005, 4010)] {
        let mut machine = with_handler("EI\nagain: INC L\nJP again", "EXIT");
        machine.state_mut().alarm = alarm;
        run_everywhere("handheld", &mut machine).unwrap();
        assert_eq!(machine.cycles(), boundary + 5 + 2);
    }
}

#[test]
fn a_handler_sets_the_next_deadline() {
    let handler = "ST [0xE00]\nDOWN\nJNZ 0x108\nEXIT\nRETI";
    let mut machine = with_handler("POINT 300\nLD #99\nST [0xE00]\nEI\nspin: JP spin", handler);
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.state().taken, [3; 300]);
}

#[test]
fn a_sleeping_processor_skips_to_its_deadline_without_fuel() {
    let mut machine = with_handler("EI\nWAIT", "EXIT");
    machine.state_mut().alarm = 1 << 50;
    machine.set_fuel(Some(4));
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.cycles(), (1 << 50) + 5 + 2);
}

#[test]
fn with_no_deadline_only_the_host_wakes_it() {
    let mut start = with_handler("EI\nWAIT\nEXIT", "LD #5\nRETI");
    run_everywhere("handheld", &mut start).unwrap();
    for mut machine in copies(&start) {
        let console = &mut MemoryConsole::new();
        assert_eq!(machine.step(console), Ok(Status::Asleep));
        assert_eq!(machine.cycles(), 4);
        machine.run_cycles(1000, console).unwrap();
        assert_eq!((machine.cycles(), machine.fuel_used()), (1004, 2));
        machine.state_mut().lines = 1;
        assert_eq!(machine.run_for(9, console), Ok(Status::Finished));
        assert_eq!(machine.exit_status(), Some(5));
    }
}

#[test]
fn a_run_in_slices_of_cycles_ends_as_a_whole_run_does() {
    let handler = "ST [0xE00]\nDOWN\nJNZ 0x108\nEXIT\nRETI";
    let source = "POINT 40\nLD #37\nST [0xE00]\nEI\nagain: INC [0x800]\nWAIT\nJP again";
    let mut whole = with_handler(source, handler);
    let sliced = copies(&whole);
    run_everywhere("handheld", &mut whole).unwrap();
    for (mut machine, slice) in sliced.into_iter().zip([1, 7, 114]) {
        while machine.run_cycles(slice, &mut MemoryConsole::new()) == Ok(Status::Running) {}
        assert_eq!(machine.state(), whole.state());
    }
}

vmgen::isa!(mod signalled = "tests/data/signalled.isa.md");

/// Raises its line for an odd delay, and otherwise sets a deadline.
struct Device;

impl signalled::Host for Device {
    fn command(&mut self, now: u64, delay: u8, ram: &[u8]) -> signalled::Signals {
        signalled::Signals {
            line: delay % 2 == 1,
            deadline: now + u64::from(delay) + u64::from(ram[0]),
        }
    }
}

#[test]
fn a_device_function_sets_lines_and_deadlines_by_its_result() {
    for engine in crate::engines::BUILT {
        for (delay, status) in [(1, 1), (50, 1 + 50 + 4)] {
            let program = signalled::assemble(&format!("SEND {delay}\nspin: JUMP spin")).unwrap();
            let mut machine = signalled::Machine::with_host(&program, Device).unwrap();
            machine.set_engine(engine);
            machine.state_mut().ram[0] = 4;
            machine.run_for(1000, &mut MemoryConsole::new()).unwrap();
            assert_eq!(machine.exit_status(), Some(status));
        }
    }
}
