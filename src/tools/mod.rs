//! What works on any machine, with its types erased.

pub(crate) mod conformance;
#[cfg(feature = "command")]
pub(crate) mod debugger;
pub(crate) mod machines;
#[cfg(feature = "command")]
pub(crate) mod reports;
