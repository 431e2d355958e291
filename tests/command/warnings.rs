//! A spec's warnings, in each subcommand.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::{Sandbox, TALLY};

const WARNING: &str = "warning: the function `on_strat` is never called";

fn doubtful(spec: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let block = "```isa\nfn on_strat() {}\n```\n\n";
    sandbox.write("tally.isa.md", format!("{block}{spec}"));
    sandbox.write("main.s", "HALT");
    sandbox
}

#[test]
fn every_subcommand_shows_a_warning_once() {
    let sandbox = doubtful(TALLY);
    for call in [
        "check tally.isa.md",
        "run tally.isa.md main.s",
        "debug tally.isa.md main.s",
        "asm tally.isa.md main.s -o main.bin",
        "disasm tally.isa.md main.bin",
        "test tally.isa.md halt",
        "doc tally.isa.md",
        "expand tally.isa.md",
        "fmt tally.isa.md",
    ] {
        let outcome = sandbox.vmgen(call);
        outcome.exits_with(0).reports("tally.isa.md:2:4");
        assert_eq!(outcome.stderr.matches(WARNING).count(), 1, "{call}");
        assert!(!outcome.text().contains(WARNING), "{call}");
    }
}

#[test]
fn a_warning_among_json_is_json() {
    let outcome = doubtful(TALLY).vmgen("run tally.isa.md main.s --state --json");
    let first = outcome.stderr.lines().next().unwrap();
    let report: serde_json::Value = serde_json::from_str(first).unwrap();
    assert!(report["warning"].as_str().unwrap().contains("on_start"));
}

#[test]
fn warnings_can_be_denied() {
    doubtful(TALLY)
        .vmgen("check tally.isa.md --deny-warnings")
        .refuses("has 1 warning,")
        .reports(WARNING);
}

#[test]
fn a_refused_spec_has_its_warnings_too() {
    doubtful(&TALLY.replace("rs + src", "rs + sre"))
        .vmgen("run tally.isa.md main.s")
        .refuses("unknown name `sre`")
        .reports(WARNING);
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path())
}

#[test]
fn the_projects_own_specs_have_no_warnings() {
    let folders = ["isa-specs".into(), "src/command/new".into()];
    let files = entries("examples").chain(folders).flat_map(entries);
    let specs: Vec<_> = (files.filter(|it| it.to_string_lossy().ends_with(".isa.md"))).collect();
    assert!(specs.len() >= 9, "{specs:?}");
    let sandbox = Sandbox::new();
    for spec in specs {
        let name = spec.file_name().unwrap().to_str().unwrap();
        sandbox.copy(spec.to_str().unwrap(), name);
        let outcome = sandbox.vmgen(&format!("check {name} --deny-warnings"));
        outcome.succeeds();
    }
}
