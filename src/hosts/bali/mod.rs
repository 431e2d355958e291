//! Host code of the Bali machine, which binds its spec to the `vmgen-bali` crate.
//!
//! A [`Component`] is any value that a program handles. It parses from, and prints as, Bali
//! Document Notation. [`BaliHost`] implements the intrinsics that the spec lists, and serves the
//! instructions that reach the [`Repository`].
//!
//! Components are reference counted. One that contains itself is safe to use, but its memory is
//! not reclaimed until the cycle is broken.

mod binding;
mod host;
mod intrinsics;
#[cfg(feature = "tools")]
mod launch;
mod programs;

pub use host::BaliHost;
pub use vmgen_bali::{
    Angle, Association, Binary, Catalog, Chainable, Code, Collection, Component, Continuous,
    Discrete, Duration, Element, Exception, ExceptionKind, FolderRepository, Iterator, List,
    Logical, MemoryRepository, Moment, Name, Number, Probability, Procedure, Queue, Range,
    Repository, Resource, Scalable, Sequential, Set, Shelf, Sortable, Stack, Structural, Symbol,
    Tag, Text, Version,
};

/// The host that the command and the conformance tests use.
#[doc(hidden)]
pub type BundledHost = BaliHost;
