//! Views, buses, cycles, interrupts and snapshots, on every engine, both built and by path.

mod bus;
mod cycles;
mod delay_slot;
mod engines;
mod interrupts;
mod native;
mod refused_snapshots;
#[allow(dead_code)]
#[path = "../command/sandbox.rs"]
mod sandbox;
mod saving_command;
mod snapshots;
mod views;

vmgen::isa!(pub mod handheld = "tests/data/handheld.isa.md");
