//! Tables that are not read.

use vmgen_compiler::check;

use crate::{BASE, INSTRUCTIONS, mnemonics, quiet, refused, source, warned};

const HEADER: &str = "Instruction | Opcode | Operands | Semantics | Error Conditions";
const ROW: &str = "INC | 0x03 | rd | rd += 1 | None";

fn table(header: &str, row: &str) -> String {
    let rule = "|-".repeat(header.split('|').count());
    format!("| {header} |\n{rule}|\n| {row} |\n")
}

#[test]
fn other_headers_get_a_warning() {
    for (header, row, advice) in [
        (
            "Mnemonic | Opcode | Parameters | Operation | Errors",
            ROW,
            "rename `Mnemonic` to `Instruction`, `Parameters` to `Operands`",
        ),
        (
            "Mnemonic | Op code (hex) | Args | Effect",
            "SET | 0x09 | rd | rd = 0",
            "lacks the headers `Error Conditions`",
        ),
        ("Instruction | Opcode", "`INC rd` | 3", "`Semantics`"),
        (
            "Name | Opcode | Description",
            "INC | 3 | Adds",
            "`Instruction`",
        ),
        (
            "Befehl | Kode | Operanden | Wirkung | Fehler",
            ROW,
            "`Opcode`",
        ),
        ("Opcode | Name", "0x03 | INC", "`Name` to `Instruction`"),
        ("Name | Operation", "INC | rd += 1", "`Name` to"),
        (
            "Syntax | Encoding | Effect",
            "INC rd | 3 | rd ← rd + 1",
            "`Syntax` to",
        ),
        (
            "Command | Byte | Meaning",
            "INC | $03 | rd += 1",
            "`Command` to",
        ),
        ("Code | Name | Stack", "3 | INC | a -- b", "`Name` to"),
        (
            "Instruction | INC",
            "Opcode | 3 |\n| Semantics | rd += 1",
            "down the side",
        ),
        (" | | | | ", ROW, "`Opcode`"),
        (ROW, "DEC | 0x04 | rd | rd -= 1 | None", "`Opcode`"),
    ] {
        let parts = ["t.isa.md:15:1", "looks like instructions", advice];
        assert_eq!(mnemonics(&warned(&table(header, row), &parts)), ["SET"]);
    }
}

#[test]
fn ordinary_prose_gets_none() {
    for (header, row) in [
        ("Mnemonic | Opcode | Description", "`set rd, k` | 01 | Sets"),
        (
            "Mnemonic | Code | Args | Effect",
            "SET | $01 | rd, k | rd = k",
        ),
        ("Name | Code | Description", "EPERM | 1 | Not allowed"),
        (
            "Register | Address | Reset | Use",
            "CTRL | 0x00 | 0 | Starts it",
        ),
        ("Op | Effect", "+ | Adds"),
        ("Name | Bit | Set when", "Z | 1 | result == 0"),
        ("Syntax | Effect", "name: | Defines a label"),
        ("Instruction | SET", "Opcode | 1 |\n| Semantics | rd = k"),
        (
            "Column | Holds",
            "Instruction | Names |\n| Opcode | Bits |\n| Semantics | Code",
        ),
        ("Opcode | Status", "0xFF | Reserved"),
    ] {
        quiet(&table(header, row));
    }
    quiet("So the instruction has an opcode and operands with semantics\nand so on.\n");
    quiet("Each row has an\ninstruction, opcode, operands and more, and\nso on.\n");
    quiet(&format!(
        "<!--\n{}\n<table><tr><td>Name<td>Type<tr><td>a<td>b\n-->",
        table(HEADER, ROW)
    ));
    quiet(&format!("```markdown,ignore\n{}```\n", table(HEADER, ROW)));
}

#[test]
fn a_header_among_the_rows_gets_a_warning() {
    for above in [" | | | | ", "Arithmetic | | | | "] {
        let more = table(above, &format!("{HEADER} |\n| {ROW}"));
        warned(&more, &["t.isa.md:17:1", "make this row its header"]);
    }
    let state = table(" | ", "**Name** | **Type** |\n| z | u8");
    warned(&state, &["this State table is not read"]);
    let glued = table("Flag | Use", "Z | Zero") + &table(HEADER, ROW);
    warned(&glued, &["t.isa.md:18:1", "blank line"]);
}

