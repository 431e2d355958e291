//! One assembly, with what it may use besides its sources.

use alloc::string::String;
use core::fmt::{self, Write};

use vmgen_tables::Tables;

use super::assembler::{self, Options};
use super::image::PoolType;
use super::program::Program;
use super::source::{AssemblyError, Includes, Source};

/// An assembly that is being set up. [`Toolchain::assembler`](crate::Toolchain::assembler) makes one.
#[must_use]
pub struct Assembler<'a> {
    tables: &'a Tables,
    pool_types: &'a [PoolType],
    options: Options<'a>,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(tables: &'a Tables, pool_types: &'a [PoolType]) -> Self {
        Self {
            tables,
            pool_types,
            options: Options::default(),
        }
    }

    /// Lets the sources include the files that this finds.
    pub fn includes(mut self, includes: &'a mut dyn Includes) -> Self {
        self.options.includes = Some(includes);
        self
    }

    /// Defines a name before the first line, as `NAME = VALUE` would. The value is an expression.
    pub fn define(mut self, name: &str, value: &str) -> Self {
        writeln!(self.options.definitions, "{name} = {value}").ok();
        self
    }

    /// Asks for the lines of the source with their addresses and bytes, in this string.
    pub fn listing(mut self, listing: &'a mut String) -> Self {
        self.options.listing = Some(listing);
        self
    }

    /// Assembles sources as if they were joined by line feeds.
    ///
    /// # Errors
    ///
    /// With all the mistakes in them, up to 100.
    pub fn assemble(self, sources: &[Source]) -> Result<Program, AssemblyError> {
        assembler::assemble(self.tables, self.pool_types, sources, self.options)
    }
}

impl fmt::Debug for Assembler<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Assembler")
            .field("machine", &self.tables.machine)
            .finish_non_exhaustive()
    }
}
