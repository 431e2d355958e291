//! Fenced blocks and front matter.

use vmgen_compiler::model::Hook;
use vmgen_compiler::{format_spec, reference_page};

use crate::{BASE, INSTRUCTIONS, accepted, mnemonics, quiet, refused, warned, warnings};

const HOOK: &str = "fn on_start() { a = 5; }";

#[test]
fn a_fence_may_have_attributes() {
    for info in [
        "isa title=\"start\"",
        "isa title=\"do not ignore this\"",
        "ISA linenums",
        "isa,no_run",
        "isa{1,3}",
        "isa:start.isa",
        "{.isa}",
        "{#start .isa .numberLines}",
    ] {
        let machine = quiet(&format!("```{info}\n{HOOK}\n```\n"));
        assert!(machine.hook(Hook::Start).is_some(), "{info}");
    }
}

#[test]
fn a_block_may_ask_to_be_ignored() {
    for info in [
        "isa,ignore",
        "isa ignore",
        "isa, title=\"a\", ignore",
        "{.isa .ignore}",
    ] {
        let machine = quiet(&format!("```{info}\n{HOOK}\n```\n"));
        assert!(machine.hook(Hook::Start).is_none(), "{info}");
    }
}

#[test]
fn a_sample_may_have_attributes() {
    let sample = |info| format!("```{info}\nSET r0, 1\n```\n\n```output title=\"a\"\n```\n");
    assert_eq!(quiet(&sample("asm title=\"a\"")).samples().len(), 1);
    assert_eq!(quiet(&sample("asm,ignore")).samples().len(), 0);
}

#[test]
fn a_block_with_attributes_and_a_mistake_stays_prose() {
    let machine = accepted(&format!(
        "{BASE}```isa title=\"sketch\"\nfn on_start() {{ z = 1; }}\n```\n\n\
         {INSTRUCTIONS}| [INC](#inc) | 2 | | | |\n"
    ));
    assert!(machine.hook(Hook::Start).is_none());
    assert_eq!(mnemonics(&machine), ["SET", "INC"]);
    let warnings = warnings(&machine);
    assert!(warnings[0].contains("this block is not read") && warnings[0].contains(":15:1"));
    assert!(warnings[1].contains("unknown name `z`"));
}

#[test]
fn a_hook_in_another_language_gets_a_warning() {
    for info in ["", "rust"] {
        let more = format!("```{info}\n{HOOK}\n```\n");
        warned(&more, &["t.isa.md:16:1", "only prose"]);
    }
    for more in [
        format!("    {HOOK}\n"),
        format!("<pre><code>{HOOK}</code></pre>\n"),
    ] {
        warned(&more, &["t.isa.md:15:", "only prose"]);
    }
    quiet(&format!("````markdown\n```isa\n{HOOK}\n```\n````\n"));
}

#[test]
fn a_block_in_a_quotation_is_told_so() {
    let spec = format!("{BASE}> ```isa\n> {HOOK}\n> ```\n");
    refused(&spec, &["t.isa.md:15:3", "in a quotation"]);
}

#[test]
fn a_longer_fence_holds_shorter_ones() {
    let table = format!("{INSTRUCTIONS}| X | 2 | | | |\n");
    let machine = quiet(&format!("````md\n```isa\nbad\n```\n````\n\n{table}"));
    assert_eq!(mnemonics(&machine), ["SET", "X"]);

    for (opening, closing) in [("````", "```"), ("```", "~~~"), ("```", "``` x")] {
        let more = format!("{opening}text\n{closing}\n\n{table}\n{closing}\n");
        warned(&more, &["t.isa.md:15:1", "never closed"]);
    }
    let more = format!("```text\n\n{table}\n```isa\nconst A: u8 = 1;\n```\n");
    warned(&more, &["t.isa.md:15:1", "not closed before the next"]);
}

#[test]
fn front_matter_is_not_prose() {
    for matter in [
        "---\ntitle: Mini\npermalink: page\n---\n",
        "---\n# note\npermalink: page\ntags:\n- a\n\ntext: |\n  | a | b |\n  |-|-|\n...\n",
        "---\n$schema: a\npermalink: page\n---\n",
        "+++\npermalink = \"page\"\n[extra]\nx = 1\n+++\n",
    ] {
        let spec = format!("{matter}{BASE}");
        assert!(!reference_page(&accepted(&spec)).contains("permalink"));
        let formatted = format_spec("t", spec.as_bytes()).unwrap();
        assert!(formatted.starts_with(format!("{matter}| Name      ").as_bytes()));
    }
}

#[test]
fn front_matter_may_be_empty() {
    let page = |matter| reference_page(&accepted(&format!("{matter}{BASE}")));
    assert_eq!(page("---\n---\n"), page("\n\n"));
}

#[test]
fn rules_are_not_front_matter() {
    let machine = accepted(&format!("---\nNote: this is prose\n\n{BASE}---\n"));
    assert!(reference_page(&machine).contains("Note: this is prose"));
    let machine = quiet(&format!(
        "---\na: b\n\n{INSTRUCTIONS}| X | 2 | | | |\n\n---\n"
    ));
    assert_eq!(mnemonics(&machine), ["SET", "X"]);
}
