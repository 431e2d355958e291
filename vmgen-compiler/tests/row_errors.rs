//! Which errors a row has to list, once its conditions and ranges are followed.

use vmgen_compiler::{SpecSource, check};

const MACHINE: &str = r"# T

| Name | Type |
| - | - |
| `r` | `[i32; 8]` |
| `x` | `u8` |
| `y` | `u32` |
| `s` | `stack<i32>` |
| `calls` | `stack<i32, 4>` |
| `lists` | `[list<i32>; 2]` |
| `heap` | `growing<i32>` |
| `m` | `map<i32, i32>` |
| `names` | `map<text, i32>` |
| `cpu` | `Cpu` |
| `mem` | `memory<4096, little>` |
| `high` | `memory<512..1024, little>` |

| Operand | Syntax | Encoding | Meaning |
| - | - | - | - |
| `rd`, `rs` | `r{n}` | `n: u8` | `r[n]` |
| `upper` | `h{n}` | `n: u8 in 0..=3` | `r[n + 4]` |
| `beyond` | `h{n}` | `n: u8 in 0..=4` | `r[n + 4]` |
| `small` | `{v}` | `0u8, v: u8 in 1..=7` | `v` |
| `small` | `[{n}]` | `1u8, n: u8` | `(r[n] & 7) as u8` |
| `source` | `{v}` | `0u8, v: u8 in 0..=7` | `v` |
| `source` | `x` | `1u8` | `x` |

| Error | Message |
| - | - |
| `Bad` | bad |

```isa
struct Cpu { sp: u8, flags: u8 }
fn take() -> i32 { s.pop() }
fn take_or_zero() -> i32 { if s.is_empty() { return 0; } s.pop() }
fn need(count: u64) { if s.len() < count { raise Bad; } }
fn is_register(n: i32) -> bool { n >= 0 and n < 8 }
fn register(n: i32) -> i32 { r[n] }
fn drain() -> bool { s.clear(); true }
```

| Instruction | Opcode | Operands | Semantics | Error Conditions |
| - | - | - | - | - |
";

/// Checks that a row is accepted, with no warning on its line, when it has just these errors.
#[track_caller]
fn assert_row(operands: &str, semantics: &str, errors: &str) {
    let cell = |code: &str| match code {
        "" => String::new(),
        _ => format!("`{}`", code.replace('|', r"\|")),
    };
    let [operands, code, errors] = [operands, semantics, errors].map(cell);
    let text = format!("{MACHINE}| `OP` | `1` | {operands} | {code} | {errors} |\n");
    let source = SpecSource::from_bytes("t.isa.md", text.as_bytes());
    let machine = check(&source).unwrap_or_else(|errors| panic!("{errors}"));
    let row = machine.rows.iter().next().unwrap();
    assert_eq!(row.errors.testable, row.errors.listed, "{semantics}");
    for warning in machine.warnings.messages(&source, false) {
        assert!(!warning.contains("cannot raise"), "{warning}");
    }
}

#[track_caller]
fn assert_rows(errors: &str, rows: &[&str]) {
    for semantics in rows {
        assert_row("rd, rs", semantics, errors);
    }
}

#[test]
fn a_guard_on_the_length_protects_a_stack() {
    assert_rows(
        "",
        &[
            "if not s.is_empty() { rd = s.pop() }",
            "if s.is_empty() { rd = 0 } else { rd = s.top() }",
            "if s.len() >= 2 { rd = s.pop() + s.pop() }",
            "if s.len() != 0 { rd = s.pop() }",
            "if s != [] { rd = s.pop() }",
            "if s.len() as i32 > 1 { rd = s.peek(1) }",
            "if rs >= 0 and rs as u64 <= s.len() { s.pop_many(rs) }",
            "if s.is_empty() { s.push(0) } rd = s.pop()",
            "if s.is_empty() { halt } rd = s.pop()",
            "if not s.is_empty() and s.top() == 0 { s.pop() }",
            "if s.is_empty() or s.pop() == 0 { rd = 1 }",
            "let ok = s.len() > 0 and rd == 0; rs = 1; if ok { s.pop() }",
            "match s.len() { 0 => halt, 1 => s.pop(), _ => rd = s.peek(1) }",
            "s.extend([1, 2]); rd = s.peek(1)",
            "s.resize(3); rd = s[2]",
            "if calls.len() < 4 { calls.push(rd) }",
            "if calls.len() == 4 { calls.pop() } calls.push(rd)",
            "if s.len() <= 4 { calls = s }",
            "calls.truncate(2); calls.extend([1, 2])",
            "let i = rs & 1; if not lists[i].is_empty() { lists[i].pop() }",
            "if not lists[0].is_empty() { lists[1].clear(); lists[0].pop() }",
        ],
    );
}

