//! Bags of messages: what the MESSAGE instructions do.

use super::World;
use super::documents::{document_key, name_key, record, restore};
use crate::component::Catalog;
use crate::{Component, Exception, ExceptionKind, Shelf};

const DEFAULT_CAPACITY: usize = 10;

impl World {
    /// Publishes an empty bag, unless the name is bound. It holds 10 messages by default.
    ///
    /// # Errors
    ///
    /// `$argumentType` if `name` is no name.
    pub fn ensure_bag(
        &mut self,
        name: &Component,
        capacity: Option<usize>,
    ) -> Result<(), Exception> {
        if self.published(&name_key(name)?)?.is_some() {
            return Ok(());
        }
        let parameters = self.first_version(Component::name("/bali/repositories/Bag/v1"));
        let bag = Catalog::empty(Some(parameters));
        bag.put(
            "$capacity",
            (capacity.unwrap_or(DEFAULT_CAPACITY) as f64).into(),
        );
        match self.save_contract(name, &bag) {
            // Another process has just made it.
            Err(exception) if exception.kind() == ExceptionKind::NameExists => Ok(()),
            outcome => outcome,
        }
    }

    /// Adds a new message to a bag. It has the entries of the catalog `message`, and then `$bag`.
    ///
    /// # Errors
    ///
    /// `$unknownBag`, or `$atCapacity`. Messages that have been taken leave room for others.
    pub fn post_message(&mut self, bag: &Component, message: &Component) -> Result<(), Exception> {
        let entries = Catalog::try_from(message.clone())?;
        let name = name_key(bag)?;
        let capacity = self.bag_capacity(&name)?;
        let (waiting, taken) = (Shelf::Waiting(name.clone()), Shelf::Taken(name.clone()));
        let count = self.repository.count(&waiting)?;
        if count >= capacity {
            return Err(ExceptionKind::AtCapacity
                .raised_by("$postMessage", "The bag is full.")
                .with("$bag", name)
                .with("$capacity", capacity));
        }
        // An earlier run with the same seed has drawn the same tags.
        for _ in 0..=count + self.repository.count(&taken)? {
            let parameters = self.first_version(Component::name("/bali/repositories/Message/v1"));
            let message = entries.copy_with(Some(parameters));
            message.put("$bag", Component::name(&name));
            let key = document_key(&message)?;
            if self.repository.read(&taken, &key)?.is_none()
                && self.repository.create(&waiting, &key, &record(&message)?)?
            {
                return Ok(());
            }
        }
        Err(ExceptionKind::Unexpected.raised_by("$postMessage", "Every tag drawn is in use."))
    }

    /// Picks a message at random and sets it aside. An empty bag gives `None`.
    ///
    /// # Errors
    ///
    /// `$unknownBag`.
    pub fn take_message(&mut self, bag: &Component) -> Result<Option<Component>, Exception> {
        let name = name_key(bag)?;
        self.bag_capacity(&name)?;
        let (waiting, taken) = (Shelf::Waiting(name.clone()), Shelf::Taken(name));
        // Another process may get to a message first, but only once for each.
        for _ in 0..self.repository.count(&waiting)? {
            let index = self.random_below(self.repository.count(&waiting)?);
            let Some(record) = self.repository.read_nth(&waiting, index)? else {
                continue;
            };
            let message = restore(&record)?;
            if self
                .repository
                .transfer(&waiting, &taken, &document_key(&message)?)?
            {
                return Ok(Some(message));
            }
        }
        Ok(None)
    }

    /// Deletes a message that has been taken.
    ///
    /// # Errors
    ///
    /// `$unknownMessage` if it has not been taken, or is already gone.
    pub fn drop_message(&mut self, message: &Component) -> Result<(), Exception> {
        let bag = Catalog::try_from(message.clone())?
            .get("$bag")
            .unwrap_or_default();
        if let (Ok(name), Ok(key)) = (name_key(&bag), document_key(message))
            && self.repository.remove(&Shelf::Taken(name), &key)?
        {
            return Ok(());
        }
        Err(ExceptionKind::UnknownMessage
            .raised_by("$dropMessage", "No such message has been taken from a bag."))
    }

    fn bag_capacity(&self, name: &str) -> Result<usize, Exception> {
        let bag = self.published(name)?.ok_or_else(|| {
            ExceptionKind::UnknownBag
                .raised_by("$bag", "No bag has that name.")
                .with("$bag", name)
        })?;
        let capacity = bag
            .get("$capacity")
            .and_then(|capacity| capacity.as_count());
        Ok(capacity.unwrap_or(DEFAULT_CAPACITY))
    }
}
