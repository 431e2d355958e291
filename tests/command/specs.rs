//! A spec that is given by its path, and the subcommands that are about specs.

use crate::sandbox::{Sandbox, TALLY};

fn with_spec(spec: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tally.isa.md", spec);
    sandbox
}

#[test]
fn a_spec_runs_without_a_rebuild() {
    let sandbox = with_spec(TALLY);
    sandbox.write("main.s", "MOV r0, #6\nDIV r0, r0, r1");
    let message = "DivisionByZero: cannot divide 6 by zero";
    sandbox.vmgen("run tally.isa.md main.s").traps(message);
    sandbox
        .vmgen("asm tally.isa.md main.s -o main.bin")
        .succeeds();
    sandbox.vmgen("run tally.isa.md main.bin").traps(message);
    sandbox
        .vmgen("disasm tally.isa.md main.bin")
        .prints_somewhere("DIV r0, r0, r1");
    sandbox
        .vmgen("run tally.isa.md main.s --engine fast")
        .refuses("does not run on the fast engine");
    sandbox
        .vmgen("asm tally.isa.md main.s -o tally.isa.md")
        .refuses("would overwrite");
}

#[test]
fn an_edited_copy_of_a_bundled_spec_keeps_its_host() {
    let sandbox = Sandbox::new();
    let spec = include_str!("../../isa-specs/folia.isa.md");
    sandbox.write("mine.isa.md", spec.replace("rd = ra ^ B", "rd = ra + B"));
    sandbox.write("main.s", "MOV r1, #3\nXOR r1, r1, #1\nPRINT r1");
    sandbox.vmgen("asm folia main.s -o main.fam").succeeds();
    sandbox.vmgen("run folia main.fam").succeeds().prints("2");
    sandbox
        .vmgen("run mine.isa.md main.fam")
        .succeeds()
        .prints("4");
}

#[test]
fn check_counts_what_a_right_spec_has() {
    with_spec(TALLY)
        .vmgen("check tally.isa.md")
        .succeeds()
        .prints("tally.isa.md: ok, 10 instructions and 3 examples\n");
}

#[test]
fn every_subcommand_refuses_a_wrong_spec_with_its_place() {
    let sandbox = with_spec(&TALLY.replace("rd = rs + src", "rd = rs + sre"));
    sandbox.write("main.s", "HALT");
    for call in [
        "check tally.isa.md",
        "test tally.isa.md",
        "expand tally.isa.md",
        "run tally.isa.md main.s",
    ] {
        let outcome = sandbox.vmgen(call);
        outcome
            .refuses("tally.isa.md:37:53")
            .reports("did you mean `src`?");
    }
}

#[test]
fn expand_prints_formatted_rust() {
    let outcome = with_spec(TALLY).vmgen("expand tally.isa.md");
    outcome
        .succeeds()
        .prints_somewhere("\npub enum Instruction {\n");
    outcome.prints_somewhere("Wrapping sum");
}
