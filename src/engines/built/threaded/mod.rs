//! The fast engine's dispatch, which holds all of the crate's `unsafe` blocks.
//!
//! A program is an array of [`Slot`]s, and each slot's handler ends by calling the next one's. An
//! optimising build makes those calls jumps. Nothing promises that, so a chain of handlers returns
//! after a [`Slice`] of instructions, which bounds the host's stack either way.
//!
//! No counter is decremented for each instruction. The _limit_ is the address of the slot at which
//! the slice would end if no jump were taken. A jump moves the limit by as much as it moves the
//! slot pointer, and ends the slice if the pointer has passed it. Code with no jumps makes the same
//! comparison once in every [`CHECK_INTERVAL`] slots.
//!
//! # Invariants
//!
//! [`ThreadedCode::from_plans`] sets these up, [`ThreadedCode::forget`] keeps them, and nothing that a
//! guest, a host or an embedder can reach changes a slot. An address that comes from the state is
//! checked before it becomes a pointer. Of generated code, only the unsafe trait
//! [`Variant`](super::Variant) is trusted: a wrong table or plan can give a wrong result or a
//! panic, and nothing worse.
//!
//! 1. A handler is only called with a pointer into the slots of the running [`ThreadedCode`], which
//!    the context's [`RunningCode`] describes.
//! 2. The last slot, for the end of the code, has a handler that returns. So any other has a next.
//! 3. The `target` of a slot with an operation is the address of a slot. The slots never move.
//! 4. A slot's `handler` and `entry` match the forms of that slot and of those after it.

mod handlers;
mod routine;

use alloc::vec::Vec;
use core::ptr;

pub(super) use routine::Part;
pub use routine::{Done, Routine, Then};

use super::addresses::Addresses;
use super::{Accumulator, Context, Isa};
use crate::runtime::control::Exit;

/// How many instructions may run without a comparison with the limit.
pub(super) const CHECK_INTERVAL: usize = 128;

/// How far a chain of handlers may run past its slice.
pub(crate) const OVERRUN: u64 = (CHECK_INTERVAL + MAX_SKIPPED) as u64 + 1;

/// How many instructions that do nothing a branch may skip at its target.
pub(super) const MAX_SKIPPED: usize = 4;

/// How many slots a branch may cross, for its `shift` to fit. A longer one takes the slow path.
pub(super) const fn longest_branch<I: Isa>() -> isize {
    (i32::MAX as usize / size_of::<Slot<I>>()) as isize - 1
}

/// Runs the instruction in a slot, and then those that follow.
type Handler<I> = unsafe fn(
    &mut <I as Isa>::State,
    *const Slot<I>,
    &mut Context<'_, I>,
    Dispatch<I>,
    Accumulator,
);

/// The dispatch loop's variables, which handlers pass on in processor registers.
pub struct Dispatch<I: Isa> {
    /// The address of the slot at which the slice ends if no jump is taken.
    limit: usize,
    /// The target of the last branch backwards, which is a slot.
    ///
    /// A loop would otherwise load its head's address from its last slot on every turn, and no
    /// turn could start before the last one's load. Comparing with this lets the processor guess.
    loop_head: *const Slot<I>,
}

impl<I: Isa> Dispatch<I> {
    #[inline(always)]
    fn shifted(self, bytes: isize) -> Self {
        let limit = self.limit.wrapping_add_signed(bytes);
        Self { limit, ..self }
    }
}

/// One instruction, ready to run.
pub struct Slot<I: Isa> {
    handler: Handler<I>,
    /// A handler that expects nothing in the accumulator, and does not check the limit first.
    entry: Handler<I>,
    /// The address of the slot that [`Flow::Branch`](super::Flow::Branch) leads to. A slot whose
    /// instruction has been rewritten has its own index here.
    target: usize,
    /// How far that branch moves the limit.
    shift: i32,
    /// `None` at the end of the code, and where an instruction must be decoded each time.
    operation: Option<I::Operation>,
}

