//! The parts of a handler that do not depend on its form.
//!
//! Each `unsafe fn` here must be given a slot of the running code. None passes on the address of a
//! local or calls anything that returns to it, since either would cost its tail call.

use core::hint::select_unpredictable;

use super::{Dispatch, Handler, Pause, Slot, stack_mark};
use crate::lib::engines::built::burst::run_operation;
use crate::lib::engines::built::{Accumulator, Context, Form, Isa};
use crate::runtime::control::Exit;

/// The form in a slot, which must hold an `F`.
#[cfg_attr(optimized, inline(always))]
pub(super) unsafe fn form<'a, I: Isa, F: Form<I>>(slot: *const Slot<I>) -> &'a F {
    // SAFETY: the caller has promised both.
    unsafe { F::of((*slot).operation.as_ref().unwrap_unchecked()).unwrap_unchecked() }
}

/// The handler of a slot whose instruction must run with all its checks, or that has none.
#[cold]
#[inline(never)]
pub(super) unsafe fn slow_path<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    _: Accumulator,
) {
    // SAFETY: a slot with an operation is not the last, so there is a next one. Its entry is what
    // must run, since nothing is left in the accumulator.
    unsafe {
        let Some(operation) = &(*slot).operation else {
            context.running.stop = (slot, dispatch.limit, Pause::Empty);
            return;
        };
        note_progress(slot, context, dispatch.limit);
        match run_operation(operation, state, context) {
            outcome if context.control.ends_burst() => {
                context.running.stop = (slot, dispatch.limit, Pause::Ran(outcome));
            }
            Ok(()) => checkpoint(
                state,
                slot.add(1),
                context,
                dispatch,
                Accumulator::default(),
            ),
            Err(exit) => leave(state, slot, context, dispatch, Accumulator::default(), exit),
        }
    }
}

/// The handler of a slot whose instruction has been rewritten. It must not be the last slot.
pub(super) unsafe fn refetch<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    _: Accumulator,
) {
    let accumulator = Accumulator::default();
    // SAFETY: there is a next slot, and `addresses` belongs to the running code.
    unsafe {
        let (index, addresses) = ((*slot).target, &*context.running.addresses);
        context.control.here = addresses.address_of(index);
        context.running.refetches += 1;
        note_progress(slot, context, dispatch.limit);
        let Some(outcome) = context.fetch_and_run(state) else {
            context.running.stop = (slot, dispatch.limit, Pause::Empty);
            return;
        };
        // It may have another length by now.
        let next = context.control.next;
        let goes_on = next == addresses.address_of(index + 1);
        match outcome.and(if goes_on {
            Ok(())
        } else {
            Err(Exit::Jump(next))
        }) {
            outcome if context.control.ends_burst() => {
                context.running.stop = (slot, dispatch.limit, Pause::Ran(outcome));
            }
            Ok(()) => checkpoint(state, slot.add(1), context, dispatch, accumulator),
            Err(exit) => leave(state, slot, context, dispatch, accumulator, exit),
        }
    }
}

/// The handler that checks the limit in a long stretch of code with no jumps.
pub(super) unsafe fn checkpoint<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    accumulator: Accumulator,
) {
    if is_past(slot, dispatch.limit) {
        return end_slice(state, slot, context, dispatch.limit);
    }
    // SAFETY: `slot` is a slot, and its own entry suits it.
    unsafe { ((*slot).entry)(state, slot, context, dispatch, accumulator) }
}

/// The handler of a form that runs out of line. The slot must hold an `F`.
pub(super) unsafe fn call<I: Isa, F: Form<I>>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    _: Accumulator,
) {
    let accumulator = Accumulator::default();
    if F::COUNTS_INSTRUCTIONS {
        note_progress(slot, context, dispatch.limit);
    }
    // SAFETY: the slot holds an `F`, so it is not the last.
    unsafe {
        match form::<I, F>(slot).run(state, context) {
            outcome if context.control.ends_burst() => {
                context.running.stop = (slot, dispatch.limit, Pause::Ran(outcome));
            }
            Ok(()) => ((*slot.add(1)).handler)(state, slot.add(1), context, dispatch, accumulator),
            Err(exit) => leave(state, slot, context, dispatch, accumulator, exit),
        }
    }
}

