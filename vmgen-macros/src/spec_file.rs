//! The spec that a macro's argument names.

use std::env;
use std::path::PathBuf;

use syn::{Error, LitStr};
use vmgen_compiler::model::Machine;
use vmgen_compiler::{SpecError, SpecSource};

/// A spec without mistakes.
pub(crate) struct SpecFile {
    /// Its absolute path, for the `include_bytes!` that makes Cargo watch it.
    pub path: String,
    pub machine: Machine,
}

/// Why there is no such spec.
pub(crate) struct Refusal {
    pub errors: Error,
    pub warnings: Vec<String>,
}

impl SpecFile {
    /// Reads and checks the spec at a path relative to the calling crate's manifest.
    pub fn load(literal: &LitStr) -> Result<Self, Refusal> {
        let written = literal.value();
        let root = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let path = PathBuf::from(root).join(&written);
        let unreadable = |cause| {
            let help = "the path is relative to the folder of the crate's Cargo.toml";
            let message = format!("cannot read {written}: {cause}\n= help: {help}");
            Refusal {
                errors: Error::new(literal.span(), message),
                warnings: Vec::new(),
            }
        };
        let source = SpecSource::read(&path, &written).map_err(unreadable)?;
        let absolute = std::path::absolute(&path).map_err(unreadable)?;
        let machine = vmgen_compiler::check(&source);
        Ok(Self {
            path: absolute.to_string_lossy().into_owned(),
            machine: machine.map_err(|error| Refusal {
                errors: compile_errors(&error, literal),
                warnings: error.warnings(false),
            })?,
        })
    }
}

/// A span cannot point into another file, so each message carries its own excerpt.
fn compile_errors(error: &SpecError, literal: &LitStr) -> Error {
    let messages = error.messages(false);
    let errors = messages
        .iter()
        .map(|message| message.strip_prefix("error: ").unwrap_or(message))
        .map(|message| Error::new(literal.span(), message));
    let combined = errors.reduce(|mut all, next| {
        all.combine(next);
        all
    });
    combined.unwrap_or_else(|| Error::new(literal.span(), error))
}
