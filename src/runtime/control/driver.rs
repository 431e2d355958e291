//! The driver: the loop that runs an engine for a bounded number of instructions at a time, and in
//! between handles fuel, interrupts, hooks, traps and requests to stop.

use alloc::format;

use super::failures::Origin;
use super::{Burst, Code, Control, Executor, Exit, Hook, Phase};
use crate::{Console, Fault, MemoryConsole, Trap};

/// The largest budget of a burst. Requests to stop are polled between bursts, so this bounds their
/// delay. It is large enough that returning to the driver costs nothing measurable.
const LONGEST_BURST: u64 = 1 << 18;

/// The loop limit of `on_backtrace` after a request to stop, which a deep stack must not delay.
const TURNS_AFTER_STOP: u32 = 1 << 15;

/// Whether a machine has more to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Its program has not ended.
    Running,
    /// Its program has ended.
    Finished,
    /// Its processor sleeps, and nothing but its host can wake it.
    Asleep,
}

impl Control {
    /// Readies the first program, which the executor has loaded, for its first instruction.
    ///
    /// There is no console yet, so `on_start` finds no input, and its output waits for the run.
    pub(crate) fn start(&mut self, executor: &mut dyn Executor) {
        let entry = self.program(Code::FIRST).image().entry;
        self.here = self.code_map().first().wrapping_add(entry);
        self.recount(executor);
        let mut console = MemoryConsole::new();
        let mut outcome = self.call(Hook::Initialize, executor, &mut console);
        if outcome.is_ok() {
            self.ask(Hook::Map, executor);
            self.load_memories(executor);
            outcome = self.call(Hook::Start, executor, &mut console);
        }
        self.output.splice(..0, console.output().iter().copied());
        self.settle(outcome, executor, &mut console);
        if let (Some(start), Phase::Running) =
            (self.program(Code::FIRST).image().start, &self.phase)
        {
            self.here = start;
        }
        self.update(executor);
    }

    /// Runs until the program ends or traps, or until `count` instructions have run.
    pub(crate) fn run(
        &mut self,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
        count: u64,
    ) -> Result<Status, Trap> {
        self.run_until(executor, console, count, u64::MAX)
    }

    /// The same, but it also stops at the first instruction that would begin at or after a cycle.
    ///
    /// This and the steps of its loop are inlined, so that a caller who knows the engine makes no
    /// indirect call. A host may call it every few dozen instructions.
    #[inline(always)]
    pub(crate) fn run_until(
        &mut self,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
        count: u64,
        cycle: u64,
    ) -> Result<Status, Trap> {
        match self.advance(executor, console, count, cycle) {
            Ok(status) if self.output.is_empty() => Ok(status),
            result => self.finish_output(result, executor, console),
        }
    }

    fn finish_output(
        &mut self,
        result: Result<Status, Trap>,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
    ) -> Result<Status, Trap> {
        if self.flush(console).is_err() && result.is_ok() {
            self.settle(Err(Exit::Fault), executor, console);
            return self.run(executor, console, 0);
        }
        result
    }

    /// Catches up with the state, after something other than an instruction has changed it.
    pub(crate) fn refresh(&mut self, executor: &mut dyn Executor) {
        self.find_changes(executor);
        self.mapping.is_stale = self.mapping.has_banks;
        self.update(executor);
    }

    /// Asks the spec what holds before the next instruction.
    #[inline(always)]
    fn update(&mut self, executor: &mut dyn Executor) {
        if core::mem::take(&mut self.mapping.is_stale) {
            self.ask(Hook::Map, executor);
        }
        if self.hardware.has_schedule {
            self.ask(Hook::Schedule, executor);
        }
    }

    /// Calls a hook that only reads the state, and that cannot fail.
    #[inline(always)]
    fn ask(&mut self, hook: Hook<'_>, executor: &mut dyn Executor) {
        let outcome = executor.call(hook, self, &mut MemoryConsole::new());
        debug_assert_eq!(outcome, Ok(()));
    }

    /// Goes on at an address, even after a trap or the end. Tells whether the address is valid.
    pub(crate) fn resume_at(&mut self, address: u32) -> bool {
        let is_valid = self.code_map().accepts(address);
        if is_valid {
            self.here = self.address_after(address, 0);
            self.exit_status = None;
            self.phase = Phase::Running;
        }
        is_valid
    }

    #[inline(always)]
    fn advance(
        &mut self,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
        count: u64,
        stop_cycle: u64,
    ) -> Result<Status, Trap> {
        let stop_at = self.fuel_used.saturating_add(count);
        loop {
            match &self.phase {
                Phase::Running => {}
                Phase::Finished { .. } => return Ok(Status::Finished),
                Phase::Trapped(trap) => return Err(trap.clone()),
            }
            let cycles = executor.cycles().unwrap_or(0);
            self.cycle_limit = stop_cycle.min(self.schedule.deadline);
            if self.interrupt_at.is_some_and(|at| at <= self.fuel_used) {
                self.interrupt(executor, console);
            } else if self.is_end(self.here) && !self.is_interrupted() {
                self.end(executor, console);
            } else if self.fuel_used >= stop_at || cycles >= stop_cycle {
                return Ok(Status::Running);
            } else if self.stop.is_requested() {
                return Err(self.stop_trap(executor));
            } else if self.schedule.is_asleep && self.schedule.pending.is_none() {
                if self.cycle_limit == u64::MAX {
                    return Ok(Status::Asleep);
                }
                executor.set_cycles(self.cycle_limit);
            } else if self.fuel == Some(0) {
                let outcome = self.call(Hook::OutOfFuel, executor, console);
                self.settle(outcome, executor, console);
                if matches!(self.phase, Phase::Running) {
                    let message = format!("the fuel ran out after {} instructions", self.fuel_used);
                    self.update(executor);
                    return Err(self.trap(Fault::new("OutOfFuel", message), executor));
                }
            } else if self.schedule.pending.is_some() {
                self.take_interrupt(executor, console);
            } else {
                if self.mapping.has_banks {
                    self.enter_bank();
                }
                let until = stop_at.min(self.interrupt_at.unwrap_or(u64::MAX));
                let budget = (until - self.fuel_used).min(self.fuel.unwrap_or(u64::MAX));
                self.progress = 1;
                let burst = executor.execute(self, console, budget.min(LONGEST_BURST));
                self.complete(burst, executor, console);
            }
            self.update(executor);
        }
    }

