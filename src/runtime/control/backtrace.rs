//! The guest's call stack.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{Code, Control, Executor, Hook};
use crate::{CallStack, Location, MemoryConsole};

const NEWEST_SHOWN: usize = 16;
const OLDEST_SHOWN: usize = 8;

/// The two ends of a call stack, oldest first, as `on_backtrace` reports it.
#[derive(Debug, Default)]
pub(super) struct Calls {
    oldest: Vec<(Code, u32)>,
    omitted: u64,
    newest: VecDeque<(Code, u32)>,
}

impl Control {
    /// `called_from(address, code)`
    pub fn called_from(&mut self, address: u64, code: Code) {
        let Ok(address) = u32::try_from(address) else {
            return;
        };
        let calls = &mut self.calls;
        if calls.newest.len() == NEWEST_SHOWN {
            let displaced = calls.newest.pop_front();
            if calls.oldest.len() < OLDEST_SHOWN {
                calls.oldest.extend(displaced);
            } else {
                calls.omitted += 1;
            }
        }
        calls.newest.push_back((code, address));
    }

    /// Reports the calls of a stack of return addresses, for a machine without `on_backtrace`. The
    /// middle of a deep one is not looked at.
    pub fn report_returns(&mut self, depth: usize, address_at: impl Fn(usize) -> u32) {
        let omitted = depth.saturating_sub(OLDEST_SHOWN + NEWEST_SHOWN);
        let oldest = 0..depth.min(OLDEST_SHOWN);
        for position in oldest.chain(OLDEST_SHOWN + omitted..depth) {
            let call = self.code_map().before(address_at(position));
            self.called_from(call.into(), self.code());
        }
        self.calls.omitted += omitted as u64;
    }

    /// The calls in progress.
    pub(crate) fn call_stack(&mut self, executor: &mut dyn Executor) -> CallStack {
        self.begin_instruction();
        let mut console = MemoryConsole::new();
        let outcome = self.without_stop(|it| executor.call(Hook::Backtrace, it, &mut console));
        let calls = core::mem::take(&mut self.calls);
        // A report that fails half way is still worth showing. One that has run out of turns is
        // not, since it would pass calls from the middle off as the newest.
        if outcome.is_err() && self.turns >= self.testing.loop_limit {
            return CallStack::default();
        }
        let locate = |(code, address)| self.locate(code, address);
        CallStack {
            newest: calls.newest.into_iter().rev().map(locate).collect(),
            omitted: calls.omitted,
            oldest: calls.oldest.into_iter().rev().map(locate).collect(),
        }
    }

    pub(crate) fn locate(&self, code: Code, address: u32) -> Location {
        let program = self.program(code);
        let title = || {
            program
                .image()
                .title
                .as_deref()
                .unwrap_or("another program")
        };
        Location {
            address,
            program: (code != Code::FIRST).then(|| title().into()),
            label: program.label_before(address).map(|(name, _)| name.into()),
            source: program.source_line(address),
            addressing: self.toolchain.tables().layout.addressing,
        }
    }
}
