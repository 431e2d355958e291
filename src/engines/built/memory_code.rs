//! Running code that lies in the guest's own memory.
//!
//! An instruction that has no slot is a _miss_: it is decoded, and run by itself. Once the misses
//! have cost about as much as new threaded code does, that is made from all the instructions that
//! have run. So data is never decoded, and no range has to be named.
//!
//! An instruction that is rewritten keeps its slot, which decodes it each time until the code is made
//! again. Its bytes are not watched meanwhile, so a loop that steps its own operand stays fast.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;

use super::addresses::Addresses;
use super::burst::burst;
use super::isa::MemoriesOf;
use super::nodes::links_of;
use super::threaded::{Slice, ThreadedCode};
use super::{Context, Isa};
use crate::runtime::control::{Burst, Changes, Exit, Reader};

/// New code is made after this many misses, and this many more for each instruction of the old. The
/// first number doubles each time, up to the last.
const FEWEST_MISSES: usize = 32;
const MISSES_PER_INSTRUCTION: usize = 8;
const MOST_PATIENCE: usize = 4096;

/// This many runs of rewritten instructions count for one miss.
const REFETCHES_PER_MISS: usize = 8;

/// Only instructions this near to the running one get slots, which bounds the table of addresses.
const REACH: u32 = 1 << 21;

/// The threaded code of each bank that has run.
pub(super) struct MemoryCode<I: Isa>(Vec<BankCode<I>>);

struct BankCode<I: Isa> {
    code: Option<ThreadedCode<I>>,
    /// The addresses of its instructions.
    decoded: Vec<u32>,
    /// How many bytes the longest of them has.
    longest: u32,
    /// The addresses of the misses since it was made.
    misses: Vec<u32>,
    /// How often a rewritten instruction has run since then.
    refetches: usize,
    patience: usize,
}

impl<I: Isa> MemoryCode<I> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Runs instructions as [`crate::runtime::control::Executor::execute`] describes.
    pub fn execute(
        &mut self,
        state: &mut I::State,
        context: &mut Context<'_, I>,
        budget: u64,
        mut slice: Option<&mut Slice>,
    ) -> Burst {
        if let Some(changes) = context.control.take_changes(Reader::Interpreter) {
            self.forget(changes);
        }
        let number = context.control.bank().0 as usize;
        if self.0.len() <= number {
            self.0.resize_with(number + 1, BankCode::new);
        }
        let bank = &mut self.0[number];
        let mut executed = 0;
        loop {
            if bank.is_due(context) {
                bank.rebuild(state, context);
            }
            let last = match bank.slot_at(context.control.here) {
                Some((code, index)) => burst(
                    code,
                    index,
                    state,
                    context,
                    executed..budget,
                    slice.as_deref_mut(),
                ),
                None => bank.miss(state, context, executed),
            };
            bank.refetches += context.running.take_refetches();
            let following = match last.outcome {
                Ok(()) => context.control.next,
                Err(Exit::Jump(address)) => address,
                Err(_) => return last,
            };
            let is_over = last.executed == budget || last.executed == executed;
            let control = &mut *context.control;
            if is_over || control.ends_burst() || !control.has_instruction_at(following) {
                return last;
            }
            (control.here, executed) = (following, last.executed);
        }
    }

    #[cold]
    fn forget(&mut self, changes: Changes) {
        let Changes::Bytes(bytes) = changes else {
            return self.0.clear();
        };
        for (bank, address) in bytes {
            if let Some(bank) = self.0.get_mut(bank.0 as usize) {
                bank.forget(address);
            }
        }
    }
}

impl<I: Isa> BankCode<I> {
    fn new() -> Self {
        Self {
            code: None,
            decoded: Vec::new(),
            longest: 0,
            misses: Vec::new(),
            refetches: 0,
            patience: FEWEST_MISSES,
        }
    }

    #[inline]
    fn slot_at(&self, address: u32) -> Option<(&ThreadedCode<I>, usize)> {
        let code = self.code.as_ref()?;
        let index = code.addresses().index_of(address)?;
        code.operation(index).map(|_| (code, index))
    }

