//! Handlers, each with the sequence of forms that it runs.

use core::marker::PhantomData;

use super::{Course, Handler, Slot, handlers};
use crate::lib::engines::built::{Carry, Context, Flow, Form, Isa, Operation, Visitor};
use crate::runtime::control::Exit;

/// The most instructions that one handler runs.
pub(super) const MAX_STEPS: usize = 4;

/// A handler for one instruction, or for a few in a row.
pub struct Routine<I: Isa> {
    handler: Handler<I>,
    steps: Steps,
}

/// One instruction of a routine.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed)]
pub struct Step {
    /// The number of its form.
    pub form: u16,
    /// Which of its inputs it takes from the carry, counted from 1. 0 is none.
    pub input: u8,
}

/// The steps of a routine, and how many there are.
#[derive(Clone, Copy)]
pub struct Steps([Step; MAX_STEPS], u8);

impl Steps {
    const NONE: Self = Self([Step { form: 0, input: 0 }; MAX_STEPS], 0);

    const fn after(self, form: u16, input: u8) -> Self {
        let Self([first, second, third, _], count) = self;
        assert!((count as usize) < MAX_STEPS);
        Self([Step { form, input }, first, second, third], count + 1)
    }
}

impl<I: Isa> Routine<I> {
    /// The routine that has the code of a chain of forms inline.
    pub const fn inline<C: Chain<I>>() -> Self {
        Self {
            handler: C::run,
            steps: C::STEPS,
        }
    }

    /// The routine that calls a form whose code is too large to gain from that.
    pub const fn calling<F: Form<I>>() -> Self {
        Self {
            handler: handlers::call::<I, F>,
            steps: Steps::NONE.after(F::NUMBER, 0),
        }
    }

    /// Whether these operations begin with its forms.
    pub(super) fn fits(&self, operations: &[Option<I::Operation>]) -> bool {
        let number = |operation: &Option<I::Operation>| Some(operation.as_ref()?.visit(Number));
        let numbers = operations.iter().take(self.steps().len()).map(number);
        numbers.eq(self.steps().iter().map(|step| Some(step.form)))
    }

    pub(super) fn handler(&self) -> Handler<I> {
        self.handler
    }

    #[inline]
    pub(in crate::lib::engines) fn steps(&self) -> &[Step] {
        &self.steps.0[..usize::from(self.steps.1)]
    }

    /// The step at a position, which must be one that it has.
    #[inline]
    pub(in crate::lib::engines) fn step(&self, position: usize) -> Step {
        self.steps.0[position]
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
    const STEPS: Steps;

    /// Runs the forms, and then the handler that follows.
    ///
    /// # Safety
    ///
    /// That of a handler: the slots from `slot` on must hold the forms of [`Self::STEPS`].
    unsafe fn run(
        state: &mut I::State,
        slot: *const Slot<I>,
        context: &mut Context<'_, I>,
        course: Course<I>,
        carry: Carry,
    );
}

/// The form `F`, with that input in the carry, and then the rest of a chain.
pub struct Then<F, const INPUT: u8, Rest = Done>(PhantomData<(F, Rest)>);

/// The end of a chain.
pub struct Done;

impl<I: Isa> Chain<I> for Done {
    const STEPS: Steps = Steps::NONE;

    #[cfg_attr(optimized, inline(always))]
    unsafe fn run(
        state: &mut I::State,
        slot: *const Slot<I>,
        context: &mut Context<'_, I>,
        course: Course<I>,
        carry: Carry,
    ) {
        // SAFETY: `slot` is a slot of the running code, and its own handler suits it.
        unsafe { ((*slot).handler)(state, slot, context, course, carry) }
    }
}

impl<I: Isa, F: Form<I>, const INPUT: u8, Rest: Chain<I>> Chain<I> for Then<F, INPUT, Rest> {
    const STEPS: Steps = Rest::STEPS.after(F::NUMBER, INPUT);

    #[cfg_attr(optimized, inline(always))]
    unsafe fn run(
        state: &mut I::State,
        slot: *const Slot<I>,
        context: &mut Context<'_, I>,
        course: Course<I>,
        mut carry: Carry,
    ) {
        // SAFETY: the slot holds an `F`, so it is not the last, and the next ones suit `Rest`.
        unsafe {
            match handlers::form::<I, F>(slot).run_fast(INPUT, &mut carry, state, context) {
                Some(Flow::Next) => Rest::run(state, slot.add(1), context, course, carry),
                Some(Flow::Branch) => handlers::branch(state, slot, context, course, carry),
                Some(Flow::Jump(address)) => {
                    handlers::leave(state, slot, context, course, carry, Exit::Jump(address))
                }
                Some(Flow::Halt) => {
                    handlers::leave(state, slot, context, course, carry, Exit::Halt)
                }
                None => handlers::slow(state, slot, context, course, carry),
            }
        }
    }
}
