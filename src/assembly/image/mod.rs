//! Whole programs as bytes: their pools, their validity, and the files that hold them.

pub mod container;
mod contents;
mod file_format;
mod host_hooks;
mod host_value;
mod pools;
mod segments;
mod verify;

pub use contents::{ADDRESS_SPACE, Image, Segment};
pub use file_format::{BadFile, CODE_TOO_LARGE, FileFormat};
pub use host_hooks::{FileHooks, HostHooks, PoolType};
pub use host_value::HostValue;
pub use pools::PoolDraft;
pub use segments::join_segments;
pub use verify::{explain_bad_entry, verify, verify_except_code};
