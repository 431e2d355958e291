//! Taking interrupts, and `HALT`.

use crate::rom::{nops, place, result, run, run_rom, set, with_banks};

/// The address of the handler that a program reaches, and the interrupts that are left.
fn handler_after(source: &str) -> (u8, u8) {
    let machine = run(&format!("LD HL, end / {source} / end:"));
    (machine.state().r[3], machine.state().requested)
}

#[test]
fn the_lowest_wanted_bit_wins() {
    for bit in 0..5 {
        let wanted = set(0xFF, 0x1F << bit);
        let source = format!("{wanted} {} EI / NOP / NOP", set(0x0F, 0x1F));
        assert_eq!(handler_after(&source), (0x40 + 8 * bit, 0x1F ^ 1 << bit));
    }
}

#[test]
fn a_push_onto_ie_cancels_or_redirects_the_dispatch() {
    // The high byte of the address is 1, which is the bit of VBlank.
    let with = |sp: u16, requested| {
        let lines = set(0xFF, 4) + &set(0x0F, requested);
        handler_after(&format!("LD SP, {sp} / {lines} EI / NOP / NOP"))
    };
    assert_eq!(with(0, 4), (0x00, 4));
    assert_eq!(with(0, 5), (0x40, 4));
    assert_eq!(with(1, 4), (0x50, 0));
}

#[test]
fn halt_ends_when_a_run_of_nops_would_be_interrupted() {
    let timer = set(0xFF, 4) + &set(0x05, 0xF0) + &set(0x07, 5);
    let cycles = |wait: &str| run(&format!("LD HL, end / {timer} EI / {wait} end:")).cycles();
    assert_eq!(cycles("HALT /"), cycles(&nops(100)));
}

#[test]
fn halt_wakes_without_the_master_enable() {
    let machine = run(&format!(
        "{} {} HALT / LDH A, [$44]",
        set(0x0F, 0),
        set(0xFF, 1)
    ));
    assert_eq!((machine.state().a, machine.state().requested), (144, 1));
}

#[test]
fn the_halt_bug_repeats_a_byte_in_ram_and_in_a_hot_loop() {
    let wanted = set(0xFF, 1);
    let routine = "LD HL, $C000 / LD [HL], $76 / INC L / LD [HL], $3C / INC L / LD [HL], $C9";
    let twice = "XOR A / CALL $C000 / CALL $C000";
    assert_eq!(result(&format!("{wanted} {routine} / {twice}")), 4);

    let again = "LD BC, 3000 / LD HL, 0 / again: HALT / INC HL / DEC BC / LD A, B / OR C";
    let machine = run(&format!("{wanted} {again} / JR NZ, again"));
    assert_eq!(machine.state().r[4..], 6000u16.to_be_bytes());
}

#[test]
fn the_halt_bug_leaves_a_bank_that_it_switches_away_from_whole() {
    let source = format!("{} LD HL, $2000 / LD A, 2 / JP $4000", set(0xFF, 1));
    let mut rom = with_banks(4, &source);
    place(&mut rom, 0x4000, "HALT / LD [HL], A");
    place(&mut rom, 0x8001, "STOP");
    assert!(run_rom(&rom).state().rom == rom);
}
