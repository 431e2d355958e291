//! The `vmgen` command, for any list of machines. Each subcommand has a file of its name.

mod asm;
mod check;
mod completions;
mod debug;
mod disasm;
mod doc;
mod expand;
mod fmt;
mod format;
mod guest;
mod input;
mod isa;
mod list;
mod new;
mod output;
mod own;
mod report;
mod run;
mod snapshot;
mod sources;
mod terminal;
mod test;
mod timeout;

use std::boxed::Box;
use std::format;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::lib::tools::machines::Definition;
pub use own::Command;
use report::Failure;

const AFTER_HELP: &str = "\
ISA is a name that `vmgen list` shows, or the path of a spec, which then runs on the
portable engine with no rebuild.

Examples:
  vmgen new tiny                            Start a machine of your own
  vmgen run my.isa.md hello.s               Assemble a program and run it
  vmgen debug my.isa.md hello.s             Step through it
  vmgen asm my.isa.md hello.s -o hello.bin  Save it as bytecode
  vmgen test my.isa.md                      Run the tests that a spec implies";

const EXIT_STATUS: &str = "\
Exit status:
  0  Success
  1  The program trapped, a test failed, or `fmt --check` found a difference
  2  The input or the command line was refused
A program that ends with a status of its own passes it on.";

/// Run, assemble and test programs on virtual machines that are generated from their manuals
#[derive(Debug, Parser)]
#[command(name = "vmgen", version, after_help = format!("{AFTER_HELP}\n\n{EXIT_STATUS}"))]
enum Vmgen {
    /// List the bundled machines
    List,
    New(new::New),
    #[command(flatten)]
    Machine(MachineCommand),
    Completions(completions::Completions),
}

/// The subcommands that a user's own binary has too. Each names its machine by an argument `isa`.
#[derive(Debug, clap::Subcommand)]
enum MachineCommand {
    Run(Box<run::Run>),
    Debug(Box<debug::Debug>),
    Asm(asm::Asm),
    Disasm(disasm::Disasm),
    Check(check::Check),
    Test(test::Test),
    Fmt(fmt::Fmt),
    Doc(doc::Doc),
    Expand(expand::Expand),
}

impl MachineCommand {
    fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        match self {
            Self::Run(command) => command.execute(machines),
            Self::Debug(command) => command.execute(machines),
            Self::Asm(command) => command.execute(machines),
            Self::Disasm(command) => command.execute(machines),
            Self::Check(command) => command.execute(machines),
            Self::Test(command) => command.execute(machines),
            Self::Fmt(command) => command.execute(machines),
            Self::Doc(command) => command.execute(machines),
            Self::Expand(command) => command.execute(machines),
        }
    }
}

/// Does what the process's arguments ask, and gives its exit status.
pub fn run_command(machines: &[Definition]) -> ExitCode {
    let outcome = match Vmgen::parse() {
        Vmgen::List => list::execute(machines),
        Vmgen::New(command) => command.execute(),
        Vmgen::Machine(command) => command.execute(machines),
        Vmgen::Completions(command) => command.execute(Vmgen::command(), machines),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
