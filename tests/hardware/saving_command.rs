//! `vmgen run --save`, and a snapshot as the program.

use std::fs;

use crate::engines::sandbox_with;
use crate::sandbox::{ENGINES, Sandbox};
use crate::snapshots::machine;

#[test]
fn each_bundled_machine_goes_on_from_engine_to_engine() {
    for (name, program) in [
        ("chara", "fibonacci.chara"),
        ("folia", "hanoi.s"),
        ("stalfos", "factorial.sta"),
        ("tac", "ackermann.tac"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.copy(&format!("examples/programs/{name}/{program}"), program);
        let (mut output, mut file) = (Vec::new(), program);
        for engine in ENGINES {
            let call = format!("run {name} {file} --fuel 17 --engine {engine} --save saved");
            output.extend(&sandbox.vmgen(&call).traps("OutOfFuel").stdout);
            file = "saved";
        }
        output.extend(
            &sandbox
                .vmgen(&format!("run {name} saved"))
                .succeeds()
                .stdout,
        );
        sandbox
            .vmgen(&format!("run {name} {program}"))
            .prints(output);
    }
}

#[test]
fn a_run_goes_on_from_its_end_address_and_the_debugger_knows_its_source() {
    let sandbox = sandbox_with("metered");
    sandbox.write("main.s", "ADD 1\nmiddle: ADD 5\nEXIT");
    let outcome = sandbox.vmgen("run metered.isa.md main.s --until middle --save saved");
    outcome.succeeds();
    sandbox.vmgen("run metered.isa.md saved").exits_with(5);
    let session = sandbox.debug("metered.isa.md saved", "s; p total; rs; p total");
    assert_eq!(session.answers_to("p total"), ["6", "1"]);
    session.prints_somewhere("in middle (main.s:2)");
}

#[test]
fn a_snapshot_cannot_raise_the_memory_limit() {
    let (sandbox, mut machine) = (sandbox_with("hoard"), machine("EXIT 4"));
    machine.state_mut().numbers.reserve_exact(1000);
    machine.set_memory_limit(u64::MAX);
    sandbox.write("saved", machine.save(&[]).unwrap());
    let outcome = sandbox.vmgen("run hoard.isa.md saved --memory 3999");
    outcome.refuses("needs 4000 bytes");
    let outcome = sandbox.vmgen("run hoard.isa.md saved --memory 4000");
    outcome.exits_with(4).prints("start ");
}

#[test]
fn a_wrong_call_is_refused_before_anything_runs() {
    let sandbox = sandbox_with("hoard");
    sandbox.write("main.s", "SHOW");
    sandbox.write("saved", machine("").save(&[]).unwrap());
    sandbox.write("short", &sandbox.read("saved")[..50]);
    for (call, reason) in [
        (
            "run hoard.isa.md main.s --save main.s",
            "overwrite the input",
        ),
        ("run hoard.isa.md main.s --save hoard.isa.md", "overwrite"),
        ("run hoard.isa.md main.s --save -", "name a file"),
        ("run hoard.isa.md main.s --save .", "name of a file"),
        ("run hoard.isa.md main.s --save no/saved", "does not exist"),
        ("run hoard.isa.md saved --entry 0", "do not apply"),
        ("run hoard.isa.md saved main.s", "saved is a snapshot"),
        ("disasm hoard.isa.md saved", "snapshot"),
        ("run hoard.isa.md short --save saved", "cut short"),
        ("run folia saved", "of the machine `hoard`"),
    ] {
        sandbox.vmgen(call).refuses(reason);
    }
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 4);
}
