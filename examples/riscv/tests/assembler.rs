//! The assembler and the disassembler on a machine with long and short branches.

use std::fmt::Write;

use riscv::rv32im;
use vmgen::{Image, Program};

fn code_of(source: &str) -> Vec<u8> {
    rv32im::assemble(source).unwrap().image().code.clone()
}

#[test]
fn names_characters_and_expressions_stand_for_numbers() {
    let named = "li a0, 'a'\nlw a0, (N + 4)(sp)\nli a1, N << 12\na0x: j a0x\n.equ N, 8";
    let plain = "addi a0, zero, 97\nlw a0, 12(sp)\nli a1, 32768\njal zero, 0";
    assert_eq!(code_of(named), code_of(plain));
}

#[test]
fn gnu_shorthands_stand_for_plain_instructions() {
    let short = "li a0, 0xffffffff80000000; li a1, 0xffffffffffffffff; sra a0, a0, 1";
    let plain = "lui a0, 0x80000\naddi a1, zero, -1\nsrai a0, a0, 1";
    assert_eq!(code_of(short), code_of(plain));
}

/// The last branch is just out of reach, and each other one is once all those after it have grown.
#[test]
fn branches_that_lengthen_each_other_settle() {
    const BRANCHES: usize = 100;
    const OUT_OF_REACH: usize = 1024;
    let mut source = String::new();
    for number in 0..BRANCHES {
        writeln!(source, "beq a0, a1, target{number}").unwrap();
    }
    source += &"nop\n".repeat(OUT_OF_REACH + 1 - 2 * BRANCHES);
    for number in 0..BRANCHES {
        writeln!(source, "target{number}: nop\nnop").unwrap();
    }
    let lines = source.lines().count();
    assert_eq!(code_of(&source).len(), 4 * (lines + BRANCHES));
}

#[test]
fn any_bytes_disassemble_to_themselves() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let mut image = Image::default();
        for _ in 0..random.usize(..40) {
            // Every opcode ends in two ones, and most other fields that decode are sparse.
            let word = random.u32(..) & random.u32(..) | random.u32(..0x80) | 3;
            image.code.extend(word.to_le_bytes());
        }
        image.code.truncate(random.usize(..200));
        image.data = (0..random.usize(..20)).map(|_| random.u8(..)).collect();
        let program = Program::from(image);
        let listing = rv32im::disassemble(&program).unwrap();
        let again = rv32im::assemble(&listing).unwrap();
        assert_eq!(again.image(), program.image(), "{listing}");
    }
}
