//! Finding host code, among the bundled machines, for a spec that has not been built.

use std::vec::Vec;

use vmgen_compiler::model::Machine;

use super::Definition;
use crate::assembly::{FileHooks, HostHooks};
use crate::lib::engines::store::{MissingFormat, MissingHostCode};

/// The bundled machine that a spec's `host` setting names, and what the spec needs beyond that
/// machine's host code. A spec that needs a host and names none gets that of the machine with its
/// own name.
pub(super) fn host_of<'a>(
    machine: &Machine,
    bundled: &'a [Definition],
) -> (Option<&'a Definition>, MissingHostCode) {
    let mut needed = machine.host_signatures();
    let named = machine.settings.host.as_deref();
    let sought = named.or((!needed.is_empty()).then(|| machine.name()));
    let found = bundled.iter().find(|each| Some(each.name()) == sought);
    let offered = found.map_or(&[][..], |host| host.host_signatures);
    needed.retain(|signature| !offered.contains(&signature.as_str()));
    let missing = MissingHostCode::new(needed, named, found.map(Definition::name));
    (found, missing)
}

/// The host's pool types and, if the spec asks for one, its file format.
pub(super) fn hooks_for(
    machine: &Machine,
    host: Option<&Definition>,
    missing: &MissingHostCode,
) -> HostHooks {
    let hooks = host.map_or_else(HostHooks::default, |host| host.toolchain.host_hooks());
    let settings = &machine.settings;
    let format = match &settings.file_format {
        None => None,
        Some(_) if missing.has_file_format() => Some(FileHooks::of::<MissingFormat>(&[])),
        Some(_) => hooks.file_format,
    };
    // Hooks are made for statics. A spec is read once in a run, and has a few short extensions.
    let extensions = settings.bytecode_extensions.iter();
    let extensions = extensions.map(|each| &*each.clone().leak());
    HostHooks {
        file_format: format.map(|format| format.known_by(extensions.collect::<Vec<_>>().leak())),
        ..hooks
    }
}
