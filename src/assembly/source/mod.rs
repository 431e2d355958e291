//! Source text, positions in it, and the diagnostics that point there.

mod diagnostic;
mod file;
mod joined;
mod map;
mod problem;
mod suggestion;
mod text;

pub use diagnostic::{AssemblyError, Diagnostic, Severity};
pub use file::{Source, join};
pub use joined::JoinedSources;
pub use map::{SourceLine, SourceMap};
pub use problem::{MAX_DIAGNOSTICS, Problem, quoted, visible};
pub use suggestion::did_you_mean;
pub use text::decode_text;
