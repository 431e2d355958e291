//! What an author is told of views, buses, cycles and interrupts.

use super::{BASE, INSTRUCTIONS, accepted, assert_says, quiet, refused, warned, warnings};

const CLOCK: &str = "| `t` | `clock` |\n";
const BUS: &str = "| `t` | `clock` |\n| `bus` | `bus<256, little>` |\n";
const MAP: &str = "| Addresses | Read | Write | Cycles |\n|-|-|-|-|\n";
const RAM: &str = "| `0..256` | `ram[at]` | the same | 2 |\n";
const CODE: &str = "| Setting | Value |\n|-|-|\n| `code` | `bus at 0` |\n\n";
const INTERRUPTS: &str = "| Interrupt | When | Semantics | Cycles |\n|-|-|-|-|\n";

/// A spec with more rows of state, more tables, and one instruction with these last four cells.
fn spec(state: &str, tables: &str, row: &str) -> String {
    format!(
        "| Name | Type |\n|-|-|\n| `a`, `h` | `u8` |\n| `r` | `[u8; 4]` |\n| `real` | `f32` |\n\
         | `ram` | `memory<256, little>` |\n{state}\n{tables}\n\n\
         | Instruction | Opcode | Operands | Semantics | Error Conditions | Cycles |\n\
         |-|-|-|-|-|-|\n| `X` | `0` | {row} |\n"
    )
}

const PLAIN_ROW: &str = "| `a = 1` | |";

fn with_map(rows: &str) -> String {
    spec(BUS, &format!("{CODE}{MAP}{rows}"), PLAIN_ROW)
}

fn block(code: &str) -> String {
    format!("\n```isa\n{code}\n```\n")
}

#[test]
fn wrong_rows_of_state() {
    for (ty, reason) in [
        ("view<v>", "made of itself"),
        ("view<a, a[0]>", "a bit twice"),
        ("view<t, a>", "more than 64 bits"),
        ("view<a, 2>", "one bit: `0` or `1`"),
        ("view<real>", "`real` is no register"),
        ("view<ram>", "`ram` is no register"),
        ("view<r>", "`r` is no register"),
        ("view<r[4]>", "one of this array's 4 items"),
        ("view<a[8]>", "from 7 to 0"),
        ("view<later>", "unknown name"),
        ("clock", "only one `clock`"),
        ("bus<256>", "a size and a byte order"),
        ("bus<300, big>", "a power of two"),
        ("bus<256, middle>", "`little` or `big`"),
        ("bus<256, big>", "no row for `0x0..0x100`"),
    ] {
        let state = format!("{CLOCK}| `v` | `{ty}` |\n| `later` | `u8` |\n");
        refused(&spec(&state, "", PLAIN_ROW), &[reason]);
    }
    let table = "| Name | Type | Initial |\n|-|-|-|\n";
    for (row, reason) in [
        ("`clock` | `5`", "takes no initial value"),
        ("`view<a>` | `5`", "takes no initial value"),
        ("`sleep` |", "needs a clock"),
    ] {
        refused(&format!("{BASE}{table}| `v` | {row} |\n"), &[reason]);
    }
}

#[test]
fn wrong_memory_maps() {
    let forever = block("fn bank() -> u32 { while a == 0 {}; 0 }");
    for (rows, reason) in [
        ("| `0..255` | `ram[at]` | | |", "no row for `0xFF..0x100`"),
        ("| `0..=255`, `7` | `ram[at]` | | |", "0x7 is mapped twice"),
        ("| `0..257` | `ram[at]` | | |", "within the bus"),
        ("| `9..9` | `ram[at]` | | |", "within the bus"),
        ("| `0..256` | | | |", "what a read gives"),
        ("| `0..256` | `ram.u16[at]` | | |", "expected `u8`"),
        ("| `0..256` | `ram[at]` | `real` | |", "expected `u8`"),
        ("| `0..256` | `a + 1` | the same | |", "cannot be changed"),
        ("| `0..256` | `bus[at]` | | |", "recurses"),
        ("| `0..256` | `a` | | |", "no code can be fetched"),
        ("| `0..256` | `ram[t + at as u64]` | | |", "on the clock"),
        ("| `0..256` | `ram[here as u32 + offset]` | | |", "`here`"),
        (
            &format!("| `0..256` | `ram[bank() + offset]` | | |\n{forever}"),
            "on a loop",
        ),
    ] {
        refused(&with_map(rows), &[reason]);
    }
    let other = "| Bus | Addresses | Read | Write |\n|-|-|-|-|\n| `a` | `0..256` | `0` | |\n";
    refused(&spec(BUS, other, PLAIN_ROW), &["this is not a bus"]);

    let state = format!("{BUS}| `io` | `bus<256, little>` |\n");
    let (io, data) = (other.replace("`a`", "`io`"), CODE.replace("code", "data"));
    let tables = format!("{CODE}{MAP}{RAM}\n{io}\n{}", data.replace("bus", "io"));
    refused(
        &spec(&state, &tables, PLAIN_ROW),
        &["the bus that the code"],
    );
}

