//! Edits the specs of a copy of the project, and sees what `cargo build` makes of them.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::nested_cargo;
use crate::sandbox::{Outcome, Sandbox, TALLY};

/// The copy is built without the native engine.
const INTERPRETERS: [&str; 3] = ["fast", "portable", "reference"];

/// The row goes before this one.
const NEIGHBOUR: &str = "| `lll`, `add` ";
const NEW_ROW: &str = "| `mul` | `0x0C` | `reg, x` | `reg = reg * x as u16` | | Multiply |\n";

/// The copy stays in Cargo's folder for tests, so that only the first run builds the dependencies.
struct Project(PathBuf);

impl Project {
    fn copy() -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("rebuild");
        mirror(
            Path::new(env!("CARGO_MANIFEST_DIR")),
            &folder.join("project"),
        );
        Self(folder)
    }

    fn spec(&self, name: &str) -> PathBuf {
        self.0.join(format!("project/isa-specs/{name}.isa.md"))
    }

    fn build(&self) -> Outcome {
        let output = Command::new(env!("CARGO"))
            .args(["build", "--offline", "--locked", "--no-default-features"])
            .args(["--features", "command,chara,other-machines"])
            .envs(nested_cargo::environment())
            .current_dir(self.0.join("project"))
            .output();
        Outcome::new("(cargo build)", output.unwrap())
    }

    fn sandbox(&self) -> Sandbox {
        Sandbox::for_executable(nested_cargo::target().join(format!("debug/vmgen{EXE_SUFFIX}")))
    }
}

/// Makes one folder like another, and leaves the files that already match untouched.
pub fn mirror(original: &Path, copy: &Path) {
    fs::create_dir_all(copy).unwrap();
    for entry in copy.read_dir().unwrap().map(Result::unwrap) {
        if !original.join(entry.file_name()).exists() {
            let path = entry.path();
            fs::remove_file(&path)
                .or_else(|_| fs::remove_dir_all(&path))
                .unwrap();
        }
    }
    for entry in original.read_dir().unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), copy.join(entry.file_name()));
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_build_output = Path::new(env!("CARGO_TARGET_TMPDIR")).starts_with(&from)
            || entry.file_name() == "target";
        if is_hidden || is_build_output {
            continue;
        }
        if from.is_dir() {
            mirror(&from, &to);
        } else if let Ok(contents) = fs::read(&from)
            && fs::read(&to).ok().as_ref() != Some(&contents)
        {
            fs::write(to, contents).unwrap();
        }
    }
}

#[test]
fn a_new_row_is_a_new_opcode_and_a_new_file_is_a_new_machine() {
    let project = Project::copy();
    let sandbox = project.sandbox();
    sandbox.write("main.chara", "load l|l, i6\nmul l|l, i11\nputs l|l");
    sandbox.write("main.s", "MOV r0, #6\nDIV r0, r0, #0");
    project.build().exits_with(0);
    sandbox.vmgen("run chara main.chara").refuses("`mul`");
    sandbox.vmgen("run 8-bit main.s").refuses("unknown machine");

    let chara = fs::read_to_string(project.spec("chara")).unwrap();
    let add_row = |row: &str| {
        let edited = chara.replacen(NEIGHBOUR, &format!("{row}{NEIGHBOUR}"), 1);
        fs::write(project.spec("chara"), edited).unwrap();
    };
    add_row(&NEW_ROW.replace("reg * x", "reg * y"));
    let line = 1 + chara
        .lines()
        .position(|it| it.starts_with(NEIGHBOUR))
        .unwrap();
    project
        .build()
        .exits_with(101)
        .reports(&format!("isa-specs/chara.isa.md:{line}:44"))
        .reports("reg * y");

    add_row(NEW_ROW);
    project.build().exits_with(0);
    sandbox.vmgen("asm chara main.chara -o main.bin").succeeds();
    sandbox
        .vmgen("disasm chara main.bin")
        .prints_somewhere("mul l|l, i11");
    for engine in INTERPRETERS {
        let outcome = sandbox.vmgen(&format!("run chara main.bin --engine {engine}"));
        outcome.succeeds().prints("B");
    }
    sandbox
        .vmgen("run chara main.bin --engine native")
        .refuses("without vmgen's feature `native`");
    sandbox
        .vmgen("test chara")
        .succeeds()
        .prints_somewhere("mul ... ok");

    // The name is no Rust identifier, which must not matter.
    fs::write(project.spec("8-bit"), TALLY).unwrap();
    project.build().exits_with(0);
    sandbox.vmgen("list").prints_somewhere("8-bit");
    for engine in INTERPRETERS {
        let outcome = sandbox.vmgen(&format!("run 8-bit main.s --engine {engine}"));
        outcome.traps("cannot divide 6 by zero");
    }
}
