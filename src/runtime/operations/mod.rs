//! The operations of the semantics language, as generated code calls them.
//!
//! Values come before the list that they are used with, so that working them out may use it too.

mod copies;
mod data;
mod host;
mod lists;
mod maps;
mod memories;
mod numbers;
mod reader;
mod texts;

pub use copies::{copy, copy_entry, copy_item, copy_items};
pub use data::{Data, fields_of, measure_root, store};
pub use host::{Arguments, host_literal, host_value};
pub use lists::*;
pub use maps::*;
pub use memories::*;
pub use numbers::{Integer, Number, bits_of_double, bits_of_single};
pub use reader::{Reader, RowDecoder};
pub use texts::*;

use super::control::{Exit, Site};

/// Runs code in which `?` and `return` leave only that code.
#[cfg_attr(optimized, inline(always))]
pub fn attempt(code: impl FnOnce() -> Result<(), Exit>) -> Result<(), Exit> {
    code()
}

/// Fails, unless the site would rather run again the slow way, which keeps calls out of handlers.
#[inline(always)]
fn fail<T>(site: Site<'_>, raise: impl FnOnce() -> Exit) -> Result<T, Exit> {
    Err(if site.retries { Exit::Retry } else { raise() })
}
