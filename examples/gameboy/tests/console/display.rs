//! The display, its DMA and the joypad.

use crate::rom::{nops, result, run, set};

const IF: u8 = 0x0F;
const LCDC: u8 = 0x40;
const STAT: u8 = 0x41;
const LY: u8 = 0x44;
const LYC: u8 = 0x45;
const IE: u8 = 0xFF;

fn restart() -> String {
    set(LCDC, 0) + &set(LCDC, 0x91)
}

/// Lines that make the first row of tile 0 the colours 3, 2, 1 and 0, twice over.
pub const TILE: &str = "LD HL, $8000 / LD [HL], %10101010 / INC L / LD [HL], %11001100 /";

/// Lines that wait for the end of a picture.
pub fn next_picture() -> String {
    set(IE, 1) + &set(IF, 0) + "HALT /"
}

#[test]
fn a_line_goes_through_its_modes() {
    let read = |at: u8, access: usize| {
        result(&format!("{} {} LDH A, [{at}]", restart(), nops(access - 3)))
    };
    assert_eq!([112, 113].map(|access| read(LY, access)), [0, 1]);
    let accesses = [19, 20, 62, 63, 113, 114, 133, 134];
    let expected = [0x84, 0x87, 0x87, 0x84, 0x80, 0x82, 0x82, 0x83];
    assert_eq!(accesses.map(|access| read(STAT, access)), expected);
}

#[test]
fn each_condition_of_stat_raises_the_interrupt() {
    let wake = |selected| {
        let prepared = set(LYC, 100) + &set(IE, 2) + &restart() + &set(STAT, selected);
        let read = "LDH A, [$44] / LD B, A / LDH A, [$41] / AND 7";
        let machine = run(&format!("{prepared} {} HALT / {read}", set(IF, 0)));
        (machine.state().r[0], machine.state().a)
    };
    let expected = [(0, 0), (144, 1), (1, 2), (100, 6)];
    assert_eq!([0x08, 0x10, 0x20, 0x40].map(wake), expected);
}

#[test]
fn a_condition_that_follows_another_raises_nothing() {
    let prepared = set(LYC, 200) + &set(IE, 2) + &restart() + &set(STAT, 0x28);
    let wait = set(IF, 0) + "HALT /";
    assert_eq!(
        result(&format!("{prepared} {wait} {wait} LDH A, [$41]")),
        0xA8
    );
}

#[test]
fn the_background_is_scrolled_and_shaded() {
    let registers = set(0x42, 0xFE) + &set(0x43, 0xFD) + &set(0x47, 0b00_01_10_11);
    let machine = run(&format!(
        "{TILE} {registers} {} {}",
        restart(),
        next_picture()
    ));
    let screen = machine.host().screen();
    assert_eq!(screen[2][..6], [1, 2, 3, 0, 1, 2]);
    assert_eq!((screen[1], screen[138]), ([3; 160], screen[2]));
}

#[test]
fn lcdc_chooses_the_map_and_the_tiles() {
    let tiles = "LD A, $FF / LD [$9010], A / LD [$8801], A /";
    let map = "LD HL, $9C00 / LD [HL], 1 / INC L / LD [HL], $80 /";
    let registers = set(0x47, 0xE4) + &set(LCDC, 0x89);
    let machine = run(&(set(LCDC, 0) + tiles + map + &registers + &next_picture()));
    let line = machine.host().screen()[0];
    assert_eq!([line[7], line[8], line[16]], [1, 2, 0]);
}

#[test]
fn a_write_to_video_ram_changes_only_later_lines() {
    let wait = "wait: LDH A, [$44] / CP 20 / JR NZ, wait /";
    let machine = run(&format!("{} {wait} {TILE} {}", restart(), next_picture()));
    let screen = machine.host().screen();
    assert_eq!([screen[16][0], screen[24][0]], [0, 3]);
}

#[test]
fn dma_hides_oam_until_it_has_filled_it() {
    let start = set(LCDC, 0) + "LD A, 7 / LD [$C19F], A / LD HL, $FE9F /" + &set(0x46, 0xC1);
    let read = |access: usize| result(&format!("{start} {} LD A, [HL]", nops(access - 2)));
    assert_eq!([2, 161, 162].map(read), [0xFF, 0xFF, 7]);
}

#[test]
fn no_button_is_pressed() {
    assert_eq!(result(&(set(0x00, 0x20) + "LDH A, [0]")), 0xEF);
}

#[test]
fn a_sound_register_keeps_its_readable_bits_until_the_power_goes() {
    let duty = set(0x11, 0x40);
    assert_eq!(result(&format!("{duty} LDH A, [$11]")), 0x7F);
    assert_eq!(
        result(&format!("{} {duty} LDH A, [$11]", set(0x26, 0))),
        0x3F
    );
}
