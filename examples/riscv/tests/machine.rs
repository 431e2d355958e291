//! The loader and the command, on ELF files that are made here from our own assembler's code.

use std::fs;
use std::process::{Command, Output};

use riscv::{LoadError, rv32im};
use vmgen::MemoryConsole;

// Offsets in the file.
const TYPE: usize = 16;
const MACHINE: usize = 18;
const ENTRY: usize = 24;
const FLAGS: usize = 36;
const SEGMENT_ADDRESS: usize = 60;
const SEGMENT_OFFSET: usize = 56;
const SEGMENT_FILE_SIZE: usize = 68;
const SEGMENT_SIZE: usize = 72;

const GREETING: &str = r#"
    li a0, 1
    la a1, text
    li a2, 3
    li a7, 64
    ecall
    li a0, 2
    ecall
    lw a0, (sp)
    addi a0, a0, 41
    li a7, 93
    ecall
text: .ascii "hi\n"
"#;

/// An executable with one segment, at `0x20000`.
fn executable(source: &str) -> Vec<u8> {
    let program = rv32im::assemble(source).unwrap();
    let code = &program.image().code;
    let size = code.len() as u32;
    let mut file = b"\x7FELF\x01\x01\x01\0\0\0\0\0\0\0\0\0".to_vec();
    file.extend([2, 243].map(u16::to_le_bytes).as_flattened());
    file.extend([1, 0x20000, 52, 0, 0].map(u32::to_le_bytes).as_flattened());
    file.extend([52, 32, 1, 40, 0, 0].map(u16::to_le_bytes).as_flattened());
    let segment = [1, 84, 0x20000, 0x20000, size, size, 5, 4];
    file.extend(segment.map(u32::to_le_bytes).as_flattened());
    file.extend(code);
    file
}

fn command(file: &[u8]) -> Output {
    command_with(file, &[])
}

fn command_with(file: &[u8], arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program");
    fs::write(&path, file).unwrap();
    Command::new(env!("CARGO_BIN_EXE_riscv"))
        .arg(path)
        .args(arguments)
        .output()
        .unwrap()
}

#[test]
fn the_command_passes_on_both_streams_and_the_status() {
    let output = command(&executable(GREETING));
    assert_eq!(output.stdout, b"hi\n");
    assert_eq!(output.stderr, b"hi\n");
    assert_eq!(output.status.code(), Some(42));
}

#[test]
fn the_command_passes_on_what_follows_the_program() {
    let source =
        "li a0, 1\nlw a1, 12(sp)\nli a2, 7\nli a7, 64\necall\nlw a0, (sp)\nli a7, 93\necall";
    let output = command_with(&executable(source), &["first", "--help"]);
    assert_eq!(output.stdout, b"--help\0");
    assert_eq!(output.status.code(), Some(3));
}

#[test]
fn the_command_has_help() {
    for option in ["--help", "-h"] {
        let output = Command::new(env!("CARGO_BIN_EXE_riscv"))
            .arg(option)
            .output()
            .unwrap();
        assert!(output.stdout.starts_with(b"usage: riscv PROGRAM"));
        assert_eq!(output.status.code(), Some(0));
    }
}

/// The words from the stack pointer to the end of the memory.
fn stack(machine: &rv32im::Machine) -> Vec<u32> {
    let state = machine.state();
    assert_eq!(state.x[2] % 16, 0);
    let (words, _) = state.mem[state.x[2] as usize..].as_chunks();
    words.iter().copied().map(u32::from_le_bytes).collect()
}

#[test]
fn the_stack_has_the_arguments_an_environment_and_an_auxiliary_vector() {
    let machine = riscv::load(&executable("nop")).unwrap();
    assert_eq!(stack(&machine)[..9], [0, 0, 0, 6, 4096, 9, 0x20000, 0, 0]);

    // This segment starts at the beginning of the file, so it holds the program header.
    let mut file = executable("nop");
    file[SEGMENT_OFFSET] = 0;
    file[SEGMENT_FILE_SIZE] = 88;
    file[SEGMENT_SIZE] = 88;
    let machine = riscv::load_with_arguments(&file, &[b"name", b"", b"\xFF"]).unwrap();
    let words = stack(&machine);
    assert_eq!(words[0], 3);
    for (address, text) in words[1..].iter().zip([&b"name\0"[..], b"\0", b"\xFF\0"]) {
        assert!(machine.state().mem[*address as usize..].starts_with(text));
    }
    let auxiliary = [6, 4096, 9, 0x20000, 3, 0x20034, 4, 32, 5, 1, 0, 0];
    assert_eq!(words[4..6], [0, 0]);
    assert_eq!(words[6..18], auxiliary);
}

#[test]
fn arguments_that_cannot_be_passed_are_refused() {
    for argument in [b"a\0b".to_vec(), vec![b'a'; 2 << 20]] {
        let refusal = riscv::load_with_arguments(&executable("nop"), &[&argument]).err();
        assert!(matches!(refusal, Some(LoadError::BadArguments)));
    }
}