#[test]
fn a_guard_that_is_weak_or_stale_protects_nothing() {
    assert_rows(
        "StackUnderflow",
        &[
            "if s.is_empty() { rd = s.pop() }",
            "if not s.is_empty() { rd = s.pop() + s.pop() }",
            "if not s.is_empty() or rd == 0 { s.pop() }",
            "if not s.is_empty() { s.clear(); s.pop() }",
            "if not s.is_empty() { s.truncate(rs); s.pop() }",
            "if not s.is_empty() { s = calls; s.pop() }",
            "if not s.is_empty() and drain() { s.pop() }",
            "if not s.is_empty() { take(); s.pop() }",
            "let ok = not s.is_empty(); if rd == 0 { s.clear() } if ok { s.pop() }",
            "let n = s.len(); s.clear(); if n > 0 { s.pop() }",
            "if s.len() - 1 >= 1 { s.pop() }",
            "if rs < s.len() as i32 { s.peek(rs) }",
            "if not calls.is_empty() { s.pop() }",
            "if not lists[0].is_empty() { lists[rs & 1].clear(); lists[0].pop() }",
        ],
    );
    assert_rows(
        "StackOverflow",
        &[
            "if calls.len() <= 4 { calls.push(rd) }",
            "if calls.len() < 4 { calls.push(rd); calls.push(rd) }",
            "if rs < 4 { calls.resize(rs) }",
        ],
    );
}

#[test]
fn an_index_that_is_in_range_cannot_fail() {
    assert_rows(
        "",
        &[
            "r[(rs & 3) + 4] = 0",
            "r[7 - (rs & 7)] = 0",
            "r[(rs & 3) << 1 | (rd & 1)] = 0",
            "r[(rs & 1) * 4 + (rd & 3)] = 0",
            "r[(rs & 3) * (rd & 1)] = 0",
            "r[y % 8] = 0",
            "r[(rs % 8 + 8) % 8] = 0",
            "r[(rs % 8).abs()] = 0",
            "r[x >> 5] = r[y >> 29] + r[x / 32]",
            "r[rs as u8 >> 5] = r[(rs == 0) as u8]",
            "r[y.min(7)] = r[rs.max(0).min(7)]",
            "r[if rs == 0 { 1 } else { 7 }] = 0",
            "r[[3, 7, 1][x % 3]] = 0",
            "if x != 0 { r[x.trailing_zeros()] = 0 }",
            "if rs >= 0 and rs < 8 { r[rs] = 0 }",
            "if not (rs < 0 or rs > 7) { x = 0; r[rs] = 0 }",
            "if (rs as u32) < 8 { r[rs] = 0 }",
            "if rs & !7 == 0 { r[rs] = 0 }",
            "if x < 4 { r[x * 2 + 1] = 0 }",
            "if x < 64 { r[x >> 3] = 0 }",
            "if x >= 10 and x < 18 { r[x - 10] = 0 }",
            "if x - 10 < 8 { r[x - 10] = 0 }",
            "if x >= 8 { x = 0 } r[x] = 0",
            "x = (x + 1) % 8; r[x] = 0",
            "match rs { 1 or 5 => r[rs] = 0, _ => {} }",
            "if cpu.sp < 8 { cpu.flags = 0; r[cpu.sp] = 0 }",
            "if mem.u8[0] < 8 { r[mem.u8[0]] = 0 }",
            "if (y as u64) < s.len() { s[y] = 0 }",
            "if rs >= 0 and rs < s.len() as i32 { s[rs] = 0 }",
            "if not s.is_empty() { s[s.len() - 1] = s[y as u64 % s.len()] }",
        ],
    );
}

