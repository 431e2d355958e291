//! Changes to folders that survive a power cut.
//!
//! A file's name belongs to its folder, so syncing the file does not make the name last.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

/// Creates a folder and those above it, unless they exist.
pub(super) fn create_folder(path: &Path) -> io::Result<()> {
    let missing = path.ancestors().take_while(|it| !it.is_dir()).count();
    fs::create_dir_all(path)?;
    path.ancestors().take(missing).try_for_each(sync_parent)
}

/// Moves a file, and creates its new folder if need be.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    to.parent().map_or(Ok(()), create_folder)?;
    fs::rename(from, to)?;
    // In this order, a power cut cannot leave the file in neither folder.
    sync_parent(to)?;
    sync_parent(from)
}

/// Deletes a file, and tells whether there was one.
pub(super) fn remove_file(path: &Path) -> io::Result<bool> {
    let was_there = if_found(fs::remove_file(path))?.is_some();
    if was_there {
        sync_parent(path)?;
    }
    Ok(was_there)
}

pub(super) fn sync_parent(path: &Path) -> io::Result<()> {
    // Only Unix opens a folder as a file, and some of its file systems cannot sync one.
    let Some(folder) = path.parent().filter(|_| cfg!(unix)) else {
        return Ok(());
    };
    match File::open(folder)?.sync_all() {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::InvalidInput | ErrorKind::Unsupported
            ) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}

pub(super) fn if_found<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(Some),
    }
}