/// How the fast engine is to run one instruction.
pub(super) struct Plan<I: Isa> {
    /// What runs when the accumulator holds nothing of use. With `None`, the slow path runs.
    pub entry: Option<&'static Routine<I>>,
    /// What runs when it is reached from the instruction before, or by a branch.
    pub routine: Option<&'static Routine<I>>,
    /// How many instructions ahead its branch leads.
    pub branch: Option<i32>,
    /// How many no-ops the branch skips at its target.
    pub skipped: u8,
    /// Whether it compares the slot pointer with the limit first.
    pub checks_fuel: bool,
}

/// A program's slots.
pub(super) struct ThreadedCode<I: Isa> {
    slots: Vec<Slot<I>>,
    addresses: Addresses,
}

/// Where the handlers find the running code, and where they say why they stopped.
pub(super) struct RunningCode<I: Isa> {
    slots: *const [Slot<I>],
    indices: *const [u32],
    first_address: u32,
    addresses: *const Addresses,
    /// How many rewritten instructions have run.
    refetches: usize,
    /// How many instructions of the burst will have run when the limit is reached.
    progress_at_limit: u64,
    stop: (*const Slot<I>, usize, Pause),
    /// An address in the frame of the last handler.
    stack_mark: usize,
}

/// Why a chain of handlers returned.
#[derive(Clone, Copy)]
pub(super) enum Pause {
    /// The instruction has not run, because the slice has ended.
    SliceEnded,
    /// The slot holds no instruction.
    Empty,
    /// The instruction has run, and the driver must handle its outcome.
    Ran(Result<(), Exit>),
}

/// Where a chain of handlers returned.
pub(super) struct ChainEnd {
    pub index: usize,
    /// How many instructions ran before that one.
    pub executed: u64,
    pub reason: Pause,
}

/// How many instructions a chain of handlers runs before it returns.
///
/// Slices start short, since every handler of an unoptimised build leaves a large frame on the
/// stack. They become long once a slice has used almost no stack, which shows that the calls are
/// jumps.
#[derive(Clone, Copy)]
pub(super) struct Slice(u64);

impl Slice {
    const SHORT: Self = Self(32);
    const LONG: Self = Self(1024);
    /// The stack that a slice may use, for the next to be long.
    const FLAT_BYTES: usize = 512;
}

impl Default for Slice {
    fn default() -> Self {
        Self::SHORT
    }
}

impl<I: Isa> Default for RunningCode<I> {
    fn default() -> Self {
        Self {
            slots: &[],
            indices: &[],
            first_address: 0,
            addresses: ptr::null(),
            refetches: 0,
            progress_at_limit: 0,
            stop: (ptr::null(), 0, Pause::Empty),
            stack_mark: 0,
        }
    }
}

impl<I: Isa> RunningCode<I> {
    #[inline]
    pub fn take_refetches(&mut self) -> usize {
        core::mem::take(&mut self.refetches)
    }

    /// How many instructions of the burst ran before the one in a slot.
    fn executed_before(&self, slot: *const Slot<I>, limit: usize) -> u64 {
        let left = limit.wrapping_sub(slot.addr()) as isize / size_of::<Slot<I>>() as isize;
        self.progress_at_limit.wrapping_sub(left as u64)
    }
}

impl<I: Isa> ThreadedCode<I> {
    const SLOT_BYTES: usize = size_of::<Slot<I>>();

