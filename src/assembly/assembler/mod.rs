//! The assembler's passes, in order.

mod draft;
mod finish;
mod read;

use vmgen_tables::Tables;

use crate::assembly::image::PoolType;
use crate::assembly::parse::Vocabulary;
use crate::assembly::program::Program;
use crate::assembly::source::{self, AssemblyError, Diagnostic, Severity, Source};
use draft::Draft;

/// Assembles sources as if they were joined by line feeds.
pub fn assemble(
    tables: &Tables,
    pool_types: &[PoolType],
    sources: &[Source],
) -> Result<Program, AssemblyError> {
    let sources = source::join(sources)?;
    let vocabulary = Vocabulary::new(tables);
    let (finished, errors, warnings) = {
        let mut draft = Draft::new(tables, pool_types, &sources);
        let symbols = read::read(&sources, &vocabulary, &mut draft);
        let finished = symbols.map(|symbols| draft.finish(symbols));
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