#[test]
fn an_index_that_may_wrap_or_change_can_fail() {
    assert_rows(
        "OutOfBounds",
        &[
            "r[(rs & 7) + 1] = 0",
            "r[(rs & 7) - 1] = 0",
            "r[rs % 8] = 0",
            "r[rs.abs() % 8] = 0",
            "r[y % (x as u32 & 7)] = 0",
            "r[rs >> 29] = 0",
            "r[x >> 13 << 1] = 0",
            "r[rs.min(7)] = 0",
            "r[x as i8 / 32] = 0",
            "r[x.trailing_zeros()] = 0",
            "if rs < 8 { r[rs] = 0 }",
            "if x + 1 < 8 { r[x] = 0 }",
            "if (y as u8) < 8 { r[y] = 0 }",
            "if x < 8 { x += 1; r[x] = 0 }",
            "if is_register(rs) { rd = 9; r[rs] = 0 }",
            "if cpu.sp < 8 { cpu = Cpu { sp: x, .. }; r[cpu.sp] = 0 }",
            "if mem.u8[1] < 8 { mem.u16[0] = 0xFFFF; r[mem.u8[1]] = 0 }",
            "if read_byte() & !7 == 0 { r[read_byte()] = 0 }",
            "if heap[0] == 0 { heap[x] = 9; r[heap[0]] = 0 }",
            "s[y as u64 % s.len()] = 0",
            "if s.len() == 1 { rd = s[{ s.clear(); 0 }] }",
        ],
    );
}

#[test]
fn each_mode_of_an_operand_has_its_own_range() {
    assert_row("upper", "upper = 0", "");
    assert_row("small", "r[small] = 0", "");
    assert_row("beyond", "beyond = 0", "OutOfBounds");
    assert_row("source", "r[source] = 0", "OutOfBounds");
    assert_row("source", "if source < 8 { r[source] = 0 }", "");
    assert_row(
        "source",
        "if source < 8 { x = 9; r[source] = 0 }",
        "OutOfBounds",
    );
}

#[test]
fn maps_and_memories_have_guards_too() {
    assert_rows(
        "",
        &[
            "if m.contains(rs) { rd = m[rs] }",
            "if m.contains(rs + 1) { m[rd] = 0; m.remove(rs + 1) }",
            "if not m.contains(rs) { m[rs] = 0 } m[rs] += 1",
            r#"if names.contains("a") { rd = names["a"] }"#,
            "if mem.fits(rs, 4) { rd = mem.i32[rs] }",
            "if mem.fits(rs, 8) { mem.i32[rs] = 0; mem.i32[rs + 4] = 0 }",
            "if y <= 4092 { rd = mem.i32[y] }",
            "rd = mem.i32[rs & 0xFFC] + high.i32[512 + x as u32]",
        ],
    );
    assert_rows(
        "MissingKey",
        &[
            "if m.contains(rs) { rd = m[rd] }",
            "if m.contains(rs) { rd = 0; rd = m[rs] }",
            "if m.contains(rs) and m.contains(rd) { m.remove(rd); m.remove(rs) }",
            r#"if names.contains("a") { rd = names["b"] }"#,
        ],
    );
    assert_rows(
        "OutOfBounds",
        &[
            "if mem.fits(rs, 2) { rd = mem.i32[rs] }",
            "if mem.fits(rs, 1) { x = high.u8[rs] }",
            "rd = mem.i32[rs & 0xFFF]",
            "x = high.u8[x]",
        ],
    );
}

#[test]
fn a_jump_to_a_known_address_cannot_fail() {
    assert_rows(
        "",
        &[
            "goto 0",
            "goto next as u32",
            "if y <= code_end as u32 { goto y }",
        ],
    );
    assert_rows("InvalidJump", &["goto y", "goto next as u32 + 1"]);
}

