//! The queue of tasks. A task stays in the repository while it runs, so that it is not lost if the
//! run stops early.

use super::World;
use super::documents::{document_key, record, restore};
use crate::{Catalog, Component, Exception, Number, Shelf};

const TASKS: &str = "/bali/vm/tasks/v1";
const MAX_QUEUED_TASKS: usize = 1024;

impl World {
    pub(crate) fn enqueue(&mut self, description: &Component) -> Result<(), Exception> {
        let bag = Component::name(TASKS);
        self.ensure_bag(&bag, Some(MAX_QUEUED_TASKS))?;
        self.post_message(&bag, description)
    }

    /// Sets a task aside for as long as this world lives, and gives its message.
    pub(crate) fn lease_task(&mut self) -> Result<Option<Catalog>, Exception> {
        if self.published(TASKS)?.is_none() {
            return Ok(None);
        }
        self.repository.reclaim(TASKS)?;
        // Another process may get to a task first, but only once for each.
        for _ in 0..self.repository.count(&waiting())? {
            let Some(key) = self.choose_task()? else {
                continue;
            };
            if !self.repository.lease(TASKS, &key)? {
                continue;
            }
            self.leases.keys.push(key.clone());
            // Another process may have run the task further since it was chosen.
            if let Some(record) = self.repository.read(&taken(), &key)? {
                self.leases.current = Some(restore(&record)?.try_into()?);
                return Ok(self.leases.current.clone());
            }
        }
        Ok(None)
    }

    /// The key of a random task. One that has no tokens is chosen last, so it holds up no other.
    fn choose_task(&mut self) -> Result<Option<String>, Exception> {
        let count = self.repository.count(&waiting())?;
        let first = self.random_below(count);
        let mut frozen = None;
        for index in (first..count).chain(0..first) {
            let Some(record) = self.repository.read_nth(&waiting(), index)? else {
                continue;
            };
            let message = restore(&record)?;
            let key = document_key(&message)?;
            if !is_frozen(message) {
                return Ok(Some(key));
            }
            frozen.get_or_insert(key);
        }
        Ok(frozen)
    }

    /// The message of the running task, if that came from the queue and has not ended.
    pub(crate) fn leased_task(&self) -> Option<Catalog> {
        self.leases.current.clone()
    }

    /// Replaces what the repository holds of the leased task.
    pub(crate) fn update_leased_task(&mut self, description: &Component) -> Result<(), Exception> {
        let Some(old) = self.leased_task() else {
            return Ok(());
        };
        let new = Catalog::try_from(description.clone())?.copy_with(old.parameters().cloned());
        new.put("$bag", Component::name(TASKS));
        let key = document_key(&new)?;
        self.repository.write(&taken(), &key, &record(&new)?)?;
        self.leases.current = Some(new);
        Ok(())
    }

    /// Lets the leased task wait in the queue again. It keeps its place even if the queue is full.
    pub(crate) fn return_leased_task(&mut self) -> Result<(), Exception> {
        if let Some(key) = self.end_lease()? {
            self.repository.transfer(&taken(), &waiting(), &key)?;
        }
        Ok(())
    }

    /// Deletes the leased task.
    pub(crate) fn drop_leased_task(&mut self) -> Result<(), Exception> {
        if let Some(key) = self.end_lease()? {
            self.repository.remove(&taken(), &key)?;
        }
        Ok(())
    }

    fn end_lease(&mut self) -> Result<Option<String>, Exception> {
        let Some(message) = self.leases.current.take() else {
            return Ok(None);
        };
        let key = document_key(&message)?;
        self.leases.keys.retain(|other| *other != key);
        Ok(Some(key))
    }
}

/// The tasks that have not ended go back to the queue.
impl Drop for World {
    fn drop(&mut self) {
        for key in &self.leases.keys {
            // If this fails, the task stays set aside until the repository reclaims it.
            let _ = self.repository.transfer(&taken(), &waiting(), key);
        }
    }
}

fn is_frozen(message: Component) -> bool {
    let tokens = Catalog::try_from(message).and_then(|task| task.required::<Number>("$tokens"));
    tokens.is_ok_and(|tokens| tokens.complex().real() < 1.0)
}

fn waiting() -> Shelf {
    Shelf::Waiting(TASKS.into())
}

fn taken() -> Shelf {
    Shelf::Taken(TASKS.into())
}
