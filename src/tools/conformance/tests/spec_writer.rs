//! Writing small random specs, whose rows mix every kind of place with every operation.

use std::format;
use std::string::String;
use std::vec::Vec;

const INTEGERS: [&str; 8] = ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64"];
const FLOATS: [&str; 2] = ["f32", "f64"];
const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];
const ROWS: usize = 14;

/// Each row lists them all, so that its semantics may raise any.
const ERRORS: &str = "`OutOfBounds if false`, `StackUnderflow if false`, `StackOverflow if false`, \
                      `MissingKey if false`, `InvalidJump if false`";

/// With these hooks, a program runs until its fuel ends.
const HOOKS: &str =
    "fn on_error(_name: text, _message: text) { goto next }\nfn on_end() { goto 0 }";

/// Two banks, a mirror and a device, and interrupts by a line and by a deadline.
const HARDWARE: &str = "\
| Name | Type |\n|-|-|\n| `bank`, `lines` | `u8` |\n| `alarm` | `u64` |\n| `cycles` | `clock` |
| `asleep` | `sleep` |\n| `mixed` | `view<lines[1:0], flag, 1, bank[3:0], r[1][7:0]>` |
| `banks` | `memory<64, little>` |\n| `bus` | `bus<64, big>` |\n
| Addresses | Read | Write | Cycles |\n|-|-|-|-|
| `0..16` | `banks[(bank & 3) as u32 * 16 + offset]` | the same | 1 |
| `16..48` | `banks[offset % 8]` | the same | 2 |
| `48..56` | `{ lines += 1; cycles as u8 }` | `alarm = cycles + value as u64` | 3 |
| `56..64` | `lines` | `bank = value` | 1 |\n
| Interrupt | When | Semantics |\n|-|-|-|
| `Line` | `lines & 6 == 6` | `lines = 0; base += 1; idle(3)` |
| `Alarm` | `cycles >= alarm` | `alarm = cycles + 40; asleep = false; r[0] += 1` |\n
";

struct Writer {
    random: fastrand::Rng,
    /// The type of the registers, and of most else.
    word: &'static str,
    /// The type of `base`, which points into the lists.
    pointer: &'static str,
    has_hardware: bool,
}

