//! The assembler's passes, in order.

mod declarations;
mod draft;
mod finish;
mod flow;
mod macros;
mod nesting;
mod place;
mod placement;
mod read;
mod transcript;

use alloc::string::String;

use vmgen_tables::Tables;

use crate::assembly::image::PoolType;
use crate::assembly::parse::Vocabulary;
use crate::assembly::program::Program;
use crate::assembly::source::{self, AssemblyError, Diagnostic, Includes, Severity, Source};
use draft::Draft;

/// What an assembly may use besides its sources, and what it gives besides its program.
#[derive(Default)]
pub struct Options<'a> {
    pub includes: Option<&'a mut dyn Includes>,
    /// Lines such as `NAME = 1`, which are read before the sources.
    pub definitions: String,
    /// Where to put the source with its addresses and bytes.
    pub listing: Option<&'a mut String>,
}

/// Assembles sources as if they were joined by line feeds.
pub fn assemble(
    tables: &Tables,
    pool_types: &[PoolType],
    sources: &[Source],
    options: Options<'_>,
) -> Result<Program, AssemblyError> {
    let mut sources = source::join(sources)?;
    let vocabulary = Vocabulary::new(tables);
    let (finished, errors, warnings) = {
        let mut draft = Draft::new(tables, pool_types);
        let (definitions, includes) = (&options.definitions, options.includes);
        let symbols = read::read(&mut sources, definitions, includes, &vocabulary, &mut draft);
        let listing = options.listing.map(|listing| (listing, &sources));
        let finished = symbols.and_then(|symbols| draft.finish(symbols, listing));
        (finished, draft.errors, draft.warnings)
    };
    match finished {
        Some((image, mut source_map)) if errors.is_empty() => {
            let warnings = Diagnostic::locate_all(warnings, Severity::Warning, &sources);
            source_map.sources = sources;
            Ok(Program::assembled(image, source_map, warnings))
        }
        _ => Err(AssemblyError::new(errors, &sources)),
    }
}