    #[inline]
    fn is_due(&self, context: &Context<'_, I>) -> bool {
        let waste = self.misses.len() + self.refetches / REFETCHES_PER_MISS;
        // The tests' programs are too short to earn threaded code.
        let is_eager = context.control.testing.is_eager && self.code.is_none();
        waste > self.patience + MISSES_PER_INSTRUCTION * self.decoded.len() || is_eager
    }

    /// Runs one instruction, after others of the same burst.
    fn miss(&mut self, state: &mut I::State, context: &mut Context<'_, I>, earlier: u64) -> Burst {
        let (here, mut executed) = (context.control.here, earlier + 1);
        self.misses.push(here);
        context.control.progress = executed;
        let outcome = match context.fetch_and_run(state) {
            Some(outcome) => outcome,
            None if earlier == 0 => {
                Err((context.control).invalid_instruction(&MemoriesOf::<I>(state)))
            }
            // An interrupt may come first.
            None => {
                executed = earlier;
                Err(Exit::Jump(here))
            }
        };
        Burst { executed, outcome }
    }

    /// Forgets each instruction that has the byte at an address.
    fn forget(&mut self, address: u32) {
        for start in address.saturating_sub(self.longest)..=address {
            if let Some((code, index)) = self.slot_at(start)
                && address < code.addresses().address_of(index + 1)
                && let Some(code) = &mut self.code
            {
                code.forget(index);
            }
        }
    }

    #[cold]
    fn rebuild(&mut self, state: &I::State, context: &mut Context<'_, I>) {
        let here = context.control.here;
        (self.refetches, self.patience) = (0, MOST_PATIENCE.min(2 * self.patience));
        let mut addresses = mem::take(&mut self.decoded);
        addresses.append(&mut self.misses);
        if context.control.testing.is_eager {
            let map = context.control.code_map();
            addresses.extend(map.first()..map.end());
        }
        addresses.sort_unstable();
        addresses.dedup();
        let is_near = |address: &u32| address.abs_diff(here) < REACH;
        addresses.retain(is_near);

        let mut instructions = BTreeMap::new();
        for address in addresses {
            context.control.here = address;
            if context.control.has_instruction_at(address)
                && let Some(operation) = context.fetch_to_keep(state)
            {
                let next = context.control.next;
                self.longest = self.longest.max(next - address);
                self.decoded.push(address);
                instructions.insert(address, (operation, next));
            }
        }
        context.control.here = here;
        self.code = Some(lay_out(instructions, is_near));
    }
}

/// Threaded code for instructions, each of which comes with the address after it.
///
/// A slot is followed by the one that it goes on to. Where that has no instruction, or has its
/// place elsewhere, an empty slot stands for it. The same holds for the target of a branch.
fn lay_out<I: Isa>(
    mut instructions: BTreeMap<u32, (I::Operation, u32)>,
    is_near: impl Fn(&u32) -> bool,
) -> ThreadedCode<I> {
    let target_of = |(operation, _): &(I::Operation, u32)| links_of::<I>(operation).target;
    let targets = instructions.values().filter_map(target_of);
    let missing = targets.filter(|it| is_near(it) && !instructions.contains_key(it));
    let mut of_slots: Vec<u32> = missing.collect();
    let mut operations = alloc::vec![None; of_slots.len()];
    let mut entries: Vec<usize> = (0..of_slots.len()).collect();
    while let Some(mut address) = instructions.keys().next().copied() {
        while let Some((operation, next)) = instructions.remove(&address) {
            entries.push(operations.len());
            operations.push(Some(operation));
            of_slots.push(mem::replace(&mut address, next));
        }
        operations.push(None);
        of_slots.push(address);
    }
    // No instruction leads to the last slot, which threaded code always has.
    of_slots.push(0);
    ThreadedCode::new(
        operations,
        Addresses::scattered(of_slots, entries.into_iter()),
    )
}
