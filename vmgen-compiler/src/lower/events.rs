//! Ending a burst where the driver has something to do: at a deadline, and after a write that may
//! raise an interrupt or switch a bank. Code that makes no such write pays nothing for either.

use super::builder::Builder;
use crate::lowered::{Exit, Expr, Op, Service};
use crate::model::{Hook, Id, StateVariable, Type};

impl Builder<'_> {
    /// The start of each instruction of a machine with a clock.
    pub fn pause_at_limit(&mut self) {
        if let Some(clock) = self.machine.hardware.clock {
            let is_due = self.state(clock).less(cycle_limit()).negated();
            self.when(is_due, |builder| builder.leave(Exit::Pause, []));
        }
    }

    /// Follows a change to a variable.
    pub fn after_write(&mut self, variable: Id<StateVariable>) -> Option<()> {
        let next_event = self.machine.hardware.next_event;
        let Some(next_event) = next_event.filter(|_| !self.is_bus) else {
            self.before_write(variable);
            return Some(());
        };
        if self.is_input(variable, Hook::Map) {
            self.serve(Service::Remap, []);
        } else if self.is_input(variable, Hook::Schedule) {
            let is_sooner = self.call_function(next_event, &[])?.less(cycle_limit());
            self.when(is_sooner, |builder| {
                Some(builder.serve(Service::Reschedule, []))
            })?;
        }
        Some(())
    }

    /// The same where the new value cannot be looked at, or where the test would be repeated in too
    /// much code.
    pub fn before_write(&mut self, variable: Id<StateVariable>) {
        if self.is_input(variable, Hook::Map) {
            self.serve(Service::Remap, []);
        } else if self.is_input(variable, Hook::Schedule) {
            self.serve(Service::Reschedule, []);
        }
    }

    fn is_input(&self, variable: Id<StateVariable>, hook: Hook) -> bool {
        let function = self.machine.hook(hook);
        function.is_some_and(|it| self.context.effects[it.index()].reads.contains(&variable))
    }
}

fn cycle_limit() -> Expr {
    Expr::leaf(Op::CycleLimit, Type::U64)
}
