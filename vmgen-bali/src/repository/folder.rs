//! The repository that lasts between runs.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use data_encoding::HEXLOWER;
use sha2::{Digest, Sha256};

use super::durable::{create_folder, if_found, remove_file, rename, sync_parent};
use super::{Repository, Shelf};
use crate::limits::MAX_SOURCE_BYTES;

const FORMAT: &str = "Bali repository, format 1\n";
const FORMAT_FILE: &str = "format";
const LOCK_FILE: &str = "lock";
const INCOMING_FILE: &str = "incoming";
const RECORD_EXTENSION: &str = "bali";
const LEASE_EXTENSION: &str = "lease";

/// A repository in a folder, which several processes may share.
///
/// ```text
/// format                       the version of this layout
/// lock                         held while a record is written, moved or deleted
/// drafts/KEY.bali
/// contracts/KEY.bali
/// names/DOCUMENT/KEY.bali
/// waiting/BAG/KEY.bali
/// taken/BAG/KEY.bali
/// taken/BAG/KEY.lease          locked by the process that holds a lease on that message
/// ```
///
/// Each part in capitals is a SHA-256 digest in lower-case hexadecimal, so no name can leave the
/// folder, be too long, or collide with another where case is ignored. A record is written to
/// `incoming` and then renamed, so a process that is killed leaves either the old one or the new.
/// Each change has reached the disk when its method returns.
#[derive(Debug)]
pub struct FolderRepository {
    root: PathBuf,
    /// The locked file of each lease, by the path of its record.
    leases: HashMap<PathBuf, File>,
}

impl FolderRepository {
    /// Opens the repository in `folder`, and creates it if there is none.
    ///
    /// # Errors
    ///
    /// If the folder cannot be used, or holds a repository in another format.
    pub fn open(folder: &Path) -> io::Result<Self> {
        let root = std::path::absolute(folder)?;
        create_folder(&root)?;
        let repository = Self {
            root,
            leases: HashMap::new(),
        };
        let marker = repository.root.join(FORMAT_FILE);
        match read_file(&marker)?.as_deref() {
            Some(FORMAT) => {}
            Some(_) => {
                let problem = format!("{} does not say {:?}", marker.display(), FORMAT.trim_end());
                return Err(io::Error::new(ErrorKind::InvalidData, problem));
            }
            None => repository.install(&repository.lock()?, &marker, FORMAT)?,
        }
        Ok(repository)
    }

    /// Like [`open`](Self::open), but refuses a folder that holds no repository.
    #[doc(hidden)]
    pub fn open_existing(folder: &Path) -> io::Result<Self> {
        if !folder.join(FORMAT_FILE).try_exists()? {
            return Err(io::Error::new(
                ErrorKind::NotFound,
                "the folder holds no repository",
            ));
        }
        Self::open(folder)
    }

    fn folder(&self, shelf: &Shelf) -> PathBuf {
        match shelf {
            Shelf::Drafts => self.root.join("drafts"),
            Shelf::Contracts => self.root.join("contracts"),
            Shelf::Names(document) => self.root.join("names").join(digest(document)),
            Shelf::Waiting(bag) => self.root.join("waiting").join(digest(bag)),
            Shelf::Taken(bag) => self.root.join("taken").join(digest(bag)),
        }
    }

    fn file(&self, shelf: &Shelf, key: &str) -> PathBuf {
        self.folder(shelf)
            .join(digest(key))
            .with_extension(RECORD_EXTENSION)
    }

    fn files(&self, shelf: &Shelf, extension: &str) -> io::Result<Vec<PathBuf>> {
        let entries = if_found(fs::read_dir(self.folder(shelf)))?;
        let paths = entries.into_iter().flatten().map(|entry| Ok(entry?.path()));
        let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.extension() == Some(extension.as_ref()));
        Ok(paths)
    }

    /// The system lets go of the lock when the file is closed, even by a kill.
    fn lock(&self) -> io::Result<File> {
        let file = open_lock(&self.root.join(LOCK_FILE))?;
        file.lock()?;
        Ok(file)
    }

    /// For a record that has just left its place.
    fn end_lease(&mut self, _lock: &File, record: &Path) -> io::Result<()> {
        self.leases.remove(record);
        remove_file(&record.with_extension(LEASE_EXTENSION)).map(drop)
    }

    fn install(&self, _lock: &File, path: &Path, content: &str) -> io::Result<()> {
        let incoming = self.root.join(INCOMING_FILE);
        let mut file = File::create(&incoming)?;
        file.write_all(content.as_bytes())?;
        file.sync_data()?;
        drop(file);
        rename(&incoming, path)
    }
}

