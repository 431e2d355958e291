//! The library of the Bali machine: its components, their notation, its intrinsics and its document
//! repository. It runs no instructions.
//!
//! A [`Component`] is any value that a program handles. It parses from, and prints as, Bali
//! Document Notation. A [`World`] has the intrinsics, and keeps documents, messages and tasks in a
//! [`Repository`].
//!
//! This crate changes with the machine that uses it. Use the types that the machine's host exports.

#![forbid(unsafe_code)]

mod citation;
mod compilation;
mod component;
mod elements;
mod exception;
mod exception_catalog;
mod fields;
mod intrinsics;
mod limits;
mod method;
mod notation;
mod repository;
mod symbol;
mod task;
mod world;

pub use compilation::{Assembled, Assembler};
pub use component::{
    Angle, Association, Binary, Catalog, Chainable, Code, Collection, Component, Continuous,
    Discrete, Duration, Element, Iterator, List, Logical, Moment, Name, Number, Probability,
    Procedure, Queue, Range, Resource, Scalable, Sequential, Set, Sortable, Stack, Structural, Tag,
    Text, Version, empty_instance,
};
pub use exception::{Exception, ExceptionKind};
pub use limits::MAX_SOURCE_BYTES;
pub use method::Method;
pub use repository::{FolderRepository, MemoryRepository, Repository, Shelf};
pub use symbol::Symbol;
pub use task::{Context, Task};
pub use world::World;
