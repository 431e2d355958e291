//! Code that is accepted with a warning.

use vmgen_compiler::check;

use crate::{BASE, INSTRUCTIONS, OPERANDS, assert_says, mnemonics, quiet, refused, source, warned};

fn block(code: &str) -> String {
    format!("```isa\n{code}\n```\n\n")
}

#[test]
fn a_function_is_almost_a_hook() {
    for (name, hook) in [
        ("on_strat", "on_start"),
        ("onStart", "on_start"),
        ("start", "on_start"),
        ("on_interupt", "on_interrupt"),
        ("onOutOfFuel", "the hook `on_out_of_fuel`"),
        ("on_reset", "on_out_of_fuel"),
        ("on_init", "it is no hook"),
    ] {
        warned(&block(&format!("fn {name}() {{}}")), &[":16:4", hook]);
    }
    warned(&block("extern fn on_start();"), &["never a hook"]);
}

#[test]
fn a_function_is_never_called() {
    warned(&block("fn spare() {}"), &["`spare` is never called"]);
    quiet(&block("fn _spare() {}"));
}

#[test]
fn a_call_counts_wherever_it_is() {
    for caller in [
        format!("{INSTRUCTIONS}| X | 2 | | a = one() | |"),
        format!("{OPERANDS}| p | p | | one() |"),
        "| Given | Run | Then |\n|-|-|-|\n| | SET r0, 1 | a == one() |".into(),
        format!(
            "| Error | Message |\n|-|-|\n| E | {{one()}} |\n\n{INSTRUCTIONS}| X | 2 | | | E if a == 0 |"
        ),
        block("fn on_start() { a = one(); }"),
    ] {
        quiet(&(block("fn one() -> i32 { 1 }") + &caller));
    }
}

#[test]
fn a_code_has_a_leading_zero() {
    let opcode = |code| format!("{INSTRUCTIONS}| X | `{code}` | | | |\n");
    let machine = warned(&opcode("0110"), &[":17:8", "`0b0110`", "`110`"]);
    assert_eq!(machine.tables.rows[1].pattern.bits, 110);
    warned(&opcode("0000_0110"), &["`0b0000_0110`"]);
    warned(&opcode("017"), &["`0x017`", "`15` for octal"]);
    for code in ["0", "00", "07", "110", "0x010", "0b0110", "[00000110]"] {
        quiet(&opcode(code));
    }
    for more in [
        &format!("{OPERANDS}| p | p | `010u8` | 1 |"),
        &format!("{OPERANDS}| p | {{n}} | `n: u8 in 0..=010` | n |"),
        "| Field | Bits |\n|-|-|\n| f | 010:08 |",
        "| Token | Spelling | Value |\n|-|-|-|\n| t | eq | 010 |",
        "| Setting | Value |\n|-|-|\n| first address | 010 |",
    ] {
        warned(more, &["`010` is read as the decimal number 10"]);
    }
}

#[test]
fn dots_do_not_repeat_an_operand() {
    let row = |operands| format!("{INSTRUCTIONS}| X | 2 | `{operands}` | | |\n");
    for operands in ["k...", "rd, k, ...", "k…"] {
        warned(&row(operands), &["t.isa.md:17", "repeats nothing"]);
    }
    quiet(&row("rd '...' k"));
    let alias = "| Alias | Operands | Expansion |\n|-|-|-|\n| Y | k... | SET r0, {k} |";
    warned(alias, &["repeats nothing"]);
}

#[test]
fn the_notation_of_grammars_is_syntax() {
    let row = |operands| format!("{INSTRUCTIONS}| X | 2 | `{operands}` | | |\n");
    for operands in ["k?", "rd, k*", "rd [, k]"] {
        warned(&row(operands), &["t.isa.md:17", "makes nothing optional"]);
    }
    for operands in ["NONE", "N/A", "-"] {
        warned(&row(operands), &["t.isa.md:17", "leave the cell empty"]);
    }
    for operands in ["k'?'", "*rd", "[rd]+", "rd '[', k]", "'NONE'", "k ON NONE"] {
        quiet(&row(operands));
    }
}

#[test]
fn a_mnemonic_is_not_what_it_looks_like() {
    let row = |mnemonic| format!("{INSTRUCTIONS}| {mnemonic} | 2 | | | |\n");
    warned(&row("INC\u{200b}"), &["U+200B"]);
    refused(&format!("{BASE}{}", row("-")), &["put it in backticks"]);
    assert_eq!(mnemonics(&quiet(&row("<u>INC</u>"))), ["SET", "INC"]);
}

#[test]
fn warnings_are_shown_beside_errors() {
    let functions = block("fn on_strat() {}\nfn used() {}");
    let spec = format!("{BASE}{functions}{INSTRUCTIONS}| X | 2 | | used(); z = 1 | |\n");
    let error = check(&source(&spec)).unwrap_err();
    assert_says(&error.warnings(false), &["on_start"]);
    assert_says(&error.messages(false), &["unknown name `z`"]);
}
