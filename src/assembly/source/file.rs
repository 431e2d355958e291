//! A source file, as an embedder hands it to the assembler.

use alloc::string::String;
use core::ops::Range;

use super::diagnostic::AssemblyError;
use super::joined::JoinedSources;
use super::problem::Problem;
use super::text::{DecodedText, decode_text};
use crate::assembly::limits::Limit;

/// A file of assembly text.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    contents: DecodedText,
}

impl Source {
    /// A source with this text. Its name appears in diagnostics and trap reports.
    pub fn new(name: impl Into<String>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        let mut contents = DecodedText::default();
        contents.push_text(text.strip_prefix('\u{feff}').unwrap_or(text));
        Self {
            name: name.into(),
            contents,
        }
    }

    /// A source with the contents of a file in UTF-8 or UTF-16.
    ///
    /// Bytes of another encoding may stand in comments. The assembler refuses them elsewhere.
    ///
    /// # Errors
    ///
    /// If the file holds binary data rather than text, or is larger than a program may be.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, AssemblyError> {
        let name = name.into();
        let refuse = |problem| AssemblyError::about(&name, problem);
        let size = Limit::Source.check(bytes.len());
        size.map_err(|limit| refuse(Problem::too_large(0, limit)))?;
        let contents = decode_text(bytes);
        if !contents.replaced.is_empty() && contents.text.contains('\0') {
            return Err(refuse(Problem::syntax(
                0,
                "this file holds binary data, not text",
            )));
        }
        Ok(Self { name, contents })
    }

    /// Appends it to the text of a program, for the statement at `cause`, and gives its positions.
    pub(crate) fn append_to(
        &self,
        sources: &mut JoinedSources,
        cause: Option<usize>,
    ) -> Result<Range<usize>, Limit> {
        Limit::Source.check(sources.text.len() + self.contents.text.len() + 1)?;
        Ok(sources.push(&self.name, &self.contents, cause))
    }
}

/// Makes one text of a program's sources.
pub fn join(sources: &[Source]) -> Result<JoinedSources, AssemblyError> {
    let mut length = 0;
    for Source { name, contents } in sources {
        length += contents.text.len() + 1;
        let size = Limit::Source.check(length);
        size.map_err(|limit| AssemblyError::about(name, Problem::too_large(0, limit)))?;
    }
    let mut joined = JoinedSources::default();
    joined.text.reserve_exact(length);
    for Source { name, contents } in sources {
        joined.push(name, contents, None);
    }
    Ok(joined)
}
