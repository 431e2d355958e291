//! Displacements, parentheses, ranges and addresses, as the assembler reads and reports them.

use vmgen::{Image, Program, stalfos};

vmgen::isa!(mod indexed = "tests/data/indexed.isa.md");
vmgen::conformance_tests!(indexed = "tests/data/indexed.isa.md");

fn error_of(source: &str) -> String {
    indexed::assemble(source).expect_err(source).to_string()
}

fn warnings(program: &Program) -> Vec<&str> {
    program.warnings().iter().map(|it| &*it.name).collect()
}

#[test]
fn a_displacement_may_be_subtracted_or_left_out() {
    for (source, code, listing) in [
        ("LD (IX-5)", &[1, 0, 0xFB][..], "LD (IX-5)"),
        ("LD ( IX - 128 )", &[1, 0, 0x80], "LD (IX-128)"),
        ("LD (IX+-5)", &[1, 0, 0xFB], "LD (IX-5)"),
        ("LD (IX--5)", &[1, 0, 5], "LD (IX+5)"),
        ("LD (IX-5+2)", &[1, 0, 0xFD], "LD (IX-3)"),
        ("LD (IX-N*2)\n.equ N, 3", &[1, 0, 0xFA], "LD (IX-6)"),
        ("LD (IX-(1+2))", &[1, 0, 0xFD], "LD (IX-3)"),
        ("LD (IX)", &[1, 0, 0], "LD (IX+0)"),
        ("LD (IY+$0)", &[1, 1, 0], "LD (IY)"),
        ("LD (IY-$10)", &[1, 1, 0xF0], "LD (IY-$10)"),
        ("LD [r1-8]", &[1, 2, 1, 0xF8, 0xFF], "LD [r1 - 8]"),
        ("LD [r1]", &[1, 2, 1, 0, 0], "LD [r1 + 0]"),
        ("LD [%1 - #8]", &[1, 3, 1, 0xF8], "LD [%1 - #8]"),
        ("LD (9-5)", &[1, 5, 4, 0], "LD (4)"),
        ("LDX [r2 - 1]", &[4, 2, 0xFF], "LDX [r2 - 1]"),
        ("GET [r2 - 3 + 1]", &[4, 2, 0xFE], "LDX [r2 - 2]"),
        ("LDS (SP-5)", &[2, 1, 5], "LDS (SP-5)"),
        ("LDS (SP+-5)", &[2, 0, 0xFB], "LDS (SP+-5)"),
    ] {
        let program = indexed::assemble(source).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(program.image().code, code, "{source}");
        assert_eq!(indexed::disassemble(&program).unwrap().trim(), listing);
        assert!(program.warnings().is_empty(), "{source}");
    }
}

#[test]
fn only_a_signed_number_can_be_subtracted() {
    assert!(error_of("LD [r1 - r0]").contains("SyntaxError"));
    assert!(error_of("LD (IX-0xFB)").contains("from -128 to 127, but is -251"));
}

#[test]
fn parentheses_that_look_like_a_mode_get_a_warning() {
    for source in ["LDA (18),X", "LDA ( 1 + 2 ) , X", "a: LDA (a),X", "JP (5)"] {
        let program = indexed::assemble(source).unwrap();
        assert_eq!(warnings(&program), ["GroupingParentheses"], "{source}");
    }
    for source in [
        "LDA (18),Y",
        "LDA ((18)),Y",
        "LDA (1+2)*3,X",
        "LDA (1)+(2),X",
        "LDA #(1+2)",
        "PUT (1+2)",
    ] {
        let program = indexed::assemble(source).unwrap();
        assert!(program.warnings().is_empty(), "{source}");
    }
}

#[test]
fn a_word_that_takes_in_punctuation_gets_a_warning() {
    for source in ["JMP(f)", "JMP (f)", "JMP:f", "JMPs(a, b)", "JMPs a, b"] {
        let program = stalfos::assemble(source).unwrap();
        assert_eq!(warnings(&program), ["PunctuatedWord"], "{source}");
    }
    for source in ["JMP f", "JMP \"(f)\"", "CONST_S 1 (a),", "PUSH (1)", ".(f)"] {
        let program = stalfos::assemble(source).unwrap();
        assert!(program.warnings().is_empty(), "{source}");
    }
}

#[test]
fn a_range_is_that_of_all_modes_rows_and_aliases() {
    for (source, words) in [
        ("LDA 65536,X", "from 0 to 65535, but is 65536"),
        ("LDA N,X\n.equ N, -1", "from 0 to 65535, but is -1"),
        ("PUT 300", "from 0 to 255 or from 1000 to 2000, but is 300"),
        ("PUT 1+299", "from 0 to 255 or from 1000 to 2000, but"),
    ] {
        assert!(error_of(source).contains(words), "{}", error_of(source));
    }
}

#[test]
fn an_invalid_instruction_shows_its_own_bytes() {
    for (bytes, message) in [
        (&[0xEE, 5, 1, 5, 2][..], "no instruction is encoded as ee"),
        (&[3, 9, 5, 1, 5, 2], "no instruction is encoded as 03 09"),
        (&[6, 0, 0, 5, 2], "no instruction is encoded as 06 00 00"),
        (&[6, 0], "an instruction is cut off"),
    ] {
        let error = indexed::Instruction::decode(bytes).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn an_entry_inside_an_instruction_is_told_so() {
    let inside = "address 0x103, in the middle of the instruction at 0x102";
    assert!(error_of("PUT 1\nPUT 2\n.entry 0x103").contains(inside));
    let outside = "outside the code, which runs from 0x100 up to 0x102";
    assert!(error_of("PUT 1\n.entry 0x103").contains(outside));

    let mut image = Image::default();
    (image.code, image.entry) = (vec![5, 1, 5, 2], 3);
    let error = indexed::toolchain().write(&image.into()).unwrap_err();
    assert!(error.message().contains(inside), "{error}");
}

#[test]
fn a_listing_gives_byte_addresses_in_hexadecimal() {
    let program = indexed::assemble("PUT 1\nPUT 2").unwrap();
    let listing = indexed::toolchain().disassemble_annotated(&program);
    assert!(listing.unwrap().ends_with(" 0x102: 05 02\n"));
}
