//! A test is a spec in `pass/`, `fail/` or `lowered/`. Beside it is a snapshot of its instructions,
//! its errors or its lowered form, which `INSTA_UPDATE=always` records afresh.

use std::fs;
use std::path::Path;

use vmgen_compiler::model::Machine;
use vmgen_compiler::{SPEC_EXTENSION, SpecSource, check, lower};

fn specs_in(folder: &str) -> Vec<SpecSource> {
    let entries = fs::read_dir(Path::new("tests").join(folder)).unwrap();
    let specs: Vec<_> = entries
        .map(Result::unwrap)
        .map(|entry| (entry.path(), entry.file_name().into_string().unwrap()))
        .filter(|(_, name)| name.ends_with(SPEC_EXTENSION))
        .map(|(path, name)| SpecSource::read(&path, &name).unwrap())
        .collect();
    assert!(!specs.is_empty());
    specs
}

fn assert_snapshot(folder: &str, spec: &SpecSource, text: &str) {
    insta::with_settings!(
        { snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!(spec.machine_name(), text) }
    );
}

/// A line for each instruction, with the errors that it can raise.
fn outline(machine: &Machine) -> String {
    let lines = machine.rows.entries().map(|(_, row)| {
        let errors: Vec<_> = row
            .errors
            .listed
            .iter()
            .map(|&id| &machine.errors[id].name)
            .collect();
        format!("line {}: {} raises {errors:?}\n", row.line, row.syntax)
    });
    lines.collect()
}

#[test]
fn right_specs_give_their_instructions() {
    for spec in specs_in("pass") {
        let machine = check(&spec).unwrap_or_else(|errors| panic!("{errors}"));
        assert_snapshot("pass", &spec, &outline(&machine));
    }
}

#[test]
fn specs_give_their_lowered_form() {
    for spec in specs_in("lowered") {
        let machine = check(&spec).unwrap_or_else(|errors| panic!("{errors}"));
        assert_snapshot("lowered", &spec, &lower(&machine).to_text(&machine));
    }
}

#[test]
fn wrong_specs_give_their_errors() {
    for spec in specs_in("fail") {
        let Err(errors) = check(&spec) else {
            panic!("{} was accepted", spec.path());
        };
        assert_snapshot("fail", &spec, &errors.to_string());
    }
}

#[test]
fn errors_keep_their_places_however_the_file_was_saved() {
    for spec in specs_in("fail") {
        let text = format!("\u{feff}{}", spec.text().replace('\n', "\r\n"));
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let resaved = SpecSource::from_bytes(spec.path(), &bytes);
        assert_eq!(
            check(&resaved).unwrap_err().to_string(),
            check(&spec).unwrap_err().to_string()
        );
    }
}
