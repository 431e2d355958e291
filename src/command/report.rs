//! Errors and warnings on standard error, and the exit status that goes with them.

use std::fmt::Display;
use std::format;
use std::io::Write;
use std::process::ExitCode;
use std::string::{String, ToString};

use anstyle::AnsiColor;
use vmgen_compiler::SpecError;
use vmgen_compiler::model::Machine;

use crate::AssemblyError;
use crate::lib::tools::reports::Format;

/// Why a subcommand stops early. Each text is the whole report.
#[derive(Debug)]
pub(super) enum Failure {
    /// A trap, or a failed test.
    Failed(String),
    /// Bad input, or a wrong call.
    Refused(String),
    /// Whoever read the output has seen enough.
    PipeClosed,
    /// The guest has ended with a status of its own.
    Exited(u8),
}

impl Failure {
    pub fn failed(reason: impl Display) -> Self {
        Self::Failed(format!("error: {reason}"))
    }

    pub fn refused(reason: impl Display) -> Self {
        Self::Refused(format!("error: {reason}"))
    }

    pub fn report(self) -> ExitCode {
        let (text, status) = match self {
            Self::Failed(text) => (text, 1),
            Self::Refused(text) => (text, 2),
            Self::Exited(status) => return ExitCode::from(status),
            Self::PipeClosed => return ExitCode::SUCCESS,
        };
        show(&text);
        ExitCode::from(status)
    }
}

impl From<SpecError> for Failure {
    fn from(error: SpecError) -> Self {
        Self::Refused(error.report(true))
    }
}

impl From<AssemblyError> for Failure {
    fn from(error: AssemblyError) -> Self {
        Self::Refused(error.to_string())
    }
}

/// Writes what is doubtful in a spec.
pub(super) fn show_warnings(machine: &Machine, format: Format) {
    let is_text = matches!(format, Format::Text);
    for warning in machine.warnings.messages(&machine.source, is_text) {
        if is_text {
            show(&format!("{warning}\n\n"));
        } else {
            let warning = warning.trim_start_matches("warning: ");
            show(&serde_json::json!({ "warning": warning }).to_string());
        }
    }
}

/// Writes a report. The stream drops its colours unless it is a terminal that wants them.
pub(super) fn show(text: &str) {
    let mut stream = anstream::stderr().lock();
    for line in text.lines() {
        // If standard error fails, there is nowhere left to say so.
        let _ = writeln!(stream, "{}", highlighted(line));
    }
}

fn highlighted(line: &str) -> String {
    let (heading, rest) = line.split_once(": ").unwrap_or_default();
    let colour = match heading.split('[').next() {
        Some("error") => AnsiColor::BrightRed,
        Some("warning") => AnsiColor::Yellow,
        _ => return line.into(),
    };
    let style = colour.on_default().bold();
    format!("{style}{heading}{style:#}: {rest}")
}
