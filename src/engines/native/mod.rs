//! The native engine: an interpreter whose hot code is handed to `vmgen-native`.
//!
//! A program starts in the interpreter. Once it has run for long enough to pay for some compilation,
//! a [`Recording`] follows it instruction by instruction, and the instructions that it saw most
//! become a region of native code. Whatever native code leaves to the interpreter is recorded and
//! compiled in the same way. The [`Ledger`] keeps all of this within a multiple of the time that the
//! interpreter alone would take.

mod baseline;
mod code;
mod decoder;
mod ledger;
mod partition;
mod pauses;
mod recording;
mod regions;

use std::boxed::Box;
use std::mem;
use std::vec::Vec;

use vmgen_native::{Node, Reason, Region, Stop};

pub(super) use self::baseline::{Baseline, Fetched, NESTING};
use self::code::NativeCode;
use self::decoder::Decoder;
use self::ledger::Ledger;
use self::pauses::Pauses;
use self::recording::{Arrival, Recording};
use crate::Console;
use crate::runtime::control::{Bank, Burst, Changes, Control, Exit, ExitCause, Promptness, Reader};

pub(super) struct Native {
    code: NativeCode,
    decoder: Decoder,
    ledger: Ledger,
    pauses: Pauses,
    /// It pauses whenever the ledger says so, and thus samples a long stretch of the run.
    recording: Recording,
    /// The regions of the last recording that wait for the ledger's credit, the hottest last.
    due: Vec<Region>,
    /// How the instruction at [`Control::here`] was reached.
    arrival: Arrival,
}

/// Runs instructions as [`Executor::execute`](crate::runtime::control::Executor::execute) says.
/// `own` gives the place where the baseline keeps its native engine.
#[inline]
pub(super) fn execute<B: Baseline>(
    baseline: &mut B,
    own: impl Fn(&mut B) -> &mut Option<Box<Native>>,
    control: &mut Control,
    console: &mut dyn Console,
    budget: u64,
) -> Burst {
    // If the host panics, the compiled code is dropped, and the machine starts afresh.
    let mut native = own(baseline).take().unwrap_or_else(Native::new::<B>);
    let burst = native.execute(baseline, control, console, budget);
    *own(baseline) = Some(native);
    burst
}

impl Native {
    fn new<B: Baseline>() -> Box<Self> {
        Box::new(Self {
            code: NativeCode::default(),
            decoder: Decoder::default(),
            ledger: Ledger::new(B::NANOSECONDS),
            pauses: Pauses::default(),
            recording: Recording::default(),
            due: Vec::new(),
            arrival: Arrival::Interpreter,
        })
    }

    /// Drops all that was made of code which has changed.
    #[cold]
    fn forget(&mut self, changes: Changes) {
        let Changes::Bytes(mut bytes) = changes else {
            self.code.clear();
            self.due.clear();
            self.recording = Recording::default();
            return self.ledger.back_off(0);
        };
        bytes.sort_unstable();
        let is_changed = |bank: Bank, node: &Node| {
            let mut addresses = node.address..node.instruction.next;
            addresses.any(|address| bytes.binary_search(&(bank, address)).is_ok())
        };
        self.recording.forget(is_changed);
        for region in &mut self.due {
            (region.nodes).retain(|node| !is_changed(Bank(region.bank), node));
        }
        self.due.retain(|region| !region.nodes.is_empty());
        if self.code.forget(&bytes) {
            self.ledger.back_off(0);
        }
    }

    /// Each burst is native code, or one step towards it, or a stretch of the interpreter's.
    #[inline]
    fn execute(
        &mut self,
        baseline: &mut impl Baseline,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        if let Some(changes) = control.take_changes(Reader::Compiler) {
            self.forget(changes);
        }
        self.code.check_guesses(control);
        if self.pauses.have_become_frequent(control) {
            self.code.clear();
        }
        let (is_recording, must_look) = match control.testing.native {
            Promptness::Usual => (self.ledger.may_record(), false),
            Promptness::Hasty => (true, true),
            Promptness::Eager => (false, true),
        };
        let has_code = !self.code.is_empty();
        if !(is_recording || must_look || (has_code && self.ledger.may_switch())) {
            let budget = budget.min(self.ledger.quantum(has_code));
            return self.interpret(baseline, control, console, budget);
        }
        if self.arrival != Arrival::Bail {
            match self.run_native(baseline, control, budget) {
                Some(stop) if stop.executed > 0 => return self.conclude(stop, baseline, control),
                Some(stop) if stop.reason == Reason::Fuel => {
                    return self.interpret(baseline, control, console, budget);
                }
                Some(_) => self.arrival = Arrival::Bail,
                None => {}
            }
        }
        let arrival = mem::replace(&mut self.arrival, Arrival::Interpreter);
        self.ledger.count_step(is_recording);
        match is_recording {
            true => self.record(arrival, baseline, control),
            false => self.recording.skip(),
        }
        baseline.interpret(control, console, 1)
    }