impl Repository for FolderRepository {
    fn read(&self, shelf: &Shelf, key: &str) -> io::Result<Option<String>> {
        read_file(&self.file(shelf, key))
    }

    fn count(&self, shelf: &Shelf) -> io::Result<usize> {
        Ok(self.files(shelf, RECORD_EXTENSION)?.len())
    }

    fn read_nth(&self, shelf: &Shelf, index: usize) -> io::Result<Option<String>> {
        let mut files = self.files(shelf, RECORD_EXTENSION)?;
        files.sort();
        files.get(index).map_or(Ok(None), |path| read_file(path))
    }

    fn write(&mut self, shelf: &Shelf, key: &str, record: &str) -> io::Result<()> {
        self.install(&self.lock()?, &self.file(shelf, key), record)
    }

    fn create(&mut self, shelf: &Shelf, key: &str, record: &str) -> io::Result<bool> {
        let lock = self.lock()?;
        let path = self.file(shelf, key);
        let is_free = !path.try_exists()?;
        if is_free {
            self.install(&lock, &path, record)?;
        }
        Ok(is_free)
    }

    fn transfer(&mut self, from: &Shelf, to: &Shelf, key: &str) -> io::Result<bool> {
        let lock = self.lock()?;
        let path = self.file(from, key);
        let was_there = if_found(rename(&path, &self.file(to, key)))?.is_some();
        self.end_lease(&lock, &path)?;
        Ok(was_there)
    }

    fn remove(&mut self, shelf: &Shelf, key: &str) -> io::Result<bool> {
        let lock = self.lock()?;
        let path = self.file(shelf, key);
        let was_there = remove_file(&path)?;
        self.end_lease(&lock, &path)?;
        Ok(was_there)
    }

    fn clear(&mut self, shelf: &Shelf) -> io::Result<()> {
        let _lock = self.lock()?;
        let folder = self.folder(shelf);
        if if_found(fs::remove_dir_all(&folder))?.is_some() {
            sync_parent(&folder)?;
        }
        Ok(())
    }

    fn lease(&mut self, bag: &str, key: &str) -> io::Result<bool> {
        let _lock = self.lock()?;
        let (waiting, taken) = shelves_of(bag);
        let (from, to) = (self.file(&waiting, key), self.file(&taken, key));
        if !from.try_exists()? {
            return Ok(false);
        }
        // The lease comes first, so that no kill leaves the message taken without one.
        create_folder(&self.folder(&taken))?;
        let lease = open_lock(&to.with_extension(LEASE_EXTENSION))?;
        lease.try_lock()?;
        sync_parent(&to)?;
        rename(&from, &to)?;
        self.leases.insert(to, lease);
        Ok(true)
    }

    fn reclaim(&mut self, bag: &str) -> io::Result<()> {
        let lock = self.lock()?;
        let (waiting, taken) = shelves_of(bag);
        for lease in self.files(&taken, LEASE_EXTENSION)? {
            if is_locked(&lease)? {
                continue;
            }
            let record = lease.with_extension(RECORD_EXTENSION);
            let name = record.file_name().unwrap_or_default();
            if_found(rename(&record, &self.folder(&waiting).join(name)))?;
            self.end_lease(&lock, &record)?;
        }
        Ok(())
    }
}

fn digest(key: &str) -> String {
    HEXLOWER.encode(&Sha256::digest(key))
}

fn shelves_of(bag: &str) -> (Shelf, Shelf) {
    (Shelf::Waiting(bag.into()), Shelf::Taken(bag.into()))
}

fn open_lock(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.create(true).truncate(false).write(true).open(path)
}

fn is_locked(path: &Path) -> io::Result<bool> {
    match open_lock(path)?.try_lock() {
        Ok(()) => Ok(false),
        Err(TryLockError::WouldBlock) => Ok(true),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

/// Reads just enough of an oversized file for the parser to refuse it.
fn read_file(path: &Path) -> io::Result<Option<String>> {
    let file = if_found(File::open(path))?;
    file.map(|file| io::read_to_string(file.take(MAX_SOURCE_BYTES as u64 + 1)))
        .transpose()
}
