//! The traits that generated code implements.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;

use vmgen_tables::Hardware;

use super::{Accumulator, Context, Links, Routine};
use crate::assembly::{DecodeError, Encode, Toolchain};
use crate::runtime::control::{BuiltinErrors, Exit, Hook, Memories};
use crate::runtime::snapshot::{SnapshotReader, SnapshotWriter};
use crate::runtime::value::{HostCall, Value};
use crate::{BadFile, Fault, Image};

#[cfg(feature = "native")]
use super::Shaped;

/// Without the native engine, nothing asks how a type is laid out.
#[cfg(not(feature = "native"))]
pub trait Shaped {}

#[cfg(not(feature = "native"))]
impl<T> Shaped for T {}

/// An instruction set. Only `isa!` implements this, for the `Spec` type in its module.
pub trait Isa: Sized + 'static {
    /// The machine's registers, stacks and memories.
    type State: StateOps;
    /// One of its instructions.
    type Instruction: Encode;

    #[doc(hidden)]
    type Facts: Shaped;
    #[doc(hidden)]
    type Host<'a>: ?Sized + 'a;
    #[doc(hidden)]
    type Operation: Operation<Self>;

    #[doc(hidden)]
    const SPEC_PATH: &'static str;
    #[doc(hidden)]
    const SPEC: &'static [u8];
    #[doc(hidden)]
    const BUILTIN_ERRORS: BuiltinErrors;
    /// How many addresses each instruction takes, if that is the same for all.
    #[doc(hidden)]
    const SPACING: Option<u32>;
    #[doc(hidden)]
    const CODE_IS_IN_MEMORY: bool = false;
    #[doc(hidden)]
    const HARDWARE: Hardware;
    /// The positions of the memories in the State table.
    #[doc(hidden)]
    const MEMORIES: &'static [usize];
    /// The model's `Machine::host_signatures`. A spec with no others can use this host code.
    #[doc(hidden)]
    const HOST_SIGNATURES: &'static [&'static str];

    /// The fast engine's handlers. Each table is sorted by the forms that its handlers run.
    #[doc(hidden)]
    fn routines() -> &'static [&'static [Routine<Self>]];

    #[doc(hidden)]
    fn toolchain() -> &'static Toolchain;

    #[doc(hidden)]
    fn decode(bytes: &[u8]) -> Result<(Self::Instruction, usize), DecodeError>;

    /// The state before its initial values are set.
    #[doc(hidden)]
    fn blank_state() -> Self::State;

    /// The values of the spec's Facts table before any On Load cell has run, or why the image's
    /// constant pools are refused.
    #[doc(hidden)]
    fn blank_facts(image: &Image) -> Result<Self::Facts, String>;

    /// Runs an instruction's On Load cells.
    #[doc(hidden)]
    fn on_load(_: &Self::Instruction, _: &mut Context<'_, Self>) -> Result<(), Exit> {
        Ok(())
    }

    /// Chooses an instruction's form, and works out its parameters.
    #[doc(hidden)]
    fn prepare(instruction: &Self::Instruction, context: &mut Context<'_, Self>)
    -> Self::Operation;

    #[doc(hidden)]
    fn call_hook(
        hook: Hook<'_>,
        state: &mut Self::State,
        context: &mut Context<'_, Self>,
    ) -> Result<(), Exit>;

    /// Calls the host for a spec that has not been built.
    #[doc(hidden)]
    fn call_host(
        _: &mut Self::Host<'_>,
        _: HostCall<'_>,
        _: Vec<Value>,
    ) -> Option<Result<Value, Fault>> {
        None
    }

    /// A value of the host type with this name: its zero, or what a text parses to.
    #[doc(hidden)]
    fn host_value(_name: &str, _text: Option<&str>) -> Option<Result<Value, String>> {
        None
    }
}

/// An instruction set that can run with the host `H`. Only `isa!` implements this.
#[diagnostic::on_unimplemented(
    message = "`{H}` is not a host of this machine",
    note = "implement the machine's `Host` trait, and pass the host to `Machine::with_host`"
)]
pub trait HostedBy<H>: Isa {
    #[doc(hidden)]
    fn host<'a>(host: &'a mut H) -> &'a mut Self::Host<'a>;
}

