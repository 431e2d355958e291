//! What reports say about addresses, and about bytes that are no instruction.

use crate::sandbox::Sandbox;

const BYTES: &str = "
| Setting     | Value   |
| ----------- | ------- |
| `addresses` | `bytes` |

| Name   | Type                 |
| ------ | -------------------- |
| `link` | `address`            |
| `mem`  | `memory<64, little>` |

| Operand | Syntax | Encoding | Meaning |
| ------- | ------ | -------- | ------- |
| `k`     | `{n}`  | `n: i64` | `n`     |

| Instruction | Opcode | Operands | Semantics                    | Error Conditions |
| ----------- | ------ | -------- | ---------------------------- | ---------------- |
| `JUMP`      | `1`    | `k`      | `goto k`                     | `InvalidJump`    |
| `MARK`      | `2`    | `k`      | `mem.u8[k] = 7; link = next` | `OutOfBounds`    |
";

const PREFIXED: &str = "
| Setting     | Value      |
| ----------- | ---------- |
| `addresses` | `bytes`    |
| `code`      | `mem at 0` |
| `byte order` | `big`     |

| Name  | Type              |
| ----- | ----------------- |
| `mem` | `memory<64, big>` |

| Operand | Syntax | Encoding         | Meaning |
| ------- | ------ | ---------------- | ------- |
| `k`     | `{n}`  | `n: u8 in 0..=3` | `n`     |
| `w`     | `{n}`  | `n: u16`         | `n`     |

| Instruction | Opcode   | Operands | Semantics        | Error Conditions |
| ----------- | -------- | -------- | ---------------- | ---------------- |
| `THEN`      | `0x01`   | `w`      | `mem.u16[3] = w` | `OutOfBounds`    |
| `SMALL`     | `0x02`   | `k`      |                  |                  |
| `LONG`      | `[11001011][00000001]` |          |                  |                  |
";

fn with_program(spec: &str, source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("my.isa.md", spec);
    sandbox.write("main.s", source);
    sandbox
}

#[test]
fn an_invalid_instruction_shows_its_own_bytes() {
    for (word, shown) in [("0xFF01", "ff"), ("0xCB07", "cb 07"), ("0x0209", "02 09")] {
        let outcome = with_program(PREFIXED, &format!("THEN {word}")).vmgen("run my.isa.md main.s");
        outcome.traps(&format!("is encoded as {shown}\n  at pc 0x3"));
    }
}

#[test]
fn a_bad_jump_or_access_says_where_it_leads() {
    for (source, message) in [
        (
            "JUMP 11",
            "InvalidJump: address 0xb is in the middle of the instruction at 0x9\n",
        ),
        (
            "JUMP 19",
            "out of the code: address 0x13, and the code runs from 0x0 up to 0x12\n",
        ),
        ("JUMP -16", "out of the code: address -0x10,"),
        (
            "MARK 64",
            "access at 0x40, and `mem` has the addresses 0x0..0x40\n",
        ),
    ] {
        let sandbox = with_program(BYTES, &format!("MARK 0\n{source}"));
        let outcome = sandbox.vmgen("run my.isa.md main.s");
        outcome.traps(message).reports("at pc 0x9 ");
    }
}

#[test]
fn reports_count_bytes_in_hexadecimal_except_in_json() {
    let sandbox = with_program(BYTES, "MARK 0\nMARK 0\nMARK 26");
    let call = "run my.isa.md main.s --trace --state --profile";
    let text = sandbox.vmgen(call);
    for part in [
        "3  pc 0x12 main.s:3",
        "mem.u8[0x1a] = 7; link = 0x1b",
        "pc = 0x1b,",
        "mem[0x10..] =",
        "%  pc 0x12 main.s:3",
    ] {
        text.exits_with(0).reports(part);
    }
    let json = sandbox.vmgen(&format!("{call} --json"));
    json.reports(r#""pc":18,"#).reports(r#""mem.u8[26]""#);
    assert!(!json.stderr.contains("0x"), "{}", json.stderr);
}

#[test]
fn the_debugger_counts_bytes_in_hexadecimal() {
    let sandbox = with_program(BYTES, "MARK 0\nMARK 1\nMARK 2");
    sandbox.vmgen("asm my.isa.md main.s -o main.bin").succeeds();
    let session = sandbox.debug("my.isa.md main.bin", "step 2; print pc; list; break *10");
    assert_eq!(session.answers_to("step 2"), ["pc 0x12: MARK 2"]);
    assert_eq!(session.answers_to("print pc"), ["0x12"]);
    session.prints_somewhere("=> 0x12  MARK 2");
    session.reports("address 0xa is in the middle of the instruction at 0x9");
}
