//! Our assembler gives the bytes that GNU `as` does.

use std::collections::HashSet;
use std::fs;
use std::mem::discriminant;

use riscv::rv32im::{self, Instruction};

use crate::gnu;

/// What each placeholder in a pattern stands for: the extremes, and values with alternating bits,
/// which show a misplaced one.
const PLACEHOLDERS: [(&str, &str); 20] = [
    ("SHORT", "s0 s1 a0 a5 x10 x13 fp"),
    ("NONZERO", "x1 x10 x21 x31"),
    ("SMALL", "-32 -22 -1 0 1 21 31"),
    ("PLACES", "1 10 21 31"),
    ("WORD", "0 4 8 16 32 64 124"),
    ("SLOT", "0 4 8 16 32 64 128 252"),
    ("LOCAL", "4 8 16 32 64 128 256 512 1020"),
    ("FRAME", "-512 -16 16 32 64 128 256 496"),
    ("CLOSE", ".-256 . .+2 .+4 .+8 .+16 .+32 .+64 .+128"),
    (
        "AROUND",
        ".-2048 .+2 .+4 .+8 .+16 .+32 .+64 .+128 .+256 .+512 .+1024",
    ),
    ("REG", "x0 x1 x10 x21 x31"),
    ("IMM", "-2048 -1366 -1 0 1 1365 2047"),
    ("SHIFT", "0 1 10 21 31"),
    ("UPPER", "0 1 0x55555 0x7FFFF 0x80000 0xAAAAA 0xFFFFF"),
    ("NEAR", ".-4096 .-2732 .-2 . .+2 .+2048 .+2730 .+4094"),
    (
        "FAR",
        ".-1048576 .-699052 .-2 . .+2 .+2048 .+4096 .+699050 .+1048574",
    ),
    ("SET", "w r rw o ow or orw i iw ir irw io iow ior iorw"),
    (
        "VALUE",
        "-2147483648 -2049 -2048 -1 0 2047 2048 4096 0x12345800 0x7FFFF800 0x7FFFFFFF \
        0x80000000 0xFFFFF7FF 0xFFFFF800 0xFFFFFFFF",
    ),
    ("BEYOND", ".-1000000 .-4098 .+4096 .+1000000"),
    (
        "NAME",
        "zero ra sp gp tp fp t0 t1 t2 t3 t4 t5 t6 a0 a1 a2 a3 a4 a5 a6 a7 \
        s0 s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11",
    ),
];

/// Mnemonics, and the pattern of their operands.
const INSTRUCTIONS: [(&str, &str); 18] = [
    ("lr.w lr.w.aq lr.w.aqrl", "REG, (REG)"),
    ("sc.w sc.w.rl amoswap.w amoadd.w.aq", "REG, REG, (REG)"),
    ("amoxor.w amoand.w amoor.w.aqrl", "a0, a1, 0(REG)"),
    ("amomin.w amomax.w amominu.w amomaxu.w", "a0, a1, (REG)"),
    ("csrrs csrrc", "REG, 0xC81, zero"),
    ("csrrsi csrrci", "REG, 0xC02, 0"),
    ("rdcycle rdtime rdinstret rdcycleh rdtimeh rdinstreth", "a0"),
    ("add sub sll slt sltu xor srl sra or and", "REG, REG, REG"),
    ("mul mulh mulhsu mulhu div divu rem remu", "REG, REG, REG"),
    ("addi slti sltiu xori ori andi", "REG, REG, IMM"),
    ("slli srli srai", "REG, REG, SHIFT"),
    ("lui auipc", "REG, UPPER"),
    ("lb lh lw lbu lhu sb sh sw jalr", "REG, IMM(REG)"),
    ("beq bne blt bge bltu bgeu", "REG, REG, NEAR"),
    ("jal", "REG, FAR"),
    ("fence", "SET, SET"),
    ("fence.tso fence.i ecall ebreak", ""),
    // GNU has no name for a fence with a reserved mode.
    (".word", "0x1FF0000F"),
];