/// The text of a spec. One in three has [`HARDWARE`].
pub(super) fn random_spec(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let [word, pointer, other] = [(); 3].map(|()| INTEGERS[random.usize(..INTEGERS.len())]);
    let (float, order) = (
        FLOATS[random.usize(..2)],
        ["little", "big"][random.usize(..2)],
    );
    let lowest = [0, 8][random.usize(..2)];
    let mut writer = Writer {
        random,
        word,
        pointer,
        has_hardware: seed % 3 == 2,
    };
    let hardware = if writer.has_hardware { HARDWARE } else { "" };
    let rows: Vec<String> = (0..ROWS).map(|opcode| writer.row(opcode)).collect();
    format!(
        "| Name | Type |\n|-|-|\n| `r` | `[{word}; 4]` |\n| `base` | `{pointer}` |\n\
         | `flag` | `bool` |\n| `real` | `{float}` |\n| `carry` | `transient<{other}>` |\n\
         | `values` | `stack<{word}, 12>` |\n| `pairs` | `stack<Pair>` |\n\
         | `cells` | `growing<Pair>` |\n| `mem` | `memory<{lowest}..64, {order}>` |\n\
         | `table` | `map<{other}, {word}>` |\n| `lists` | `map<u8, list<{word}>>` |\n\
         | `returns` | `stack<address, 8>` |\n\n{hardware}\
         | Operand | Syntax | Encoding | Meaning |\n|-|-|-|-|\n\
         | `a`, `b` | `r{{n}}` | `n: u8` | `r[n]` |\n| `k` | `{{n}}` | `n: i8 in -3..=9` | `n` |\n\
         | `place` | `{{label}}` | `label: u8` | `label as address` |\n\n\
         | Instruction | Opcode | Operands | Semantics | Error Conditions |\n|-|-|-|-|-|\n{}\n\n\
         ```isa\nstruct Pair {{ first: {word}, second: {other}, both: [u16; 2] }}\n{HOOKS}\n```\n",
        rows.join("\n"),
    )
    .replace("{other}", other)
    .replace("{float}", float)
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    fn row(&mut self, opcode: usize) -> String {
        let mut statements: Vec<String> = (0..self.random.usize(1..3))
            .map(|_| self.statement(2))
            .collect();
        if self.has_hardware {
            statements.insert(self.random.usize(..2), self.hardware_statement());
        }
        statements.extend(self.jump());
        let semantics = statements.join("; ").replace('|', "\\|");
        format!("| `I{opcode}` | `{opcode}` | `a, b, k, place` | `{semantics}` | {ERRORS} |")
    }

    fn hardware_statement(&mut self) -> String {
        let (at, ty) = (self.integer("u8", 0), self.pick(&INTEGERS[..4]));
        match self.random.usize(..8) {
            0 | 1 => format!("bus.{ty}[{at}] = {}", self.integer(ty, 1)),
            2 | 3 => format!("a += bus.{ty}[{at}] as {}", self.word),
            4 => format!("mixed += {at} as u16"),
            5 => format!("if {} {{ alarm = cycles + {at} as u64 }}", self.test(0)),
            6 => format!("asleep = {}", self.test(0)),
            _ => format!("idle({at} & 7)"),
        }
    }

    fn jump(&mut self) -> Option<String> {
        Some(match self.random.usize(..14) {
            0..=2 => format!("if {} {{ goto place }}", self.test(1)),
            3 => "returns.push(next); goto place".into(),
            4 => "goto returns.pop()".into(),
            5 => format!("goto {} & 15", self.integer("u32", 1)),
            _ => return None,
        })
    }

    fn statement(&mut self, depth: usize) -> String {
        let word = self.word;
        match self.random.usize(..if depth == 0 { 11 } else { 14 }) {
            0..=4 => {
                let (place, ty) = self.place();
                format!("{place} = {}", self.integer(ty, 2))
            }
            5 => format!("a = {}", self.integer(word, 2)),
            6 => format!("values.push({})", self.integer(word, 1)),
            7 => format!(
                "pairs.push(Pair {{ first: {}, .. }})",
                self.integer(word, 1)
            ),
            8 => format!("flag = {}", self.test(1)),
            9 => format!("real = {} as {{float}}", self.float(2)),
            10 => String::from(self.pick(&[
                "base += 1",
                "base -= 1",
                "base = k as {pointer}",
                "a += 1",
                "cells[base] = pairs.pop()",
                "values.truncate(k)",
                "values.resize(values.len() + k as u64)",
                "pairs.resize(b & 15)",
                "let kept = values.pop(); values.truncate(base); values.push(kept + values.top())",
                "values.truncate(b); values.push(values.len() as {word})",
                "lists[k as u8 & 1] = [a, b]",
            ]))
            .replace("{pointer}", self.pointer)
            .replace("{word}", word),
            11 | 12 => {
                let (test, then, otherwise) =
                    (self.test(1), self.statement(depth - 1), self.statement(0));
                format!("if {test} {{ {then} }} else {{ {otherwise} }}")
            }
            _ => {
                let [first, second, rest] = [(); 3].map(|()| self.statement(0));
                format!(
                    "match b & 3 {{ 0 => {{ {first} }}, 1 or 3 => {{ {second} }}, _ => {{ {rest} }} }}"
                )
            }
        }
    }

    fn index(&mut self) -> String {
        match self.random.usize(..7) {
            0 | 1 => "k".into(),
            2 | 3 => format!("base + k as {}", self.pointer),
            4 => format!("b + k as {}", self.word),
            5 => format!("b & {}", self.pick(&["1", "3", "7", "31"])),
            _ => format!("base + {}", self.random.usize(..3)),
        }
    }

    /// A place that holds an integer, and its type.
    fn place(&mut self) -> (String, &'static str) {
        let (index, word) = (self.index(), self.word);
        match self.random.usize(..12) {
            0 => (format!("r[{index}]"), word),
            1 => (format!("values[{index}]"), word),
            2 | 3 => (format!("cells[({index}) & 15].first"), word),
            4 => (format!("cells[{index}].second"), "{other}"),
            5 => (format!("pairs[{index}].both[a & 1]"), "u16"),
            6 | 7 => {
                let ty = self.pick(&INTEGERS);
                (format!("mem.{ty}[{index}]"), ty)
            }
            8 => (format!("table[({index}) as {{other}} & 3]"), word),
            9 => (format!("lists[k as u8 & 1][{index}]"), word),
            10 => ("carry".into(), "{other}"),
            _ => ("a".into(), word),
        }
    }

    fn integer(&mut self, ty: &str, depth: usize) -> String {
        let value = match self.random.usize(..if depth == 0 { 8 } else { 16 }) {
            0 | 1 => self
                .pick(&["a", "b", "k", "base", "flag", "values.len()"])
                .into(),
            2 => self
                .pick(&["0", "1", "-1", "7", "i32::MIN", "i64::MIN", "u64::MAX"])
                .into(),
            3 => self
                .pick(&[
                    "values.pop()",
                    "values.top()",
                    "values.peek(k)",
                    "pairs.pop().second",
                ])
                .into(),
            4..=6 => self.place().0,
            7 => self
                .pick(&["b", "table.get(b as {other})", "table.len()", "mem.get(b)"])
                .into(),
            8..=12 => {
                let ty = if self.random.bool() {
                    ty
                } else {
                    self.pick(&INTEGERS)
                };
                let operator =
                    self.pick(&["+", "+", "-", "-", "*", "/", "%", "<<", ">>", "&", "|", "^"]);
                format!(
                    "{} {operator} {}",
                    self.integer(ty, depth - 1),
                    self.integer(ty, depth - 1)
                )
            }
            13 => {
                let method = self.pick(&[
                    "abs()",
                    "count_ones()",
                    "leading_zeros()",
                    "trailing_zeros()",
                    "swap_bytes()",
                    "rotate_left(b)",
                    "rotate_right(k)",
                    "min(3)",
                ]);
                format!("{}.{method}", self.integer(ty, depth - 1))
            }
            14 => self.float(depth),
            _ => {
                let (test, then, otherwise) =
                    (self.test(0), self.integer(ty, 0), self.integer(ty, 0));
                format!("if {test} {{ {then} }} else {{ {otherwise} }}")
            }
        };
        format!("(({value}) as {ty})")
    }

    fn float(&mut self, depth: usize) -> String {
        let (ty, integer) = (self.pick(&FLOATS), self.pick(&INTEGERS));
        match self.random.usize(..if depth == 0 { 2 } else { 5 }) {
            0 => "real".into(),
            1 => format!("({} as {ty})", self.integer(integer, 0)),
            2 => format!("(-{}.abs())", self.float(depth - 1)),
            _ => {
                let operator = self.pick(&["+", "-", "*", "/", "%"]);
                format!(
                    "({} as {ty} {operator} {} as {ty})",
                    self.float(depth - 1),
                    self.float(0)
                )
            }
        }
    }

    fn test(&mut self, depth: usize) -> String {
        let (ty, comparison) = (self.pick(&INTEGERS), self.pick(&COMPARISONS));
        match self.random.usize(..if depth == 0 { 6 } else { 8 }) {
            0 => self
                .pick(&[
                    "flag",
                    "values.is_empty()",
                    "lists.contains(k as u8)",
                    "mem.fits(a, k)",
                ])
                .into(),
            1 => format!("(real as f64) {comparison} ({} as f64)", self.float(0)),
            2..=5 => format!(
                "{} {comparison} {}",
                self.integer(ty, depth),
                self.integer(ty, 0)
            ),
            6 => format!("not ({})", self.test(0)),
            _ => format!(
                "({}) {} ({})",
                self.test(0),
                self.pick(&["and", "or"]),
                self.test(0)
            ),
        }
    }
}
