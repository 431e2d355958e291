//! Routines: a handler, with the list of the forms that it runs. One that runs several is a
//! superinstruction.

use core::marker::PhantomData;

use super::{Dispatch, Handler, Slot, handlers};
use crate::lib::engines::built::nodes::links_of;
use crate::lib::engines::built::{Accumulator, Context, Flow, Form, Isa, Operation, Visitor};
use crate::runtime::control::Exit;

/// The most instructions that one handler runs.
pub(super) const MAX_PARTS: usize = 4;

/// A handler for one instruction, or for a few in a row.
pub struct Routine<I: Isa> {
    handler: Handler<I>,
    parts: Parts,
}

/// One instruction of a routine.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed)]
pub struct Part {
    /// The number of its form.
    pub form: u16,
    /// Which of its inputs it takes from the accumulator, counted from 1. 0 is none.
    pub input: u8,
}

/// The parts of a routine, and how many there are.
#[derive(Clone, Copy)]
pub struct Parts([Part; MAX_PARTS], u8);

impl Parts {
    const NONE: Self = Self([Part { form: 0, input: 0 }; MAX_PARTS], 0);

    const fn after(self, form: u16, input: u8) -> Self {
        let Self([first, second, third, _], count) = self;
        assert!((count as usize) < MAX_PARTS);
        Self([Part { form, input }, first, second, third], count + 1)
    }
}

impl<I: Isa> Routine<I> {
    /// The routine whose handler inlines the fast paths of a chain of forms.
    pub const fn inline<C: Chain<I>>() -> Self {
        Self {
            handler: C::run,
            parts: C::PARTS,
        }
    }

    /// The routine that calls a form's whole body, for a form with no fast path or a large one.
    pub const fn calling<F: Form<I>>() -> Self {
        Self {
            handler: handlers::call::<I, F>,
            parts: Parts::NONE.after(F::NUMBER, 0),
        }
    }

    /// The routine that runs nothing but this operation, and takes nothing from the accumulator.
    /// A branch gets none, since that would need its plan.
    pub(super) fn alone(operation: I::Operation) -> Option<&'static Self> {
        let links = links_of::<I>(&operation);
        let parts = [Part {
            form: operation.visit(Number),
            input: 0,
        }];
        let table = I::routines().first()?;
        let routine = &table[table.binary_search_by(|it| it.parts().cmp(&parts)).ok()?];
        (links.meets_requirements && links.target.is_none()).then_some(routine)
    }

    /// Whether these operations begin with its forms.
    pub(super) fn fits(&self, operations: &[Option<I::Operation>]) -> bool {
        let number = |operation: &Option<I::Operation>| Some(operation.as_ref()?.visit(Number));
        let numbers = operations.iter().take(self.parts().len()).map(number);
        numbers.eq(self.parts().iter().map(|part| Some(part.form)))
    }

    pub(super) fn handler(&self) -> Handler<I> {
        self.handler
    }

    #[inline]
    pub(in crate::lib::engines) fn parts(&self) -> &[Part] {
        &self.parts.0[..usize::from(self.parts.1)]
    }

    /// The part at a position, which must be one that it has.
    #[inline]
    pub(in crate::lib::engines) fn part(&self, position: usize) -> Part {
        self.parts.0[position]
    }
}

/// Gives the number of a form.
struct Number;

impl<I: Isa> Visitor<I> for Number {
    type Output = u16;

    fn form<F: Form<I>>(self, _: &F) -> u16 {
        F::NUMBER
    }
}

/// A list of forms, as a type. It cannot be named outside this crate, so no other has one.
pub trait Chain<I: Isa> {
    /// What it runs.
    const PARTS: Parts;

    /// Runs the forms, and then the handler that follows.
    ///
    /// # Safety
    ///
    /// That of a handler: the slots from `slot` on must hold the forms of [`Self::PARTS`].
    unsafe fn run(
        state: &mut I::State,
        slot: *const Slot<I>,
        context: &mut Context<'_, I>,
        dispatch: Dispatch<I>,
        accumulator: Accumulator,
    );
}

/// The form `F`, with that input in the accumulator, and then the rest of a chain.
pub struct Then<F, const INPUT: u8, Rest = Done>(PhantomData<(F, Rest)>);

/// The end of a chain.
pub struct Done;

impl<I: Isa> Chain<I> for Done {
    const PARTS: Parts = Parts::NONE;

    #[cfg_attr(optimized, inline(always))]
    unsafe fn run(
        state: &mut I::State,
        slot: *const Slot<I>,
        context: &mut Context<'_, I>,
        dispatch: Dispatch<I>,
        accumulator: Accumulator,
    ) {
        // SAFETY: `slot` is a slot of the running code, and its own handler suits it.
        unsafe { ((*slot).handler)(state, slot, context, dispatch, accumulator) }
    }
}

impl<I: Isa, F: Form<I>, const INPUT: u8, Rest: Chain<I>> Chain<I> for Then<F, INPUT, Rest> {
    const PARTS: Parts = Rest::PARTS.after(F::NUMBER, INPUT);

    #[cfg_attr(optimized, inline(always))]
    unsafe fn run(
        state: &mut I::State,
        slot: *const Slot<I>,
        context: &mut Context<'_, I>,
        dispatch: Dispatch<I>,
        mut accumulator: Accumulator,
    ) {
        // SAFETY: the slot holds an `F`, so it is not the last, and the next ones suit `Rest`.
        unsafe {
            match handlers::form::<I, F>(slot).run_fast(INPUT, &mut accumulator, state, context) {
                Some(Flow::Next) => Rest::run(state, slot.add(1), context, dispatch, accumulator),
                Some(Flow::Branch) => handlers::branch(state, slot, context, dispatch, accumulator),
                Some(Flow::Jump(address)) => handlers::leave(
                    state,
                    slot,
                    context,
                    dispatch,
                    accumulator,
                    Exit::Jump(address),
                ),
                Some(Flow::Halt) => {
                    handlers::leave(state, slot, context, dispatch, accumulator, Exit::Halt)
                }
                None => handlers::slow_path(state, slot, context, dispatch, accumulator),
            }
        }
    }
}
