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