    /// Panics if a plan does not suit its instruction.
    pub fn from_plans(
        operations: Vec<Option<I::Operation>>,
        plans: Vec<Plan<I>>,
        addresses: Addresses,
    ) -> Self {
        assert_eq!(plans.len(), operations.len());
        let handler_of = |routine: Option<&Routine<I>>| {
            routine.map_or(handlers::slow_path as _, Routine::handler)
        };
        let mut slots: Vec<Slot<I>> = Vec::with_capacity(operations.len() + 1);
        for (operation, plan) in operations.iter().zip(plans) {
            let following = &operations[slots.len()..];
            let mut routines = plan.entry.iter().chain(&plan.routine);
            assert!(routines.all(|routine| routine.fits(following)));
            let branch = plan.branch.unwrap_or(0) as isize;
            let target = slots.len().wrapping_add_signed(branch) + usize::from(plan.skipped);
            assert!(target <= operations.len());
            let shift = i32::try_from((branch - 1) * Self::SLOT_BYTES as isize);
            slots.push(Slot {
                handler: if plan.checks_fuel {
                    handlers::checkpoint
                } else {
                    handler_of(plan.routine)
                },
                entry: handler_of(plan.entry),
                target: slots.as_ptr().wrapping_add(target).addr(),
                shift: shift.expect("no longer branch is planned"),
                operation: *operation,
            });
        }
        slots.push(Slot {
            handler: handlers::slow_path,
            entry: handlers::slow_path,
            target: slots.as_ptr().addr(),
            shift: 0,
            operation: None,
        });

        Self { slots, addresses }
    }

    #[inline]
    pub fn addresses(&self) -> &Addresses {
        &self.addresses
    }

    /// Has a slot whose bytes have changed decode them each time. The slots whose superinstructions
    /// may include it then run one instruction each. If one of them checked the limit, that check
    /// now comes after the changed slot, and so up to [`MAX_SKIPPED`] slots later. Such code skips none.
    pub fn forget(&mut self, index: usize) {
        assert!(self.slots[index].operation.take().is_some());
        let slot = &mut self.slots[index];
        (slot.handler, slot.entry, slot.target) = (handlers::refetch, handlers::refetch, index);
        for slot in &mut self.slots[index.saturating_sub(routine::MAX_PARTS - 1)..index] {
            if let Some(operation) = slot.operation {
                let alone = Routine::alone(operation);
                slot.entry = alone.map_or(handlers::slow_path, Routine::handler);
                slot.handler = slot.entry;
            }
        }
    }

    /// The instruction with this index, if it has one.
    #[inline]
    pub fn operation(&self, index: usize) -> Option<&I::Operation> {
        self.slots[index].operation.as_ref()
    }

    /// Runs one slice from an index: at most `allowed` instructions, and then [`OVERRUN`] more.
    #[inline]
    pub fn run(
        &self,
        index: usize,
        allowed: u64,
        slice: &mut Slice,
        state: &mut I::State,
        context: &mut Context<'_, I>,
    ) -> ChainEnd {
        let entry = self.slots[index].entry;
        let slots = self.slots.as_ptr();
        let slot = slots.wrapping_add(index);
        let length = allowed.min(slice.0) as usize;
        let dispatch = Dispatch {
            limit: slot.addr().wrapping_add(length * Self::SLOT_BYTES),
            loop_head: slot,
        };
        context.running.slots = self.slots.as_slice();
        context.running.indices = self.addresses.indices.as_slice();
        context.running.addresses = &self.addresses;
        context.running.first_address = self.addresses.first;
        let progress = context.control.progress;
        context.running.progress_at_limit = progress + length as u64;
        let stack_mark = stack_mark();
        // SAFETY: `slot` is the one with that entry, and the context now describes `self`, which
        // stays borrowed until the handlers have returned.
        unsafe { entry(state, slot, context, dispatch, Accumulator::default()) };

        let (slot, limit, reason) = context.running.stop;
        let executed = context.running.executed_before(slot, limit) - progress;
        if matches!(reason, Pause::SliceEnded) && executed >= Slice::SHORT.0 {
            let is_flat = stack_mark.abs_diff(context.running.stack_mark) < Slice::FLAT_BYTES;
            *slice = if is_flat { Slice::LONG } else { Slice::SHORT };
        }
        ChainEnd {
            index: (slot.addr() - slots.addr()) / Self::SLOT_BYTES,
            executed,
            reason,
        }
    }
}

/// An address in the caller's frame, or next to it.
#[inline]
fn stack_mark() -> usize {
    let local = 0u8;
    ptr::from_ref(&local).addr()
}