#[test]
fn every_mode_of_fence_runs_and_lists_as_itself() {
    let words = (0..1 << 12).map(|bits: u32| bits << 20 | 0x0F);
    let source: String = words.map(|word| format!(".word {word}\n")).collect();
    let program = rv32im::assemble(&source).unwrap();
    let listing = rv32im::disassemble(&program).unwrap();
    assert_eq!(rv32im::assemble(&listing).unwrap().image(), program.image());

    let file = executable(&format!("{source}li a7, 93\necall"));
    let mut machine = riscv::load(&file).unwrap();
    machine.run(&mut MemoryConsole::new()).unwrap();
    assert_eq!(machine.fuel_used(), 4096 + 2);
}

#[test]
fn the_command_reports_traps_and_bad_files() {
    let cases = [
        (executable("lw a0, (zero)"), 139, "lw a0, 0(zero)"),
        (executable("nop"), 132, "InvalidInstruction"),
        (executable("li a0, -2\njr a0"), 132, "outside the memory"),
        (executable("ebreak"), 133, "Breakpoint"),
        (b"#!/bin/sh".to_vec(), 126, "not a valid ELF file"),
    ];
    for (file, status, message) in cases {
        let output = command(&file);
        let report = String::from_utf8(output.stderr).unwrap();
        assert!(report.contains(message), "{report}");
        assert_eq!(output.status.code(), Some(status), "{report}");
    }
}

#[test]
fn the_loader_says_what_is_wrong() {
    let refusal = |offset: usize, bytes: &[u8]| {
        let mut file = executable("nop");
        file[offset..][..bytes.len()].copy_from_slice(bytes);
        riscv::load(&file).err()
    };
    assert!(matches!(refusal(TYPE, &[3]), Some(LoadError::NotStatic)));
    assert!(matches!(
        refusal(MACHINE, &[62]),
        Some(LoadError::OtherProcessor)
    ));
    assert!(matches!(
        refusal(FLAGS, &[2]),
        Some(LoadError::NeedsExtensions)
    ));
    assert!(matches!(refusal(FLAGS, &[8]), Some(LoadError::EmbeddedAbi)));
    for size in [0, 3] {
        assert!(matches!(
            refusal(SEGMENT_SIZE, &[size]),
            Some(LoadError::OversizedSegment(0x20000))
        ));
    }
    assert!(matches!(
        refusal(ENTRY, &[4]),
        Some(LoadError::NoCode(0x20004))
    ));
    for (offset, value) in [
        (SEGMENT_ADDRESS, 0),
        (SEGMENT_ADDRESS, 0xFF),
        (SEGMENT_SIZE, 0xFF),
    ] {
        assert!(matches!(
            refusal(offset, &[value; 4]),
            Some(LoadError::MisplacedSegment(_))
        ));
    }
}

#[test]
fn a_damaged_file_is_refused_or_runs_within_its_fuel() {
    let intact = executable(GREETING);
    for offset in 0..intact.len() {
        assert!(riscv::load(&intact[..offset]).is_err());
        for value in [0x00, 0x01, 0xFF] {
            let mut file = intact.clone();
            file[offset] = value;
            if let Ok(mut machine) = riscv::load(&file) {
                machine.set_fuel(Some(200));
                let _ = machine.run(&mut MemoryConsole::new());
                assert!((1..=200).contains(&machine.fuel_used()));
            }
        }
    }
}

#[test]
fn a_listing_of_code_with_data_in_it_assembles_to_the_same() {
    let source = format!("{GREETING}\n.data\n.word text, -1");
    let program = rv32im::assemble(&source).unwrap();
    let listing = rv32im::disassemble(&program).unwrap();
    assert!(listing.contains("addi a7, zero, 93"), "{listing}");
    assert_eq!(rv32im::assemble(&listing).unwrap().image(), program.image());
}

#[test]
fn a_value_just_beyond_its_operand_is_refused() {
    for line in [
        "addi a0, a0, 2048",
        "sw a0, -2049(sp)",
        "slli a0, a0, 32",
        "lui a0, 0x100000",
        "add a0, a0, x32",
        "li a0, 0x100000000",
        "beq a0, a1, . + 3",
        "j . + 0x100000",
    ] {
        let error = rv32im::assemble(line).unwrap_err().to_string();
        assert!(error.contains("must be"), "{error}");
    }
}

#[test]
fn only_a_label_makes_a_branch_long() {
    for line in ["beq a0, a1, 4096", "beq a0, a1, FAR\n.equ FAR, 4096"] {
        assert!(rv32im::assemble(line).is_err(), "{line}");
    }
    let program = rv32im::assemble("beq a0, a1, . + 4096").unwrap();
    assert_eq!(program.image().code.len(), 8);
}
