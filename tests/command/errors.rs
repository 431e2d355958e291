//! `vmgen check` and `vmgen test` agree on the errors of a row.

use crate::sandbox::{Outcome, Sandbox};

/// Runs a command on a machine whose instruction `OP rd` has these cells, on line 21.
fn with_row(semantics: &str, errors: &str, command: &str) -> Outcome {
    with_more(semantics, errors, "", command)
}

fn with_more(semantics: &str, errors: &str, more: &str, command: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("p.s", "SET r1, 9\nOP r1\n");
    sandbox.write(
        "t.isa.md",
        format!(
            "# T

| Name | Type |
| - | - |
| `r` | `[i32; 8]` |
| `s` | `stack<i32>` |
| `calls` | `stack<i32, 500>` |
| `page` | `memory<256, little>` |

| Operand | Syntax | Encoding | Meaning |
| - | - | - | - |
| `rd` | `r{{n}}` | `n: u8` | `r[n]` |
| `k` | `{{v}}` | `v: i32` | `v` |

| Error | Message |
| - | - |
| `Full` | no room |

| Instruction | Opcode | Operands | Semantics | Error Conditions |
| - | - | - | - | - |
| `OP` | `2` | `rd` | `{semantics}` | {errors} |
| `SET` | `1` | `rd, k` | `rd = k` | |

{more}"
        ),
    );
    sandbox.vmgen(command)
}

const CHECK: &str = "check t.isa.md --deny-warnings";
const TEST: &str = "test t.isa.md op";

/// No square leaves 2 or 3 when it is divided by 4, which the checker does not know.
const SQUARE: &str = "rd = [5, 6][(rd * rd) & 3]";

#[test]
fn an_error_that_is_ruled_out_is_neither_listed_nor_tested() {
    for semantics in [
        "if not s.is_empty() { rd = s.pop() }",
        "if calls.len() < 500 { calls.push(rd) }",
        "r[(rd & 3) + 4] = 0",
    ] {
        with_row(semantics, "", CHECK).succeeds();
        with_row(semantics, "", TEST).succeeds();
    }
}

#[test]
fn listing_an_error_that_is_ruled_out_is_only_a_warning() {
    for (semantics, errors) in [
        ("if not s.is_empty() { rd = s.pop() }", "`StackUnderflow`"),
        ("rd = s.pop()", "`Full if s.is_empty()`, `StackUnderflow`"),
        ("rd = 0", "`Full if rd & 3 > 3`"),
        ("rd = 0", "`never Full`"),
    ] {
        with_row(semantics, errors, "check t.isa.md")
            .exits_with(0)
            .reports("warning: this row cannot raise")
            .reports("t.isa.md:21:");
        with_row(semantics, errors, TEST).exits_with(0);
    }
}

#[test]
fn an_access_that_only_a_shortened_memory_refuses_may_be_listed_or_not() {
    for errors in ["", "`OutOfBounds`"] {
        let semantics = "page.u16[(rd & 0x7F) * 2] += 1";
        with_row(semantics, errors, CHECK).succeeds();
        with_row(semantics, errors, TEST).succeeds();
    }
}

#[test]
fn both_commands_point_to_the_mark_and_accept_it() {
    with_row(SQUARE, "", CHECK).refuses("or `never OutOfBounds` if that cannot happen");
    with_row(SQUARE, "`OutOfBounds`", TEST)
        .exits_with(1)
        .reports("write `never OutOfBounds`");
    with_row(SQUARE, "`never OutOfBounds`", CHECK).succeeds();
    with_row(SQUARE, "`never OutOfBounds`", TEST).succeeds();
}

#[test]
fn the_tests_refute_a_false_mark() {
    for (semantics, error) in [
        ("rd = s.pop()", "StackUnderflow"),
        ("r[rd & 15] = 0", "OutOfBounds"),
        ("calls.push(rd)", "StackOverflow"),
        ("if calls.len() == 499 { raise Full }", "Full"),
    ] {
        let mark = format!("`never {error}`");
        with_row(semantics, &mark, CHECK).succeeds();
        with_row(semantics, &mark, TEST)
            .exits_with(1)
            .reports(&format!(
                "line 21 says {mark}, but the reference engine raises it\ngiven:"
            ));
    }
}

#[test]
fn an_example_refutes_a_false_mark() {
    let example = "| Given | Run | Then |\n| - | - | - |\n| `r[1] = 1000 * 7` | `OP r1` | `Full` |";
    with_more(
        "if rd * 3 == 21000 { raise Full }",
        "`never Full`",
        example,
        TEST,
    )
    .exits_with(1)
    .reports("t.isa.md:26: line 21 says `never Full`");
}

#[test]
fn the_lower_limits_of_the_tests_refute_nothing() {
    let semantics = "if calls.len() < 500 or (rd * rd) & 3 == 2 { calls.push(rd) }";
    with_row(semantics, "`never StackOverflow`", CHECK).succeeds();
    with_row(semantics, "`never StackOverflow`", TEST).succeeds();
}

#[test]
fn a_run_that_reaches_a_marked_error_traps() {
    with_row("r[rd] = 0", "`never OutOfBounds`", "run t.isa.md p.s")
        .exits_with(1)
        .reports("OutOfBounds");
}

#[test]
fn a_mark_must_be_well_formed() {
    with_row(
        "rd = s.pop()",
        "`StackUnderflow`, `never StackUnderflow`",
        CHECK,
    )
    .refuses("`StackUnderflow` is both listed and marked `never`");
    with_row("rd = 0", "`never Full if rd == 0`", CHECK).refuses("or `never Name`");
    with_row("rd = 0", "`never Ful`", CHECK).refuses("did you mean `Full`?");
}

#[test]
fn an_error_may_still_be_named_never() {
    let declaration = "| Error | Message |\n| - | - |\n| `never` | no |";
    with_more("rd = 0", "`never if rd == 9`", declaration, TEST).succeeds();
    with_more("raise never", "`never`", declaration, TEST).succeeds();
}
