//! Calling the command in a folder of its own.

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub const ENGINES: [&str; 4] = ["native", "fast", "portable", "reference"];

pub const TALLY: &str = include_str!("../data/tally.isa.md");

pub struct Sandbox {
    folder: TempDir,
    executable: PathBuf,
}

/// What a call of the command left.
#[derive(Debug)]
pub struct Outcome {
    pub call: String,
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self::for_executable(env!("CARGO_BIN_EXE_vmgen").into())
    }

    pub fn for_executable(executable: PathBuf) -> Self {
        let folder = TempDir::new().unwrap();
        Self { folder, executable }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The command with these arguments, which blanks separate.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.executable);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.folder.path())
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn vmgen(&self, arguments: &str) -> Outcome {
        self.vmgen_with_input(arguments, "")
    }

    /// A session of `vmgen debug` with these commands, which `; ` separates.
    pub fn debug(&self, arguments: &str, commands: &str) -> Outcome {
        self.vmgen_with_input(&format!("debug {arguments}"), commands.replace("; ", "\n"))
    }

    /// Copies a file of the project's.
    pub fn copy(&self, original: &str, name: &str) {
        self.write(name, fs::read(original).unwrap());
    }

    pub fn vmgen_with_input(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_ref()).unwrap();
        file.rewind().unwrap();
        let output = self.command(arguments).stdin(file).output().unwrap();
        Outcome::new(arguments, output)
    }
}

impl Outcome {
    pub fn new(call: &str, output: Output) -> Self {
        Self {
            call: call.into(),
            status: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into()
    }

    /// What the debugger printed after each time that it was given a command.
    pub fn answers_to(&self, command: &str) -> Vec<String> {
        let text = self.text();
        let turns = text.split("(debug) ").filter_map(|it| it.split_once('\n'));
        let answers = turns.filter(|(given, _)| *given == command);
        answers.map(|(_, it)| it.trim_end().into()).collect()
    }

    #[track_caller]
    pub fn exits_with(&self, status: i32) -> &Self {
        let Self { call, stderr, .. } = self;
        assert_eq!(self.status, Some(status), "`vmgen {call}` said:\n{stderr}");
        self
    }

    #[track_caller]
    pub fn prints(&self, expected: impl AsRef<[u8]>) -> &Self {
        assert_eq!(
            self.stdout.escape_ascii().to_string(),
            expected.as_ref().escape_ascii().to_string(),
            "the output of `vmgen {}`",
            self.call
        );
        self
    }

    #[track_caller]
    pub fn prints_somewhere(&self, part: &str) -> &Self {
        let (call, text) = (&self.call, self.text());
        assert!(
            text.contains(part),
            "no {part:?} from `vmgen {call}`:\n{text}"
        );
        self
    }

    #[track_caller]
    pub fn reports(&self, part: &str) -> &Self {
        let Self { call, stderr, .. } = self;
        assert!(
            stderr.contains(part),
            "no {part:?} from `vmgen {call}`:\n{stderr}"
        );
        self
    }

    #[track_caller]
    pub fn succeeds(&self) -> &Self {
        assert_eq!(self.stderr, "", "the report of `vmgen {}`", self.call);
        self.exits_with(0)
    }

    #[track_caller]
    pub fn traps(&self, name: &str) -> &Self {
        self.exits_with(1).reports(name)
    }

    #[track_caller]
    pub fn refuses(&self, reason: &str) -> &Self {
        self.exits_with(2).reports(reason).prints("")
    }
}
