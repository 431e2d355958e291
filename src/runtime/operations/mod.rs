//! The operations and services of the lowered form, as generated code calls them.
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

pub use copies::copy;
pub use data::{Data, fields_of, measure_root, replace};
pub use host::{Arguments, host_literal, host_value};
pub use lists::*;
pub use maps::*;
pub use memories::*;
pub use numbers::Integer;
pub use reader::{Reader, RowDecoder};
pub use texts::*;
