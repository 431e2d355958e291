//! A Game Boy. Its processor, memory map and cartridge are in `sm83.isa.md`, and its devices are
//! host code.

mod cartridge;
mod devices;

vmgen::isa!(pub mod sm83 = "sm83.isa.md");
vmgen::conformance_tests!(sm83 = "sm83.isa.md", host = crate::Devices);

pub use cartridge::{BadRom, Cartridge};
pub use devices::{Devices, FRAME_CYCLES, HEIGHT, Screen, WIDTH};
use vmgen::{MemoryConsole, Status, Trap};

/// The processor with its devices.
pub type GameBoy = sm83::Machine<Devices>;

/// Where the boot ROM hands over to the cartridge.
const ENTRY: u32 = 0x100;

/// A console with this cartridge in it, as the boot ROM of the first model leaves it.
pub fn power_on(cartridge: Cartridge) -> GameBoy {
    let nothing = sm83::assemble("").expect("an empty source has no mistakes");
    let machine = GameBoy::with_host(&nothing, Devices::default());
    let mut machine = machine.expect("the program is this machine's own");
    let state = machine.state_mut();
    cartridge.insert(state);
    state.a = 0x01;
    state.r = [0x00, 0x13, 0x00, 0xD8, 0x01, 0x4D];
    (state.zero, state.half, state.carry) = (true, true, true);
    state.requested = devices::VBLANK;
    state.due = 0;
    assert!(machine.jump(ENTRY), "every address can be jumped to");
    machine
}

/// Runs to the next multiple of [`FRAME_CYCLES`], which passes whether or not the display is on.
///
/// # Errors
///
/// If the processor meets an unused opcode.
pub fn run_frame(machine: &mut GameBoy) -> Result<Status, Trap> {
    let rest = FRAME_CYCLES - machine.cycles() % FRAME_CYCLES;
    machine.run_cycles(rest, &mut MemoryConsole::new())
}
