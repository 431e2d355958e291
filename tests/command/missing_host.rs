//! A spec that is given by its path, and declares host code that the command does not have.

use crate::sandbox::Sandbox;

const SPEC: &str = r#"
| Name   | Type    |
| ------ | ------- |
| `a`    | `i32`   |
| `held` | `Thing` |

| Error     | Message |
| --------- | ------- |
| `Broken`  | broken  |
| `Unknown` | unknown |

| Instruction | Opcode | Operands | Semantics                     | Error Conditions    |
| ----------- | ------ | -------- | ----------------------------- | ------------------- |
| `INC`       | `1`    |          | `a += 1; write(a)`            |                     |
| `TIME`      | `2`    |          | `a = clock()`                 | `Broken`            |
| `HOLD`      | `3`    |          | `held = "kept"; write(held)`  |                     |
| `USE`       | `4`    |          | `held = things.call(1, held)` | `Broken`, `Unknown` |

| Given   | Run    | Then     |
| ------- | ------ | -------- |
| `a = 1` | `INC`  | `a == 2` |
|         | `TIME` | `a > 0`  |

```isa
extern type Thing;
extern fn clock() -> i32 raises Broken;
extern table things(Thing) -> Thing raises Broken, missing Unknown, mistyped Unknown;

fn on_error(name: text, message: text) { goto next }
```

| Index | Function | Arguments      |
| ----- | -------- | -------------- |
| 1     | `polish` | `thing: Thing` |
"#;

fn with_program(spec: &str, source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("my.isa.md", spec);
    sandbox.write("main.s", source);
    sandbox
}

fn with_setting(name: &str, value: &str) -> String {
    format!("| Setting | Value |\n|-|-|\n| `{name}` | `{value}` |\n{SPEC}")
}

#[test]
fn a_program_that_calls_none_of_it_runs() {
    let sandbox = with_program(SPEC, "INC\nHOLD");
    sandbox.vmgen("asm my.isa.md main.s -o main.bin").succeeds();
    for program in ["main.s", "main.bin"] {
        let outcome = sandbox.vmgen(&format!("run my.isa.md {program}"));
        outcome.succeeds().prints("1kept");
    }
}

#[test]
fn a_call_traps_with_the_name_and_cannot_be_caught() {
    for (spec, source, message) in [
        (SPEC, "TIME", "MissingHostCode: `clock` needs host code"),
        (SPEC, "USE", "MissingHostCode: `things.polish` needs"),
        (&with_setting("host", "foila"), "TIME", "is called `foila`"),
        (&with_setting("host", "folia"), "TIME", "`folia` has none"),
    ] {
        let sandbox = with_program(spec, &format!("INC\n{source}\nINC"));
        let outcome = sandbox.vmgen("run my.isa.md main.s");
        outcome.traps(message).prints("1");
    }
}

#[test]
fn a_missing_file_format_is_not_replaced_by_another() {
    let sandbox = with_program(&with_setting("file format", "Mine"), "INC");
    sandbox.vmgen("run my.isa.md main.s").succeeds().prints("1");
    let outcome = sandbox.vmgen("asm my.isa.md main.s -o main.bin");
    outcome.refuses("file format is host code");
}

#[test]
fn the_tests_say_what_they_leave_out_and_check_the_rest() {
    let outcome = with_program(SPEC, "").vmgen("test my.isa.md");
    outcome.exits_with(0).reports("`clock`, `things.polish`");

    let wrong = with_program(&SPEC.replace("a == 2", "a == 3"), "");
    let outcome = wrong.vmgen("test my.isa.md");
    outcome.exits_with(1).reports("these tests failed: inc\n");
}
