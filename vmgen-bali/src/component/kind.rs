//! The names, ancestors and interfaces of the built-in types.

/// The built-in types. Those up to `Version` are declared in the order that their names rank.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Kind {
    Catalog,
    List,
    Queue,
    Set,
    Stack,
    Association,
    Procedure,
    Range,
    Angle,
    Binary,
    Boolean,
    Duration,
    Moment,
    Name,
    Number,
    Pattern,
    Percentage,
    Probability,
    Resource,
    Symbol,
    Tag,
    Text,
    Version,
    Node,
    Iterator,
}

const CHAINABLE: &str = "/bali/libraries/Chainable";
const LOGICAL: &str = "/bali/libraries/Logical";
const NUMERICAL: &str = "/bali/libraries/Numerical";
const RADIAL: &str = "/bali/libraries/Radial";
const SCALABLE: &str = "/bali/libraries/Scalable";
const CONTINUOUS: &str = "/bali/interfaces/Continuous";
const DISCRETE: &str = "/bali/interfaces/Discrete";
const LITERAL: &str = "/bali/interfaces/Literal";
const SEQUENTIAL: &str = "/bali/interfaces/Sequential";
const SORTABLE: &str = "/bali/interfaces/Sortable";
const STRUCTURAL: &str = "/bali/interfaces/Structural";
const UNIVERSAL: [&str; 3] = [
    "/bali/interfaces/Reflective",
    "/bali/interfaces/Exportable",
    "/bali/interfaces/Comparable",
];

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Catalog => "/bali/collections/Catalog",
            Self::List => "/bali/collections/List",
            Self::Queue => "/bali/collections/Queue",
            Self::Set => "/bali/collections/Set",
            Self::Stack => "/bali/collections/Stack",
            Self::Association => "/bali/composites/Association",
            Self::Procedure => "/bali/composites/Procedure",
            Self::Range => "/bali/composites/Range",
            Self::Angle => "/bali/elements/Angle",
            Self::Binary => "/bali/elements/Binary",
            Self::Boolean => "/bali/elements/Boolean",
            Self::Duration => "/bali/elements/Duration",
            Self::Moment => "/bali/elements/Moment",
            Self::Name => "/bali/elements/Name",
            Self::Number => "/bali/elements/Number",
            Self::Pattern => "/bali/elements/Pattern",
            Self::Percentage => "/bali/elements/Percentage",
            Self::Probability => "/bali/elements/Probability",
            Self::Resource => "/bali/elements/Resource",
            Self::Symbol => "/bali/elements/Symbol",
            Self::Tag => "/bali/elements/Tag",
            Self::Text => "/bali/elements/Text",
            Self::Version => "/bali/elements/Version",
            Self::Node => "/bali/composites/Node",
            Self::Iterator => "/bali/abstractions/Iterator",
        }
    }

    #[inline]
    pub(crate) fn is_collection(self) -> bool {
        self <= Self::Stack
    }

    #[inline]
    pub(crate) fn is_element(self) -> bool {
        (Self::Angle..=Self::Version).contains(&self)
    }

    #[inline]
    pub(crate) fn is_string(self) -> bool {
        matches!(
            self,
            Self::Binary | Self::Name | Self::Symbol | Self::Text | Self::Version
        )
    }

    #[inline]
    pub(crate) fn is_sequential(self) -> bool {
        self.is_collection() || self.is_string() || matches!(self, Self::Range | Self::Node)
    }

    #[inline]
    pub(crate) fn is_structural(self) -> bool {
        self.is_composite() || matches!(self, Self::List | Self::Catalog)
    }

    fn is_composite(self) -> bool {
        matches!(
            self,
            Self::Association | Self::Procedure | Self::Range | Self::Node
        )
    }

    pub(crate) fn interfaces(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Catalog | Self::List => &[STRUCTURAL, SORTABLE, CHAINABLE, SEQUENTIAL],
            Self::Queue | Self::Stack => &[SEQUENTIAL],
            Self::Set => &[LOGICAL, SEQUENTIAL],
            Self::Association => &[STRUCTURAL],
            Self::Procedure => &[LITERAL, STRUCTURAL],
            Self::Range => &[LITERAL, SEQUENTIAL, STRUCTURAL],
            Self::Node => &[SEQUENTIAL, STRUCTURAL],
            Self::Angle => &[CONTINUOUS, SCALABLE, RADIAL],
            Self::Binary => &[LOGICAL, CHAINABLE, SEQUENTIAL],
            Self::Boolean => &[LOGICAL, DISCRETE],
            Self::Duration => &[SCALABLE],
            Self::Name | Self::Symbol | Self::Text | Self::Version => &[CHAINABLE, SEQUENTIAL],
            Self::Number => &[SCALABLE, NUMERICAL, DISCRETE, CONTINUOUS],
            Self::Percentage => &[SCALABLE, CONTINUOUS],
            Self::Probability => &[LOGICAL, DISCRETE, CONTINUOUS],
            Self::Moment | Self::Pattern | Self::Resource | Self::Tag | Self::Iterator => &[],
        };
        let literal: &[&str] = if self.is_element() { &[LITERAL] } else { &[] };
        [own, literal, &UNIVERSAL].concat()
    }

    pub(super) fn abstractions(self) -> impl Iterator<Item = &'static str> {
        let candidates = [
            (self.is_string(), "/bali/abstractions/String"),
            (self.is_element(), "/bali/abstractions/Element"),
            (self.is_composite(), "/bali/abstractions/Composite"),
            (self.is_collection(), "/bali/abstractions/Collection"),
            (true, "/bali/abstractions/Component"),
        ];
        candidates
            .into_iter()
            .filter_map(|(applies, name)| applies.then_some(name))
    }
}
