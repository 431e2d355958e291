//! Every subcommand and option, on a copy of the files that the release wrote.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// A command line, its exit status, and a part of its standard output.
const CALLS: &[(&str, i32, &str)] = &[
    ("run in_memory.isa.md count.bin", 0, "3\n2\n1\n"),
    ("run bali sum.bin --engine fast", 0, "42\n"),
    ("run folia greeting.fam --engine portable", 0, "hi"),
    ("run stalfos main.stm --engine reference", 0, "42"),
    ("run bali repository", 0, "42\n"),
    ("run bali repository", 2, ""),
    ("run bali Adder.bali --seed 1 -- --repository repository --name /demo/Adder/v1 --bag /a --publish /b Adder.bali --send add --target [:]($type:/demo/Adder) 1", 0, "41\n"),
    ("run in_memory.isa.md count.s --memory 16M --trace --state --profile --json", 0, "1\n"),
    ("run in_memory.isa.md count.s --fuel 2", 1, "3\n"),
    ("debug in_memory.isa.md count.s --input count.s", 0, ""),
    ("asm in_memory.isa.md count.s -o again.bin", 0, ""),
    ("disasm in_memory.isa.md again.bin --bytes", 0, "add r1, 3"),
    ("check in_memory.isa.md", 0, "ok"),
    ("check everything.isa.md", 0, "ok"),
    ("test in_memory.isa.md", 0, "0 failed"),
    ("test in_memory.isa.md poke", 0, "1 passed"),
    ("doc everything.isa.md", 0, "<html"),
    ("doc everything.isa.md --output page.html", 0, ""),
    ("expand everything.isa.md", 0, "enum Instruction"),
    ("fmt everything.isa.md", 0, ""),
    ("fmt everything.isa.md --check", 0, ""),
    ("list", 0, "folia"),
    ("completions bash", 0, "vmgen"),
    ("new tiny --vmgen-git ../vmgen", 0, "tiny"),
    ("new other --vmgen-path tiny", 0, "other"),
    ("--version", 0, "vmgen"),
];

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        return fs::write(to, fs::read(from).unwrap()).unwrap();
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

#[test]
fn every_call_does_what_it_did() {
    let folder = tempfile::tempdir().unwrap();
    copy(&super::path("files"), folder.path());
    copy(&super::path("specs"), folder.path());
    for (line, status, part) in CALLS {
        let mut command = Command::new(env!("CARGO_BIN_EXE_vmgen"));
        let output = command.args(line.split(' ')).current_dir(&folder).stdin(Stdio::null()).output().unwrap();
        let [printed, reported] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert_eq!(output.status.code(), Some(*status), "{line}: {reported}");
        assert!(printed.contains(part), "{line}: {printed}");
    }
}
