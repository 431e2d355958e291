//! `vmgen check`

use std::format;
use std::string::String;

use super::isa::IsaArgument;
use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Examples:
  vmgen check my.isa.md
  vmgen check my.isa.md --deny-warnings";

/// Report every mistake in a spec, and warn of what is doubtful
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    #[command(flatten)]
    isa: IsaArgument,
    /// Refuse a spec that has a warning
    #[arg(long)]
    deny_warnings: bool,
}

impl Check {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let machine = self.isa.model(machines)?;
        let path = machine.source.path();
        if self.deny_warnings && machine.warnings.count() > 0 {
            let warnings = counted(machine.warnings.count(), "warning");
            let reason = format!("{path} has {warnings}, and `--deny-warnings` allows none");
            return Err(Failure::refused(reason));
        }
        let instructions = counted(machine.rows.len(), "instruction");
        let examples = counted(machine.examples.len(), "example");
        output::print(format!("{path}: ok, {instructions} and {examples}\n"))
    }
}

fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}
