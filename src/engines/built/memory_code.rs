//! Running code that lies in the guest's own memory.
//!
//! An instruction that has no slot is a _miss_: it is decoded, and run by itself. Once the misses
//! have cost about as much as new threaded code does, that is made from all the instructions that
//! have run. So data is never decoded, and no range has to be named.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;

use super::addresses::Addresses;
use super::burst::{burst, run_operation};
use super::isa::MemoriesOf;
use super::nodes::links_of;
use super::threaded::{Slice, ThreadedCode};
use super::{Context, Isa};
use crate::runtime::control::{Burst, Changes, Exit, Reader};

/// New code is made after this many misses, and this many more for each instruction of the old.
const MISSES: (usize, usize) = (32, 8);

/// One in this many misses counts for an instruction that keeps being rewritten.
const VOLATILE_SHARE: usize = 64;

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
    /// The instructions that have been rewritten since then, and those in the time before.
    rewritten: Vec<u32>,
    rewritten_before: Vec<u32>,
    /// Those that were rewritten in both of the last two periods, in order. They have no slots,
    /// so a store to one of them is as fast as any other.
    volatile: Vec<u32>,
    volatile_misses: usize,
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
            rewritten: Vec::new(),
            rewritten_before: Vec::new(),
            volatile: Vec::new(),
            volatile_misses: 0,
        }
    }

    #[inline]
    fn slot_at(&self, address: u32) -> Option<(&ThreadedCode<I>, usize)> {
        let code = self.code.as_ref()?;
        let index = code.addresses().index_of(address)?;
        code.operation(index).map(|_| (code, index))
    }

    /// Runs one instruction, after others of the same burst.
    #[inline]
    fn miss(&mut self, state: &mut I::State, context: &mut Context<'_, I>, earlier: u64) -> Burst {
        let (here, mut executed) = (context.control.here, earlier + 1);
        let is_volatile = self.volatile.binary_search(&here).is_ok();
        self.volatile_misses += usize::from(is_volatile);
        if !is_volatile || self.volatile_misses.is_multiple_of(VOLATILE_SHARE) {
            self.misses.push(here);
        }
        // The tests' programs are too short to earn threaded code.
        let is_due = self.misses.len() > MISSES.0 + MISSES.1 * self.decoded.len();
        if is_due || (context.control.testing.is_eager && self.code.is_none()) {
            self.rebuild(state, context);
        }
        context.control.progress = executed;
        let outcome = match context.fetch(state) {
            Some(operation) => run_operation(&operation, state, context),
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

    /// Empties the slot of each instruction that has the byte at an address.
    fn forget(&mut self, address: u32) {
        for start in address.saturating_sub(self.longest)..=address {
            if let Some((code, index)) = self.slot_at(start)
                && address < code.addresses().address_of(index + 1)
                && let Some(code) = &mut self.code
            {
                code.forget(index);
                self.rewritten.push(start);
            }
        }
    }

    #[cold]
    fn rebuild(&mut self, state: &I::State, context: &mut Context<'_, I>) {
        let (here, mut rewritten) = (context.control.here, mem::take(&mut self.rewritten));
        rewritten.sort_unstable();
        let before = mem::replace(&mut self.rewritten_before, rewritten);
        self.volatile = before;
        (self.volatile).retain(|it| self.rewritten_before.binary_search(it).is_ok());

        let mut addresses = mem::take(&mut self.decoded);
        addresses.append(&mut self.misses);
        if context.control.testing.is_eager {
            let map = context.control.code_map();
            addresses.extend(map.first()..map.end());
        }
        addresses.sort_unstable();
        addresses.dedup();
        let is_near = |address: &u32| address.abs_diff(here) < REACH;
        addresses.retain(|it| is_near(it) && self.volatile.binary_search(it).is_err());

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
