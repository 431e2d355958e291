//! A run in which one can go to any step that is still remembered.

use std::collections::VecDeque;

use super::calls::Calls;
use super::history::{Checkpoint, History};
use super::recording::{InputTape, Recording};
use crate::lib::engines::Interpreter;
use crate::lib::engines::reference::Journal;
use crate::lib::tools::machines::Target;
use crate::lib::tools::reports::{Instructions, Step};
use crate::runtime::control::Control;
use crate::{Console, ConsoleError, MemoryConsole, Status, Trap};

/// What the tapes of input and of the host's answers may take. Beyond it, the oldest steps are
/// forgotten.
const MOST_TAPE_BYTES: u64 = 64 << 20;

/// The tapes can only be cut at a checkpoint, so one is made whenever they have grown by this.
const TAPE_BYTES_PER_CHECKPOINT: u64 = MOST_TAPE_BYTES / 8;

pub(super) struct Timeline {
    pub control: Control,
    pub engine: Interpreter,
    pub instructions: Instructions,
    pub calls: Calls,
    pub status: Result<Status, Trap>,
    input: InputTape,
    /// What was read by steps that an edit has dropped. It is read again before any new input.
    unread: VecDeque<u8>,
    history: History,
    /// The most steps that have run. A step before that is a replay.
    frontier: u64,
    /// The machine as it was left at the frontier. A replay that gets there goes on with this,
    /// whose host values are the very ones that the host knows.
    present: Option<Checkpoint>,
    /// The time at which to think of another checkpoint.
    due_time: u64,
    /// The size of the tapes at which to do the same.
    due_tape_bytes: u64,
}

/// A step that has been taken.
pub(super) struct Taken {
    pub step: Step,
    /// Empty unless it was asked for.
    pub journal: Journal,
    /// Whether an edit followed it, of which the journal knows nothing.
    pub is_edited: bool,
}

impl Timeline {
    pub fn new(
        target: &Target,
        mut control: Control,
        mut engine: Interpreter,
        console: &mut dyn Console,
    ) -> Self {
        let status = control.run(&mut engine, console, 0);
        let status = with_fuel_checked(status, &mut control, &mut engine);
        engine.store.record_answers();
        let calls = Calls::new(target.model());
        let first = Checkpoint {
            time: control.fuel_used,
            bookmark: control.bookmark(),
            snapshot: engine.store.snapshot(None),
            frames: calls.frames.clone(),
            status: status.clone(),
            input: 0,
            is_edit: false,
        };
        Self {
            frontier: first.time,
            due_time: first.successor_due(),
            due_tape_bytes: TAPE_BYTES_PER_CHECKPOINT,
            control,
            engine,
            instructions: Instructions::new(target.toolchain().clone()),
            calls,
            status,
            input: InputTape::new(),
            unread: VecDeque::new(),
            history: History::new(first),
            present: None,
        }
    }

    /// How many steps have run.
    pub fn now(&self) -> u64 {
        self.control.fuel_used
    }

    /// The earliest time that can be gone back to.
    pub fn earliest(&self) -> u64 {
        self.history.earliest().time
    }

    /// The latest time before `time` that can be reached without a replay.
    pub fn checkpoint_before(&self, time: u64) -> u64 {
        self.history.up_to(time.saturating_sub(1)).time
    }

    pub fn is_running(&self) -> bool {
        self.status == Ok(Status::Running)
    }

    /// Runs the next instruction, of which there must be one. If the console fails, it is undone.
    pub fn step(
        &mut self,
        console: &mut dyn Console,
        notes_changes: bool,
    ) -> Result<Taken, ConsoleError> {
        let before = self.now();
        let (control, engine) = (&mut self.control, &mut self.engine);
        let step = self.instructions.upcoming(control, engine);
        let mut recording = Recording {
            input: &mut self.input,
            unread: &mut self.unread,
            console,
            is_replay: before < self.frontier,
            failure: None,
        };
        if notes_changes {
            engine.reference.journal = Some(Journal::default());
        }
        let status = control.run(engine, &mut recording, 1);
        let step = step.taken(control);
        let journal = engine.reference.journal.take().unwrap_or_default();
        if let Some(failure) = recording.failure {
            self.replay_from_checkpoint(before);
            return Err(failure);
        }
        self.status = with_fuel_checked(status, control, engine);
        if self.now() > before {
            self.calls.follow(&step, &self.control);
        }
        let is_edited = self.now() > before && self.history.has_edit_at(self.now());
        if is_edited {
            self.restore(None, self.now());
        }
        self.keep_history();
        Ok(Taken {
            step,
            journal,
            is_edited,
        })
    }

