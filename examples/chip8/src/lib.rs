//! CHIP-8. The machine is all in `chip8.isa.md`; this crate adds its display.

use vmgen::{BadFile, MemoryConsole, Status, Trap};

use crate::chip8::{Machine, toolchain};

vmgen::isa!(pub mod chip8 = "chip8.isa.md");
vmgen::conformance_tests!(chip8 = "chip8.isa.md");

/// The spec's `FRAME`.
const CYCLES_PER_FRAME: u64 = 1000;

/// A machine with a ROM in it: the bytes that belong at `0x200`.
///
/// # Errors
///
/// If there are none, or they do not fit the memory.
pub fn load(rom: &[u8]) -> Result<Machine, BadFile> {
    Machine::new(&toolchain().read_raw(rom, 0x200)?)
}

/// Runs a sixtieth of a second.
///
/// # Errors
///
/// With the trap that stopped the program.
pub fn run_frame(machine: &mut Machine) -> Result<Status, Trap> {
    machine.run_cycles(CYCLES_PER_FRAME, &mut MemoryConsole::new())
}

/// The screen as text, with `#` for a lit pixel and without the blanks at its right and bottom.
pub fn picture(machine: &Machine) -> String {
    let line = |row: &u64| {
        let pixels = format!("{row:064b}").replace('0', " ").replace('1', "#");
        pixels.trim_end().to_owned()
    };
    let lines: Vec<_> = machine.state().screen.iter().map(line).collect();
    lines.join("\n").trim_end().to_owned()
}