#[test]
fn conditions_and_calls_are_followed() {
    assert_rows("Bad if s.len() < 2", &["rd = s.pop() + take()"]);
    assert_rows(
        "Bad if s.len() < 1, StackUnderflow",
        &["rd = s.pop() + take()"],
    );
    assert_rows("Bad if not is_register(rs)", &["rd = register(rs)"]);
    assert_rows("Bad", &["need(2); take(); take()"]);
    assert_rows("Bad, StackUnderflow", &["need(x as u64); take()"]);
    assert_rows(
        "",
        &["rd = take_or_zero()", "rd = register(rs & 7)", "need(0)"],
    );
    assert_rows("OutOfBounds", &["rd = register(1) + register(rs)"]);
}

#[test]
fn loops_are_followed() {
    assert_rows(
        "",
        &[
            "for i in 0..8 { r[i] = 0 }",
            "for i in 0..7 { r[i] = r[i + 1] }",
            "for i in 0..8 { r[7 - i] = 0 }",
            "for i in x..8 { r[i] = 0 }",
            "for i in 0..4 { for j in i..4 { r[i + j] = 0 } }",
            "for i in 0..s.len() { s[i] = 0 }",
            "let i = 0; while i < 8 { r[i] = 0; i += 2 }",
            "let i = s.len(); while i > 0 { i -= 1; rd = s[i] }",
            "let i = 0; while rs != 0 { r[i] = 0; i = (i + 1) & 7 }",
            "while not s.is_empty() { s.pop() }",
            "while true { if s.is_empty() { break } s.pop() }",
            "while s.len() < 2 { s.push(0) } s.pop(); s.pop()",
            "if s.len() >= 8 { for i in 0..8 { r[i] = s.pop() } }",
            "if s.len() > x as u64 { for i in 0..x { s.pop() } s.pop() }",
            "if mem.fits(y, x) { for i in 0..x { mem.u8[y + i as u32] = 0 } }",
            "if mem.fits(y, x) { for i in 0..x { mem.u8[y] = 0; y += 1 } }",
        ],
    );
    assert_rows(
        "OutOfBounds",
        &[
            "for i in 0..9 { r[i] = 0 }",
            "for i in rs..8 { r[i] = 0 }",
            "for i in 0..8 { i += 1; r[i] = 0 }",
            "for i in 0..s.len() { s[i] = 0; s.truncate(1) }",
            "let i = 0; while i < 8 { i += 1 } r[i] = 0",
            "let i = 0; while i < 8 { r[i] = 0; i -= 1 }",
            "let i = 0i8; while rs != 0 { if i < 8 { r[i] = 0 } i += 1 }",
            "x = 0; while rs != 0 { r[x] = 0; if rd == 0 { x = 9; continue } }",
        ],
    );
    assert_rows(
        "StackUnderflow",
        &[
            "if not s.is_empty() { while rs != 0 { s.pop() } }",
            "if s.len() >= 7 { for i in 0..8 { take() } }",
            "while s.is_empty() { if rd == 0 { break } s.push(0) } s.pop()",
            "for i in 0..x { s.push(0) } s.pop()",
        ],
    );
}

#[test]
fn what_is_too_long_to_follow_must_be_listed() {
    let steps = "if r[x & 7] > rs { x += 3; s.push(1) } ".repeat(2000);
    assert_rows("OutOfBounds", &[&format!("{steps} r[x] = 0")]);
}

#[test]
fn what_is_too_deep_to_follow_must_be_listed() {
    let nested = |depth: usize| {
        let (open, close) = ("if y > 0 { ".repeat(12), "}".repeat(12));
        let inner = match depth {
            0 => "take_or_zero()".into(),
            _ => format!("f{}()", depth - 1),
        };
        format!("fn f{depth}() {{ {open} {inner} {close} }}\n")
    };
    let functions: String = (0..14).map(nested).collect();
    let text = format!("{MACHINE}| `OP` | `1` | | `f13()` | |\n\n```isa\n{functions}```\n");
    let errors = check(&SpecSource::from_bytes("t.isa.md", text.as_bytes())).unwrap_err();
    assert!(
        errors
            .to_string()
            .contains("this can raise `StackUnderflow`")
    );
}
