//! Numbers, strings and expressions mean what they mean to GNU `as`, which gave these values.

use riscv::rv32im;

fn bytes_of(source: &str) -> Vec<u8> {
    let program = rv32im::assemble(source).unwrap_or_else(|error| panic!("{error}"));
    program.image().code.clone()
}

#[test]
fn expressions() {
    for (expression, value) in [
        ("0644", 420),
        ("-010", -8),
        ("1 + 010", 9),
        ("0X1f + 0B11", 34),
        ("1+2<<3", 17),
        ("1<<2*3", 12),
        ("1|2+3", 6),
        ("1|2&4", 0),
        ("1+1==2", -1),
        ("3==3<0", -1),
        ("1<>2", -1),
        ("1||0&&0", 1),
        ("1!2", -3),
        ("5!!3", 6),
        ("!0", 1),
        ("-8>>33", 0x7FFF_FFFF),
        ("-7/2", -3),
        ("'a+1", 98),
        ("'#'", 35),
        ("'''", 39),
        (r"'\b", 8),
        (r"'\''", 39),
        (r"'\\'", 92),
    ] {
        let expected = i32::to_le_bytes(value);
        assert_eq!(
            bytes_of(&format!(".word {expression}")),
            expected,
            "{expression}"
        );
        assert_eq!(
            bytes_of(&format!(".equ N, {expression}\n.word N")),
            expected
        );
        let loaded = bytes_of(&format!("li a0, {expression}"));
        assert_eq!(loaded, bytes_of(&format!("li a0, {value}")), "{expression}");
    }
}

#[test]
fn escapes() {
    for (string, bytes) in [
        (r#""\b\f\n\r\t\v\"\\""#, &b"\x08\x0c\n\r\t\x0b\"\\"[..]),
        (r#""\a\e\'""#, b"ae'"),
        (r#""\0\033\1011\400\18""#, b"\0\x1bA1\0\x10"),
        (r#""\x41\X41\x4142""#, b"AAB"),
        (r#""\377\xfeé""#, b"\xff\xfe\xc3\xa9"),
    ] {
        assert_eq!(bytes_of(&format!(".ascii {string}")), bytes, "{string}");
    }
}

#[test]
fn a_character_that_looks_like_an_escape_gets_a_warning() {
    let program = rv32im::assemble(r".byte '\0'").unwrap();
    assert_eq!(program.image().code, b"0");
    assert_eq!(program.warnings()[0].name, "UnknownEscape");

    let plain = rv32im::assemble("lw a0, (4 + 4)(sp)\n.byte '\\n'\n.ascii \"'\\0\"").unwrap();
    assert!(plain.warnings().is_empty());
}

#[test]
fn an_error_gives_the_range_of_all_encodings() {
    for (source, words) in [
        ("add x32, x1, x2", "from 0 to 31, but is 32"),
        (".byte 256", "from -128 to 255, but is 256"),
        (".half 1, -32768 - 1", "from -32768 to 65535"),
        ("beq a0, a1, 5000", "from -4096 to 4094, but is 5000"),
        ("bnez a0, 5000", "from -4096 to 4094, but is 5000"),
        (
            "beq a0, a1, . + 2000000",
            "from -1048572 to 1048578, but is 2000000",
        ),
        ("beq a0, a1, . + 5001", "a multiple of 2, but is 5001"),
        ("li a0, 089", "octal"),
    ] {
        let error = rv32im::assemble(source).expect_err(source).to_string();
        assert!(error.contains(words), "{error}");
    }
}
