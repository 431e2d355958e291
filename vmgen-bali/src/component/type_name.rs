//! The name and the ancestors of a component's type.

use std::borrow::Cow;

use super::{Component, Kind, Value};

impl Component {
    /// The name of the most specific type, without a version.
    pub(crate) fn type_name(&self) -> Cow<'static, str> {
        let built_in = Cow::Borrowed(self.kind().name());
        self.subtype_name().map_or(built_in, Cow::Owned)
    }

    /// What a catalog's `$type` parameter says, or which kind of syntax a node stands for.
    fn subtype_name(&self) -> Option<String> {
        match self.value() {
            Value::Catalog(_) => match self.parameter("$type")?.value() {
                Value::Name(path) => Some(path.without_version().to_owned()),
                _ => None,
            },
            Value::Node(node) => Some(node.kind.type_name()),
            _ => None,
        }
    }

    /// Whether the type is certain to be the built-in one, and to rank as its kind does.
    #[inline]
    pub(super) fn has_plain_type(&self) -> bool {
        match self.kind() {
            Kind::Catalog => self.parameter_catalog().is_none(),
            kind => kind <= Kind::Version,
        }
    }

    pub(crate) fn has_type_of(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.subtype_name() == other.subtype_name()
    }

    pub(crate) fn ancestry(&self) -> Vec<Cow<'static, str>> {
        let kind = self.kind();
        let mut names = vec![self.type_name(), kind.name().into()];
        names.dedup();
        names.extend(kind.abstractions().map(Cow::Borrowed));
        names
    }
}