const COMPRESSED_INSTRUCTIONS: [(&str, &str); 17] = [
    ("c.addi4spn", "SHORT, sp, LOCAL"),
    ("c.lw c.sw", "SHORT, WORD(SHORT)"),
    ("c.addi c.li", "REG, SMALL"),
    ("c.jal c.j", "AROUND"),
    ("c.lui", "NONZERO, PLACES"),
    ("c.lui", "a0, 0xFFFE0"),
    ("c.addi16sp", "sp, FRAME"),
    ("c.srli c.srai", "SHORT, PLACES"),
    ("c.andi", "SHORT, SMALL"),
    ("c.sub c.xor c.or c.and", "SHORT, SHORT"),
    ("c.beqz c.bnez", "SHORT, CLOSE"),
    ("c.slli", "NONZERO, PLACES"),
    ("c.lwsp", "NONZERO, SLOT(sp)"),
    ("c.swsp", "REG, SLOT(x2)"),
    ("c.jr c.jalr", "NONZERO"),
    ("c.mv c.add", "REG, NONZERO"),
    ("c.nop c.ebreak", ""),
];

const PSEUDO_INSTRUCTIONS: [(&str, &str); 15] = [
    ("nop ret fence", ""),
    ("mv not neg seqz snez sltz sgtz", "REG, REG"),
    ("mv", "NAME, NAME"),
    ("lb lh lw lbu lhu sb sh sw", "REG, (REG)"),
    ("li", "a0, VALUE"),
    ("la lla", "a0, NEAR"),
    ("lui", "a0, %hi(VALUE)"),
    ("lw sw", "a0, %lo(VALUE)(a1)"),
    ("j jal", "FAR"),
    ("jr jalr", "REG"),
    ("jalr", "REG, REG, IMM"),
    ("bgt ble bgtu bleu", "a0, a1, NEAR"),
    ("beqz bnez bltz bgez bgtz blez", "a0, NEAR"),
    (
        "beq bne blt bge bltu bgeu bgt ble bgtu bleu",
        "a0, a1, BEYOND",
    ),
    ("beqz bnez bltz bgez bgtz blez", "a0, BEYOND"),
];

/// Every line that a pattern stands for.
fn expand(pattern: &str) -> Vec<String> {
    let Some((name, values)) = PLACEHOLDERS.iter().find(|(name, _)| pattern.contains(name)) else {
        return vec![pattern.into()];
    };
    let lines = values
        .split(' ')
        .map(|value| pattern.replacen(name, value, 1));
    lines.flat_map(|line| expand(&line)).collect()
}

fn lines(patterns: &[(&str, &str)]) -> Vec<String> {
    let mut lines = Vec::new();
    for (mnemonics, operands) in patterns {
        for mnemonic in mnemonics.split(' ') {
            lines.extend(expand(&format!("{mnemonic} {operands}")));
        }
    }
    lines
}

/// Requires both assemblers to give the same code, and gives it.
fn compare(lines: &[String], linker_option: &str) -> Vec<u8> {
    let source = lines.join("\n") + "\n";
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // With the extension on, GNU `as` would compress the other instructions too.
    let option = if source.starts_with("c.") {
        ".option rvc\n"
    } else {
        ""
    };
    fs::write(folder.join("code.s"), format!("{option}{source}")).unwrap();
    gnu(
        "as",
        folder,
        &["-march=rv32ima_zicsr_zifencei", "code.s", "-o", "code.o"],
    );
    gnu(
        "ld",
        folder,
        &[
            "-melf32lriscv",
            "-Ttext=0x1000",
            linker_option,
            "code.o",
            "-o",
            "code",
        ],
    );
    gnu("objcopy", folder, &["-Obinary", "-j.text", "code"]);
    let theirs = fs::read(folder.join("code")).unwrap();

    let program = rv32im::assemble(&source).unwrap_or_else(|error| panic!("{error}"));
    let ours = &program.image().code;
    let words = ours.chunks(4).zip(theirs.chunks(4));
    for ((ours, theirs), address) in words.zip((0x1000..).step_by(4)) {
        assert_eq!(ours, theirs, "{:?}", program.source_line(address));
    }
    assert_eq!(ours.len(), theirs.len());
    theirs
}

