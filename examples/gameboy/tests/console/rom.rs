//! Making a ROM from a program, and running it.

use gameboy::{Cartridge, GameBoy, sm83};
use vmgen::{Engine, Status};

pub const BANK_BYTES: usize = 0x4000;

const MOST_FRAMES: usize = 10;

/// The ROM of an MBC1 cartridge with 32 KiB of RAM. Its lines are separated by `/`.
///
/// Each bank ends with its number. Each interrupt's handler puts its own address in E, and jumps to
/// the address in HL.
pub fn with_banks(banks: usize, source: &str) -> Vec<u8> {
    let mut rom = vec![0; banks * BANK_BYTES];
    for (number, bank) in rom.chunks_mut(BANK_BYTES).enumerate() {
        bank[BANK_BYTES - 1] = number as u8;
    }
    for vector in [0x00, 0x40, 0x48, 0x50, 0x58, 0x60] {
        place(&mut rom, vector, &format!("LD E, {vector} / JP HL"));
    }
    place(&mut rom, 0x100, "NOP / JP $150");
    place(&mut rom, 0x150, source);
    rom[0x147..=0x149].copy_from_slice(&[0x03, banks.ilog2() as u8 - 1, 0x03]);
    let header = rom[0x134..0x14D].iter();
    rom[0x14D] = header.fold(0, |sum: u8, byte| sum.wrapping_sub(*byte).wrapping_sub(1));
    rom
}

pub fn place(rom: &mut [u8], at: usize, source: &str) {
    let program = sm83::assemble(&source.replace('/', "\n"));
    let program = program.unwrap_or_else(|error| panic!("{error}"));
    let code = &program.image().code;
    rom[at..at + code.len()].copy_from_slice(code);
}

/// Runs a ROM up to its `STOP` on each engine, which must all end in the same state.
pub fn run_rom(rom: &[u8]) -> GameBoy {
    let run_on = |engine| {
        let mut machine = gameboy::power_on(Cartridge::new(rom.into()).unwrap());
        machine.set_engine(engine);
        let mut frames = (0..MOST_FRAMES).map(|_| gameboy::run_frame(&mut machine).unwrap());
        assert!(frames.any(|status| status == Status::Finished));
        machine
    };
    let summary = |machine: &GameBoy| (machine.state().a, machine.state().r, machine.cycles());
    let portable = run_on(Engine::Portable);
    for engine in [Engine::Fast, Engine::Native] {
        assert_eq!(summary(&run_on(engine)), summary(&portable), "{engine:?}");
    }
    portable
}

/// Runs a program, and a `STOP` after it.
pub fn run(source: &str) -> GameBoy {
    run_rom(&with_banks(2, &format!("{source} / STOP")))
}

/// What a program leaves in A.
pub fn result(source: &str) -> u8 {
    run(source).state().a
}

/// The lines that write a byte to an address of the last page. They take five accesses.
pub fn set(register: u8, value: u8) -> String {
    format!("LD A, {value} / LDH [{register}], A /")
}

pub fn nops(count: usize) -> String {
    "NOP /".repeat(count)
}
