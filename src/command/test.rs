//! `vmgen test`

use std::format;
use std::path::PathBuf;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::conformance::tests;

use super::input::InputFile;
use super::isa::IsaArgument;
use super::{Failure, output, report};
use crate::assembly::decode_text;
use crate::lib::tools::conformance::Suite;
use crate::lib::tools::conformance::vectors::{self, Processor, Vector};
use crate::lib::tools::machines::{Definition, Target};

const EXAMPLES: &str = "\
For a spec that is given by its path, the native and portable engines are
compared with the reference engine. A bundled machine is tested on the fast
engine too.

Examples:
  vmgen test my.isa.md                    Run every test
  vmgen test my.isa.md div                Run the tests with `div` in their names
  vmgen test my.isa.md --steps v1/*.json  Run test vectors instead";

/// How many of the vectors that fail in one file are described.
const SHOWN_FAILURES: usize = 3;

/// Run a machine's conformance tests: one for each instruction, and three for whole programs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Test {
    #[command(flatten)]
    isa: IsaArgument,
    /// Run only the tests whose names contain this, in any letter case
    filter: Option<String>,
    /// Run these JSON files of single-instruction vectors, in the format of SingleStepTests
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with = "filter")]
    steps: Vec<PathBuf>,
}

impl Test {
    pub fn execute(self, machines: &[Definition]) -> Result<(), Failure> {
        if !self.steps.is_empty() {
            return self.run_vectors(machines);
        }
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

    fn run_vectors(&self, machines: &[Definition]) -> Result<(), Failure> {
        // The flat model lacks the memory map, so only the whole spec has the right warnings.
        self.isa.model(machines)?;
        let model = vmgen_compiler::check_flat(&self.isa.spec(machines)?)?;
        let target = Target::from_model(model, machines);
        let mut processor = Processor::new(&target).map_err(Failure::refused)?;
        let (mut total, mut failed) = (0, 0);
        for path in &self.steps {
            let InputFile { name, bytes } = InputFile::read(path)?;
            let text = decode_text(&bytes).text;
            let vectors = vectors::read(&text).map_err(|cause| {
                Failure::refused(format!("{name} is not a file of test vectors: {cause}"))
            })?;
            total += vectors.len();
            failed += run_file(&name, &vectors, &mut processor)?;
        }
        print(format!("\n{} passed; {failed} failed\n", total - failed))?;
        match failed {
            0 => Ok(()),
            _ => Err(Failure::Exited(1)),
        }
    }
}

/// Reports on the vectors of one file, and gives the number that fail.
fn run_file(file: &str, vectors: &[Vector], processor: &mut Processor) -> Result<usize, Failure> {
    let (mut failed, mut reports) = (0, String::new());
    for (position, vector) in vectors.iter().enumerate() {
        let differences = processor.run(vector);
        failed += usize::from(!differences.is_empty());
        if !differences.is_empty() && failed <= SHOWN_FAILURES {
            let (title, lines) = (vector.title(position), differences.join("\n  "));
            reports += &format!("error: {file}: {title} fails:\n  {lines}\n\n");
        }
    }
    for name in processor.take_unmatched_names() {
        let name = name.escape_debug();
        report::show(&format!(
            "warning: `{name}` matches no register or view of the spec, so it is left out"
        ));
    }
    let verdict = match failed {
        0 => "ok".into(),
        _ => format!("FAILED ({failed} of {})", vectors.len()),
    };
    print(format!("test {file} ... {verdict}\n"))?;
    report::show(&reports);
    Ok(failed)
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
