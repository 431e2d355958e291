//! The specs in `isa-specs/`, and their modules' names.

use std::collections::BTreeSet;
use std::fs;

use quote::format_ident;
use syn::Ident;
use vmgen_compiler::SPEC_EXTENSION;

pub const SPECS: &str = "isa-specs";

/// The names that the crate's root keeps for itself, whether or not it uses them.
///
/// Adding or removing one would rename a user's module, so the list never changes. A new folder of
/// `src/` is declared inside one of these, as in `#[path = ""] mod lib { pub mod engines; }`.
const RESERVED_NAMES: [&str; 21] = [
    "__support",
    "alloc",
    "assembly",
    "bundled",
    "command",
    "conformance",
    "core",
    "debugger",
    "dynamic",
    "gen",
    "hosts",
    "inspect",
    "lib",
    "main",
    "manual",
    "program",
    "reference",
    "runtime",
    "std",
    "support",
    "vmgen",
];

pub fn spec_names() -> Result<BTreeSet<String>, String> {
    let unreadable = |cause| format!("error: cannot read {SPECS}/: {cause}");
    let mut names = BTreeSet::new();
    for entry in fs::read_dir(SPECS).map_err(unreadable)? {
        let file = entry.map_err(unreadable)?.file_name();
        let file = file.to_string_lossy();
        // Editors and archivers leave hidden copies of a file beside it.
        if !file.starts_with('.') {
            names.extend(file.strip_suffix(SPEC_EXTENSION).map(String::from));
        }
    }
    Ok(names)
}

/// A name that Rust or this crate has another use for, such as `6502` or `loop`, gains a prefix.
pub fn module_name(machine: &str) -> Option<Ident> {
    let name = machine.to_ascii_lowercase().replace('-', "_");
    if !name
        .chars()
        .all(|it| it.is_ascii_alphanumeric() || it == '_')
    {
        return None;
    }
    let is_free = !RESERVED_NAMES.contains(&name.as_str());
    let plain = syn::parse_str(&name).ok().filter(|_| is_free);
    Some(plain.unwrap_or_else(|| format_ident!("isa_{name}")))
}
