//! The Bali machine, from its intrinsics to the command.
//!
//! In `data`, `intrinsics.jsonl` and the files beside each program hold results recorded from the
//! original implementation, whose compiler also made `Workshop.bali`.

#![cfg(feature = "bali")]

#[cfg(feature = "command")]
mod command;
mod corrections;
mod driver;
mod folder;
mod intrinsics;
mod limits;
#[cfg(feature = "command")]
mod queue;
mod recorded;
mod repository;
mod tasks;
mod types;
