//! What has been released keeps working.
//!
//! Each release has a folder with specs that use all of its language, a program that uses all of
//! its library and its command, and files that it wrote. These are never edited: if one fails, the
//! change that broke it is wrong. A later release adds a folder, and lines to `SHA256SUMS`.

use std::fs;
use std::path::Path;

use sha2::{Digest, Sha256};

// Later versions of Rust and of vmgen may find fault with it, but it must still work.
#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "0.1.0/program/mod.rs"]
mod program;

/// As `sha256sum` writes it, with paths from the project's root.
const CHECKSUMS: &str = include_str!("SHA256SUMS");

#[test]
fn no_frozen_file_has_been_edited() {
    assert_ne!(CHECKSUMS, "");
    for line in CHECKSUMS.lines() {
        let (checksum, path) = line.split_once("  ").unwrap();
        let contents = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path));
        let digest = Sha256::digest(contents.unwrap_or_else(|error| panic!("{path}: {error}")));
        let digest: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(digest, checksum, "{path} is frozen, so undo the edit");
    }
}
