//! A Meaning such as `[a, b]` is an array where one is wanted, and a list elsewhere.

use crate::sandbox::{Outcome, Sandbox};

/// Runs `OP 4:9`. Its operand has these meanings, of which the first is for that spelling.
fn run(meanings: &[&str], semantics: &str) -> Outcome {
    let modes = meanings.iter().zip([":", "/"]).enumerate();
    let modes = modes.map(|(tag, (meaning, separator))| {
        format!("| `pair` | `{{a}}{separator}{{b}}` | `{tag}u8, a: u8, b: u8` | `{meaning}` |\n")
    });
    let sandbox = Sandbox::new();
    sandbox.write("p.s", "OP 4:9\n");
    sandbox.write(
        "t.isa.md",
        format!(
            "# T

| Name | Type |
| - | - |
| `v` | `[[u8; 2]; 2]` |
| `s` | `stack<u8>` |

```isa
fn _last(items: [u8; 2]) -> u8 {{ items[1] }}
fn _count(items: list<u8>) -> u64 {{ items.len() }}
```

| Operand | Syntax | Encoding | Meaning |
| - | - | - | - |
{}
| Instruction | Opcode | Operands | Semantics | Error Conditions |
| - | - | - | - | - |
| `OP` | `1` | `pair` | `{semantics}` | |
",
            modes.collect::<String>()
        ),
    );
    sandbox.vmgen("run t.isa.md p.s")
}

#[test]
fn it_is_an_array_where_one_is_wanted() {
    for semantics in [
        "write(_last(pair))",
        "v[1] = pair; write(v[1][1])",
        "v = [pair, pair]; write(v[0][1])",
        "let items: [u8; 2] = pair; write(items[1])",
        "v[0] = [4, 9]; if pair == v[0] and v[0] == pair { write(9) }",
        "write(_last(if s.is_empty() { pair } else { v[0] }))",
        "write(pair[1])",
    ] {
        run(&["[a, b]"], semantics).succeeds().prints("9");
    }
}

#[test]
fn it_is_a_list_elsewhere() {
    let semantics = "s.extend(pair); let items = pair; items.push(1); write(_count(pair)); \
                     write(s.len()); write(items.len()); write(_last(pair))";
    run(&["[a, b]"], semantics).succeeds().prints("2239");
}

#[test]
fn any_mode_may_be_written_so() {
    for meanings in [
        &["[a, b]", "[b, a]"][..],
        &["[a, b]", "v[a]"],
        &["[a, b]", "[0; 2]"],
        &["[b; 2]"],
        &["if a < b { [a, b] } else { [b, a] }"],
    ] {
        run(meanings, "write(_last(pair))").succeeds().prints("9");
    }
    run(&["[[a, a], [a, b]]"], "v = pair; write(v[1][1])")
        .succeeds()
        .prints("9");
}

#[test]
fn each_mode_must_have_the_length_that_is_wanted() {
    run(&["[a, b]", "[a, b, a]"], "write(_last(pair))").refuses("expected `[u8; 2]`");
}
