//! No name in a spec collides with the Rust that is generated from it.
//!
//! The names to try are taken from generated code, so the test follows the emitter as it changes.

use std::collections::BTreeSet;
use std::process::Command;

use vmgen_compiler::SpecSource;

use crate::nested_cargo;
use crate::sandbox::{Outcome, Sandbox};

const BASE: &str = include_str!("../data/emitted.isa.md");
const ROWS: &str =
    "| Instruction | Opcode | Operands | Semantics | Error Conditions |\n|-|-|-|-|-|";

/// Declares a name as one kind of thing, and uses it. The number is a free opcode or index.
type Role = fn(&str, usize) -> String;

fn row(number: usize, operands: &str, semantics: &str, errors: &str) -> String {
    // The low byte comes first, and is none of the base machine's opcodes.
    let opcode = format!("[{:08b}][{:08b}]", number / 128, 128 + number % 128);
    format!("\n{ROWS}\n| `x{number}` | `{opcode}` | {operands} | `{semantics}` | {errors} |\n")
}

fn code(declarations: &str) -> String {
    format!("\n```isa\n{declarations}\n```\n")
}

fn as_struct(name: &str, number: usize) -> String {
    let declarations = format!(
        "struct {name} {{ {name}: i32 }}\n\
         extern fn trade{number}(it: {name}) -> {name};\n\
         extern table deal{number}(i32) -> {name} raises Bad, missing Bad, mistyped Bad;"
    );
    let semantics = format!("let it: {name} = trade{number}({name} {{ .. }}); reg = it.{name}");
    code(&declarations) + &row(number, "`reg`", &semantics, "")
}

fn as_trait(name: &str, number: usize) -> String {
    let function = format!("| {number} | `f{number}` | `{name}: i32` |");
    format!("\n## {name}\n\n| Index | Function | Arguments |\n|-|-|-|\n{function}\n")
}

fn as_function_and_local(name: &str, number: usize) -> String {
    let function = format!("fn {name}(it: i32) -> i32 {{ pile.pop() + it }}");
    let user =
        format!("fn g{number}({name}: i32) {{ while {name} > cells[0] {{ write({name}) }} }}");
    let semantics = format!("g{number}(reg); reg = {name}(1)");
    code(&format!("{function}\n{user}")) + &row(number, "`reg`", &semantics, "`StackUnderflow`")
}

fn as_local(name: &str, number: usize) -> String {
    let semantics = format!("let {name} = pile.pop(); ram.i32[reg] = {name}; reg = {name}");
    row(
        number,
        "`reg`",
        &semantics,
        "`StackUnderflow`, `OutOfBounds`",
    )
}

fn as_state_and_error(name: &str, number: usize) -> String {
    let state = format!("\n| Name | Type |\n|-|-|\n| `{name}` | `i32` |\n");
    let error = format!("\n| Error | Message |\n|-|-|\n| `{name}` | failed |\n");
    let condition = format!("`{name} if reg == 0`");
    state + &error + &row(number, "`reg`", &format!("{name} += reg"), &condition)
}

fn as_operand_and_mnemonic(name: &str, number: usize) -> String {
    let operand = format!(
        "\n| Operand | Syntax | Encoding | Meaning | Mode |\n|-|-|-|-|-|\n\
         | `{name}` | `some{number} {{n}}` | `0u8, n: i32` | `n` | `{name}` |\n\
         | `{name}` | `none{number}` | `1u8` | `0` | `Other{number}` |\n"
    );
    let row = row(
        number,
        &format!("`{name}`"),
        &format!("cells[0] = {name} as i32"),
        "",
    );
    operand + &row.replace(&format!("`x{number}`"), &format!("`{name}`"))
}

/// The words of the base machine's code, apart from its comments.
fn emitted_words(sandbox: &Sandbox) -> BTreeSet<String> {
    sandbox.write("base.isa.md", BASE);
    let code = sandbox.vmgen("expand base.isa.md").exits_with(0).text();
    let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
    let words = lines.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'));
    let words = words.filter(|word| word.starts_with(|it: char| !it.is_ascii_digit()));
    words.map(String::from).collect()
}

/// Whether the checker takes a part. It refuses the language's own words, and the base machine's.
fn is_accepted(part: &str) -> bool {
    let spec = format!("{BASE}{part}");
    vmgen_compiler::check(&SpecSource::from_bytes("my.isa.md", spec.as_bytes())).is_ok()
}

#[test]
fn every_word_of_the_generated_code_can_be_a_name_in_a_spec() {
    let roles: [(&str, Role); 6] = [
        ("structs", as_struct),
        ("traits", as_trait),
        ("functions", as_function_and_local),
        ("locals", as_local),
        ("state", as_state_and_error),
        ("operands", as_operand_and_mnemonic),
    ];
    let sandbox = Sandbox::new();
    let words = emitted_words(&sandbox);
    let mut library = String::new();
    for (module, role) in roles {
        let parts = words
            .iter()
            .zip(1..)
            .map(|(word, number)| role(word, number));
        let parts: Vec<String> = parts.filter(|part| is_accepted(part)).collect();
        assert!(parts.len() > words.len() * 3 / 4, "too few {module}");
        sandbox.write(
            format!("{module}.isa.md"),
            BASE.to_owned() + &parts.concat(),
        );
        library += &format!("vmgen::isa!(pub mod {module} = \"{module}.isa.md\");\n");
    }
    let manifest = format!(
        "[package]\nname = \"names\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nvmgen = {{ path = {:?}, default-features = false }}\n",
        env!("CARGO_MANIFEST_DIR")
    );
    sandbox.write("Cargo.toml", manifest);
    sandbox.write("src/lib.rs", library);
    sandbox.copy("Cargo.lock", "Cargo.lock");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.arg("check").envs(nested_cargo::environment());
    let output = cargo.current_dir(sandbox.path("")).output().unwrap();
    Outcome::new("(cargo check)", output).exits_with(0);
}
