//! The tests that every machine gets from its spec.
//!
//! The reference engine says what an instruction means, and the examples hold it to the manual.
//! The other engines must then do exactly as it does. Every random choice is seeded.

mod agreement;
mod corpus;
mod difference;
mod encodings;
mod errors;
mod examples;
mod instructions;
mod missing_host;
mod outcome;
mod scenarios;
mod sequences;
mod states;
mod suite;
#[cfg(test)]
mod tests;
mod trial;
mod variables;
#[cfg(feature = "command")]
pub(crate) mod vectors;

use std::string::String;

pub use suite::GeneratedSuite;
#[cfg(feature = "command")]
pub(crate) use suite::Suite;

/// A test's result. A failure is its full report.
type Verdict<T = ()> = Result<T, String>;
