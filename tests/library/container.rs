//! vmgen's own bytecode files. Those of format version 1 must load for ever.

use vmgen::{MemoryConsole, bali, folia};

use crate::tally;

const SOURCE: &str = "\
.title \"golden\"
.entry begin
    HALT
begin:
    MOV r0, #42
";

/// Written from the description in `docs/bytecode-files.md`, not by the assembler.
const GOLDEN: &[u8] = include_bytes!("../data/container-version-1.bin");

/// The same, with pools and no title.
const GOLDEN_POOLS: &[u8] = include_bytes!("../data/container-version-1-pools.bin");

#[test]
fn the_golden_file_runs() {
    let program = tally::toolchain().read(GOLDEN).unwrap();
    assert_eq!(program.image().title.as_deref(), Some("golden"));
    let mut machine = tally::Machine::new(&program).unwrap();
    machine.run(&mut MemoryConsole::new()).unwrap();
    assert_eq!(machine.state().r[0], 42);
}

#[test]
fn the_assembler_writes_the_golden_file() {
    let program = tally::assemble(SOURCE).unwrap();
    assert_eq!(tally::toolchain().write(&program).unwrap(), GOLDEN);
}

#[test]
fn pools_are_written_and_read_as_in_the_golden_file() {
    let program = bali::assemble("PUSH LITERAL `5`\nPULL RESULT").unwrap();
    assert_eq!(bali::toolchain().write(&program).unwrap(), GOLDEN_POOLS);
    let read = bali::toolchain().read(GOLDEN_POOLS).unwrap();
    assert_eq!(read.image(), program.image());
}

#[test]
fn only_a_machines_own_format_holds_framing() {
    let mut image = tally::assemble(SOURCE).unwrap().image().clone();
    image.framing = vec![0xFF];
    let error = tally::toolchain().write(&image.into()).unwrap_err();
    assert!(error.message().contains("framing"), "{error}");

    let marked_header = [0, 0, 0, 0xFF, 0, 0, 0, 0];
    let program = folia::assemble(".framing ff").unwrap();
    assert_eq!(folia::toolchain().write(&program).unwrap(), marked_header);
    let read = folia::toolchain().read(&marked_header).unwrap();
    assert_eq!(read.image().framing, [0xFF]);
}

#[test]
fn a_later_version_is_refused_as_such() {
    let mut file = GOLDEN.to_vec();
    file[8] = 3;
    let error = tally::toolchain().read(&file).unwrap_err();
    assert!(error.message().contains("version 3"), "{error}");
}

#[test]
fn a_shortened_or_lengthened_file_is_refused() {
    for length in 0..GOLDEN.len() {
        assert!(tally::toolchain().read(&GOLDEN[..length]).is_err());
    }
    assert!(tally::toolchain().read(&[GOLDEN, &[0]].concat()).is_err());
}

#[test]
fn a_damaged_file_is_refused_or_disassembles_to_itself() {
    for (position, bit) in (0..GOLDEN.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        let mut file = GOLDEN.to_vec();
        file[position] ^= 1 << bit;
        if let Ok(program) = tally::toolchain().read(&file) {
            let listing = tally::disassemble(&program).unwrap();
            let again = tally::assemble(&listing).unwrap();
            assert_eq!(tally::toolchain().write(&again).unwrap(), file, "{listing}");
        }
    }
}
