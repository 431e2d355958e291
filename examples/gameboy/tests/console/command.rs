//! The `gameboy` command.

use std::fs;
use std::io::Cursor;
use std::process::Command;

use tempfile::TempDir;

use crate::display::TILE;
use crate::rom::{set, with_banks};

struct Outcome {
    status: Option<i32>,
    output: String,
    errors: String,
    folder: TempDir,
}

fn gameboy(rom: &[u8], options: &str) -> Outcome {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("game.gb"), rom).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_gameboy"));
    command.current_dir(&folder).arg("game.gb");
    let result = command.args(options.split_whitespace()).output().unwrap();
    Outcome {
        status: result.status.code(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
        folder,
    }
}

fn send(byte: u8) -> String {
    set(0x01, byte) + &set(0x02, 0x81)
}

#[test]
fn it_prints_the_serial_output_of_its_frames() {
    let (wanted, wait) = (set(0xFF, 1), set(0x0F, 0) + "HALT");
    let source = format!("{wanted} again: {wait} / {} JR again", send(b'.'));
    let outcome = gameboy(&with_banks(2, &source), "--frames 3");
    assert_eq!((outcome.status, &*outcome.errors), (Some(0), ""));
    assert_eq!(outcome.output, "...");
}

#[test]
fn a_screenshot_is_a_grey_png() {
    let rom = with_banks(2, &format!("{TILE} {} HALT", set(0x47, 0xE4)));
    let outcome = gameboy(&rom, "--frames 2 --screenshot shot.png");
    let file = fs::read(outcome.folder.path().join("shot.png")).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; 160 * 144];
    let frame = reader.next_frame(&mut pixels).unwrap();
    assert_eq!((frame.width, frame.height), (160, 144));
    assert_eq!(pixels[..4], [0x00, 0x55, 0xAA, 0xFF]);

    let outcome = gameboy(&rom, "--frames 1 --screenshot absent/shot.png");
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.errors.starts_with("error: absent/shot.png: "));
}

#[test]
fn an_unused_opcode_fails_the_run_after_its_output() {
    let outcome = gameboy(&with_banks(2, &(send(b'!') + "DB $D3")), "");
    assert_eq!((outcome.status, &*outcome.output), (Some(1), "!"));
    assert!(outcome.errors.contains("InvalidInstruction"));
}

#[test]
fn a_bad_rom_is_refused() {
    let good = with_banks(4, "STOP");
    let with = |at: usize, byte| {
        let mut rom = good.clone();
        rom[at] = byte;
        rom
    };
    let cases = [
        (Vec::new(), "it has 0 bytes"),
        (
            good[..40_000].into(),
            "40000 bytes, and its header says 65536",
        ),
        (good.repeat(33), "larger than the 2 MiB"),
        (with(0x147, 0x13), "the cartridge type is 0x13"),
        (with(0x148, 0x52), "ROM size, 0x52"),
        (with(0x149, 0x04), "RAM size, 0x04"),
    ];
    for (rom, cause) in cases {
        let Outcome { status, errors, .. } = gameboy(&rom, "");
        assert_eq!(status, Some(2));
        assert!(
            errors.starts_with("error: game.gb: ") && errors.contains(cause),
            "{errors}"
        );
    }
    let outcome = gameboy(&with(0x14D, 0), "");
    assert_eq!(outcome.status, Some(0));
    assert!(outcome.errors.contains("checksum is wrong"));
}
