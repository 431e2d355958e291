//! What names a document: its tag, its version and its digest.

use sha2::{Digest, Sha512};

use crate::component::Value;
use crate::{Catalog, Component, Exception};

pub(crate) fn cite(document: &Component) -> Result<Component, Exception> {
    let digest = Sha512::digest(document.to_source()?);
    let citation = Catalog::of([
        ("$protocol", version(2)),
        ("$tag", document.parameter("$tag").unwrap_or_default()),
        (
            "$version",
            document.parameter("$version").unwrap_or_default(),
        ),
        ("$digest", Value::Binary(digest[..].into()).into()),
    ]);
    Ok(citation.typed("/bali/notary/Citation/v1"))
}

pub(crate) fn version(level: u64) -> Component {
    Value::Version([level].into()).into()
}