    fn interpret(
        &mut self,
        baseline: &mut impl Baseline,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        let is_counted = control.compilation.statistics.is_some();
        let burst = baseline.interpret(control, console, if is_counted { 1 } else { budget });
        self.ledger.count_interpreted(burst.executed);
        self.arrival = Arrival::Interpreter;
        self.recording.skip();
        burst
    }

    /// Notes the instruction that is about to be interpreted, or compiles a region that is due.
    #[inline(never)]
    fn record(&mut self, arrival: Arrival, baseline: &mut impl Baseline, control: &mut Control) {
        if self.due.is_empty() {
            self.recording
                .note(arrival, &mut self.decoder, baseline, control);
            if !self.recording.is_complete(control) {
                return;
            }
        }
        let recording = mem::take(&mut self.recording);
        let steps = recording.steps();
        self.due
            .extend(recording.into_regions(&mut self.decoder, control));
        let region = self.due.pop();
        if !region.is_some_and(|region| self.compile(region, baseline, control)) {
            self.ledger.back_off(steps);
        }
    }

    fn compile(
        &mut self,
        mut region: Region,
        baseline: &mut impl Baseline,
        control: &mut Control,
    ) -> bool {
        region.pauses_anywhere = self.pauses.are_frequent();
        let sizes = region.nodes.iter().map(|node| node.instruction.size());
        self.ledger.count_compilation(sizes.sum());
        self.code.compile(region, baseline, control)
    }

    #[inline(always)]
    fn run_native(
        &mut self,
        baseline: &mut impl Baseline,
        control: &mut Control,
        budget: u64,
    ) -> Option<Stop> {
        if control.testing.native == Promptness::Eager {
            self.compile_here(baseline, control, budget);
        }
        let stop = self.code.run(baseline, control, budget)?;
        self.ledger.count_native(stop.executed);
        Some(stop)
    }

    /// For tests: makes sure of code for the instruction that is about to run.
    #[cold]
    fn compile_here(&mut self, baseline: &mut impl Baseline, control: &mut Control, budget: u64) {
        if !self.code.has_entry(control)
            && let Some(region) = regions::explore(&mut self.decoder, baseline, control, budget)
        {
            self.compile(region, baseline, control);
        }
    }

    /// Turns the end of a native run into that of a burst.
    #[inline(always)]
    fn conclude(
        &mut self,
        stop: Stop,
        baseline: &mut impl Baseline,
        control: &mut Control,
    ) -> Burst {
        control.set_position(stop.address, stop.address);
        let is_paused = baseline.cycles() >= Some(control.cycle_limit());
        let (arrival, outcome) = match stop.reason {
            Reason::Bail if is_paused => (Arrival::Exit, Ok(())),
            Reason::Jump => (Arrival::Exit, Err(Exit::Jump(stop.target))),
            Reason::Halt => (Arrival::Interpreter, Err(Exit::Halt)),
            Reason::Bail | Reason::EarlyCheck => (Arrival::Bail, Ok(())),
            Reason::Fuel => (Arrival::Interpreter, Ok(())),
        };
        self.arrival = arrival;
        self.recording.skip();
        if control.compilation.statistics.is_some() {
            self.report(stop, baseline, control);
        }
        Burst {
            executed: stop.executed,
            outcome,
        }
    }

    #[cold]
    fn report(&mut self, stop: Stop, baseline: &mut impl Baseline, control: &mut Control) {
        let exit = match stop.reason {
            Reason::Jump => match self.decoder.decode(stop.target, baseline, control) {
                Some(_) => Some((ExitCause::NotCompiled, stop.target)),
                None => Some((ExitCause::NeedsRuntime, stop.target)),
            },
            Reason::Halt => None,
            Reason::Bail if self.arrival == Arrival::Exit => {
                Some((ExitCause::Budget, stop.address))
            }
            Reason::Bail | Reason::EarlyCheck => Some((ExitCause::FailedCheck, stop.address)),
            Reason::Fuel => Some((ExitCause::Budget, stop.address)),
        };
        let code = control.code();
        let exit = exit.filter(|(_, address)| control.has_instruction_at(*address));
        let statistics = control.compilation.statistics.get_or_insert_default();
        statistics.native_steps += stop.executed;
        statistics.last_burst = self.code.trace(stop);
        if let Some((cause, address)) = exit {
            *statistics.exits.entry((cause, code, address)).or_default() += 1;
        }
    }
}
