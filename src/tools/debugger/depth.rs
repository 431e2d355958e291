//! The depth of the guest's calls, and waiting for it to fall.

use super::timeline::{Taken, Timeline};
use crate::CallStack;
use crate::lib::engines::reference::ChangeKind;

impl Timeline {
    pub fn call_stack(&mut self) -> CallStack {
        if self.calls.reported_from.is_some() {
            return self.control.call_stack(&mut self.engine);
        }
        self.calls.frames.call_stack(&self.control)
    }

    /// How many calls are in progress. A spec's report takes time in proportion.
    pub fn depth(&mut self) -> u64 {
        if self.calls.reported_from.is_none() {
            return self.calls.frames.depth();
        }
        let stack = self.call_stack();
        (stack.newest.len() + stack.oldest.len()) as u64 + stack.omitted
    }
}

/// Waiting for calls to return, without counting a deep stack after every step.
pub(super) struct Return {
    /// The depth that ends the wait.
    depth: u64,
    /// How many more items must leave the state's lists before that depth is possible.
    slack: u64,
}

impl Return {
    pub fn new(from: u64, to: u64) -> Self {
        Self {
            depth: to,
            slack: from - to,
        }
    }

    /// Whether a step, whose changes were noted, has ended the wait.
    pub fn is_over(&mut self, taken: &Taken, timeline: &mut Timeline) -> bool {
        let Some(variables) = &timeline.calls.reported_from else {
            return timeline.depth() <= self.depth;
        };
        let changes = taken.journal.changes.iter();
        for change in changes.filter(|it| variables.contains(&it.place.variable)) {
            self.slack = match change.kind {
                ChangeKind::Pushed(_) | ChangeKind::Resized(_) => self.slack,
                ChangeKind::Popped(count) if change.place.selectors.is_empty() => {
                    self.slack.saturating_sub(count)
                }
                _ => 0,
            };
        }
        if taken.journal.omitted > 0 || taken.is_edited {
            self.slack = 0;
        }
        let went_straight = taken.step.instruction.as_ref().is_some_and(|instruction| {
            timeline.control.here == instruction.next && timeline.calls.never_jumps(instruction)
        });
        if self.slack > 0 || went_straight {
            return false;
        }
        self.slack = timeline.depth().saturating_sub(self.depth);
        self.slack == 0
    }
}
