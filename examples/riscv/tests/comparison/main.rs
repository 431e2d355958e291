//! Our machine against others. These tests need Debian's `gcc-riscv64-unknown-elf` and `qemu-user`,
//! so they run only when asked: `cargo test -p riscv --test comparison -- --ignored`.

#![cfg(unix)]

mod gcc_output;
mod gnu_as;
mod qemu;

use std::process::Command;

/// Runs one of the GNU tools in a folder, and requires it to succeed.
fn gnu(tool: &str, folder: &std::path::Path, arguments: &[&str]) {
    let name = format!("riscv64-unknown-elf-{tool}");
    let output = Command::new(&name)
        .current_dir(folder)
        .args(arguments)
        .output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {name}: {error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{name} failed:\n{errors}");
}
