//! Saving a run as a snapshot, and going on from one.

use alloc::vec::Vec;

use super::{Code, Control, Executor, Hook, Phase};
use crate::runtime::snapshot::{OpenSnapshot, SnapshotReader, SnapshotWriter};
use crate::{BadFile, Fault, MemoryConsole};

const RUNNING: u8 = 0;
const ENDED: u8 = 1;
const HALTED: u8 = 2;
const TRAPPED: u8 = 3;

/// No run gets this far, and beyond it the count could overflow.
const MOST_FUEL_USED: u64 = 1 << 63;

impl Control {
    /// The machine as it is between two calls of `run`.
    pub(crate) fn save(
        &self,
        executor: &dyn Executor,
        host_part: &[u8],
    ) -> Result<Vec<u8>, BadFile> {
        let programs: Vec<_> = self.codes().map(|code| self.program(code)).collect();
        let mut writer = SnapshotWriter::begin(self.toolchain.tables(), host_part, &programs);
        executor.save_state(&mut writer);
        writer.put(&self.code());
        writer.put(&self.here);
        writer.put(&self.fuel_used);
        writer.option(self.fuel.as_ref(), SnapshotWriter::put);
        writer.put(&self.memory.limit);
        writer.option(self.interrupt_at.as_ref(), SnapshotWriter::put);
        writer.put(&self.earliest_interrupt);
        writer.option(self.exit_status.as_ref(), SnapshotWriter::put);
        writer.block(&self.output);
        self.save_phase(&mut writer);
        writer.finish()
    }

    fn save_phase(&self, writer: &mut SnapshotWriter) {
        match &self.phase {
            Phase::Running => writer.put(&RUNNING),
            Phase::Finished { halted: true } => writer.put(&HALTED),
            // An end address belongs to one run of the command, and the next goes on from it.
            Phase::Finished { .. } if self.is_end_address(self.here) => writer.put(&RUNNING),
            Phase::Finished { .. } => writer.put(&ENDED),
            Phase::Trapped(trap) => {
                writer.put(&TRAPPED);
                writer.text(trap.name());
                writer.text(trap.message());
            }
        }
    }

    /// Takes the place of [`Self::start`], for an executor that has loaded a snapshot's first program.
    pub(crate) fn restore(
        &mut self,
        executor: &mut dyn Executor,
        snapshot: OpenSnapshot<'_>,
    ) -> Result<(), BadFile> {
        for program in &snapshot.later_programs {
            // A program whose On Load cells failed has kept its number, and must do so again.
            let loaded = executor.load(program, self);
            if self.find_program(program).is_none() {
                loaded?;
            }
        }
        self.mark_programs_restored();
        let mut reader = snapshot.rest;
        executor.restore_state(&mut reader)?;
        self.restore_position(&mut reader)?;
        self.fuel = reader.option(SnapshotReader::get)?;
        self.memory.limit = reader.get()?;
        self.interrupt_at = reader.option(SnapshotReader::get)?;
        self.earliest_interrupt = reader.get()?;
        self.exit_status = reader.option(SnapshotReader::get)?;
        self.output = reader.block()?.into();

        let outcome = executor.call(Hook::Map, self, &mut MemoryConsole::new());
        debug_assert_eq!(outcome, Ok(()));
        self.recount(executor);
        self.phase = match reader.get()? {
            RUNNING => Phase::Running,
            ENDED => Phase::Finished { halted: false },
            HALTED => Phase::Finished { halted: true },
            TRAPPED => {
                let fault = Fault::new(reader.text()?, reader.text()?.into());
                Phase::Trapped(self.trap(fault, executor))
            }
            _ => return Err(reader.damage("its run is in no known phase")),
        };
        reader.expect_end()
    }

    fn restore_position(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile> {
        let (code, here): (Code, u32) = (reader.get()?, reader.get()?);
        if self.known(code) != code || !self.code_map_of(code).accepts(here) {
            return Err(reader.damage("its position is outside its code"));
        }
        self.switch_to(code);
        self.here = here;
        self.fuel_used = reader.get()?;
        if self.fuel_used > MOST_FUEL_USED {
            return Err(reader.damage("its count of instructions is impossible"));
        }
        Ok(())
    }
}
