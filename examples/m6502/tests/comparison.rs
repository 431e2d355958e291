//! The assembler against ca65. This needs Debian's `cc65`, so it runs only when asked:
//! `cargo test -p m6502 --test comparison -- --ignored`.

use std::fs;
use std::path::Path;
use std::process::Command;

use vmgen::{Includes, Source};

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs");

struct Programs;

impl Includes for Programs {
    fn read(&mut self, name: &str, _from: &str) -> Result<(String, Vec<u8>), String> {
        let bytes = fs::read(Path::new(PROGRAMS).join(name));
        Ok((name.into(), bytes.map_err(|cause| cause.to_string())?))
    }
}

/// What `cl65 -t none` makes of a program. It writes beside the source, so it gets a copy.
fn by_cl65(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cl65");
    fs::create_dir_all(&folder).unwrap();
    for file in fs::read_dir(PROGRAMS).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.join(file.file_name())).unwrap();
    }
    let mut command = Command::new("cl65");
    command
        .current_dir(&folder)
        .args(["-t", "none", "-o", "program", name]);
    let output = command.output().expect("cannot run cl65");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    fs::read(folder.join("program")).unwrap()
}

#[test]
#[ignore = "needs cl65"]
fn programs_give_the_bytes_of_cl65_and_so_do_their_listings() {
    let toolchain = m6502::m6502::toolchain();
    for name in ["hello.s", "macros.s", "rom.s"] {
        let source = Source::from_bytes(name, &Programs.read(name, "").unwrap().1).unwrap();
        let program = toolchain
            .assembler()
            .includes(&mut Programs)
            .assemble(&[source]);
        let program = program.unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(
            toolchain.write_raw(&program).unwrap(),
            by_cl65(name),
            "{name}"
        );

        let listing = toolchain.disassemble(&program).unwrap();
        let again = m6502::m6502::assemble(&listing).unwrap();
        assert_eq!(again.image(), program.image(), "{listing}");
    }
}
