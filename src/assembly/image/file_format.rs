//! What a bytecode file format must do, and how it refuses.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::contents::Image;
use crate::assembly::encoding::DecodeError;
use crate::assembly::limits::Limit;

pub const CODE_TOO_LARGE: &str = "the code reaches beyond the highest address";

/// A machine's own kind of bytecode file, named by the `file format` setting of its spec.
///
/// A format only packs and unpacks an image. The toolchain checks the code, the entry, the data and the pools.
pub trait FileFormat {
    /// Gives the contents of an image's file.
    ///
    /// # Errors
    ///
    /// If the format cannot hold the image.
    fn write(image: &Image) -> Result<Vec<u8>, BadFile>;

    /// Takes a file apart.
    ///
    /// # Errors
    ///
    /// If the bytes are not in this format.
    fn read(bytes: &[u8]) -> Result<Image, BadFile>;
}

/// Why a bytecode file, or the image in it, is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("BadFile: {message}")]
pub struct BadFile {
    message: String,
}

impl BadFile {
    /// A refusal for this reason.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
        }
    }

    pub(crate) fn code_too_large() -> Self {
        Self::new(CODE_TOO_LARGE)
    }

    /// The reason, without the name of the error.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl From<Limit> for BadFile {
    fn from(limit: Limit) -> Self {
        Self::new(limit.to_string())
    }
}

impl From<DecodeError> for BadFile {
    fn from(error: DecodeError) -> Self {
        Self::new(error.to_string())
    }
}
