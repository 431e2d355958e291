//! `vmgen run` with the RISC-V spec's path against `qemu-riscv32`. This needs Debian's
//! `gcc-riscv64-unknown-elf` and `qemu-user`, so it runs only with `--ignored`.

#![cfg(unix)]

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output};

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/riscv");

const FLAGS: &str = "-march=rv32imac -misa-spec=2.2 -mabi=ilp32 -O2 -ffreestanding -nostdlib";

fn run(folder: &Path, command: &[&str]) -> Output {
    // Without the limit, a program that dies would make qemu write a core file.
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -c 0 && exec "$@""#, "sh"]);
    let input = File::open(format!("{EXAMPLE}/programs/runtime.h")).unwrap();
    let shell = shell.args(command).current_dir(folder).stdin(input);
    shell.output().unwrap()
}

#[test]
#[ignore = "needs riscv64-unknown-elf-gcc and qemu-riscv32"]
fn executables_run_as_under_qemu() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, spec) = (folder.path(), format!("{EXAMPLE}/rv32im.isa.md"));
    let files = fs::read_dir(format!("{EXAMPLE}/programs")).unwrap();
    let paths = files.map(|file| file.unwrap().path().to_str().unwrap().to_owned());
    // The spec alone knows neither the program's name nor its headers.
    let sources = paths.filter(|it| it.ends_with(".c") && !it.ends_with("arguments.c"));
    let sources: Vec<_> = sources.collect();
    assert!(!sources.is_empty());
    for source in &sources {
        let mut compiler = vec!["riscv64-unknown-elf-gcc", source, "-lgcc"];
        compiler.extend(FLAGS.split(' '));
        assert!(run(folder, &compiler).status.success(), "{source}");
        let theirs = run(folder, &["qemu-riscv32", "a.out"]);
        let ours = run(
            folder,
            &[env!("CARGO_BIN_EXE_vmgen"), "run", &spec, "a.out"],
        );
        assert_eq!(str::from_utf8(&ours.stdout), str::from_utf8(&theirs.stdout));
        // Where Linux sends a signal, the machine traps.
        assert_eq!(
            ours.status.code(),
            theirs.status.code().or(Some(1)),
            "{source}"
        );
    }
}
