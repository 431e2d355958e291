//! How an embedder lets a source include other files.

use alloc::string::String;
use alloc::vec::Vec;

/// Finds the files that `.include` and `.incbin` name. Without one, the assembler reads no file.
pub trait Includes {
    /// The file that the source called `from` asks for as `name`.
    ///
    /// It gives the file's own name, for messages and for the files that it includes in turn, and
    /// its contents.
    ///
    /// # Errors
    ///
    /// With the reason why the file cannot be read, or may not be.
    fn read(&mut self, name: &str, from: &str) -> Result<(String, Vec<u8>), String>;
}
