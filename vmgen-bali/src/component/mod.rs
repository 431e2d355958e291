//! The one type of value that Bali programs handle.
//!
//! A component holds a `Value`, and most values hold components, so the files that define these
//! types import each other. The others only add operations.

mod arguments;
mod catalog;
mod collection;
mod cursor;
mod duplication;
mod footprint;
mod kind;
mod matching;
mod node;
mod object;
mod range;
mod ranking;
mod release;
mod sequence;
mod type_name;
mod value;

pub(crate) use arguments::unequal_types;
pub use arguments::{
    Angle, Association, Binary, Catalog, Chainable, Code, Collection, Continuous, Discrete,
    Duration, Element, Iterator, List, Logical, Moment, Name, Number, Probability, Procedure,
    Queue, Range, Resource, Scalable, Sequential, Set, Sortable, Stack, Structural, Tag, Text,
    Version,
};
pub use catalog::empty_instance;
pub(crate) use catalog::{Entries, Pair};
pub(crate) use collection::Items;
pub(crate) use cursor::Cursor;
pub(crate) use footprint::check_memory;
pub(crate) use kind::Kind;
pub(crate) use node::{Node, NodeKind};
pub use object::Component;
pub(crate) use range::{Bounds, Connector};
pub(crate) use ranking::sorted;
pub(crate) use value::Value;
