//! Each C program in `programs/` does what it does under `qemu-riscv32`.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use vmgen::{Engine, MemoryConsole};

use crate::gnu;

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs");

/// Every program's standard input.
const INPUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/runtime.h");

pub const FLAGS: [&str; 5] = [
    // In this version of the standard, the base set still has `fence.i`.
    "-misa-spec=2.2",
    "-mabi=ilp32",
    "-ffreestanding",
    "-nostdlib",
    "-static",
];

/// The paths of the C programs.
pub fn sources() -> Vec<PathBuf> {
    let files = fs::read_dir(PROGRAMS).unwrap().map(|it| it.unwrap().path());
    let sources: Vec<_> = files
        .filter(|it| it.extension() == Some("c".as_ref()))
        .collect();
    assert!(!sources.is_empty());
    sources
}

#[test]
#[ignore = "needs riscv64-unknown-elf-gcc and qemu-riscv32"]
fn c_programs_behave_as_under_qemu() {
    let folder = tempfile::tempdir().unwrap();
    for source in &sources() {
        let source = source.to_str().unwrap();
        let architectures = ["-march=rv32imac", "-march=rv32im"].into_iter().cycle();
        for (level, architecture) in ["-O0", "-O1", "-O2", "-O3", "-Os"]
            .into_iter()
            .zip(architectures)
        {
            let arguments = [level, architecture, source, "-lgcc", "-o", "program"];
            gnu("gcc", folder.path(), &[&FLAGS[..], &arguments].concat());
            compare(folder.path(), &format!("{source} at {level}"));
        }
    }
}

fn compare(folder: &Path, case: &str) {
    let theirs = run("qemu-riscv32", folder);
    let ours = run(env!("CARGO_BIN_EXE_riscv"), folder);
    assert!(!theirs.stdout.is_empty(), "{case}");
    assert_eq!(text(&ours.stdout), text(&theirs.stdout), "{case}");
    if let Some(signal) = theirs.status.signal() {
        assert_eq!(ours.status.code(), Some(128 + signal), "{case}");
    } else {
        assert_eq!(ours.status.code(), theirs.status.code(), "{case}");
        assert_eq!(text(&ours.stderr), text(&theirs.stderr), "{case}");
    }

    let file = fs::read(folder.join("program")).unwrap();
    let [native, fast, portable] = [Engine::Native, Engine::Fast, Engine::Portable].map(|engine| {
        let mut machine = riscv::load(&file).unwrap();
        machine.set_engine(engine);
        let mut console = MemoryConsole::with_input(fs::read(INPUT).unwrap());
        let outcome = machine.run(&mut console);
        (
            outcome,
            machine.state().x,
            machine.fuel_used(),
            console.output().to_vec(),
        )
    });
    assert_eq!(native, portable, "{case}");
    assert_eq!(fast, portable, "{case}");
}

pub fn run(emulator: &str, folder: &Path) -> Output {
    // Without the limit, a program that dies would make qemu write a core file.
    Command::new("sh")
        .args([
            "-c",
            r#"ulimit -c 0 && exec "$0" ./program one "" --help"#,
            emulator,
        ])
        .current_dir(folder)
        .stdin(File::open(INPUT).unwrap())
        .output()
        .unwrap()
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}
