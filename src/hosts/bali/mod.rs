//! Host code of the Bali machine: its components, its intrinsics and its document repository.
//!
//! A [`Component`] is any value that a program handles. It parses from, and prints as, Bali
//! Document Notation. [`BaliHost`] implements the intrinsics that the spec lists, and serves the
//! instructions that reach the [`Repository`].
//!
//! Components are reference counted. One that contains itself is safe to use, but its memory is
//! not reclaimed until the cycle is broken.

mod arguments;
mod bags;
mod binding;
mod compilation;
mod component;
mod documents;
mod elements;
mod exception;
mod fields;
mod host;
mod intrinsics;
#[cfg(feature = "tools")]
mod launch;
mod limits;
mod methods;
mod notation;
mod queue;
mod repository;
mod symbol;
mod tables;
mod tasks;

pub use arguments::{
    Angle, Association, Binary, Catalog, Chainable, Code, Collection, Continuous, Discrete,
    Duration, Element, Iterator, List, Logical, Moment, Name, Number, Probability, Procedure,
    Queue, Range, Resource, Scalable, Sequential, Set, Sortable, Stack, Structural, Tag, Text,
    Version,
};
pub use component::Component;
pub use exception::{Exception, ExceptionKind};
pub use host::BaliHost;
pub use repository::{FolderRepository, MemoryRepository, Repository, Shelf};
pub use symbol::Symbol;

/// The host that the command and the conformance tests use.
#[doc(hidden)]
pub type BundledHost = BaliHost;
