//! Opcodes of several words, and rows that override others.

use prefixed::{Instruction, operands};

vmgen::isa!(mod prefixed = "tests/data/prefixed.isa.md");
vmgen::conformance_tests!(prefixed = "tests/data/prefixed.isa.md");

#[test]
fn words_are_stored_in_the_order_in_which_they_are_written() {
    for (source, code) in [
        ("SWAP", &[0xCB, 0x37][..]),
        ("SET 2, r3", &[0xCB, 0xD3]),
        ("RES 1, (HL)", &[0xCB, 0x8F]),
        ("SET 1, (IY-2)", &[0xFD, 0xCB, 0xFE, 0xCE]),
        ("MIX #8, (IX+7)", &[0xDD, 0xCB, 0x07, 0x01, 0x08]),
        ("WIDE 74565", &[0x94, 0x95, 0x45, 0x23]),
        ("HALT", &[0x7F]),
        ("CLEAR", &[0x06, 0x00]),
        ("LD r0, #1", &[0x06, 0x01]),
    ] {
        let program = prefixed::assemble(source).unwrap();
        assert_eq!(program.image().code, code, "{source}");
        let (instruction, length) = Instruction::decode(code).unwrap();
        assert_eq!((&*instruction.to_string(), length), (source, code.len()));
    }
}

#[test]
fn the_assembler_refuses_what_is_overridden() {
    for (source, words) in [
        ("LD (HL), (HL)", "`LD` has the encoding of `HALT`"),
        ("LD r0, #0", "`LD` has the encoding of `CLEAR`"),
        ("start: LD r0, #start", "`LD` has the encoding of `CLEAR`"),
        ("POP r1", "`POP` has the encoding of `SET`"),
    ] {
        let error = prefixed::assemble(source).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn so_does_the_encoder() {
    let (to, from) = (operands::To::Memory, operands::From2::Memory);
    let mut bytes = vec![1];
    let error = Instruction::Ld { to, from }.encode(&mut bytes).unwrap_err();
    assert!(error.to_string().contains("`HALT`"), "{error}");
    assert_eq!(bytes, [1]);
}

#[test]
fn a_prefix_is_never_the_row_that_it_overrides() {
    let message = |bytes| Instruction::decode(bytes).unwrap_err().to_string();
    assert_eq!(message(&[0xCB]), "an instruction is cut off");
    assert_eq!(message(&[0xCB, 0]), "no instruction is encoded as cb 00");
}
