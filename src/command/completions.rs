//! `vmgen completions`

use std::string::String;
use std::vec::Vec;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};

use super::{Failure, output};
use crate::lib::tools::machines::Definition;

const EXAMPLES: &str = "\
Example:
  vmgen completions bash > completions.bash";

/// Print a script with which a shell completes this command's arguments
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    /// The shell that is to read it
    shell: clap_complete::Shell,
}

impl Completions {
    /// Completes `parser`, with the names of `machines` for its `ISA`.
    pub fn execute(self, parser: Command, machines: &[Definition]) -> Result<(), Failure> {
        let offer_machines = |argument: Arg| match argument.get_id().as_str() {
            "isa" if !machines.is_empty() => {
                let names = machines.iter().map(Definition::name);
                argument.value_parser(PossibleValuesParser::new(names))
            }
            _ => argument,
        };
        let mut parser = parser.mut_subcommands(|it| it.mut_args(offer_machines));
        let (name, mut script) = (String::from(parser.get_name()), Vec::new());
        clap_complete::generate(self.shell, &mut parser, name, &mut script);
        output::print(script)
    }
}