#[test]
fn ranges_that_hold_no_code_or_wrap_round() {
    for (read, warning) in [
        ("ram[at * 2]", Some("no code can be loaded or fetched here")),
        ("ram[at + h]", Some("may wrap round")),
        ("ram[at + 1]", Some("may wrap round")),
        ("ram[at - 129]", Some("may wrap round")),
        ("ram[at - 128]", None),
        ("ram[offset + h as u32]", None),
    ] {
        let rows = format!("| `0..128` | `ram[at]` | | |\n| `128..256` | `{read}` | | |\n");
        let warnings = warnings(&accepted(&with_map(&rows)));
        match warning {
            Some(warning) => assert_says(&warnings, &[warning]),
            None => assert_eq!(warnings.join("\n"), ""),
        }
    }
}

#[test]
fn claims_are_held_to_the_accesses() {
    let mode = "| Operand | Syntax | Encoding | Meaning | Cycles |\n|-|-|-|-|-|\n\
                | `o` | `{k}` | `k: u8` | `bus[k]` | 4 |\n";
    let claim = |row: &str| spec(BUS, &format!("{CODE}{MAP}{RAM}\n{mode}"), row);
    for row in [
        "| `a = bus[0]` | | 4",
        "| `if a == 0 { bus.u16[0] = 1 }` | | 2 or 6",
        "| `idle(1 + (a == 0) as u8 + (h == 0) as u8)` | | 3..=5",
        "`o` | `o += 1` | | 4",
        "| `idle(a)` | | 99",
    ] {
        assert_eq!(warnings(&accepted(&claim(row))).join("\n"), "");
    }
    for (row, reason) in [
        ("| `a = bus[0]` | | 2", "`X` takes 4 cycles"),
        ("| `if a == 0 { idle(3) }` | | 2", "takes 2 or 5 cycles"),
        ("| `a = 1` | | 2..=200", "never takes 3..=200 cycles"),
        ("`o` | `a = o` | | 4", "of which its modes stand for 4"),
        ("| `a = 1` | | `a + 1`", "expected numbers of cycles"),
        ("| `a = fetch_byte(1)` | |", "beyond this instruction's 1"),
        ("| `a = fetch_byte(h)` | |", "expected a number"),
        ("| `bus.f32[0] = real` | |", "an integer's type"),
        ("| `a = bus` | |", "`bus` is a bus"),
        ("`o` | | `OutOfBounds if o == 0` |", "cannot change"),
    ] {
        refused(&claim(row), &[reason]);
    }
}

#[test]
fn a_data_sheets_way_to_list_cycles_is_no_expression() {
    for cell in ["8/12", "4-7", "-1", "7..=4", "4..7", "0..=4000000000"] {
        let row = format!("| | | `{cell}`");
        refused(&spec(CLOCK, "", &row), &["as in `4`, `8 or 12`"]);
    }
}

#[test]
fn a_claim_that_takes_too_long_to_check_is_believed() {
    let bits: Vec<_> = (0..7)
        .map(|n| format!("(a == {n}) as u32 * {}", 1 << n))
        .collect();
    let sums = "let _sum = count + count;".repeat(1000);
    let row = format!("| `let count = {}; {sums}` | | 1 or 2", bits.join(" + "));
    assert_eq!(accepted(&spec(CLOCK, "", &row)).rows.len(), 1);
}