#[test]
fn plain_text_gets_a_warning() {
    let renamed = "Mnemonic | Code | Args | Effect | Errors";
    for (separator, name) in [
        ("\t", "tabs"),
        (",", "commas"),
        (";", "semicolons"),
        ("   ", "blanks"),
        (" ", "blanks"),
        (" │ ", "box-drawing"),
        ("｜", "full-width"),
    ] {
        for header in [HEADER, renamed] {
            let more = format!("Pasted:\n{header}\n{ROW}\n").replace(" | ", separator);
            warned(&more, &["t.isa.md:16:1", name, "Markdown table"]);
        }
    }
    warned(&ROW.replace(" | ", "\t"), &["t.isa.md:15:1", "tabs"]);
    warned("Setting\tValue\nword size\t2\n", &["Settings", "tabs"]);
}

#[test]
fn a_table_in_a_block_of_code_gets_a_warning() {
    let fenced = |row| format!("```markdown\n{}```\n", table(HEADER, row));
    warned(&fenced(ROW), &["t.isa.md:16:1", "remove the fences"]);
    quiet(&fenced("SET | 0x01 | rd, k | rd = k | None"));
}

#[test]
fn html_gets_a_warning() {
    let cells = |tag, row: &str| {
        format!(
            "<{tag}>{}</{tag}>",
            row.replace('|', &format!("</{tag}>\n<{tag}>"))
        )
    };
    for gap in ["", "\n", "\n\n"] {
        let (header, row) = (cells("th", HEADER), cells("TD", ROW));
        let more = format!("<table class=\"a\">{gap}<tr>{header}</tr>{gap}<tr>{row}</tr></table>");
        warned(&more, &["Instructions table is not read", "HTML"]);
    }
}

#[test]
fn a_manual_is_told_of_its_closest_table() {
    let flags = table("Flag | Use", "Z | Zero");
    let closest = table("Op | Code | Description", "ADD | 0x01 | Adds");
    refused(
        &format!("{flags}\n{closest}\n{flags}"),
        &["t.isa.md:5:1", "`Op` to `Instruction`", "`Semantics`"],
    );
    let pasted = format!("{HEADER}\n{ROW}\n").replace(" | ", "\t");
    refused(&pasted, &["comes closest", "tabs"]);
}

#[test]
fn a_table_is_told_what_keeps_it_from_being_one() {
    let good = format!("{INSTRUCTIONS}| {ROW} |\n| {ROW} |\n");
    let bare = format!("{HEADER}\n--|--|--|--|--\n{ROW}\n");
    let with_margin = |text: &str, margin: &str| -> String {
        let lines = text.lines().map(|line| format!("{margin}{line}\n"));
        lines.collect()
    };
    let state = table("Name | Type", "z | u8");
    for (more, cause) in [
        (format!("- A list\n{good}"), "no blank line before it"),
        (format!("<details>\n{good}"), "no blank line before it"),
        (format!("> A note\n{good}"), "no blank line before it"),
        (format!("Some prose\n{bare}"), "no blank line before it"),
        (format!("{state}{good}"), "no blank line before it"),
        (format!("{good}{good}"), "no blank line before it"),
        (with_margin(&good, "> "), "in a quotation"),
        (with_margin(&bare, "> "), "in a quotation"),
        (with_margin(&state, "> > "), "in a quotation"),
        (with_margin(&good, "    "), "is indented"),
        (good.replacen("| - ", "", 1), "the line below has 4"),
    ] {
        let spec = format!("{BASE}{more}");
        refused(&spec, &[cause]);
        let warnings = check(&source(&spec)).unwrap_err().warnings(false);
        assert_eq!(warnings.join("\n"), "", "{more}");
    }
    warned(
        &format!("- A list\n{bare}"),
        &["t.isa.md:16:1", "put a blank line"],
    );
}

#[test]
fn a_setting_under_other_headers_gets_a_warning() {
    let prose = table("Option | Value", "`byte order` | `big`");
    warned(&prose, &["t.isa.md:17:4", "`Setting | Value`"]);
    quiet(&format!(
        "{prose}\n{}",
        table("Setting | Value", "byte order | big")
    ));
    quiet(&table("Property | Value", "Word size | 32 bits"));
}
