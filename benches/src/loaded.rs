//! A machine with its program, whatever its type.

use anyhow::Result;
use vmgen::{Engine, HostedBy, Machine, MemoryConsole};

/// A program that is ready to run.
pub trait Loaded {
    /// Runs it to its end, and gives its output.
    fn finish(&mut self, engine: Engine, fuel: Option<u64>) -> Result<String>;

    /// Runs one instruction.
    fn step(&mut self) -> Result<()>;

    /// How many instructions have run.
    fn instructions(&self) -> u64;
}

impl<I: HostedBy<H>, H> Loaded for Machine<I, H> {
    fn finish(&mut self, engine: Engine, fuel: Option<u64>) -> Result<String> {
        self.set_engine(engine);
        self.set_fuel(fuel);
        let mut console = MemoryConsole::new();
        self.run(&mut console)?;
        Ok(String::from_utf8_lossy(console.output()).into_owned())
    }

    fn step(&mut self) -> Result<()> {
        Machine::step(self, &mut MemoryConsole::new())?;
        Ok(())
    }

    fn instructions(&self) -> u64 {
        self.fuel_used()
    }
}