    /// Whether an interrupt comes before the end of the code. None comes before an end address.
    fn is_interrupted(&self) -> bool {
        self.schedule.pending.is_some() && !self.is_end_address(self.here)
    }

    /// An interrupt counts as an instruction, so that fuel ends a run in which one keeps coming.
    fn take_interrupt(&mut self, executor: &mut dyn Executor, console: &mut dyn Console) {
        (self.next, self.progress) = (self.here, 1);
        self.latest_interrupt = self.schedule.pending;
        self.begin_instruction();
        let outcome = executor.call(Hook::TakeInterrupt, self, console);
        let executed = 1;
        self.complete(Burst { executed, outcome }, executor, console);
    }

    #[inline(always)]
    fn complete(&mut self, burst: Burst, executor: &mut dyn Executor, console: &mut dyn Console) {
        self.spend_fuel(burst.executed - u64::from(burst.outcome == Err(Exit::Pause)));
        match burst.outcome {
            Ok(()) => self.here = self.next,
            Err(Exit::Pause) => {}
            Err(exit) => self.leave(exit, executor, console),
        }
    }

    fn leave(&mut self, exit: Exit, executor: &mut dyn Executor, console: &mut dyn Console) {
        let mut outcome = self.follow(Err(exit));
        if outcome == Err(Exit::Fault)
            && let Some((fault, Origin::Machine)) = self.raised.clone()
        {
            outcome = self.call(Hook::Error(&fault), executor, console);
            outcome = outcome.and(Err(Exit::Fault));
        }
        self.settle(outcome, executor, console);
    }

    fn end(&mut self, executor: &mut dyn Executor, console: &mut dyn Console) {
        let is_example = self.testing.skips_end_hook && self.code() == Code::FIRST;
        if !(is_example || self.is_end_address(self.here)) {
            let outcome = self.call(Hook::End, executor, console);
            self.settle(outcome, executor, console);
        }
        // This also holds after a jump to the end, which would otherwise loop without fuel.
        if matches!(self.phase, Phase::Running) && self.is_end(self.here) {
            self.phase = Phase::Finished { halted: false };
        }
    }

    fn interrupt(&mut self, executor: &mut dyn Executor, console: &mut dyn Console) {
        self.interrupt_at = None;
        self.earliest_interrupt = self.fuel_used.saturating_add(1);
        let outcome = self.call(Hook::Interrupt, executor, console);
        self.settle(outcome, executor, console);
    }

    fn call(
        &mut self,
        hook: Hook<'_>,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        self.next = self.code_map().after(self.here);
        self.begin_instruction();
        let outcome = executor.call(hook, self, console);
        self.spend_fuel(0);
        outcome
    }

    /// Takes a jump, or turns it into an error.
    fn follow(&mut self, outcome: Result<(), Exit>) -> Result<(), Exit> {
        let (address, code) = match outcome {
            Err(Exit::Jump(address)) => (address, self.code()),
            Err(Exit::Enter(address)) => (address, self.programs.destination),
            _ => return outcome,
        };
        if !self.code_map_of(code).accepts(address) {
            return Err(self.invalid_jump(address.into(), code));
        }
        self.here = address;
        self.switch_to(code);
        Ok(())
    }

    /// Applies a final outcome, which `on_error` can no longer catch.
    fn settle(
        &mut self,
        outcome: Result<(), Exit>,
        executor: &mut dyn Executor,
        console: &mut dyn Console,
    ) {
        match self.follow(outcome) {
            Ok(()) => {}
            Err(Exit::Halt) => self.phase = Phase::Finished { halted: true },
            Err(_) => {
                let is_stop = matches!(self.raised, Some((_, Origin::Stop)));
                let fault = self.take_fault();
                // If the console has failed too, the trap is still the error to report.
                let _ = self.flush(console);
                let trap = match is_stop {
                    true => self.stop_trap(executor),
                    false => self.trap(fault, executor),
                };
                self.phase = Phase::Trapped(trap);
            }
        }
    }

    fn stop_trap(&mut self, executor: &mut dyn Executor) -> Trap {
        self.stop.acknowledge();
        let usual_limit = core::mem::replace(&mut self.testing.loop_limit, TURNS_AFTER_STOP);
        let trap = self.trap(self.stop.reason.clone(), executor);
        self.testing.loop_limit = usual_limit;
        trap
    }

    pub(super) fn trap(&mut self, fault: Fault, executor: &mut dyn Executor) -> Trap {
        let location = self.locate(self.code(), self.here);
        let bytes = self.fetch(self.here, executor);
        let instruction = self.instruction_text(self.code(), self.here, &bytes);
        Trap::new(fault, location, instruction, self.call_stack(executor))
    }
}
