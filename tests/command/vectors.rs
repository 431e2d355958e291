//! `vmgen test --steps`

use serde_json::{Value, json};

use crate::sandbox::{Outcome, Sandbox};

const SM83: &str = include_str!("../../examples/gameboy/sm83.isa.md");
const M6502: &str = include_str!("../../examples/m6502/m6502.isa.md");

/// It has no bus and no clock.
const PLAIN: &str = "\
| Name | Type |
|---|---|
| `acc` | `i8` |
| `trail` | `list<u8>` |
| `mem` | `memory<256, little>` |

| Setting | Value |
|---|---|
| `code` | `mem at 0` |

| Instruction | Opcode | Operands | Semantics | Error Conditions |
|---|---|---|---|---|
| `TAKE` | `1` | | `trail.push(0); acc -= (mem.get(9) + trail.len() as u8) as i8` | |
";

fn run_file(spec: &str, contents: impl AsRef<[u8]>) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("cpu.isa.md", spec);
    sandbox.write("v.json", contents);
    sandbox.vmgen("test cpu.isa.md --steps v.json")
}

fn run(spec: &str, vectors: &[Value]) -> Outcome {
    run_file(spec, json!(vectors).to_string())
}

/// `PUSH AF` at the last address, onto what the memory map has as ROM, with an interrupt pending.
fn push() -> Value {
    json!({
        "name": "push",
        "initial": {
            "pc": 0xFFFF, "SP": 0x2002, "a": 7, "f": 0x90, "ime": 1, "ie": 1, "requested": 1,
            "ram": [[0xFFFF, 0xF5]],
        },
        "final": {"pc": 0, "SP": 0x2000, "af": 0x790, "ram": [[0x2000, 0x90], [0x2001, 7]]},
        "cycles": [
            [0xFFFF, 0xF5, "r-m"], [null, null, "---"], [0x2001, 7, "-wm"], [0x2000, null, "-wm"],
        ],
    })
}

fn push_with(pointer: &str, value: Value) -> Value {
    let mut vector = push();
    *vector.pointer_mut(pointer).unwrap() = value;
    vector
}

#[test]
fn right_vectors_pass_on_flat_memory() {
    run(SM83, &[push(), push_with("/cycles/1", Value::Null)])
        .succeeds()
        .prints("test v.json ... ok\n\n2 passed; 0 failed\n");
}

#[test]
fn the_vector_in_the_manual_passes() {
    let manual = include_str!("../../docs/conformance.md");
    let block = manual.split("```json").nth(1).unwrap();
    let outcome = run_file(SM83, block.split("```").next().unwrap());
    outcome.succeeds().prints_somewhere("1 passed; 0 failed");
}

#[test]
fn a_late_fetch_comes_where_the_semantics_make_it() {
    let call = json!({
        "initial": {"pc": 0x300, "s": 0xFF, "ram": [[0x300, 0x20], [0x301, 0x34], [0x302, 0x12]]},
        "final": {"pc": 0x1234, "s": 0xFD, "p": 0x24, "ram": [[0x1FF, 3], [0x1FE, 2]]},
        "cycles": [
            [0x300, 0x20, "read"], [0x301, 0x34, "read"], [0x1FF, 0, "read"],
            [0x1FF, 3, "write"], [0x1FE, 2, "write"], [0x302, 0x12, "read"],
        ],
    });
    // The second only passes if the first has left nothing on the stack.
    let outcome = run(M6502, &[call.clone(), call]);
    outcome.succeeds().prints_somewhere("2 passed; 0 failed");
}

#[test]
fn each_kind_of_difference_is_described() {
    let fetch = json!([0xFFFF, 0xF5, "r-m"]);
    let cases = [
        ("/final/pc", json!(1), "`pc` is 0x0000, not 0x0001"),
        ("/final/af", json!(0x780), "`af` is 0x790, not 0x780"),
        ("/final/af", json!("x"), "`af` is not an integer"),
        ("/final/ram/1/1", json!(8), "0x2001 is 0x07, not 0x08"),
        ("/cycles", json!([fetch]), "it takes 16 cycles, not 4"),
        ("/cycles/3", Value::Null, "which the vector does not have"),
        (
            "/cycles/2/2",
            json!("r-m"),
            "access 2 is a write of 0x07 at 0x2001, not a read of 0x07 at 0x2001",
        ),
        ("/initial/ram/0/1", json!(0xD3), "InvalidInstruction"),
        ("/initial/ram/0/0", json!(0x10000), "0x10000 is outside"),
        ("/initial/pc", json!(0x10000), "can begin at 0x10000"),
    ];
    for (pointer, value, complaint) in cases {
        run(SM83, &[push_with(pointer, value), push()])
            .exits_with(1)
            .reports("v.json: `push` fails:")
            .reports(complaint)
            .prints("test v.json ... FAILED (1 of 2)\n\n1 passed; 1 failed\n");
    }
}

#[test]
fn a_report_stays_short() {
    let mut vector = push_with("/final/pc", json!(1));
    vector["initial"]["wz"] = json!([1, 2]);
    let outcome = run(SM83, &vec![vector; 10]);
    outcome
        .exits_with(1)
        .prints_somewhere("0 passed; 10 failed");
    assert_eq!(outcome.stderr.matches("`wz` matches no").count(), 1);
    assert_eq!(outcome.stderr.matches("fails:").count(), 3);
}

#[test]
fn a_spec_with_no_bus_or_clock_is_held_to_its_state() {
    let take = |ram: Value, result: i32| {
        json!({
            "initial": {"pc": 4, "ACC": 0, "ram": ram},
            "final": {"pc": 5, "ACC": result},
            "cycles": [[4, 1, "read"], [9, 0, "read"]],
        })
    };
    let alone = || json!([[4, 1]]);
    let first = take(json!([[4, 1], [9, 2]]), -3);
    run(PLAIN, &[first, take(alone(), 255), take(alone(), 1)])
        .exits_with(1)
        .reports("vector 3 fails:\n  `ACC` is 0xff, not 0x01")
        .prints_somewhere("2 passed; 1 failed");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = format!("\u{feff}{:#}\n", json!([push()])).replace('\n', "\r\n");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf16] {
        let outcome = run_file(SM83, bytes);
        outcome.succeeds().prints_somewhere("1 passed; 0 failed");
    }
}

#[test]
fn other_files_are_refused() {
    let whole = json!([push()]).to_string();
    let with = |pointer, value| json!([push_with(pointer, value)]).to_string();
    let cases = [
        (String::new(), "expected a JSON array"),
        ("[]".into(), "its array is empty"),
        ("[1]".into(), "expected a vector"),
        ("[{}]".into(), "missing field `initial`"),
        (whole[..whole.len() / 2].into(), "EOF while parsing"),
        (with("/final", json!({})), "missing field `pc`"),
        (with("/final/ram/0/1", json!(256)), "expected u8 at line 1"),
    ];
    for (contents, cause) in cases {
        run_file(PLAIN, contents)
            .refuses("v.json is not a file of test vectors")
            .reports(cause);
    }
}

#[test]
fn a_machine_whose_code_is_not_in_memory_is_refused() {
    let outcome = Sandbox::new().vmgen("test folia --steps v.json");
    outcome.refuses("give the spec the setting `code`");
}
