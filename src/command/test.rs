//! `vmgen test`

use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::conformance::tests;

use super::isa::IsaArgument;
use super::{Failure, output, report};
use crate::lib::tools::conformance::Suite;
use crate::lib::tools::machines::{Definition, Target};

const EXAMPLES: &str = "\
For a spec that is given by its path, the native and portable engines are
compared with the reference engine. A bundled machine is tested on the fast
engine too.

Examples:
  vmgen test my.isa.md      Run every test
  vmgen test my.isa.md div  Run the tests with `div` in their names";

/// Run a machine's conformance tests: one for each instruction, and three for whole programs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Test {
    #[command(flatten)]
    isa: IsaArgument,
    /// Run only the tests whose names contain this, in any letter case
    filter: Option<String>,
}

impl Test {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        let target = self.isa.target(machines)?;
        let filter = self.filter.unwrap_or_default();
        let mut chosen = tests(target.model());
        chosen.retain(|(name, _)| name.contains(&filter.to_lowercase()));
        if chosen.is_empty() {
            let reason = format!("no test of {} has `{filter}` in its name", target.name());
            return Err(Failure::refused(reason));
        }

        warn_of_missing_host_code(&target);
        let suite = Suite::new(target).map_err(Failure::failed)?;
        let mut failed = Vec::new();
        for (name, test) in &chosen {
            let verdict = suite.run(*test);
            let word = if verdict.is_ok() { "ok" } else { "FAILED" };
            print(format!("test {name} ... {word}\n"))?;
            if let Err(failure) = verdict {
                report::show(&format!("error: {}\n\n", failure.trim_end()));
                failed.push(name.as_str());
            }
        }
        let passed = chosen.len() - failed.len();
        print(format!("\n{passed} passed; {} failed\n", failed.len()))?;
        if failed.is_empty() {
            return Ok(());
        }
        let names = failed.join(", ");
        Err(Failure::failed(format!("these tests failed: {names}")))
    }
}

fn warn_of_missing_host_code(target: &Target) {
    const MOST_NAMED: usize = 5;
    let functions = target.missing_host_code().functions();
    let mut names: Vec<String> = functions.map(|name| format!("`{name}`")).collect();
    if names.len() > MOST_NAMED {
        let others = names.split_off(MOST_NAMED).len();
        names.push(format!("and {others} more"));
    }
    if !names.is_empty() {
        report::show(&format!(
            "warning: there is no host code for {}, so the examples that call it, and the errors \
             of the rows that do, are not tested\n  \
             = help: to test those, build the spec into a crate with `vmgen::isa!`\n\n",
            names.join(", ")
        ));
    }
}

/// The exit status must tell how the tests went, even if nobody reads to the end.
fn print(text: String) -> Result<(), Failure> {
    match output::print(text) {
        Err(Failure::PipeClosed) => Ok(()),
        result => result,
    }
}
