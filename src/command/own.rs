//! The command in a user's own binary, where the machine goes without saying.

use std::format;
use std::process::ExitCode;
use std::string::{String, ToString};

use clap::{Arg, ArgAction, FromArgMatches, Subcommand};

use super::completions::Completions;
use super::{EXIT_STATUS, Failure, MachineCommand};
use crate::lib::tools::machines::Definition;
use crate::{HostedBy, Launch};

/// The `vmgen` command for one machine: `run`, `debug`, `asm`, `disasm`, `test` and the rest,
/// without their `ISA` argument.
///
/// ```no_run
/// vmgen::isa!(mod tally = "tests/data/tally.isa.md");
///
/// fn main() -> std::process::ExitCode {
///     vmgen::Command::new::<tally::Spec, ()>().run()
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Command {
    machine: Definition,
    version: Option<&'static str>,
}

#[derive(Subcommand)]
enum OwnCommand {
    #[command(flatten)]
    Machine(MachineCommand),
    Completions(Completions),
}

impl Command {
    /// The command for the machine `I` with the host `H`, which is `()` if it needs none.
    pub fn new<I: HostedBy<H>, H: Launch>() -> Self {
        Self {
            machine: Definition::of::<I, H>(),
            version: None,
        }
    }

    /// Adds `--version`, which prints this.
    pub fn version(mut self, version: &'static str) -> Self {
        self.version = Some(version);
        self
    }

    /// Does what the process's arguments ask, and gives its exit status. A wrong call, `--help`
    /// and `--version` end the process at once.
    #[must_use]
    pub fn run(self) -> ExitCode {
        let matches = self.parser().get_matches();
        let command = OwnCommand::from_arg_matches(&matches).unwrap_or_else(|it| it.exit());
        let outcome = match command {
            OwnCommand::Machine(command) => command.execute(&[self.machine]),
            OwnCommand::Completions(command) => command.execute(self.parser(), &[]),
        };
        outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
    }

    fn parser(&self) -> clap::Command {
        let name = self.machine.name();
        OwnCommand::augment_subcommands(clap::Command::new(name))
            .about(format!("Run, assemble and test programs for {name}"))
            .long_about(None)
            .version(self.version)
            .after_help(EXIT_STATUS)
            .subcommand_required(true)
            .arg_required_else_help(true)
            .mut_subcommands(|subcommand| imply_machine(subcommand, name))
    }
}

fn imply_machine(subcommand: clap::Command, name: &'static str) -> clap::Command {
    let examples = subcommand.get_after_help().map(ToString::to_string);
    let examples = examples.map(|text| reworded(&text, name));
    let as_option = |isa: Arg| {
        isa.long("spec")
            .value_name("FILE")
            .help("Use this spec, with no rebuild, and not the one that is built in")
            .action(ArgAction::Set)
            .num_args(1)
            .required(false)
            .default_value(name)
            .hide_default_value(true)
    };
    subcommand
        .after_help(examples.unwrap_or_default())
        .mut_args(|it| {
            if it.get_id() == "isa" {
                as_option(it)
            } else {
                it
            }
        })
}

/// Turns `vmgen run ISA main.s` into `tiny run main.s`.
fn reworded(examples: &str, name: &str) -> String {
    let examples = examples.replace(" ISA", "").replace(" my.isa.md", "");
    examples.replace("  vmgen ", &format!("  {name} "))
}
