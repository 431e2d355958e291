//! Source text, positions in it, and the diagnostics that point there.

mod diagnostic;
mod file;
mod includes;
mod joined;
mod map;
mod problem;
mod suggestion;
mod text;

pub use diagnostic::{AssemblyError, Diagnostic, Severity};
pub use file::{Source, join};
pub use includes::Includes;
pub use joined::{JoinedSources, PartKind};
pub use map::{ENTRY_LABEL, NO_STATEMENT, SourceLine, SourceMap};
pub use problem::{MAX_DIAGNOSTICS, Problem, quoted, visible};
pub use suggestion::did_you_mean;
pub use text::decode_text;
