//! The assembler, the disassembler and the bytecode files of every machine.
//!
//! Nothing here knows a machine or runs one: a [`Toolchain`] interprets the tables of a spec.
//!
//! ```text
//! source --parse--> statement --layout--> image <--> file
//!    ^                                      |
//!    +---------------- listing -------------+
//! ```
//!
//! Each module imports only those that come before it in this table.
//!
//! | Module | Holds |
//! | ------ | ----- |
//! | `limits` | How large a program may be |
//! | `source` | Source text, positions and diagnostics |
//! | `encoding` | One instruction as bytes |
//! | `image` | A whole program as bytes, and the file formats |
//! | `program` | An image with its source map |
//! | `syntax` | Numbers, strings and keywords as text |
//! | `statement` | Statements, expressions and symbols |
//! | `parse` | From text to statements |
//! | `layout` | From statements to addresses and bytes |
//! | `assembler` | The passes in order |
//! | `rom` | Other tools' formats: raw bytes, Intel HEX and ELF |
//! | `listing` | The disassembler |
//! | `options`, `toolchain`, `builder` | What embedders call |

mod assembler;
mod builder;
mod encoding;
mod image;
mod layout;
mod limits;
mod listing;
mod options;
mod parse;
mod program;
mod rom;
mod source;
mod statement;
mod syntax;
mod toolchain;

pub use builder::{BuildError, Builder, Encode, Label};
pub(crate) use encoding::overriding_row;
pub use encoding::{Atom, DecodeError, EncodeError, Fields, OperandValue};
pub(crate) use image::ADDRESS_SPACE;
pub use image::{BadFile, FileFormat, FileHooks, HostHooks, HostValue, Image, PoolType, Segment};
pub(crate) use limits::Limit;
pub use options::Assembler;
pub use program::Program;
#[cfg(feature = "command")]
pub(crate) use rom::{elf::is_elf, hex::is_hex};
#[cfg(feature = "command")]
pub(crate) use source::decode_text;
pub use source::{AssemblyError, Diagnostic, Includes, Source, SourceLine};
pub(crate) use source::{SourceMap, quoted};
pub use toolchain::Toolchain;
