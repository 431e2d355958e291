//! Banks, mirrors and devices, and the code that lies among them.

use vmgen::MemoryConsole;

use crate::engines::{copies, handheld, handheld_code, put, run_everywhere};
use crate::handheld::Machine;

#[track_caller]
fn finished(source: &str) -> Machine {
    let mut machine = handheld(source);
    run_everywhere("handheld", &mut machine).unwrap();
    machine
}

#[test]
fn mirrors_show_the_same_bytes_and_high_address_bits_are_ignored() {
    let machine = finished("LD #7\nST [0xA05]\nADD [0xC05]\nADD [0xF805]\nEXIT");
    assert_eq!(machine.exit_status(), Some(21));
    assert_eq!(machine.state().ram[5], 7);
}

#[test]
fn a_write_to_the_rom_only_chooses_a_bank() {
    let mut machine = handheld("LD #2\nST [0x10]\nST [0x405]\nLD [0x405]\nADD [0xE80]\nEXIT");
    machine.state_mut().rom[0x805] = 43;
    let rom = machine.state().rom.clone();
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.exit_status(), Some(42));
    assert!(machine.state().rom == rom);
}

#[test]
fn a_bank_beyond_its_memory_reads_as_zero_and_holds_no_code() {
    let mut machine = handheld("LD #3\nST [0]\nLD [0x400]\nJP 0x400");
    machine.state_mut().rom.truncate(0x800);
    let trap = run_everywhere("handheld", &mut machine).unwrap_err();
    assert_eq!((trap.name(), trap.address()), ("InvalidInstruction", 0x400));
    assert_eq!(machine.state().a, 0);
}

#[test]
fn a_second_bus_has_its_own_map_and_byte_order() {
    let machine = finished("POINT 0x1234\nOUT 1\nEXIT");
    assert_eq!(machine.state().latches, [0, 0x12, 0x34, 0]);
    assert_eq!(machine.cycles(), 6 + 10 + 2);

    let mut machine = handheld("POINT 0x1234\nOUT 3");
    let trap = run_everywhere("handheld", &mut machine).unwrap_err();
    assert_eq!((trap.name(), machine.state().latches[3]), ("NoPort", 0x12));
}

#[test]
fn a_word_is_read_across_two_rows_and_round_the_end() {
    let mut machine = handheld("FETCH 0xFFF\nEXIT");
    machine.state_mut().top[0xFF] = 0x77;
    run_everywhere("handheld", &mut machine).unwrap();
    let state = machine.state();
    assert_eq!((state.h, state.l), (state.rom[0], 0x77));
}

#[test]
fn a_device_sees_the_cycle_at_which_its_access_ends() {
    let machine = finished("NOP\nINC [0xE00]\nEXIT");
    let (read, write) = (2 + 6 + 2, 2 + 6 + 2 + 2);
    assert_eq!(machine.state().seen, read);
    assert_eq!(machine.state().alarm, write + read + 1);
}

#[test]
fn the_effect_of_a_mode_happens_once() {
    let machine = finished("POINT 0x800\nINC (HL+)\nINC (HL+)\nINC L\nST (HL+)\nEXIT");
    assert_eq!(machine.state().ram[..3], [1, 1, 0]);
    assert_eq!(machine.state().hl(), 0x804);
}

#[test]
fn an_operand_has_only_the_modes_that_list_it() {
    assert!(crate::handheld::assemble("LD #1").is_ok());
    assert!(crate::handheld::assemble("ST #1").is_err());
}

#[test]
fn two_banks_have_different_code_at_one_address() {
    let mut machine = handheld("POINT 1500\nLD #1\nST [0]\nJP 0x400");
    let rom = &mut machine.state_mut().rom;
    // Each bank switches to the other in the middle of its code, and so runs the other's second half.
    let half = |next: u8, cell: u16| {
        format!("LD #{next}\nST [0]\nINC [{cell}]\nDOWN\nJNZ 0x400\nLD [0x801]\nEXIT")
    };
    put(rom, 0x400, &half(2, 0x801));
    put(rom, 0x800, &half(1, 0x802));
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.state().ram[1..3], [(750 % 256) as u8; 2]);
}

