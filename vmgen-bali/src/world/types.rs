//! Publishes a type from its source.

use super::World;
use crate::compilation::{compile, needs_compiling};
use crate::{Catalog, Component, Exception, Name};

impl World {
    /// Publishes a document, after compiling the methods that need it. It does nothing if the name
    /// has the same document already.
    pub fn publish(&mut self, name: &Name, source: &str) -> Result<(), Exception> {
        let document = Catalog::try_from(source.replace("\r\n", "\n").parse::<Component>()?)?;
        if needs_compiling(&document)? {
            compile(&document, self.assembler)?;
        }
        match self.published(name.path().as_str())? {
            Some(earlier) if earlier.to_source()? == document.to_source()? => Ok(()),
            _ => self.save_contract(name, &document),
        }
    }
}
