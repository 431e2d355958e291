//! `vmgen check`

use std::format;
use std::string::String;

use super::isa::IsaArgument;
use super::{Failure, output, report};
use crate::dynamic::Definition;

const EXAMPLES: &str = "\
Example:
  vmgen check my.isa.md";

/// Report every mistake in a spec
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    #[command(flatten)]
    isa: IsaArgument,
}

impl Check {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let spec = self.isa.spec(machines)?;
        let machine = vmgen_compiler::check(&spec)?;
        for warning in machine.warnings.messages(&spec, true) {
            report::show(&format!("{warning}\n\n"));
        }
        let instructions = counted(machine.rows.len(), "instruction");
        let examples = counted(machine.examples.len(), "example");
        let path = spec.path();
        output::print(format!("{path}: ok, {instructions} and {examples}\n"))
    }
}

fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}
