//! The whole console, running programs that are assembled here.

mod cartridge;
mod command;
mod display;
mod interrupts;
mod rom;
mod timer;
