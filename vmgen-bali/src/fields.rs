//! Reads the attributes of types, methods and saved tasks, which a program may have made itself.

use crate::limits::{MAX_SOURCE_BYTES, check_size};
use crate::{Catalog, Collection, Component, Exception, ExceptionKind};

impl Catalog {
    /// An attribute that must be a `T`. One that is `none` counts as absent.
    pub(crate) fn optional<T: TryFrom<Component>>(
        &self,
        key: &'static str,
    ) -> Result<Option<T>, Exception> {
        let value = self.get(key).filter(|value| !value.is_none());
        value
            .map(T::try_from)
            .transpose()
            .map_err(|_| malformed(key))
    }

    pub(crate) fn required<T: TryFrom<Component>>(
        &self,
        key: &'static str,
    ) -> Result<T, Exception> {
        self.optional(key)?.ok_or_else(|| malformed(key))
    }

    /// The items of an attribute that is a collection, or the values of one that is a catalog.
    pub(crate) fn values_in(&self, key: &'static str) -> Result<Vec<Component>, Exception> {
        let collection = self.optional::<Collection>(key)?;
        Ok(collection
            .as_ref()
            .map(Collection::values)
            .unwrap_or_default())
    }

    /// The source of each of those.
    pub(crate) fn sources_in(&self, key: &'static str) -> Result<Vec<String>, Exception> {
        let mut bytes = 0;
        let source = |value: &Component| {
            let source = value.to_source()?;
            bytes += source.len();
            check_size(bytes, MAX_SOURCE_BYTES, "$attribute").map(|()| source)
        };
        self.values_in(key)?.iter().map(source).collect()
    }

    /// The printed keys of an attribute that is a catalog.
    pub(crate) fn keys_in(&self, key: &'static str) -> Result<Vec<String>, Exception> {
        let Some(catalog) = self.optional::<Catalog>(key)? else {
            return Ok(Vec::new());
        };
        Ok(catalog
            .entries()
            .borrow()
            .keys()
            .map(|key| key.to_string())
            .collect())
    }
}

pub(crate) fn malformed(key: &'static str) -> Exception {
    ExceptionKind::InvalidParameter
        .raised_by("$attribute", "An attribute is missing or ill-formed.")
        .with("$attribute", key)
}
