//! Where drafts, contracts and messages are stored.

mod durable;
mod folder;
mod memory;

use std::io;

pub use folder::FolderRepository;
pub use memory::MemoryRepository;

/// A group of records, in which each has a key of its own.
///
/// A [`Repository`] must keep every shelf, so there will be no others.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub enum Shelf {
    /// Drafts, by tag and version, as in `#ABCD/v1`.
    Drafts,
    /// Contracts, by name, as in `/demo/inbox/v1`.
    Contracts,
    /// The names under which the document with this tag and version was published.
    Names(String),
    /// The messages in the bag with this name, by tag and version.
    Waiting(String),
    /// The messages that were taken from the bag with this name and not yet dropped, likewise.
    Taken(String),
}

/// Storage for records of text. The rules about them are kept elsewhere.
///
/// Keys come from the running program, so they may be any string. Each method but `clear` must
/// take effect wholly or not at all. A program sees an error as `$unexpected`.
pub trait Repository {
    /// The record with this key.
    fn read(&self, shelf: &Shelf, key: &str) -> io::Result<Option<String>>;

    /// The number of records on the shelf.
    fn count(&self, shelf: &Shelf) -> io::Result<usize>;

    /// The record at an index from 0, in any order that is the same from run to run.
    fn read_nth(&self, shelf: &Shelf, index: usize) -> io::Result<Option<String>>;

    /// Stores a record, in place of any that has the key.
    fn write(&mut self, shelf: &Shelf, key: &str, record: &str) -> io::Result<()>;

    /// Stores a record unless the key is in use, and tells whether it did.
    fn create(&mut self, shelf: &Shelf, key: &str, record: &str) -> io::Result<bool>;

    /// Moves a record to another shelf, and tells whether there was one.
    fn transfer(&mut self, from: &Shelf, to: &Shelf, key: &str) -> io::Result<bool>;

    /// Deletes a record, and tells whether there was one.
    fn remove(&mut self, shelf: &Shelf, key: &str) -> io::Result<bool>;

    /// Deletes every record on the shelf.
    fn clear(&mut self, shelf: &Shelf) -> io::Result<()>;

    /// Moves a bag's message from its waiting shelf to its taken one, and tells whether there was
    /// one. The lease ends when the message is moved again or deleted.
    ///
    /// Storage that outlives a process should note who holds the lease, for
    /// [`reclaim`](Self::reclaim). By default this is just a [`transfer`](Self::transfer).
    fn lease(&mut self, bag: &str, key: &str) -> io::Result<bool> {
        self.transfer(&Shelf::Waiting(bag.into()), &Shelf::Taken(bag.into()), key)
    }

    /// Moves a bag's leased messages back to its waiting shelf if their holders are gone. By
    /// default it moves none.
    fn reclaim(&mut self, _bag: &str) -> io::Result<()> {
        Ok(())
    }
}
