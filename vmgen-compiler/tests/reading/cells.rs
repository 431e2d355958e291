//! A cell means what Markdown shows.

use vmgen_compiler::{format_spec, reference_page};

use crate::{BASE, INSTRUCTIONS, OPERANDS};
use crate::{accepted, mnemonics, quiet, refused, warned, warnings};

const DEFINITIONS: &str = "\n[inc]: #inc\n[1]: https://example.org\n[rd]: #rd\n";

fn row(mnemonic: &str, operands: &str, semantics: &str, errors: &str) -> String {
    format!("{INSTRUCTIONS}| {mnemonic} | 2 | {operands} | {semantics} | {errors} |\n{DEFINITIONS}")
}

/// The syntax and the code of the row that was added.
#[track_caller]
fn meaning(more: &str) -> String {
    let machine = quiet(more);
    let row = machine.rows.iter().last().unwrap();
    format!("{} {:?} {:?}", row.syntax, row.body, row.errors)
}

#[test]
fn markup_is_no_part_of_a_mnemonic() {
    for written in [
        "[INC](#inc)",
        "[INC](inc \"More\")",
        "[`INC`](#inc)",
        "[INC][inc]",
        "[INC][]",
        "[INC]",
        "**[INC](#inc)**",
        "[*INC*](#inc)",
        "*INC*",
        "_INC_",
        "***INC***",
        "**I**NC",
        "<code>INC</code>",
        "<CODE class=\"op\">INC</CODE>",
        "<kbd><code>INC</code></kbd>",
        "<b>INC</b>",
        "<a href=\"#inc\"><tt>INC</tt></a>",
        "<a id=\"inc\"></a>INC",
        "<a id=\"inc\"/> `INC`",
        "INC <!-- new -->",
        "&#73;NC&nbsp;",
    ] {
        let machine = quiet(&row(written, "", "", ""));
        assert_eq!(mnemonics(&machine), ["SET", "INC"], "{written}");
    }
}