    /// Changes the machine, and drops the steps that had followed. A change that fails is undone.
    pub fn edit<T, E>(&mut self, change: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let before = self.checkpoint();
        let result = change(self);
        if result.is_err() {
            self.restore(Some(&before), before.time);
            return result;
        }
        let (control, engine) = (&mut self.control, &mut self.engine);
        control.recount(engine);
        engine.store.forget_answers_ahead();
        let status = control.run(engine, &mut MemoryConsole::new(), 0);
        self.status = with_fuel_checked(status, control, engine);
        for byte in self.input.take_rest().into_iter().flatten().rev() {
            self.unread.push_front(byte);
        }
        let checkpoint = Checkpoint {
            is_edit: true,
            ..self.checkpoint()
        };
        (self.frontier, self.present) = (checkpoint.time, None);
        self.due_time = checkpoint.successor_due();
        self.history.branch(checkpoint);
        result
    }

    /// The same, for a step that has run before.
    pub fn replay_step(&mut self, notes_changes: bool) -> Taken {
        let taken = self.step(&mut MemoryConsole::new(), notes_changes);
        taken.expect("a replay does not use the console")
    }

    /// Goes to a time from the earliest that is remembered to the latest that has been reached.
    pub fn seek(&mut self, time: u64) {
        if time == self.now() {
            return;
        }
        if self.now() == self.frontier {
            self.present = Some(self.checkpoint());
        }
        match self.present.take_if(|present| present.time == time) {
            Some(present) => self.restore(Some(&present), time),
            None => self.replay_from_checkpoint(time),
        }
    }

    fn replay_from_checkpoint(&mut self, time: u64) {
        self.restore(None, time);
        while self.now() < time && self.is_running() {
            self.replay_step(false);
        }
    }

    /// Restores a checkpoint, which by default is the history's last up to a time.
    fn restore(&mut self, checkpoint: Option<&Checkpoint>, time: u64) {
        let checkpoint = checkpoint.unwrap_or(self.history.up_to(time));
        self.engine.store.restore(&checkpoint.snapshot);
        (self.control).return_to(&checkpoint.bookmark, &mut self.engine);
        self.calls.frames.clone_from(&checkpoint.frames);
        self.status.clone_from(&checkpoint.status);
        self.input.position = checkpoint.input;
        self.due_time = self.history.up_to(time).successor_due();
    }

    fn checkpoint(&self) -> Checkpoint {
        let similar = &self.history.up_to(self.now()).snapshot;
        Checkpoint {
            time: self.now(),
            bookmark: self.control.bookmark(),
            snapshot: self.engine.store.snapshot(Some(similar)),
            frames: self.calls.frames.clone(),
            status: self.status.clone(),
            input: self.input.position,
            is_edit: false,
        }
    }

    fn keep_history(&mut self) {
        let now = self.now();
        if let Some(present) = self.present.take_if(|present| present.time == now) {
            self.restore(Some(&present), now);
        }
        let is_new = now > self.frontier;
        self.frontier = self.frontier.max(now);
        let has_long_tapes = is_new && self.tape_bytes() >= self.due_tape_bytes;
        if now < self.due_time && !has_long_tapes {
            return;
        }
        if has_long_tapes || now >= self.history.up_to(now).successor_due() {
            self.history.add(self.checkpoint());
        }
        if is_new {
            self.shorten_tapes();
            self.due_tape_bytes = self.tape_bytes() + TAPE_BYTES_PER_CHECKPOINT;
        }
        self.due_time = self.history.up_to(now).successor_due();
    }

    fn shorten_tapes(&mut self) {
        while self.tape_bytes() > MOST_TAPE_BYTES && self.history.drop_earliest() {
            let earliest = self.history.earliest();
            self.input.forget_before(earliest.input);
            self.engine.store.forget_before(&earliest.snapshot);
        }
    }

    fn tape_bytes(&self) -> u64 {
        self.input.bytes() + self.engine.store.answer_bytes()
    }
}

/// Reports the end of the fuel with the step that used it up, so that each step takes time.
fn with_fuel_checked(
    status: Result<Status, Trap>,
    control: &mut Control,
    engine: &mut Interpreter,
) -> Result<Status, Trap> {
    if status == Ok(Status::Running) && control.fuel == Some(0) {
        return control.run(engine, &mut MemoryConsole::new(), 1);
    }
    status
}
