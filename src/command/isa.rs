//! The argument that chooses a machine.

use std::format;
use std::path::{Path, PathBuf};
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::Machine;
use vmgen_compiler::{SpecSource, closest};

use super::{Failure, report};
use crate::lib::tools::machines::{Definition, Target};
use crate::lib::tools::reports::Format;

#[derive(Debug, clap::Args)]
pub(super) struct IsaArgument {
    /// A bundled machine's name, or the path of a spec
    isa: PathBuf,
}

impl From<PathBuf> for IsaArgument {
    fn from(isa: PathBuf) -> Self {
        Self { isa }
    }
}

impl IsaArgument {
    /// The machine, ready to assemble and run. Shows the warnings of a spec that is read now.
    pub fn target(&self, machines: &[Definition]) -> Result<Target, Failure> {
        self.target_with_warnings_as(Format::Text, machines)
    }

    /// The same, for a subcommand whose reports may be JSON.
    pub fn target_with_warnings_as(
        &self,
        format: Format,
        machines: &[Definition],
    ) -> Result<Target, Failure> {
        if let Some(definition) = self.bundled(machines) {
            return Ok(Target::generated(definition.clone()));
        }
        let target = Target::from_spec(self.spec(machines)?, machines)?;
        report::show_warnings(target.model(), format);
        Ok(target)
    }

    /// The checked spec, which needs no host code. Shows its warnings.
    pub fn model(&self, machines: &[Definition]) -> Result<Machine, Failure> {
        let machine = vmgen_compiler::check(&self.spec(machines)?)?;
        report::show_warnings(&machine, Format::Text);
        Ok(machine)
    }

    /// The text of the machine's spec.
    pub fn spec(&self, machines: &[Definition]) -> Result<SpecSource, Failure> {
        if let Some(definition) = self.bundled(machines) {
            return Ok(SpecSource::from_bytes(
                definition.spec_path,
                definition.spec,
            ));
        }
        let shown = self.isa.to_string_lossy();
        if !is_path(&self.isa) {
            return Err(unknown_machine(&shown, machines));
        }
        SpecSource::read(&self.isa, &shown)
            .map_err(|cause| Failure::refused(format!("cannot read the spec {shown}: {cause}")))
    }

    /// The spec's file, unless the machine is bundled.
    pub fn file(&self, machines: &[Definition]) -> Option<&Path> {
        self.bundled(machines).is_none().then_some(&self.isa)
    }

    /// The machine, if it is built in.
    pub fn bundled<'a>(&self, machines: &'a [Definition]) -> Option<&'a Definition> {
        machines
            .iter()
            .find(|machine| self.isa.as_os_str() == machine.name())
    }
}

fn is_path(argument: &Path) -> bool {
    argument.is_file() || argument.components().count() > 1 || argument.extension().is_some()
}

fn unknown_machine(name: &str, machines: &[Definition]) -> Failure {
    let names: Vec<&str> = machines.iter().map(Definition::name).collect();
    let help: String = match closest(name, &names) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None if names.is_empty() => "give the path of a spec".into(),
        None => format!("give the path of a spec, or one of: {}", names.join(", ")),
    };
    Failure::refused(format!("unknown machine `{name}`\n  = help: {help}"))
}
