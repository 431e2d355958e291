//! The parts of a handler that do not depend on its form.
//!
//! Each `unsafe fn` here must be given a slot of the running code. None passes on the address of a
//! local or calls anything that returns to it, since either would cost its tail call.

use core::hint::select_unpredictable;

use super::{Course, Handler, Pause, Slot, stack_mark};
use crate::lib::engines::built::burst::run_operation;
use crate::lib::engines::built::{Carry, Context, Form, Isa};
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
pub(super) unsafe fn slow<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    course: Course<I>,
    _: Carry,
) {
    // SAFETY: a slot with an operation is not the last, so there is a next one. Its entry is what
    // must run, since nothing is left in the carry.
    unsafe {
        let Some(operation) = &(*slot).operation else {
            context.track.stop = (slot, course.horizon, Pause::Empty);
            return;
        };
        note_progress(slot, context, course.horizon);
        match run_operation(operation, state, context) {
            outcome if context.control.ends_burst() => {
                context.track.stop = (slot, course.horizon, Pause::Ran(outcome));
            }
            Ok(()) => checkpoint(state, slot.add(1), context, course, Carry::default()),
            Err(exit) => leave(state, slot, context, course, Carry::default(), exit),
        }
    }
}

/// The handler that looks at the horizon in a long straight run.
pub(super) unsafe fn checkpoint<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    course: Course<I>,
    carry: Carry,
) {
    if is_past(slot, course.horizon) {
        return end_slice(state, slot, context, course.horizon);
    }
    // SAFETY: `slot` is a slot, and its own entry suits it.
    unsafe { ((*slot).entry)(state, slot, context, course, carry) }
}

/// The handler of a form that runs out of line. The slot must hold an `F`.
pub(super) unsafe fn call<I: Isa, F: Form<I>>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    course: Course<I>,
    _: Carry,
) {
    let carry = Carry::default();
    if F::COUNTS_INSTRUCTIONS {
        note_progress(slot, context, course.horizon);
    }
    // SAFETY: the slot holds an `F`, so it is not the last.
    unsafe {
        match form::<I, F>(slot).run(state, context) {
            outcome if context.control.ends_burst() => {
                context.track.stop = (slot, course.horizon, Pause::Ran(outcome));
            }
            Ok(()) => ((*slot.add(1)).handler)(state, slot.add(1), context, course, carry),
            Err(exit) => leave(state, slot, context, course, carry, exit),
        }
    }
}

/// Acts on the exit of the instruction in a slot. Inlined, each exit gets its own dispatch.
#[cfg_attr(optimized, inline(always))]
pub(super) unsafe fn leave<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    course: Course<I>,
    carry: Carry,
    exit: Exit,
) {
    let Exit::Jump(address) = exit else {
        return stop(state, slot, context, course.horizon, exit);
    };
    // SAFETY: the track's slots are the running code's, and an entry expects nothing in the carry.
    unsafe {
        let (index, slots) = (index_of(address, context), context.track.slots);
        if index >= slots.len() {
            return stop(state, slot, context, course.horizon, exit);
        }
        let target = slots.cast::<Slot<I>>().add(index);
        let course = course.shifted(target.byte_offset_from(slot.add(1)));
        land(state, target, context, course, carry, (*target).entry);
    }
}

/// Takes the jump whose target was found at load.
#[cfg_attr(optimized, inline(always))]
pub(super) unsafe fn branch<I: Isa>(
    state: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    course: Course<I>,
    carry: Carry,
) {
    // SAFETY: a slot's `target` is a slot, which never expects anything in the carry.
    unsafe {
        let shift = (*slot).shift as isize;
        let mut course = course.shifted(shift);
        let head = course.loop_head;
        if (*slot).target == head.addr() {
            return land(state, head, context, course, carry, (*head).handler);
        }
        let target = slot.with_addr((*slot).target);
        course.loop_head = select_unpredictable(shift < 0, target, head);
        land(state, target, context, course, carry, (*target).handler);
    }
}

/// Ends a jump with a handler that suits its target, unless the slice has ended.
#[cfg_attr(optimized, inline(always))]
unsafe fn land<I: Isa>(
    state: &mut I::State,
    target: *const Slot<I>,
    context: &mut Context<'_, I>,
    course: Course<I>,
    carry: Carry,
    handler: Handler<I>,
) {
    if is_past(target, course.horizon) {
        return end_slice(state, target, context, course.horizon);
    }
    // SAFETY: the caller has promised it.
    unsafe { handler(state, target, context, course, carry) }
}

/// Tells the control how many instructions have begun, with the one in a slot.
fn note_progress<I: Isa>(slot: *const Slot<I>, context: &mut Context<'_, I>, horizon: usize) {
    context.control.progress = context.track.executed_before(slot, horizon) + 1;
}

/// The index of the slot for an address, or one beyond all slots.
#[cfg_attr(optimized, inline(always))]
unsafe fn index_of<I: Isa>(address: u32, context: &Context<'_, I>) -> usize {
    let offset = address.wrapping_sub(context.track.first_address);
    match I::SPACING {
        // Rotating turns a misaligned offset into a large one.
        Some(step) if step.is_power_of_two() => offset.rotate_right(step.ilog2()) as usize,
        Some(step) if offset.is_multiple_of(step) => (offset / step) as usize,
        Some(_) => usize::MAX,
        None => {
            // SAFETY: the track describes the running code.
            let indices = unsafe { &*context.track.indices };
            indices
                .get(offset as usize)
                .map_or(usize::MAX, |&index| index as usize)
        }
    }
}

#[inline(always)]
fn is_past<I: Isa>(slot: *const Slot<I>, horizon: usize) -> bool {
    (horizon.wrapping_sub(slot.addr()) as isize) < 0
}

// These take the state only so that their arguments are in the registers where a handler has them.

#[cold]
#[inline(never)]
fn end_slice<I: Isa>(
    _: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    horizon: usize,
) {
    context.track.stop = (slot, horizon, Pause::SliceEnded);
    context.track.stack_mark = stack_mark();
}

#[cold]
#[inline(never)]
fn stop<I: Isa>(
    _: &mut I::State,
    slot: *const Slot<I>,
    context: &mut Context<'_, I>,
    horizon: usize,
    exit: Exit,
) {
    context.track.stop = (slot, horizon, Pause::Ran(Err(exit)));
}