#[test]
fn escapes_and_entities_stand_for_their_characters() {
    for (written, meant) in [
        (r"INC\_R", "INC_R"),
        (r"\_INC\_", "_INC_"),
        (r"\*", "*"),
        (r"\-", "-"),
        (r"\\", r"\"),
        (r"\[\]", "[]"),
        (r"a\|\_", "a|_"),
        ("&lt;=", "<="),
        ("&#124;", "|"),
        ("<code>&lt;&gt;</code>", "<>"),
        ("[+](#plus)", "+"),
        (r"`A\_&lt;`", r"A\_&lt;"),
    ] {
        let machine = quiet(&row(written, "", "", ""));
        assert_eq!(mnemonics(&machine), ["SET", meant], "{written}");
    }
}

#[test]
fn punctuation_stays_a_mnemonic() {
    for written in [
        "*", "**", "***", "*+*", "_", "_-_", "<>", "<=>", "[]", "[]()", "[-]", "&", r"\", "*/",
        "~~", "2*", "a*b*c", "A_B_C", "<b>", "N/A",
    ] {
        let machine = quiet(&row(written, "", "", ""));
        assert_eq!(mnemonics(&machine), ["SET", written]);
    }
}

#[test]
fn a_list_may_be_marked_up() {
    for written in [
        "INC<br>INR",
        "<code>INC</code>, <code>INR</code>",
        "<code>INC</code><code>INR</code>",
        "[`INC`](#a)<BR>[`INR`](#b)",
    ] {
        let machine = quiet(&row(written, "", "", ""));
        assert_eq!(mnemonics(&machine), ["SET", "INC", "INR"], "{written}");
    }
}

#[test]
fn code_means_the_same_without_backticks() {
    for (written, code) in [
        ("rd = a*b*c", "rd = a*b*c"),
        ("rd = a *b* c", "rd = a*b*c"),
        ("rd = (a+1)*b*(c+1)", "rd = (a+1)*b*(c+1)"),
        ("rd = 2*3*4", "rd = 2*3*4"),
        (r"rd = a\*b\*c", "rd = a*b*c"),
        ("*rd* = *a* + **b**", "rd = a + b"),
        ("*rd = a*", "rd = a"),
        ("r[1] = 2", "r[1] = 2"),
        ("rd = a &lt;&lt; 1 &amp; b", "rd = a << 1 & b"),
        ("<code>rd = a*b*c &#124; 1</code>", r"rd = a*b*c \| 1"),
        ("a = 1;<br>b = 2", "a = 1; b = 2"),
        ("let l: list<code> = []", "let l: list<code> = []"),
        (r#"write("*a* [b](c)\"\\n")"#, r#"write("*a* [b](c)\"\\n")"#),
        (
            r#"<code>write(&quot;&lt;\n&quot;)</code>"#,
            r#"write("<\n")"#,
        ),
        (r"rd = '\\'", r"rd = '\\'"),
    ] {
        let plain = meaning(&row("X", "rd", &format!("`{code}`"), ""));
        assert_eq!(meaning(&row("X", "rd", written, "")), plain, "{written}");
    }
}

#[test]
fn operands_keep_their_brackets() {
    for (written, code) in [
        ("[rd](#rd), *k*", "rd, k"),
        ("[rd](k)", "[rd](k)"),
        ("[rd]", "[rd]"),
        ("*rd,*k", "*rd,*k"),
        (r"\[rd\]", "[rd]"),
    ] {
        let plain = meaning(&row("X", &format!("`{code}`"), "", ""));
        assert_eq!(meaning(&row("X", written, "", "")), plain, "{written}");
    }
    for syntax in ["[{x}]({y})", "*{x}+*{y}"] {
        let tables = |cell: &str| {
            let machine = quiet(&format!("{OPERANDS}| p | {cell} | x: u8, y: u8 | x |\n"));
            format!("{:?}", machine.tables.operands)
        };
        assert_eq!(tables(syntax), tables(&format!("`{syntax}`")));
    }
}

#[test]
fn there_are_many_ways_to_write_nothing() {
    let empty = meaning(&row("X", "", "", ""));
    for nothing in [
        "N/A", "n/a", "*N/A*", "_None_", "(none)", "&mdash;", "&nbsp;", r"\-",
    ] {
        assert_eq!(meaning(&row("X", nothing, nothing, nothing)), empty);
    }
}

#[test]
fn headers_and_messages_may_be_marked_up() {
    let machine = quiet(
        "| <b>Instruction</b> | [Opcode](#o) | Operands | Semantics | Error<br>Conditions |\n\
         |-|-|-|-|-|\n| X | 2 | | | [Low](#low) if a &lt; 0 |\n\n\
         | Error | Message |\n|-|-|\n| Low | \"a\\_b\" is &lt; *zero*: 2*3*4 |\n",
    );
    let error = machine.errors.iter().last().unwrap();
    assert_eq!(error.message, ["\"a_b\" is < zero: 2*3*4"]);
    assert_eq!(mnemonics(&machine), ["SET", "X"]);
}

#[test]
fn markup_that_means_nothing_gets_a_warning() {
    for written in ["INC<sup>1</sup>", "INC[^1]", "~~INC~~"] {
        warned(&row(written, "", "", ""), &["t.isa.md:17:3", "markup"]);
    }
}

#[test]
fn a_mistake_keeps_its_place_among_markup() {
    let more = row("X", "", "<code>a = b &amp; oops</code>", "");
    refused(&format!("{BASE}{more}"), &["t.isa.md:17:32", " ^^^^"]);
}

#[test]
fn a_spec_that_needs_its_markup_as_code_is_still_accepted() {
    let state = "| Name | Type |\n|-|-|\n| _x_ | i32 |\n\n";
    let machine = accepted(&format!("{BASE}{state}{}", row("X", "", "`_x_ = 1`", "")));
    assert_eq!(machine.state.iter().last().unwrap().name, "_x_");
    let warnings = warnings(&machine);
    assert!(warnings[0].contains("read as it is written") && warnings[0].contains(":17:3"));
    assert!(warnings[1].contains("unknown name `_x_`"));
}

#[test]
fn the_manual_and_the_formatter_agree_with_the_reading() {
    let more = row("[INC](#inc)", "<code>rd</code>", r"rd = a*b*c \| 1", "N/A");
    let page = reference_page(&quiet(&more));
    for part in [
        "<td><a href=\"#inc\">INC</a></td>",
        "<td><code>rd</code></td>",
        "<td><code>rd = a*b*c | 1</code></td>",
    ] {
        assert!(page.contains(part), "no {part} in {page}");
    }

    let formatted = String::from_utf8(format_spec("t", more.as_bytes()).unwrap()).unwrap();
    assert_eq!(meaning(&formatted), meaning(&more));
    assert_eq!(
        formatted.replace([' ', '-'], ""),
        more.replace([' ', '-'], "")
    );
}

#[test]
fn tags_in_the_manual_lose_their_attributes() {
    let text = "<code onclick=\"x\">a</code> <b onclick=x>b</b> <a href='javascript:x'>c</a>";
    let page = reference_page(&quiet(text));
    assert!(page.contains("<p><code>a</code> <strong>b</strong> <a href=\"#\">c</a></p>"));
}

#[test]
fn no_mixture_of_marks_makes_the_reader_panic() {
    const PIECES: [&str; 24] = [
        "*",
        "**",
        "_",
        "[",
        "]",
        "[]",
        "](#é)",
        "[inc]",
        "`",
        "\\",
        "\\|",
        "é",
        "a",
        " ",
        "\"",
        "&amp;",
        "&nbsp;",
        "<code>",
        "</code>",
        "<b>",
        "</b>",
        "<br>",
        "<!--é-->",
        "!",
    ];
    let mut seed = 1_u64;
    for _ in 0..1500 {
        let mut piece = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            PIECES[(seed >> 33) as usize % PIECES.len()]
        };
        let cell: String = (0..7).map(|_| piece()).collect();
        let spec = row(&cell, "", "", "");
        match vmgen_compiler::check(&crate::source(&spec)) {
            Ok(machine) => assert!(reference_page(&machine).contains("<table>")),
            Err(error) => assert!(error.to_string().contains("t.isa.md:3:"), "{error}"),
        }
    }
}
