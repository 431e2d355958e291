//! Deciding when to record, to compile and to look for native code.
//!
//! Every figure is an estimate in nanoseconds. No clock is read, so two runs decide alike.

/// How long a program runs before any of it is recorded.
const WARM_UP: i64 = 300_000;
/// The credit with which a recording goes on after a pause.
const SAMPLE: i64 = 10_000;
/// The cost of compiling any region, and that of each operation in it.
const REGION_COST: i64 = 200_000;
const OPERATION_COST: i64 = 1_000;
/// The extra cost of interpreting an instruction by itself, and that of recording it too.
const STEP_COST: i64 = 12;
const RECORDED_STEP_COST: i64 = 40;
/// The cost of entering and leaving native code.
const SWITCH_COST: i64 = 20;

/// The credit that a long run can save up for a later phase.
const MOST_CREDIT: i64 = 50_000_000;
/// The first and the longest wait after a recording that has led to nothing.
const SHORTEST_WAIT: i64 = 500_000;
const LONGEST_WAIT: i64 = 200_000_000;

/// How long the interpreter runs undisturbed, once switching has cost more than it has saved.
const QUANTUM: i64 = 100_000;
/// What may be spent on the next try. It is a small share of the quantum.
const ALLOWANCE: i64 = 2_500;
/// The most that native code can save up for switching.
const MOST_ALLOWANCE: i64 = 200_000;

pub(super) struct Ledger {
    /// The interpreter's time for one instruction.
    pace: i64,
    /// What the interpreter alone would have taken so far, less what recording and compiling have.
    credit: i64,
    /// Whether a recording is spending the credit.
    is_sampling: bool,
    /// How far below zero the credit falls after the next failure.
    wait: i64,
    /// A part of what native code has saved, less what switching to it and from it has cost. While
    /// this is negative, the interpreter does not look for native code.
    allowance: i64,
    /// How long the interpreter has run since then.
    undisturbed: i64,
}

impl Ledger {
    pub fn new(pace: i64) -> Self {
        Self {
            pace,
            credit: -WARM_UP,
            is_sampling: false,
            wait: SHORTEST_WAIT,
            allowance: ALLOWANCE,
            undisturbed: 0,
        }
    }

    #[inline]
    pub fn may_record(&mut self) -> bool {
        self.is_sampling = self.credit >= if self.is_sampling { 0 } else { SAMPLE };
        self.is_sampling
    }

    #[inline]
    pub fn may_switch(&self) -> bool {
        self.allowance >= 0
    }

    /// How many instructions the interpreter may run before something else is due.
    pub fn quantum(&self, has_code: bool) -> u64 {
        let until_switch = if has_code {
            QUANTUM - self.undisturbed
        } else {
            i64::MAX
        };
        (until_switch.min(SAMPLE - self.credit) / self.pace).max(0) as u64 + 1
    }

    #[inline]
    fn earn(&mut self, instructions: u64) -> i64 {
        let time = instructions as i64 * self.pace;
        self.credit = MOST_CREDIT.min(self.credit + time);
        time
    }

    pub fn count_interpreted(&mut self, instructions: u64) {
        self.undisturbed += self.earn(instructions);
        if self.undisturbed >= QUANTUM {
            self.undisturbed = 0;
            self.allowance = self.allowance.max(ALLOWANCE);
        }
    }

    #[inline]
    pub fn count_step(&mut self, is_recorded: bool) {
        self.earn(1);
        match is_recorded {
            true => self.credit -= RECORDED_STEP_COST,
            false => self.allowance -= STEP_COST,
        }
    }

    #[inline]
    pub fn count_native(&mut self, instructions: u64) {
        let saved = self.earn(instructions) / 2;
        self.allowance = MOST_ALLOWANCE.min(self.allowance + saved - SWITCH_COST);
    }

    pub fn count_compilation(&mut self, operations: usize) {
        self.credit -= REGION_COST + OPERATION_COST * operations as i64;
        self.allowance = self.allowance.max(ALLOWANCE);
    }

    /// Puts off the next recording, for longer each time, after one of this many steps has led to
    /// nothing or after compiled code has been rewritten.
    pub fn back_off(&mut self, steps: u64) {
        let wasted = steps as i64 * RECORDED_STEP_COST;
        self.credit = self.credit.min(0) - self.wait.max(32 * wasted);
        self.wait = LONGEST_WAIT.min(2 * self.wait);
    }
}
