//! What rustc shows for each file in `fail/`. `TRYBUILD=overwrite` records it afresh.

use std::fs;
use std::path::Path;

/// trybuild compiles in a crate of its own, and a spec's path is relative to that crate.
fn copy_specs() {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let copies = target.join("tests/trybuild/vmgen-macros/specs");
    fs::create_dir_all(&copies).unwrap();
    for spec in fs::read_dir("tests/specs").unwrap() {
        let spec = spec.unwrap();
        fs::copy(spec.path(), copies.join(spec.file_name())).unwrap();
    }
}

#[test]
fn mistakes_are_compile_errors_and_warnings_are_not() {
    copy_specs();
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/fail/*.rs");
    cases.pass("tests/pass/*.rs");
}
