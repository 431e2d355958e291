//! What the command says and does about native code.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// A hot loop that prints now and then.
const COUNTING: &str = "MOV r2, #400
outer: MOV r1, #0
inner: ADD r1, r1, #1
CMP r1, #1000
JNE inner
PRINT r2
SUB r2, r2, #1
CMP r2, #0
JNE outer";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", COUNTING);
    sandbox.copy("isa-specs/folia.isa.md", "folia.isa.md");
    sandbox
}

fn profile(sandbox: &Sandbox, arguments: &str) -> Value {
    let outcome = sandbox.vmgen(&format!("run {arguments} --profile --json"));
    let report: Value = serde_json::from_str(&outcome.exits_with(0).stderr).unwrap();
    report["profile"].clone()
}

#[test]
fn a_profile_says_how_much_ran_natively_and_counts_the_same() {
    let sandbox = sandbox();
    let interpreted = profile(&sandbox, "folia main.s --engine fast");
    for isa in ["folia", "folia.isa.md"] {
        let mut counted = profile(&sandbox, &format!("{isa} main.s"));
        let native = counted.as_object_mut().unwrap().remove("native").unwrap();
        assert_eq!(counted, interpreted);
        assert!(native["steps"].as_u64().unwrap() > 400_000, "{native}");
        let exits = native["exits"].as_array().unwrap();
        let is_print = |exit: &Value| exit["cause"] == "needs the runtime" && exit["line"] == 6;
        assert!(exits.iter().any(is_print), "{native}");
    }
}

#[test]
fn a_flag_prints_what_each_region_became() {
    let outcome = sandbox().vmgen("run folia main.s --regions");
    outcome
        .exits_with(0)
        .reports("; A region of ")
        .reports("x  CMP r1, #1000\n")
        .reports("brif");
}

#[test]
fn with_no_room_for_code_the_interpreter_runs() {
    let sandbox = sandbox();
    let expected = sandbox.vmgen("run folia main.s --engine portable").stdout;
    let outcome = sandbox.vmgen("run folia main.s --native-code-limit 1K --regions");
    outcome.succeeds().prints(expected);
}
