//! Drafts and contracts: what the DOCUMENT and CONTRACT instructions do.

use super::World;
use crate::citation::{cite, version};
use crate::component::{Catalog, Name};
use crate::component::{Kind, Value, check_memory};
use crate::{Component, Exception, ExceptionKind, Shelf};

impl World {
    /// The draft that a citation names, or `none`.
    pub fn load_document(&self, citation: &Component) -> Result<Component, Exception> {
        let key = cited_key(citation)?;
        // A draft outlives its contract's publication only if the publisher was killed.
        if self.is_published(&key)? {
            return Ok(Component::default());
        }
        self.fetch(&Shelf::Drafts, &key)
    }

    /// Stores a document as a draft, and gives its citation.
    ///
    /// # Errors
    ///
    /// `$contractExists` if its tag and version have been published. `$invalidParameter` if it
    /// lacks either, or its source would not read back.
    pub fn save_document(&mut self, document: &Component) -> Result<Component, Exception> {
        let key = document_key(document)?;
        if self.is_published(&key)? {
            let text = "That version of the document is already a contract.";
            return Err(ExceptionKind::ContractExists.raised_by("$saveDocument", text));
        }
        self.repository
            .write(&Shelf::Drafts, &key, &record(document)?)?;
        cite(document)
    }

    /// Deletes the draft that a citation names, if there is one.
    pub fn drop_document(&mut self, citation: &Component) -> Result<(), Exception> {
        self.repository
            .remove(&Shelf::Drafts, &cited_key(citation)?)?;
        Ok(())
    }

    /// The whole contract that has the name, or `none`.
    pub fn load_contract(&self, name: &Component) -> Result<Component, Exception> {
        self.fetch(&Shelf::Contracts, &name_key(name)?)
    }

    /// Publishes a document, unsigned, under the name, and removes its draft.
    ///
    /// # Errors
    ///
    /// `$nameExists` if the name is bound, and otherwise as for a draft.
    pub fn save_contract(
        &mut self,
        name: &Component,
        document: &Component,
    ) -> Result<(), Exception> {
        let (name, key) = (name_key(name)?, document_key(document)?);
        let contract = Catalog::of([
            ("$protocol", version(2)),
            ("$timestamp", self.read_clock()?),
            ("$account", self.account()),
            ("$document", document.clone()),
            ("$certificate", Component::default()),
        ]);
        let contract = record(&contract.typed("/bali/notary/Contract/v1"))?;
        // The name counts only once the contract exists, so that one write commits the change.
        self.repository
            .write(&Shelf::Names(key.clone()), &name, &name)?;
        if !self
            .repository
            .create(&Shelf::Contracts, &name, &contract)?
        {
            return Err(ExceptionKind::NameExists
                .raised_by("$saveContract", "The name is already bound to a contract.")
                .with("$name", name));
        }
        self.repository.remove(&Shelf::Drafts, &key)?;
        Ok(())
    }

    /// Deletes the contract that has the name, if there is one. A bag's messages go with it.
    pub fn drop_contract(&mut self, name: &Component) -> Result<(), Exception> {
        let name = name_key(name)?;
        let key = self.published_key(&name)?;
        self.methods.forget(&name);
        self.repository.clear(&Shelf::Waiting(name.clone()))?;
        self.repository.clear(&Shelf::Taken(name.clone()))?;
        self.repository.remove(&Shelf::Contracts, &name)?;
        if let Some(key) = key {
            self.repository.remove(&Shelf::Names(key), &name)?;
        }
        Ok(())
    }

    /// The target of SEND TO DOCUMENT: a name's published document, or a citation's draft.
    pub fn resolve_document(&self, reference: &Component) -> Result<Component, Exception> {
        let document = match reference.value() {
            Value::Name(path) => self.published(path.as_str())?.map(Component::from),
            _ => Some(self.load_document(reference)?).filter(|draft| !draft.is_none()),
        };
        document.ok_or_else(|| {
            ExceptionKind::UnknownDocument
                .raised_by("$send", "There is no such document.")
                .with("$reference", reference)
        })
    }

    /// The document in the contract that has the name.
    pub(crate) fn published(&self, name: &str) -> Result<Option<Catalog>, Exception> {
        let contract = Catalog::try_from(self.fetch(&Shelf::Contracts, name)?).ok();
        Ok(contract.and_then(|contract| contract.get("$document")?.try_into().ok()))
    }

    fn published_key(&self, name: &str) -> Result<Option<String>, Exception> {
        Ok(self
            .published(name)?
            .and_then(|document| document_key(&document).ok()))
    }

    fn is_published(&self, key: &str) -> Result<bool, Exception> {
        let names = Shelf::Names(key.to_owned());
        for index in 0..self.repository.count(&names)? {
            if let Some(name) = self.repository.read_nth(&names, index)?
                && self.published_key(&name)?.as_deref() == Some(key)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn fetch(&self, shelf: &Shelf, key: &str) -> Result<Component, Exception> {
        let record = self.repository.read(shelf, key)?;
        record.map_or_else(|| Ok(Component::default()), |record| restore(&record))
    }

    /// The parameters of the first version of a new public document.
    pub(crate) fn first_version(&mut self, document_type: Component) -> Catalog {
        Catalog::of([
            ("$type", document_type),
            ("$tag", self.fresh_tag()),
            ("$version", version(1)),
            (
                "$permissions",
                Component::name("/bali/permissions/public/v1"),
            ),
            ("$previous", Component::default()),
        ])
    }
}

/// The source to store. Some values, such as a text that is a lone quote, print in a form that
/// does not read back, and must not spoil the repository.
pub(crate) fn record(document: &Component) -> Result<String, Exception> {
    let source = document.to_source()? + "\n";
    match source.parse::<Component>() {
        Ok(restored) if restored.rank(document)?.is_eq() => Ok(source),
        Err(exception) if exception.kind() == ExceptionKind::ResourceLimit => Err(exception),
        _ => Err(malformed(
            "The document holds a value whose source does not read back.",
        )),
    }
}

pub(crate) fn restore(record: &str) -> Result<Component, Exception> {
    check_memory("$repository")?;
    record.parse().map_err(|cause: Exception| {
        let text = format!("A record in the repository is damaged. {}", cause.text());
        ExceptionKind::Unexpected.raised_by("$repository", &text)
    })
}

pub(crate) fn name_key(name: &Component) -> Result<String, Exception> {
    Ok(Name::try_from(name.clone())?.path().as_str().to_owned())
}

pub(crate) fn document_key(document: &Component) -> Result<String, Exception> {
    let document = Catalog::try_from(document.clone())?;
    key(document.parameter("$tag"), document.parameter("$version"))
        .ok_or_else(|| malformed("A document needs a $tag and a $version among its parameters."))
}

fn cited_key(citation: &Component) -> Result<String, Exception> {
    let citation = Catalog::try_from(citation.clone())?;
    key(citation.get("$tag"), citation.get("$version"))
        .ok_or_else(|| malformed("A citation needs a $tag and a $version."))
}

fn key(tag: Option<Component>, version: Option<Component>) -> Option<String> {
    let bare = |part: Option<Component>, kind| {
        let part = part.filter(|part| part.kind() == kind)?;
        Component::from(part.value().clone()).to_source().ok()
    };
    Some(format!(
        "{}/{}",
        bare(tag, Kind::Tag)?,
        bare(version, Kind::Version)?
    ))
}

fn malformed(text: &str) -> Exception {
    ExceptionKind::InvalidParameter.raised_by("$repository", text)
}
