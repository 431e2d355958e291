//! The MBC1.

use crate::rom::{BANK_BYTES, place, result, run_rom, with_banks};

fn write(at: u16, value: u8) -> String {
    format!("LD A, {value} / LD [{at}], A /")
}

/// The numbers of the two banks that show after the mapper's registers have been set.
fn banks_shown(mut rom: Vec<u8>, low: u8, high: u8, mode: u8) -> (u8, u8) {
    let writes = write(0x3FFF, low) + &write(0x4000, high) + &write(0x6000, mode);
    let source = format!("{writes} LD A, [$3FFF] / LD B, A / LD A, [$7FFF] / STOP");
    for start in (0..rom.len()).step_by(16 * BANK_BYTES) {
        place(&mut rom, start + 0x150, &source);
    }
    let machine = run_rom(&rom);
    (machine.state().r[0], machine.state().a)
}

#[test]
fn the_registers_choose_the_banks_of_rom() {
    let shown = |banks, low, high, mode| banks_shown(with_banks(banks, ""), low, high, mode);
    assert_eq!(shown(128, 0xE5, 2, 0), (0, 0x45));
    assert_eq!(shown(128, 0x00, 3, 1), (0x60, 0x61));
    assert_eq!(shown(64, 0x1F, 3, 1), (0x20, 0x3F));
    assert_eq!(shown(4, 0x04, 1, 1), (0, 0));
}

#[test]
fn a_cartridge_of_several_games_has_four_low_lines() {
    let mut rom = with_banks(64, "");
    (rom[0x104], rom[16 * BANK_BYTES + 0x104]) = (1, 1);
    assert_eq!(banks_shown(rom, 0x10, 2, 1), (0x20, 0x20));
}

#[test]
fn a_plain_cartridge_ignores_writes() {
    let mut rom = with_banks(2, "");
    rom[0x147] = 0;
    assert_eq!(banks_shown(rom, 2, 0, 0), (0, 1));
}

#[test]
fn hot_code_belongs_to_its_bank() {
    let calls = [1, 2].map(|bank| write(0x2000, bank) + "CALL $4000 /");
    let again = format!("again: {} DEC BC / LD A, B / OR C", calls.concat());
    let mut rom = with_banks(4, &format!("LD BC, 3000 / {again} / JR NZ, again / STOP"));
    place(&mut rom, BANK_BYTES, "INC DE / RET");
    place(&mut rom, 2 * BANK_BYTES, "DEC HL / RET");
    let pairs = [0x00D8 + 3000, 0x014Du16.wrapping_sub(3000)].map(u16::to_be_bytes);
    assert_eq!(run_rom(&rom).state().r[2..], pairs.concat());
}

#[test]
fn ram_is_only_there_while_it_is_enabled() {
    let (on, off) = (write(0, 0x1A), write(0x1FFF, 0x0B));
    let stored = format!("{on} {} {off} {}", write(0xA000, 7), write(0xA000, 8));
    assert_eq!(result(&format!("{stored} LD A, [$A000]")), 0xFF);
    assert_eq!(result(&format!("{stored} {on} LD A, [$A000]")), 7);
}

#[test]
fn ram_has_banks_in_the_second_mode_and_can_hold_code() {
    let increment = write(0xA000, 0x3C) + &write(0xA001, 0xC9);
    let decrement = write(0xA000, 0x3D) + &write(0xA001, 0xC9);
    let (on, second) = (write(0, 0x0A), write(0x4000, 2) + &write(0x6000, 1));
    let filled = format!("{on} {increment} {second} {decrement}");
    let call = |mode| {
        result(&format!(
            "{filled} {} LD A, 5 / CALL $A000",
            write(0x6000, mode)
        ))
    };
    assert_eq!([call(0), call(1)], [6, 4]);
}
