//! The report of a run that ended in an error.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use vmgen_tables::{Addressing, ShownAddress};

use super::Fault;
use crate::assembly::SourceLine;

/// An error that stopped a run. Its `Display` is the full report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trap(Box<Report>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Report {
    fault: Fault,
    location: Location,
    instruction: Option<String>,
    call_stack: CallStack,
}

/// A place in a guest's code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Its address.
    pub address: u32,
    /// The title of its program, if that is not the one that the machine was made with.
    pub program: Option<String>,
    /// The last label at or before it.
    pub label: Option<String>,
    /// Its line, if the program was assembled from source.
    pub source: Option<SourceLine>,
    pub(crate) addressing: Addressing,
}

/// The guest's calls in progress, newest first. The middle of a deep stack is left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallStack {
    /// Where the newest calls were made.
    pub newest: Vec<Location>,
    /// How many calls are left out after those.
    pub omitted: u64,
    /// Where the remaining calls were made.
    pub oldest: Vec<Location>,
}

impl Trap {
    pub(crate) fn new(
        fault: Fault,
        location: Location,
        instruction: Option<String>,
        call_stack: CallStack,
    ) -> Self {
        Self(Box::new(Report {
            fault,
            location,
            instruction,
            call_stack,
        }))
    }

    /// The error's name, such as `DivisionByZero` or `OutOfFuel`.
    pub fn name(&self) -> &str {
        self.0.fault.name()
    }

    /// What went wrong, with the values concerned.
    pub fn message(&self) -> &str {
        self.0.fault.message()
    }

    /// The address of the instruction that failed, or that there was no fuel for.
    pub fn address(&self) -> u32 {
        self.0.location.address
    }

    /// That address, with its label and source line.
    pub fn location(&self) -> &Location {
        &self.0.location
    }

    /// The instruction's assembly text, unless the address is the end of the code.
    pub fn instruction(&self) -> Option<&str> {
        self.0.instruction.as_deref()
    }

    /// The guest's calls in progress.
    pub fn call_stack(&self) -> &CallStack {
        &self.0.call_stack
    }
}

impl fmt::Display for Trap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = &self.0;
        write!(formatter, "{}\n  at {}", report.fault, report.location)?;
        if let Some(instruction) = &report.instruction {
            write!(formatter, "\n  instruction: {instruction}")?;
        }
        if let Some(source) = &report.location.source {
            write!(formatter, "\n  {} | {}", source.line, source.text.trim())?;
        }
        write!(formatter, "{}", report.call_stack)
    }
}

impl core::error::Error for Trap {}

impl Location {
    pub(crate) fn shown_address(&self) -> ShownAddress {
        self.addressing.show(self.address)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "pc {}", self.shown_address())?;
        if let Some(program) = &self.program {
            write!(formatter, " of {program}")?;
        }
        if let Some(label) = &self.label {
            write!(formatter, " in {label}")?;
        }
        if let Some(source) = &self.source {
            write!(formatter, " ({}:{})", source.file, source.line)?;
        }
        Ok(())
    }
}

/// A line for each call, with the line feed before it.
impl fmt::Display for CallStack {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for call in &self.newest {
            write!(formatter, "\n  called from {call}")?;
        }
        if self.omitted > 0 {
            write!(formatter, "\n  ... {} more calls", self.omitted)?;
        }
        for call in &self.oldest {
            write!(formatter, "\n  called from {call}")?;
        }
        Ok(())
    }
}
