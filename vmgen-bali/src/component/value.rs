//! What a component holds, apart from its parameters.

use url::Url;

use super::{Bounds, Component, Cursor, Entries, Items, Kind, Node, Pair};
use crate::elements::{Complex, Instant, Path, Pattern, Radians, Span, precision};

/// A clone is shallow: a new collection of the same items.
#[derive(Clone)]
pub(crate) enum Value {
    Catalog(Box<Entries>),
    List(Items),
    Queue(Items),
    /// Kept in rank order.
    Set(Items),
    Stack(Items),
    Association(Pair),
    /// Holds a node of kind `Code`.
    Procedure(Component),
    Range(Bounds),
    Angle(Radians),
    Binary(Box<[u8]>),
    Boolean(bool),
    Duration(Span),
    Moment(Instant),
    Name(Path),
    Number(Complex),
    Pattern(Pattern),
    Percentage(f64),
    Probability(f64),
    Resource(Box<Url>),
    /// Includes the `$`, so that a catalog can look it up without printing it.
    Symbol(Box<str>),
    /// The digits as written, since they may hold more bits than fill whole bytes.
    Tag(Box<str>),
    /// Positions in a text count UTF-16 units, and a slice may split a surrogate pair.
    Text(Box<[u16]>),
    Version(Box<[u64]>),
    Node(Box<Node>),
    Iterator(Cursor),
}

impl Value {
    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Catalog(_) => Kind::Catalog,
            Self::List(_) => Kind::List,
            Self::Queue(_) => Kind::Queue,
            Self::Set(_) => Kind::Set,
            Self::Stack(_) => Kind::Stack,
            Self::Association(_) => Kind::Association,
            Self::Procedure(_) => Kind::Procedure,
            Self::Range(_) => Kind::Range,
            Self::Angle(_) => Kind::Angle,
            Self::Binary(_) => Kind::Binary,
            Self::Boolean(_) => Kind::Boolean,
            Self::Duration(_) => Kind::Duration,
            Self::Moment(_) => Kind::Moment,
            Self::Name(_) => Kind::Name,
            Self::Number(_) => Kind::Number,
            Self::Pattern(_) => Kind::Pattern,
            Self::Percentage(_) => Kind::Percentage,
            Self::Probability(_) => Kind::Probability,
            Self::Resource(_) => Kind::Resource,
            Self::Symbol(_) => Kind::Symbol,
            Self::Tag(_) => Kind::Tag,
            Self::Text(_) => Kind::Text,
            Self::Version(_) => Kind::Version,
            Self::Node(_) => Kind::Node,
            Self::Iterator(_) => Kind::Iterator,
        }
    }

    pub(super) fn is_significant(&self) -> bool {
        match self {
            Self::Angle(radians) => radians.get() != 0.0,
            Self::Boolean(truth) => *truth,
            Self::Duration(span) => span.total_milliseconds() != 0.0,
            Self::Moment(instant) => instant.epoch_milliseconds() != 0,
            Self::Number(complex) => !complex.is_zero() && !complex.is_undefined(),
            Self::Pattern(pattern) => !matches!(pattern, Pattern::None),
            Self::Percentage(percent) => *percent != 0.0,
            Self::Probability(chance) => *chance >= 0.5,
            Self::Procedure(code) => code.is_significant(),
            Self::Range(_) => true,
            other => other.size() != Some(0),
        }
    }

    /// The real value of a continuous or discrete element. It is undefined for the rest.
    pub(crate) fn real(&self) -> f64 {
        match self {
            Self::Angle(radians) => radians.get(),
            Self::Boolean(truth) => f64::from(*truth),
            Self::Number(complex) => complex.real(),
            Self::Percentage(percent) => precision::quotient(*percent, 100.0),
            Self::Probability(chance) => *chance,
            _ => f64::NAN,
        }
    }

    /// About how much memory an element takes, which is what a walk pays to visit it.
    pub(crate) fn string_bytes(&self) -> usize {
        match self {
            Self::Binary(bytes) => bytes.len(),
            Self::Name(path) => path.as_str().len(),
            Self::Node(node) => node.label.len(),
            Self::Pattern(pattern) => pattern.source().len(),
            Self::Resource(url) => url.as_str().len(),
            Self::Symbol(source) | Self::Tag(source) => source.len(),
            Self::Text(units) => size_of_val(&**units),
            Self::Version(levels) => size_of_val(&**levels),
            _ => 0,
        }
    }
}