/// What the runtime does with a generated `State`.
pub trait StateOps: Debug + Shaped + Sized {
    /// A [`Value::Struct`] of its parts.
    fn to_value(&self) -> Value;

    /// The state that such a value describes, if it has the right type.
    fn from_value(value: Value) -> Option<Self>;

    /// Writes it to a snapshot.
    fn save(&self, writer: &mut SnapshotWriter);

    /// Reads it back, in place of a blank one.
    fn restore(&mut self, reader: &mut SnapshotReader<'_>) -> Result<(), BadFile>;

    /// Its size for the memory limit. This also cuts each stack's capacity down to its limit.
    fn measure(&mut self) -> u64;

    /// The memory with this position in the State table.
    fn memory(&self, position: usize) -> &[u8];

    /// The same, to be changed.
    fn memory_mut(&mut self, position: usize) -> Option<&mut Vec<u8>>;

    /// Its clock, if it has one.
    #[inline]
    fn cycles(&self) -> Option<u64> {
        None
    }

    /// Sets that.
    fn set_cycles(&mut self, _cycles: u64) {}
}

/// The memories of a generated `State`.
pub(super) struct MemoriesOf<'a, I: Isa>(pub &'a I::State);

impl<I: Isa> Memories for MemoriesOf<'_, I> {
    #[inline]
    fn memory(&self, position: usize) -> &[u8] {
        self.0.memory(position)
    }
}

/// An instruction that is ready to run: an enum of all the forms.
pub trait Operation<I: Isa>: Copy + Send + Sync {
    /// Hands its form to the visitor.
    fn visit<V: Visitor<I>>(&self, visitor: V) -> V::Output;
}

/// A function that is generic over the form, for [`Operation::visit`].
pub trait Visitor<I: Isa> {
    /// Its result.
    type Output;

    /// Calls it.
    fn form<F: Form<I>>(self, form: &F) -> Self::Output;
}

/// A form's place in its machine's [`Operation`]. The `operations!` macro implements it.
///
/// # Safety
///
/// No two forms of a machine have one number, and [`Self::of`] always finds the form in an
/// operation whose [`Operation::visit`] has ever given one with its number.
#[allow(unsafe_code)]
pub unsafe trait Variant<I: Isa>: Sized + 'static {
    /// Its position among the variants.
    const NUMBER: u16;

    /// The form, if that is what the operation holds.
    fn of(operation: &I::Operation) -> Option<&Self>;
}

/// An instruction's semantics for one choice of addressing modes, with what is known at load.
pub trait Form<I: Isa>: Variant<I> {
    /// Whether it may ask how many instructions have run.
    const COUNTS_INSTRUCTIONS: bool = false;
    /// For the native engine: its fast path in the lowered form, if it has one.
    const FAST_PATH: &'static [u8] = &[];

    /// For the native engine: the bits of each of the fast path's parameters.
    fn arguments(&self) -> Vec<u64> {
        Vec::new()
    }

    /// Runs its whole body. This stays out of line, so its frame is no handler's.
    fn run(&self, state: &mut I::State, context: &mut Context<'_, I>) -> Result<(), Exit>;

    /// Runs its fast path, or bails with `None`, having changed nothing.
    ///
    /// `input` says which of [`Links::inputs`] is in the accumulator, counted from 1, or is 0 for
    /// none. Each handler passes a constant, so the tests on it cost nothing.
    fn run_fast(
        &self,
        _input: u8,
        _: &mut Accumulator,
        _: &mut I::State,
        _: &Context<'_, I>,
    ) -> Option<Flow> {
        None
    }

    /// What the fast engine needs to know to join it to its neighbours.
    fn links(&self) -> Links {
        Links::NONE
    }
}

/// Where a fast path goes next.
#[derive(Clone, Copy, Debug)]
pub enum Flow {
    /// To the next instruction.
    Next,
    /// To [`Links::target`].
    Branch,
    /// To an address that has yet to be checked.
    Jump(u32),
    /// To the end of the run.
    Halt,
}
