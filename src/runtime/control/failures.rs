//! Raising errors, and the messages of the built-in ones.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Display};

use vmgen_tables::Text;
use vmgen_tables::{Addressing, ShownAddress};

use super::{Code, Control, Exit, Memories};
use crate::{ConsoleError, Fault};

/// How much of a guest's text a message shows.
const SHOWN_BYTES: usize = 200;

/// The message of `InvalidJump`, unless a spec gives its own.
const OUT_OF_THE_CODE: &str = "jump out of the code";

/// What a spec calls each built-in error, and its message, in the order of the language reference.
#[derive(Clone, Debug)]
pub struct BuiltinErrors(pub [(Text, Text); 6]);

#[derive(Clone, Copy)]
enum Builtin {
    StackUnderflow,
    StackOverflow,
    OutOfBounds,
    MissingKey,
    InvalidJump,
    OutOfMemory,
}

/// Where a fault comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// It is one of the machine's errors, and the only kind that a guest can catch. A spec may give
    /// such an error any name, so the name does not tell.
    Machine,
    /// The host has reached a limit, or cannot do what is asked.
    Host,
    /// A [`StopHandle`](super::StopHandle) has asked for it.
    Stop,
}

/// A guest's text, as a message shows it.
#[derive(Clone, Copy, Debug)]
pub struct Shown<'a>(pub &'a [u8]);

impl Display for Shown<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shown, rest) = self.0.split_at(self.0.len().min(SHOWN_BYTES));
        for character in String::from_utf8_lossy(shown).chars() {
            if character.is_control() {
                write!(formatter, "{}", character.escape_default())?;
            } else {
                write!(formatter, "{character}")?;
            }
        }
        formatter.write_str(if rest.is_empty() { "" } else { "..." })
    }
}

impl Control {
    /// Raises what a host function has given.
    #[cold]
    pub fn fail(&mut self, fault: Fault) -> Exit {
        self.raised = Some((fault, Origin::Machine));
        Exit::Fault
    }

    /// `raise Name`, with the values that go between the pieces of its message.
    #[cold]
    pub fn raise(&mut self, name: &str, pieces: &[&str], values: &[&dyn Display]) -> Exit {
        let mut message = String::new();
        for (position, piece) in pieces.iter().enumerate() {
            message += piece;
            message.extend(values.get(position).map(|value| format!("{value}")));
        }
        self.fail(Fault::new(name, message))
    }

    /// The list called `name` has only `length` items.
    #[cold]
    pub fn underflow(&mut self, name: &str, length: u64) -> Exit {
        let detail = format_args!("`{name}` has {length}");
        self.builtin(Builtin::StackUnderflow, detail)
    }

    /// The stack called `name` would pass its limit.
    #[cold]
    pub(super) fn overflow(&mut self, name: &str, limit: u64) -> Exit {
        let detail = format_args!("`{name}` holds at most {limit}");
        self.builtin(Builtin::StackOverflow, detail)
    }

    /// The list or array called `name` has no such index.
    #[cold]
    pub fn out_of_bounds(&mut self, name: &str, index: i128, length: u64) -> Exit {
        let detail = format_args!("index {index} in `{name}`, where the length is {length}");
        self.builtin(Builtin::OutOfBounds, detail)
    }

    /// The memory called `name` does not have `size` bytes at an address.
    #[cold]
    pub fn bad_access(&mut self, name: &str, at: i128, size: u64, start: u64, end: u64) -> Exit {
        let [at, start, end] = [at, start.into(), end.into()].map(|it| Addressing::Bytes.show(it));
        let detail = format_args!(
            "a {size}-byte access at {at}, and `{name}` has the addresses {start}..{end}"
        );
        self.builtin(Builtin::OutOfBounds, detail)
    }

    /// The map called `name` lacks a key.
    #[cold]
    pub fn missing_key(&mut self, name: &str, key: &dyn Display) -> Exit {
        self.builtin(Builtin::MissingKey, format_args!("{key} in `{name}`"))
    }

    /// A program has no instruction at this address.
    #[cold]
    pub fn invalid_jump(&mut self, target: i128, code: Code) -> Exit {
        let map = self.code_map_of(code);
        let holder = u32::try_from(target).ok().and_then(|it| map.start_of(it));
        let target = self.shown(target);
        if let Some(start) = holder {
            return self.jump_into_instruction(target, self.shown(start));
        }
        let (first, end) = (self.shown(map.first()), self.shown(map.end()));
        let detail = format_args!("address {target}, and the code runs from {first} up to {end}");
        self.builtin(Builtin::InvalidJump, detail)
    }

    fn jump_into_instruction(&mut self, target: ShownAddress, start: ShownAddress) -> Exit {
        let (name, message) = &self.errors.0[Builtin::InvalidJump as usize];
        let detail = format!("address {target} is in the middle of the instruction at {start}");
        let message = match &**message {
            OUT_OF_THE_CODE => detail,
            own => format!("{own}: {detail}"),
        };
        self.fail(Fault::new(name, message))
    }

    /// The memory that holds the code has no instruction at [`Self::here`].
    #[cold]
    pub(crate) fn invalid_instruction(&mut self, memories: &impl Memories) -> Exit {
        let bytes = self.fetch(self.here, memories);
        let message = match self.toolchain.decode(&bytes) {
            Err(error) if !bytes.is_empty() => format!("{error}"),
            _ => "the address is outside the memory".into(),
        };
        self.fail(Fault::new("InvalidInstruction", message))
    }

    /// The memory limit is reached, or the host has no more to give.
    #[cold]
    pub fn out_of_memory(&mut self) -> Exit {
        let (name, _) = &self.errors.0[Builtin::OutOfMemory as usize];
        let limit = self.memory.limit;
        let message = format!("the guest needs more memory than it can have ({limit} bytes)");
        self.abort(Fault::new(name, message))
    }

    #[cold]
    pub(super) fn endless_loop(&mut self) -> Exit {
        let message = format!("one instruction looped {} times", self.turns);
        self.abort(Fault::new("EndlessLoop", message))
    }

    #[cold]
    pub(super) fn stopped(&mut self) -> Exit {
        self.raised = Some((self.stop.reason.clone(), Origin::Stop));
        Exit::Fault
    }

    /// A console that is waiting can only answer a request to stop by failing.
    #[cold]
    pub(super) fn console_failure(&mut self, error: &ConsoleError) -> Exit {
        if self.stop.is_requested() {
            return self.stopped();
        }
        self.abort(Fault::new("ConsoleFailure", format!("{error}")))
    }

    /// What the last [`Exit::Fault`] stood for.
    pub(crate) fn take_fault(&mut self) -> Fault {
        let raised = self.raised.take().map(|(fault, _)| fault);
        raised.expect("an exit for an error comes from raising one")
    }

    fn builtin(&mut self, error: Builtin, detail: fmt::Arguments<'_>) -> Exit {
        let (name, message) = &self.errors.0[error as usize];
        self.fail(Fault::new(name, format!("{message}: {detail}")))
    }

    /// Raises an error that the guest cannot catch.
    pub(crate) fn abort(&mut self, fault: Fault) -> Exit {
        self.raised = Some((fault, Origin::Host));
        Exit::Fault
    }
}
