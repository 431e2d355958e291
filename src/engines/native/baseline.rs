//! What the native engine needs of the interpreter beside it.

use std::vec::Vec;

use vmgen_native::{FastPath, Guest, Layout};

use crate::Console;
use crate::runtime::control::{Burst, Control, Executor};

/// How deep in lists and maps native code reaches.
pub(in crate::lib::engines) const NESTING: u8 = 3;

/// An interpreter that native code can take over from, between any two instructions.
///
/// # Safety
///
/// [`Self::layout`] must describe the memory that the methods of [`Guest`] lead to, for as long as
/// the interpreter lives.
#[allow(unsafe_code)]
pub(in crate::lib::engines) unsafe trait Baseline:
    Executor + Guest
{
    /// About how many nanoseconds it takes for a simple instruction.
    const NANOSECONDS: i64;

    fn layout(&self) -> Layout;

    /// Runs instructions as [`Executor::execute`] says, with no native code.
    fn interpret(&mut self, control: &mut Control, console: &mut dyn Console, budget: u64)
    -> Burst;

    /// The instruction at [`Control::here`], if there is one. This sets [`Control::next`].
    fn fetch(&mut self, control: &mut Control) -> Option<Fetched>;

    /// The fast path of an instruction's form, if it has one.
    fn fast_path(&self, fetched: &Fetched) -> Option<FastPath>;
}

/// A decoded instruction.
pub(in crate::lib::engines) struct Fetched {
    /// The number of its form.
    pub form: usize,
    /// The bits of each of the form's parameters.
    pub arguments: Vec<u64>,
    /// The form's fast path, where generated code holds it.
    pub serialized: &'static [u8],
}
