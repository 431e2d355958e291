//! An overlap is told with its modes and with example bytes.

use crate::{BASE, INSTRUCTIONS, OPERANDS, refused};

#[test]
fn two_modes_of_an_operand() {
    let modes = "| p | r{n} | n: u8 in 0..=5 | r[n] |\n| p | #{v} | v: u8 in 5..=9 | v as i32 |";
    refused(
        &format!("{BASE}{OPERANDS}{modes}\n\n{INSTRUCTIONS}| X | 0x2A | p | | |"),
        &["Register `r{n}`", "Immediate `#{v}`", "bytes `2A 05`"],
    );
}

#[test]
fn two_rows_in_one_mode_each() {
    let modes = "| p | +{v} | 1u8, v: u8 | v |\n| p | -{v} | 2u8, v: u8 in 7..=9 | v |\n\
                 | q | <{v} | 3u8, v: u8 | v |\n| q | >{v} | 2u8, v: u8 | v |";
    let rows = "| X | 9 | p | | |\n| Y | 9 | q | | |";
    refused(
        &format!("{BASE}{OPERANDS}{modes}\n\n{INSTRUCTIONS}{rows}"),
        &["`X p` (with `p` as", "`-{v}`", "`>{v}`", "bytes `09 02 07`"],
    );
}

#[test]
fn example_bytes_are_in_the_machines_order() {
    let settings = "| Setting | Value |\n|-|-|\n| byte order | big |\n\n";
    let rows = "| X | `[1010xxxx][xxxxxxxx]` | | | |\n| Y | `[xxxx0001][00000011]` | | | |";
    refused(&format!("{settings}{INSTRUCTIONS}{rows}"), &["`A1 03`"]);
}

#[test]
fn an_override_must_be_needed_and_leave_something() {
    for (first, second, words) in [
        ("[0000001x]", "2", "add `overrides NAME`"),
        ("[0000001x]", "2, overrides Z", "`Z`"),
        (
            "[0000001x]",
            "4, overrides X",
            "no encoding of `X` overlaps",
        ),
        ("2", "[0000001x], overrides X", "leaves `X` no encoding"),
        (
            "[0000x01x], overrides Y",
            "[00000x10], overrides X",
            "override each other",
        ),
    ] {
        let rows = format!("| X | `{first}` | | | |\n| Y | `{second}` | | | |");
        refused(&format!("{INSTRUCTIONS}{rows}"), &[words]);
    }
}

#[test]
fn words_overlap_by_their_bytes() {
    let rows = "| X | `0xCB, [0011xxxx]` | | | |\n| Y | `[00110111][11001011]` | | | |";
    refused(&format!("{INSTRUCTIONS}{rows}"), &["`CB 37`"]);
}

#[test]
fn a_list_of_words_is_checked() {
    for (opcode, words) in [
        ("2, 3, 4, 5, k, 6", "at most 8 bytes"),
        ("2, rd, rd, 3", "named twice"),
        ("2, other, 3", "expected a number"),
        ("2, 0x100", "does not fit"),
        ("overrides SET", "needs an opcode"),
    ] {
        let row = format!("| X | `{opcode}` | `rd, k` | | |");
        refused(&format!("{BASE}{INSTRUCTIONS}{row}"), &[words]);
    }
}
