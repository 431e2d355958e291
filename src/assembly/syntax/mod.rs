//! The lexical level of a machine's assembly language, which parsing and listing share.

mod arguments;
mod cursor;
mod escape;
mod keywords;
mod outline;
mod scan;
mod spell;
mod tokens;

pub use arguments::{arguments, skip_argument, skip_identifier};
pub use cursor::{Cursor, Input, is_blank};
pub use escape::{Escaped, escape, quotation};
pub use outline::{outline, outline_spelling};
pub use scan::{Reading, Refusal, Scan, scan, scan_text};
pub use spell::{quote, spell, spell_integer, spell_text};
pub use tokens::Tokens;
