//! The loop of both built engines. The fast one runs threaded code while enough fuel is left, and
//! the last instructions one by one, so that it stops exactly where the fuel ends.

use core::ops::Range;

use super::threaded::{self, Pause, Slice, ThreadedCode};
use super::{Context, Form, Isa, Operation, Visitor};
use crate::runtime::control::{Burst, Exit};

/// Runs instructions from the one with this index, as `Executor::execute` says. The range goes from
/// how many of the burst have run to its budget.
/// The portable engine passes no `slice`, and so runs no threaded code.
pub(super) fn burst<I: Isa>(
    code: &ThreadedCode<I>,
    mut index: usize,
    state: &mut I::State,
    context: &mut Context<'_, I>,
    Range {
        start: mut executed,
        end: budget,
    }: Range<u64>,
    mut slice: Option<&mut Slice>,
) -> Burst {
    let map = code.addresses();
    loop {
        let mut outcome = None;
        if let Some(slice) = &mut slice
            && let Some(allowed) = (budget - executed).checked_sub(threaded::OVERRUN + 1)
        {
            context.control.progress = executed;
            let stop = code.run(index, allowed, slice, state, context);
            executed += stop.executed;
            index = stop.index;
            match stop.reason {
                Pause::SliceEnded if !context.control.ends_burst() => continue,
                Pause::SliceEnded | Pause::Empty => {}
                Pause::Ran(ended) => outcome = Some(ended),
            }
        }
        let operation = code.operation(index).filter(|_| executed < budget);
        context.control.progress = executed + 1;
        let run = || operation.map(|operation| run_operation(operation, state, context));
        let Some(outcome) = outcome.or_else(run) else {
            let outcome = Err(Exit::Jump(map.address_of(index)));
            return Burst { executed, outcome };
        };
        executed += 1;

        let following = match outcome {
            Ok(()) => Some(index + 1),
            Err(Exit::Jump(address)) => map.index_of(address),
            Err(_) => None,
        };
        match following {
            Some(following) if !context.control.ends_burst() => index = following,
            _ => {
                let (here, next) = (map.address_of(index), map.address_of(index + 1));
                context.control.set_position(here, next);
                return Burst { executed, outcome };
            }
        }
    }
}

/// Runs an instruction's whole body.
#[inline]
pub(super) fn run_operation<I: Isa>(
    operation: &I::Operation,
    state: &mut I::State,
    context: &mut Context<'_, I>,
) -> Result<(), Exit> {
    operation.visit(RunWhole { state, context })
}

struct RunWhole<'a, 'b, I: Isa> {
    state: &'a mut I::State,
    context: &'a mut Context<'b, I>,
}

impl<I: Isa> Visitor<I> for RunWhole<'_, '_, I> {
    type Output = Result<(), Exit>;

    #[inline]
    fn form<F: Form<I>>(self, form: &F) -> Self::Output {
        form.run(self.state, self.context)
    }
}
