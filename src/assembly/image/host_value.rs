//! The host's own types.

use alloc::string::String;
use core::cmp::Ordering;
use core::fmt::{Debug, Display};

/// A Rust type that a spec declares with `extern type`.
///
/// Its `Default` is its zero, and `Display` gives the text that [`Self::parse`] reads. The
/// semantics copy values freely, so a clone should be cheap.
pub trait HostValue: Clone + Default + PartialEq + Debug + Display + 'static {
    /// Reads a literal of the spec's, or an item of a pool.
    ///
    /// # Errors
    ///
    /// With the reason why the text is no such value.
    fn parse(text: &str) -> Result<Self, String>;

    /// The order of the items in a sorted pool.
    fn order(&self, other: &Self) -> Ordering;
}
