//! What `gcc -S` writes for each C program assembles to an executable that does what GCC's own does.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitStatus, Output};

use riscv::rv32im;

use crate::gnu;
use crate::qemu::{FLAGS, run, sources};

#[test]
#[ignore = "needs riscv64-unknown-elf-gcc and qemu-riscv32"]
fn assembled_c_programs_behave_as_linked_ones() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for source in &sources() {
        let source = source.to_str().unwrap();
        let models = ["-mcmodel=medlow", "-mcmodel=medany"].into_iter().cycle();
        for (level, model) in ["-O0", "-O1", "-O2", "-O3", "-Os"].into_iter().zip(models) {
            let options = [level, model, "-mexplicit-relocs", "-march=rv32ima", source];
            let flags = [&FLAGS[..], &options].concat();
            gnu("gcc", folder, &[&flags[..], &["-o", "program"]].concat());
            let theirs = run("qemu-riscv32", folder);
            for debug in ["-g0", "-g"] {
                let case = format!("{source} with {level} {debug}");
                gnu(
                    "gcc",
                    folder,
                    &[&flags[..], &[debug, "-S", "-o", "program.s"]].concat(),
                );
                assemble(folder, &case);
                let ours = run("qemu-riscv32", folder);
                assert_eq!(behaviour(&ours), behaviour(&theirs), "{case}");
            }
        }
    }
}

/// The auxiliary vector is left out, since it tells where the file's own headers and entry lie.
fn behaviour(output: &Output) -> (ExitStatus, Vec<&str>) {
    let lines = str::from_utf8(&output.stdout).unwrap().lines();
    let lines = lines.filter(|line| !line.starts_with("auxiliary"));
    (output.status, lines.collect())
}

/// Replaces the contents of `program` with our own executable, which `readelf` must accept.
fn assemble(folder: &Path, case: &str) {
    let text = fs::read_to_string(folder.join("program.s")).unwrap();
    let program = rv32im::assemble(&text).unwrap_or_else(|error| panic!("{case}: {error}"));
    let file = rv32im::toolchain().write_elf(&program).unwrap();
    fs::write(folder.join("program"), file).unwrap();

    let mut readelf = Command::new("riscv64-unknown-elf-readelf");
    let output = readelf
        .arg("--all")
        .arg(folder.join("program"))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{case}");
    assert!(
        String::from_utf8_lossy(&output.stdout).contains(" main\n"),
        "{case}"
    );
}
