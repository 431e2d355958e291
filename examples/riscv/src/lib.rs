//! An RV32IMAC processor under a very small Linux. The machine is all in `rv32im.isa.md`, and vmgen
//! loads its ELF files; this crate gives a program its arguments.
//!
//! ```
//! let program = riscv::rv32im::assemble("li a0, 42\nli a7, 93\necall")?;
//! let mut machine = riscv::rv32im::Machine::new(&program)?;
//! machine.run(&mut vmgen::MemoryConsole::new())?;
//! assert_eq!(machine.state().status, 42);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod process;
mod stack;

pub use process::{LoadError, load, load_with_arguments};

vmgen::isa!(pub mod rv32im = "rv32im.isa.md");
vmgen::conformance_tests!(rv32im = "rv32im.isa.md");
