//! `vmgen run` with `--trace`, `--state` and `--profile`.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{ENGINES, Outcome, Sandbox};

const RECURSIONS: [(&str, &str); 4] = [
    ("folia", "benches/kernels/fib/folia.s"),
    ("chara", "benches/kernels/fib/chara.chara"),
    ("tac", "benches/kernels/fib/tac.tac"),
    ("stalfos", "benches/kernels/fib/stalfos.sta"),
];

const BALI: (&str, &str) = ("bali", "tests/bali/data/programs/sum_to_hundred.s");

fn records(outcome: &Outcome) -> Vec<Value> {
    let lines = outcome.stderr.lines();
    lines
        .map(|it| serde_json::from_str(it).expect(it))
        .collect()
}

fn vast(program: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/data/vast.isa.md", "vast.isa.md");
    sandbox.write("main.s", program);
    sandbox
}

#[test]
fn a_trace_names_each_kind_of_change() {
    let sandbox = vast("MARK\nGROW 5\nGROW 2\nNAME\nFORGET\nFILL 300");
    let outcome = sandbox.vmgen("run vast.isa.md main.s --trace");
    for changes in [
        "count = 1; mem.u8[0x1003] = 1\n",
        "stack.resize(5)\n",
        "stack.pop_many(3)\n",
        "names[\"a\"] = [1]; names[\"a\"].push(2); ratio = inf\n",
        "names.remove(\"a\"); stack.push(2)\n",
        "mem.u8[0xff] = 1; ... 44 more\n",
    ] {
        outcome.exits_with(0).prints("").reports(changes);
    }
    let records = records(&sandbox.vmgen("run vast.isa.md main.s --trace --json"));
    let changes = json!([{"place": "names", "remove": "a"}, {"place": "stack", "push": [2]}]);
    assert_eq!(records[4]["changes"], changes);
    assert_eq!(records[3]["changes"][2]["set"], "inf");
    assert_eq!(records[5]["omitted_changes"], 44);
}

/// Applies a change to the state that it names, where that is a variable or an item of one.
fn apply(change: &Value, state: &mut Value) {
    let path = change["place"].as_str().unwrap().replace(']', "");
    let place = format!("/{}", path.replace(['[', '.'], "/"));
    let place = state.pointer_mut(&place).expect(&place);
    if let Some(count) = change["pop"].as_u64() {
        let items = place.as_array_mut().unwrap();
        items.truncate(items.len() - count as usize);
    } else if let Some(items) = change["push"].as_array() {
        place.as_array_mut().unwrap().extend(items.clone());
    } else {
        *place = change["set"].clone();
    }
}

#[test]
fn the_traced_changes_add_up_to_the_final_state() {
    let sandbox = Sandbox::new();
    let [folia, chara, _, stalfos] = RECURSIONS;
    for (machine, program) in [folia, chara, stalfos, BALI] {
        sandbox.copy(program, "main.s");
        let run = |fuel| {
            let call = format!("run {machine} main.s --fuel {fuel} --trace --state --json");
            let mut records = records(sandbox.vmgen(&call).traps("OutOfFuel"));
            assert_eq!(records.pop().unwrap()["trap"]["name"], "OutOfFuel");
            let state = records.pop().unwrap()["state"]["values"].take();
            assert_eq!(records.len(), fuel);
            (records, state)
        };
        let ((_, mut state), (steps, last)) = (run(0), run(500));
        let changes = steps
            .iter()
            .flat_map(|it| it["changes"].as_array().unwrap());
        changes.for_each(|change| apply(change, &mut state));
        assert_eq!(state, last, "{machine}");
    }
}

#[test]
fn the_engines_agree_on_the_state_and_the_profile() {
    let sandbox = Sandbox::new();
    for (machine, program) in RECURSIONS.into_iter().chain([BALI]) {
        sandbox.copy(program, "main.s");
        let reports = ENGINES.map(|engine| {
            let options = format!("--fuel 300 --state --profile --json --engine {engine}");
            records(&sandbox.vmgen(&format!("run {machine} main.s {options}")))
        });
        assert_eq!(reports[0], reports[1], "{machine}");
        assert_eq!(reports[0], reports[2], "{machine}");
        let rows = reports[0][1]["profile"]["instructions"].as_array().unwrap();
        let counts = rows.iter().map(|row| row["count"].as_u64().unwrap());
        assert_eq!(counts.sum::<u64>(), 300, "{machine}");
    }
}

#[test]
fn the_pairs_of_a_profile_paste_into_the_spec() {
    let sandbox = Sandbox::new();
    let bundled = RECURSIONS.map(|(name, it)| (format!("isa-specs/{name}.isa.md"), it));
    let chip8 = "examples/chip8/chip8.isa.md".into();
    let others = [(chip8, "examples/chip8/programs/fibonacci.s")];
    for (spec, program) in bundled.into_iter().chain(others) {
        sandbox.copy(&spec, "my.isa.md");
        sandbox.copy(program, "main.s");
        let report = sandbox.vmgen("run my.isa.md main.s --fuel 200 --profile");
        let table = report.stderr.lines().filter(|line| line.starts_with('|'));
        let table: String = table.map(|line| format!("{line}\n")).collect();
        assert!(table.lines().count() > 2, "{}", report.stderr);
        let text = fs::read_to_string(&spec).unwrap();
        sandbox.write("my.isa.md", format!("{text}\n{table}"));
        sandbox.vmgen("check my.isa.md").succeeds();
        // Only a table that is read can be wrong.
        let damaged = table.replacen('`', "`Un", 1);
        sandbox.write("my.isa.md", format!("{text}\n{damaged}"));
        sandbox
            .vmgen("check my.isa.md")
            .refuses("unknown instruction");
    }
}

#[test]
fn a_large_state_is_neither_copied_at_each_step_nor_dumped() {
    let sandbox = vast("GROW 20000000\nagain: MARK\nJUMP again");
    let outcome = sandbox.vmgen("run vast.isa.md main.s --fuel 20000 --trace --state");
    outcome.traps("OutOfFuel").reports("count = 10000;");
    outcome.reports("warning: the state's lists and maps take 80000000 bytes");
}

#[test]
fn a_memory_is_shown_where_it_is_not_zero() {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", "MOV r1, #0x6968\nSTORE r1, [530]\nHALT");
    let row = "mem[0x210..] = 00 00 68 69 00 00 00 00 00 00 00 00 00 00 00 00  ..hi............\n";
    sandbox.vmgen("run folia main.s --state").reports(row);
    let records = records(&sandbox.vmgen("run folia main.s --state --json"));
    let segments = json!([{"address": 528, "hex": format!("{:0<32}", "00006869")}]);
    assert_eq!(records[0]["state"]["values"]["mem"], segments);
    sandbox.vmgen("run folia main.s --json").refuses("--trace");
}

#[test]
fn an_endless_trace_ends_quietly_when_its_pipe_closes() {
    let sandbox = Sandbox::new();
    sandbox.write("main.s", "spin: JMP spin");
    let mut command = sandbox.command("run folia main.s --trace");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    child
        .stderr
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    assert!(child.wait().unwrap().success());
}
