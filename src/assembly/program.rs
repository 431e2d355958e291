//! A program, as the assembler makes it and a machine loads it.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::encoding::CodeIndex;
use super::image::Image;
use super::source::{Diagnostic, SourceLine, SourceMap};

/// An [`Image`], and the source that it came from if it was assembled. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Program(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    image: Image,
    source_map: Arc<SourceMap>,
    warnings: Vec<Diagnostic>,
    code_index: CodeIndex,
}

impl Program {
    pub(crate) fn assembled(
        image: Image,
        source_map: SourceMap,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        Self(Arc::new(Contents {
            image,
            source_map: Arc::new(source_map),
            warnings,
            code_index: CodeIndex::default(),
        }))
    }

    /// The same names and source for a changed image.
    pub(crate) fn with_image(&self, image: Image) -> Self {
        Self(Arc::new(Contents {
            image,
            source_map: Arc::clone(&self.0.source_map),
            warnings: self.0.warnings.clone(),
            code_index: CodeIndex::default(),
        }))
    }

    /// The code and data.
    pub fn image(&self) -> &Image {
        &self.0.image
    }

    /// What the assembler warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The line of source that gave the instruction at a code address.
    pub fn source_line(&self, address: u32) -> Option<SourceLine> {
        self.0.source_map.line(address)
    }

    /// The last code label at or before an address, with its own address.
    pub fn label_before(&self, address: u32) -> Option<(&str, u32)> {
        self.0.source_map.label_before(address)
    }

    /// The labels of the code, those of the data, and then the constants, with their values.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, i128)> {
        let map = &self.0.source_map;
        let labels = map.labels().map(|(name, address)| (name, address.into()));
        let others = map.other_names.iter().chain(&map.constants);
        labels.chain(others.map(|(name, value)| (&**name, *value)))
    }

    pub(crate) fn code_index(&self) -> &CodeIndex {
        &self.0.code_index
    }

    pub(crate) fn source_map(&self) -> &SourceMap {
        &self.0.source_map
    }

    /// A number that a program shares with its clones, and with no other living program.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl From<Image> for Program {
    fn from(image: Image) -> Self {
        Self::assembled(image, SourceMap::default(), Vec::new())
    }
}