/// Acts on the exit of the instruction in a slot. It is inlined, so that each handler has its own
/// indirect jump for the processor to predict.
#[cfg_attr(optimized, inline(always))]
pub(super) unsafe fn leave<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    accumulator: Accumulator,
    exit: Exit,
) {
    let Exit::Jump(address) = exit else {
        return stop(state, slot, context, dispatch.limit, exit);
    };
    // SAFETY: these are the slots of the running code, and an entry expects nothing in the
    // accumulator.
    unsafe {
        let (index, slots) = (index_of(address, context), context.running.slots);
        if index >= slots.len() {
            return stop(state, slot, context, dispatch.limit, exit);
        }
        let target = slots.cast::<Slot<I>>().add(index);
        let dispatch = dispatch.shifted(target.byte_offset_from(slot.add(1)));
        land(
            state,
            target,
            context,
            dispatch,
            accumulator,
            (*target).entry,
        );
    }
}

/// Takes the jump whose target was found at load.
#[cfg_attr(optimized, inline(always))]
pub(super) unsafe fn branch<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    accumulator: Accumulator,
) {
    // SAFETY: a slot's `target` is a slot, which never expects anything in the accumulator.
    unsafe {
        let shift = (*slot).shift as isize;
        let mut dispatch = dispatch.shifted(shift);
        let head = dispatch.loop_head;
        if (*slot).target == head.addr() {
            return land(state, head, context, dispatch, accumulator, (*head).handler);
        }
        let target = slot.with_addr((*slot).target);
        dispatch.loop_head = select_unpredictable(shift < 0, target, head);
        land(
            state,
            target,
            context,
            dispatch,
            accumulator,
            (*target).handler,
        );
    }
}

/// Ends a jump with a handler that suits its target, unless the slice has ended.
#[cfg_attr(optimized, inline(always))]
unsafe fn land<I: Isa>(
    state: &mut I::State,
    target: *const Slot<I>,
    context: &mut Context<'_, I>,
    dispatch: Dispatch<I>,
    accumulator: Accumulator,
    handler: Handler<I>,
) {
    if is_past(target, dispatch.limit) {
        return end_slice(state, target, context, dispatch.limit);
    }
    // SAFETY: the caller has promised it.
    unsafe { handler(state, target, context, dispatch, accumulator) }
}

/// Tells the control how many instructions have begun, with the one in a slot.
fn note_progress<I: Isa>(slot: *const Slot<I>, context: &mut Context<'_, I>, limit: usize) {
    context.control.progress = context.running.executed_before(slot, limit) + 1;
}

/// The index of the slot for an address, or one beyond all slots.
#[cfg_attr(optimized, inline(always))]
unsafe fn index_of<I: Isa>(address: u32, context: &Context<'_, I>) -> usize {
    let offset = address.wrapping_sub(context.running.first_address);
    match I::SPACING {
        // Rotating turns a misaligned offset into a large one.
        Some(step) if step.is_power_of_two() => offset.rotate_right(step.ilog2()) as usize,
        Some(step) if offset.is_multiple_of(step) => (offset / step) as usize,
        Some(_) => usize::MAX,
        None => {
            // SAFETY: `indices` belongs to the running code.
            let indices = unsafe { &*context.running.indices };
            indices
                .get(offset as usize)
                .map_or(usize::MAX, |&index| index as usize)
        }
    }
}

#[inline(always)]
fn is_past<I: Isa>(slot: *const Slot<I>, limit: usize) -> bool {
    (limit.wrapping_sub(slot.addr()) as isize) < 0
}

// These take the state only so that their arguments are in the registers where a handler has them.

#[cold]
#[inline(never)]
fn end_slice<I: Isa>(
    _: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    limit: usize,
) {
    context.running.stop = (slot, limit, Pause::SliceEnded);
    context.running.stack_mark = stack_mark();
}

#[cold]
#[inline(never)]
fn stop<I: Isa>(
    _: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    limit: usize,
    exit: Exit,
) {
    context.running.stop = (slot, limit, Pause::Ran(Err(exit)));
}