#[test]
fn an_instruction_may_lie_across_two_banks() {
    let mut machine = handheld("POINT 600\nLD #1\nST [0]\nLD [0x800]\nJP 0x3FF");
    let rom = &mut machine.state_mut().rom;
    rom[0x3FF] = handheld_code("ADD #0")[0];
    // Each bank starts with the operand of that `ADD`, and then asks for the other bank.
    for (at, operand, other) in [(0x400, 3, 2), (0x800, 7, 1)] {
        rom[at] = operand;
        let rest = format!("ST [0x800]\nLD #{other}\nDOWN\nJNZ 5\nLD [0x800]\nEXIT");
        put(rom, at + 1, &rest);
    }
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.exit_status(), Some(300 * (3 + 7) % 256));
}

#[test]
fn code_is_rewritten_through_a_mirror() {
    let mut machine = handheld("POINT 1000\nJP 0x800");
    let code = "ADD #0\nINC [0xC01]\nDOWN\nJNZ 0x800\nEXIT";
    put(&mut machine.state_mut().ram, 0, code);
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.exit_status(), Some((0..1000).sum::<i32>() % 256));
}

#[test]
fn code_that_runs_in_two_mirrors_is_rewritten_in_both() {
    let mut machine = handheld("POINT 500\nJP 0x800");
    // Each turn exchanges the high byte of the jump at 0xF10 with `top[0]`.
    let flip = "ST [0xF02]\nLD [0xF00]\nST [0xF01]\nLD [0xF12]\nST [0xF00]\nLD [0xF01]\nST [0xF12]";
    let state = machine.state_mut();
    put(
        &mut state.ram,
        0,
        "ADD #0\nINC [0xC01]\nDOWN\nJNZ 0x40\nEXIT",
    );
    put(
        &mut state.rom,
        0x40,
        &format!("{flip}\nLD [0xF02]\nJP 0xF10"),
    );
    put(&mut state.top, 0x10, "JP 0x800");
    state.top[0] = 0x0A;
    run_everywhere("handheld", &mut machine).unwrap();
    assert_eq!(machine.exit_status(), Some((0..500).sum::<i32>() % 256));
}

#[test]
fn the_host_rewrites_decoded_code_and_switches_its_bank() {
    let mut start = handheld("JP 0x400");
    start.state_mut().bank = 1;
    put(&mut start.state_mut().rom, 0x400, "LD #1\nJP 0x400");
    put(&mut start.state_mut().rom, 0x800, "LD #2\nJP 0x400");
    for mut machine in copies(&start) {
        let run = |machine: &mut Machine| {
            machine.run_for(2000, &mut MemoryConsole::new()).unwrap();
            machine.state().a
        };
        assert_eq!(run(&mut machine), 1);
        machine.state_mut().bank = 2;
        assert_eq!(run(&mut machine), 2);
        // This bank is out of sight while it changes.
        machine.state_mut().rom[0x401] = 3;
        assert_eq!(run(&mut machine), 2);
        machine.state_mut().bank = 1;
        assert_eq!(run(&mut machine), 3);
    }
}

#[test]
fn the_program_counter_wraps_round_even_inside_an_instruction() {
    for start in [0xFFE, 0xFFF] {
        let mut machine = handheld("");
        let state = machine.state_mut();
        let code = handheld_code(&format!("ADD #3\nDOWN\nJNZ {start}\nEXIT"));
        let (before, after) = code.split_at(0x1000 - start);
        state.top[start - 0xF00..].copy_from_slice(before);
        state.rom[..after.len()].copy_from_slice(after);
        state.set_hl(1000);
        assert!(machine.jump(start as u32));
        run_everywhere("handheld", &mut machine).unwrap();
        assert_eq!(machine.exit_status(), Some(3000 % 256));
    }
}

#[test]
fn no_code_is_fetched_from_a_device() {
    let mut machine = handheld("JP 0xE00");
    let trap = run_everywhere("handheld", &mut machine).unwrap_err();
    assert_eq!(
        (trap.name(), machine.state().seen),
        ("InvalidInstruction", 0)
    );
}