#[test]
fn wrong_interrupts() {
    let functions = block(
        "fn _loops() -> bool { while a == 0 {}; true }\n\
         fn _grows() -> bool { let items = [a]; items.push(1); items.len() > 1 }\n\
         fn _counts() -> bool { a += 1; true }",
    );
    for (rows, reason) in [
        ("| `I` | `a` | | |", "expected `bool`"),
        ("| `I` | `_counts()` | | |", "only look at the state"),
        ("| `I` | `_loops()` | | |", "only look at the state"),
        ("| `I` | `_grows()` | | |", "only look at the state"),
        ("| `I` | `r[a] == 0` | | |", "only look at the state"),
        ("| `I` | `here as u32 == 0` | | |", "only look at the state"),
        ("| `I` | `t % 100 == 0` | | |", "write `t >= deadline`"),
        ("| `I` | `true` | `idle(2)` | 5 |", "`I` takes 7 cycles"),
        ("| `I` | `true` | `fetch_byte(0)` | |", "through a bus"),
        ("| `I` | `true` | | |\n| `I` | `true` | | |", "twice"),
    ] {
        let tables = format!("{INTERRUPTS}{rows}\n{functions}");
        refused(&spec(CLOCK, &tables, PLAIN_ROW), &[reason]);
    }
    let many: String = (0..65)
        .map(|n| format!("| `I{n}` | `true` | | |\n"))
        .collect();
    let tables = format!("{INTERRUPTS}{many}");
    refused(&spec(CLOCK, &tables, PLAIN_ROW), &["at most 64 interrupts"]);
}

#[test]
fn wrong_modes() {
    let table = "| Operand | Syntax | Encoding | Meaning |\n|-|-|-|-|\n";
    for (meaning, semantics, reason) in [
        ("r[{ a += 1; a & 3 }]", "h = o", "evaluated at each use"),
        ("a += 1; a + k", "o = 1", "cannot be changed"),
    ] {
        let tables = format!("{table}| `o` | `{{k}}` | `k: u8` | `{meaning}` |\n");
        let row = format!("`o` | `{semantics}` | |");
        refused(&spec(CLOCK, &tables, &row), &[reason]);
    }
}

#[test]
fn what_needs_a_row_of_state_names_it() {
    for (semantics, ty) in [
        ("idle(1)", "`clock`"),
        ("goto 0 after next", "`delay_slot`"),
    ] {
        let row = format!("| `X` | `2` | | `{semantics}` | |\n");
        refused(&format!("{BASE}{INSTRUCTIONS}{row}"), &[ty]);
    }
}

#[test]
fn a_table_whose_switch_is_off_is_prose_with_a_warning() {
    let timed = "| Instruction | Opcode | Operands | Semantics | Error Conditions | Cycles |\n\
                 |-|-|-|-|-|-|\n| `X` | `2` | | | | about four |\n";
    let machine = warned(timed, &["Cycles column is only prose", "`clock`"]);
    assert_eq!(machine.rows.len(), 2);
    let interrupts = format!("{INTERRUPTS}| Timer | now and then | jumps | |\n");
    warned(&interrupts, &["interrupts is only prose", "`clock`"]);
    warned(&format!("{MAP}{RAM}"), &["map is only prose", "`bus<"]);
}

#[test]
fn a_specs_own_names_win_over_the_new_ones() {
    let declarations = block(
        "struct clock { hour: u8 }\nstruct sleep { depth: u8 }\n\
         fn idle(n: i32) { a = n }\nfn exit(n: i32) { b = n }",
    );
    let machine = quiet(&format!(
        "| Name | Type |\n|-|-|\n| `now` | `clock` |\n| `nap` | `sleep` |\n{declarations}\n\
         {INSTRUCTIONS}| `X` | `2` | | `idle(1); exit(2); now.hour = nap.depth` | |\n"
    ));
    assert!(machine.hardware.clock.is_none() && machine.hardware.sleep.is_none());
}
