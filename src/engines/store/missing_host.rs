//! What stands in for the host code that a spec declares, when it has not been built with any.
//!
//! Such a spec still runs. Only a use of the missing code fails.

use std::cmp::Ordering;
use std::fmt;
use std::format;
use std::string::String;
use std::vec::Vec;

use crate::runtime::operations::host_value;
use crate::runtime::value::{HostCall, Value};
use crate::{BadFile, Fault, FileFormat, HostValue, Image};

const ADVICE: &str = "build the spec into a crate with `vmgen::isa!`";

/// The host code that a spec declares, and that is not there.
#[derive(Clone, Debug, Default)]
pub(crate) struct MissingHostCode {
    /// As `Machine::host_signatures` writes them.
    signatures: Vec<String>,
    /// Why it is not there.
    cause: String,
}

impl MissingHostCode {
    /// The name of the trap for a call to it.
    pub const TRAP: &str = "MissingHostCode";

    /// `named` is the spec's `host` setting, and `found` the machine that lends its host code.
    pub(crate) fn new(signatures: Vec<String>, named: Option<&str>, found: Option<&str>) -> Self {
        let cause = match (found, named) {
            (Some(host), _) => format!("`{host}` has none with that signature"),
            (None, Some(host)) => format!("no bundled machine is called `{host}`"),
            (None, None) => "a spec that is given by its path has none".into(),
        };
        Self { signatures, cause }
    }

    /// The names of the functions. One in a table has the table's name and a dot before its own.
    pub fn functions(&self) -> impl Iterator<Item = &str> {
        let declarations = self.signatures.iter();
        declarations.filter_map(|it| Some(it.strip_prefix("fn ")?.rsplit_once('(')?.0))
    }

    pub(crate) fn has_file_format(&self) -> bool {
        let mut signatures = self.signatures.iter();
        signatures.any(|signature| signature.starts_with("file format "))
    }

    /// The trap for a call, if its function is missing.
    pub fn fault_of(&self, call: HostCall<'_>) -> Option<Fault> {
        let name = self.functions().find(|name| match call {
            HostCall::Function(function) => *name == function,
            HostCall::Table { table, function } => name.split_once('.') == Some((table, function)),
        })?;
        let message = format!("`{name}` needs host code, and {}: {ADVICE}", self.cause);
        Some(Fault::new(Self::TRAP, message))
    }
}

/// A value of a missing type: its zero, or what a text parses to.
pub(crate) fn stand_in_value(text: Option<&str>) -> Result<Value, String> {
    host_value::<StandIn>(text)
}

/// A value of a missing type is the text that it was written as.
#[derive(Clone, Debug, Default, PartialEq)]
struct StandIn(String);

impl fmt::Display for StandIn {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl HostValue for StandIn {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(Self(text.into()))
    }

    fn order(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

/// A missing file format. To write any other in its place would make a file that lies.
pub(crate) struct MissingFormat;

impl MissingFormat {
    fn refusal() -> BadFile {
        BadFile::new(format!("the spec's file format is host code: {ADVICE}"))
    }
}

impl FileFormat for MissingFormat {
    fn write(_: &Image) -> Result<Vec<u8>, BadFile> {
        Err(Self::refusal())
    }

    fn read(_: &[u8]) -> Result<Image, BadFile> {
        Err(Self::refusal())
    }
}
