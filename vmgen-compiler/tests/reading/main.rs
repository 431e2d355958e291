//! How a spec's Markdown is read, and what its author is told of the rest.

mod blocks;
mod cells;
mod doubts;
mod hardware;
mod overlaps;
mod tables;

use vmgen_compiler::model::Machine;
use vmgen_compiler::{SpecSource, check};

/// Whatever is added to it starts at line 15.
const BASE: &str = "\
| Name | Type |
| - | - |
| `r` | `[i32; 8]` |
| `a`, `b`, `c` | `i32` |

| Operand | Syntax | Encoding | Meaning |
| - | - | - | - |
| `rd` | `r{n}` | `n: u8` | `r[n]` |
| `k` | `{v}` | `v: i32` | `v` |

| Instruction | Opcode | Operands | Semantics | Error Conditions |
| - | - | - | - | - |
| `SET` | `0x01` | `rd, k` | `rd = k` | |

";

const INSTRUCTIONS: &str = "\
| Instruction | Opcode | Operands | Semantics | Error Conditions |
| - | - | - | - | - |
";

const OPERANDS: &str = "\
| Operand | Syntax | Encoding | Meaning |
| - | - | - | - |
";

fn source(text: &str) -> SpecSource {
    SpecSource::new("t.isa.md", text)
}

#[track_caller]
fn accepted(text: &str) -> Machine {
    check(&source(text)).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn warnings(machine: &Machine) -> Vec<String> {
    machine.warnings.messages(&machine.source, false)
}

/// The machine of the base with more text, which must give no warning.
#[track_caller]
fn quiet(more: &str) -> Machine {
    let machine = accepted(&format!("{BASE}{more}"));
    assert_eq!(warnings(&machine).join("\n"), "", "{more}");
    machine
}

#[track_caller]
fn assert_says(messages: &[String], parts: &[&str]) {
    let text = messages.join("\n");
    assert_eq!(messages.len(), 1, "expected one with {parts:?}:\n{text}");
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// The machine of the base with more text, which must give just one warning.
#[track_caller]
fn warned(more: &str, parts: &[&str]) -> Machine {
    let machine = accepted(&format!("{BASE}{more}"));
    assert_says(&warnings(&machine), parts);
    machine
}

/// The spec must have just one error.
#[track_caller]
fn refused(text: &str, parts: &[&str]) {
    let Err(error) = check(&source(text)) else {
        panic!("this was accepted:\n{text}");
    };
    assert_says(&error.messages(false), parts);
}

fn mnemonics(machine: &Machine) -> Vec<&str> {
    machine
        .tables
        .mnemonics
        .iter()
        .map(|it| &*it.text)
        .collect()
}