#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn every_instruction_is_encoded_alike() {
    let code = compare(&lines(&INSTRUCTIONS), "--no-relax");
    let kind = |word: &[u8]| Some(discriminant(&Instruction::decode(word).ok()?.0));
    let compared: HashSet<_> = code.chunks(4).filter_map(kind).collect();

    // The opcode, `funct3` and the top twelve bits are all that tell instructions apart.
    let words = (0..1_u32 << 20).map(|n| n >> 8 << 20 | (n >> 5 & 7) << 12 | (n & 31) << 2 | 3);
    let all: HashSet<_> = words.filter_map(|it| kind(&it.to_le_bytes())).collect();
    assert_eq!(compared, all, "some instruction has no pattern");
}

#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn every_compressed_instruction_is_encoded_alike() {
    let mut lines = lines(&COMPRESSED_INSTRUCTIONS);
    // The linker pads the code to whole words.
    lines.resize(lines.len().next_multiple_of(2), "c.nop".into());
    let code = compare(&lines, "--no-relax");
    let kind = |half: &[u8]| Some(discriminant(&Instruction::decode(half).ok()?.0));
    let compared: HashSet<_> = code.chunks(2).filter_map(kind).collect();
    let all = (0..=u16::MAX).filter_map(|it| kind(&it.to_le_bytes()));
    assert_eq!(compared, all.collect(), "some instruction has no pattern");
}

#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn pseudo_instructions_expand_alike() {
    compare(&lines(&PSEUDO_INSTRUCTIONS), "--no-relax");
}

/// With the GNU tools it is the linker that shortens a call.
#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn calls_are_as_short_as_the_linker_makes_them() {
    let source = "back: call ahead\ntail ahead\ncall back\ntail back\nahead: call DISTANT\n\
        tail DISTANT\n.equ DISTANT, 0x12345FFC";
    compare(&[source.into()], "--relax");
}

#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn data_is_laid_out_alike() {
    let source = r#"start: .byte -128, 0, 255, 'a'
        .half -32768, 65535
        .word -2147483648, 4294967295, start
        .dword -9223372036854775808, 18446744073709551615
        .ascii "one", "\n"
        .asciz "two""#;
    compare(&[source.into()], "--no-relax");
}

#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn every_pair_of_operators_binds_alike() {
    let operators = "* / % << >> | & ^ ! !! + - == != <> < <= > >= && ||".split(' ');
    let mut lines = Vec::new();
    for first in operators.clone() {
        for second in operators.clone() {
            for (a, b, c) in [(29, 5, 3), (-29, 3, 2), (2, 2, 1), (0, 7, 7)] {
                // GNU `as` wraps at 64 bits, so only the low bits are compared.
                lines.push(format!(".word ({a} {first} {b} {second} {c}) & 0xFFFFFFFF"));
            }
        }
    }
    compare(&lines, "--no-relax");
}

#[test]
#[ignore = "needs riscv64-unknown-elf-as"]
fn every_escape_and_character_is_read_alike() {
    let mut lines = vec![r#".ascii "\0\18\101\1011\400\777\x4142\xfff\303\251""#.to_owned()];
    for character in ' '..='~' {
        lines.push(format!(r#".ascii "\{character}", "\{character}17""#));
        lines.push(format!(
            r".byte '\{character}', 0{:o}",
            u32::from(character)
        ));
        if character != '\\' {
            lines.push(format!(".byte '{character}', '{character}, 0"));
        }
    }
    // The linker pads the code to whole words.
    let length = rv32im::assemble(&lines.join("\n"))
        .unwrap()
        .image()
        .code
        .len();
    lines.extend((length..length.next_multiple_of(4)).map(|_| ".byte 0".to_owned()));
    compare(&lines, "--no-relax");
}
