//! `riscv PROGRAM [ARGUMENT]...` runs a static ELF file, and exits with its status.

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use riscv::rv32im::Machine;
use vmgen::{StandardConsole, Trap};

const USAGE: &str = "usage: riscv PROGRAM [ARGUMENT]...";

const DESCRIPTION: &str = "\
Runs a static RV32IMAC Linux executable with these arguments, and exits with its status.

Options:
  -h, --help  Print this help";

/// What a shell gives for a file that it cannot execute.
const CANNOT_EXECUTE: u8 = 126;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let Some(path) = arguments.first() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    if path == "--help" || path == "-h" {
        // A reader that has gone away has no use for an error either.
        let _ = writeln!(io::stdout(), "{USAGE}\n\n{DESCRIPTION}");
        return ExitCode::SUCCESS;
    }
    let path = Path::new(path);
    match load(path, &arguments) {
        Ok(machine) => run(machine),
        Err(error) => {
            eprintln!("error: {}: {error}", path.display());
            ExitCode::from(CANNOT_EXECUTE)
        }
    }
}

fn load(path: &Path, arguments: &[OsString]) -> Result<Machine, Box<dyn Error>> {
    if !fs::metadata(path)?.is_file() {
        return Err("not a regular file".into());
    }
    let arguments: Vec<_> = arguments.iter().map(|it| it.as_encoded_bytes()).collect();
    Ok(riscv::load_with_arguments(&fs::read(path)?, &arguments)?)
}

fn run(mut machine: Machine) -> ExitCode {
    match machine.run(&mut StandardConsole::new()) {
        Ok(()) => ExitCode::from(machine.state().status),
        Err(trap) => {
            eprintln!("error: {trap}");
            ExitCode::from(status_after(&trap))
        }
    }
}

/// What a shell reports once Linux has killed a program for the same cause: 128 plus the signal.
fn status_after(trap: &Trap) -> u8 {
    match trap.name() {
        "InvalidInstruction" => 128 + 4,
        "Breakpoint" => 128 + 5,
        "Misaligned" => 128 + 7,
        "OutOfBounds" => 128 + 11,
        _ => 1,
    }
}
