//! What the library raises when it refuses an operation.

use std::fmt::Display;
use std::io;

/// A longer detail is left out, so that the catalog can always be printed.
const MAX_DETAIL_BYTES: usize = 1024;

/// The `$exception` attribute of an [`Exception`].
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum ExceptionKind {
    /// An iterator was printed, ranked or copied.
    AbstractMethod,
    /// An argument has the wrong type.
    ArgumentType,
    /// An argument is out of range.
    ArgumentValue,
    /// The bag is full.
    AtCapacity,
    /// The tag and version of a draft belong to a contract.
    ContractExists,
    /// The stack has no top.
    EmptyStack,
    /// A range cannot be changed.
    Immutable,
    /// A binary names no known encoding, or a syntax node has the wrong children.
    InvalidFormat,
    /// A position lies past the ends.
    InvalidIndex,
    /// A method calls an intrinsic that does not exist.
    InvalidName,
    /// The result would be ill-formed, or a document is.
    InvalidParameter,
    /// A list's parameters name no collection type.
    InvalidType,
    /// An angle's parameters name no known units.
    InvalidUnits,
    /// A set has no complement.
    Meaningless,
    /// The name is already bound to a contract.
    NameExists,
    /// The items of the range cannot be counted.
    NonInteger,
    /// Code cannot be changed.
    ReadOnly,
    /// Something is too large or too deep.
    ResourceLimit,
    /// The source is not a component.
    SyntaxError,
    /// The repository failed.
    Unexpected,
    /// No contract has the bag's name.
    UnknownBag,
    /// No document has the name or the citation.
    UnknownDocument,
    /// The message is not one that has been taken from its bag.
    UnknownMessage,
    /// The operation needs the high-level compiler.
    Unsupported,
    /// The target has no such method.
    UnsupportedMessage,
}

impl ExceptionKind {
    /// The symbol that a program sees, such as `$argumentType`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::AbstractMethod => "$abstractMethod",
            Self::ArgumentType => "$argumentType",
            Self::ArgumentValue => "$argumentValue",
            Self::AtCapacity => "$atCapacity",
            Self::ContractExists => "$contractExists",
            Self::EmptyStack => "$emptyStack",
            Self::Immutable => "$immutable",
            Self::InvalidFormat => "$invalidFormat",
            Self::InvalidIndex => "$invalidIndex",
            Self::InvalidName => "$invalidName",
            Self::InvalidParameter => "$invalidParameter",
            Self::InvalidType => "$invalidType",
            Self::InvalidUnits => "$invalidUnits",
            Self::Meaningless => "$meaningless",
            Self::NameExists => "$nameExists",
            Self::NonInteger => "$nonInteger",
            Self::ReadOnly => "$readOnly",
            Self::ResourceLimit => "$resourceLimit",
            Self::SyntaxError => "$syntaxError",
            Self::Unexpected => "$unexpected",
            Self::UnknownBag => "$unknownBag",
            Self::UnknownDocument => "$unknownDocument",
            Self::UnknownMessage => "$unknownMessage",
            Self::Unsupported => "$unsupported",
            Self::UnsupportedMessage => "$unsupportedMessage",
        }
    }

    /// An exception of this kind. `procedure` is a symbol that names the refused operation.
    #[cold]
    pub fn raised_by(self, procedure: &'static str, text: &str) -> Exception {
        Exception(Box::new(Report {
            kind: self,
            procedure,
            text: text.to_owned(),
            details: Vec::new(),
        }))
    }
}

/// A refusal, which a program sees as a catalog and may handle.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {}", .0.kind.symbol(), .0.text)]
pub struct Exception(pub(crate) Box<Report>);

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) kind: ExceptionKind,
    pub(crate) procedure: &'static str,
    pub(crate) text: String,
    /// Values are held as source, so that an exception can cross threads.
    pub(crate) details: Vec<(&'static str, String)>,
}

impl Exception {
    /// What went wrong.
    pub fn kind(&self) -> ExceptionKind {
        self.0.kind
    }

    /// The explanation for a reader.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Adds a detail, whose value displays as Bali source.
    pub(crate) fn with(mut self, key: &'static str, value: impl Display) -> Self {
        let source = value.to_string();
        if source.len() <= MAX_DETAIL_BYTES {
            self.0.details.push((key, source));
        }
        self
    }
}

impl From<io::Error> for Exception {
    fn from(error: io::Error) -> Self {
        let text = format!("The repository failed: {error}.");
        ExceptionKind::Unexpected.raised_by("$repository", &text)
    }
}
