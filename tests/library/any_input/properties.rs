//! What holds for any input. The fuzzers in `fuzz/` and the seeded tests both call these.

use std::sync::LazyLock;

use vmgen::__support::{Definition, GeneratedSuite, bundled_machines};
use vmgen::hosts::bali::Component;
use vmgen::{HostValue, Includes, Program, Source, Toolchain};
use vmgen_compiler::{EmitOptions, SpecSource};

/// The bundled machines. The first byte of an input chooses among them.
pub static MACHINES: LazyLock<Vec<Definition>> = LazyLock::new(bundled_machines);

static SUITES: LazyLock<Vec<GeneratedSuite>> =
    LazyLock::new(|| MACHINES.iter().cloned().map(GeneratedSuite::of).collect());

fn choose<T>(items: &[T], choice: u8) -> &T {
    &items[usize::from(choice) % items.len()]
}

/// A spec is refused with a message, or gives Rust and a page. Formatting does not change which.
pub fn spec(bytes: &[u8]) {
    const PATH: &str = "any.isa.md";
    let check = |bytes| vmgen_compiler::check(&SpecSource::from_bytes(PATH, bytes));
    let checked = check(bytes);
    match &checked {
        Ok(machine) => {
            let options = EmitOptions {
                spec_file: PATH.into(),
                host_module: "super".parse().unwrap(),
            };
            assert!(!vmgen_compiler::emit(machine, &options).is_empty());
            assert!(!vmgen_compiler::reference_page(machine).contains("<script"));
        }
        Err(error) => assert!(error.to_string().contains(PATH)),
    }
    if let Ok(formatted) = vmgen_compiler::format_spec(PATH, bytes) {
        assert_eq!(check(&formatted).is_ok(), checked.is_ok());
    }
}

/// A source is refused with a message, or gives a program that survives its listing and its file.
pub fn assembler(bytes: &[u8]) {
    let [choice, text @ ..] = bytes else { return };
    let toolchain = choose(&MACHINES, *choice).toolchain();
    assembles_or_refuses(text, toolchain);
}

/// Every file that a source includes is that source.
struct Itself<'a>(&'a [u8]);

impl Includes for Itself<'_> {
    fn read(&mut self, _name: &str, _from: &str) -> Result<(String, Vec<u8>), String> {
        Ok(("any.s".into(), self.0.into()))
    }
}

fn assembles_or_refuses(text: &[u8], toolchain: &Toolchain) {
    let (mut files, mut listing) = (Itself(text), String::new());
    let assembler = toolchain
        .assembler()
        .includes(&mut files)
        .listing(&mut listing);
    match Source::from_bytes("any.s", text).and_then(|source| assembler.assemble(&[source])) {
        // Listing megabytes of reserved space would take most of a fuzzer's time.
        Ok(program) if toolchain.write(&program).is_ok_and(|it| it.len() > 1 << 16) => {}
        Ok(program) => survives(&program, toolchain),
        Err(error) => assert!(error.to_string().contains("any.s")),
    }
}

/// What [`directives`] makes its sources of. A `#` is a small number, which the next byte gives.
#[rustfmt::skip]
const LINES: &[&str] = &[
    "nop", "ld #", "ld <a", "ja a", "ja 1b", "ja 1f", "ja :+", "ja :-", "ja @x", "ld <.y", "ld N",
    "a:", "b:", "1:", ":", "@x:", ".y:", "_start:", ".global _start", ".weak b", ".entry a", ".run b",
    "N = #", "N = b - a", ".set v, #", ".set v, v + 1", ".byte v", ".byte \\p", ".byte \\@",
    ".org 0x100 + 16 * #", ".org 0x800 + #", ".org b + #", ".org N", ".align #", ".p2align #",
    ".space #", ".space b - a", ".space 0x140 - $", ".fill #, 2, 1", ".comm b, #, 4", ".memory 0x2000",
    ".data", ".section .text", ".section .bss", ".section low", ".section more, code",
    ".pushsection other", ".section .note", ".popsection", ".databytes 01",
    ".macro m p=1", ".local a", ".exitm", ".endm", "m", "m #", ".rept #, p", ".irp p, 1, N", ".endr",
    ".if #", ".if b - a", ".ifdef N", ".ifb \\p", ".elseif v", ".else", ".endif", ".assert a < b",
    ".proc a", ".scope", ".endscope", ".include \"any.s\"", ".incbin \"any.s\", #, 3",
    "1: ld away(a)", "ld again(1b)",
];

/// The same for `tests/data/slots.isa.md`. Each byte chooses a line, so that directives
/// meet far more often than they do in random text.
pub fn directives(bytes: &[u8], toolchain: &Toolchain) {
    let mut text = String::new();
    let mut bytes = bytes.iter();
    while let Some(&choice) = bytes.next() {
        let line = choose(LINES, choice);
        let number = if line.contains('#') {
            bytes.next()
        } else {
            None
        };
        text += &line.replace('#', &number.map_or(0, |it| it % 8).to_string());
        text.push('\n');
    }
    assembles_or_refuses(text.as_bytes(), toolchain);
}

/// The same for a bytecode file.
pub fn loader(bytes: &[u8]) {
    let [choice, file @ ..] = bytes else { return };
    let toolchain = choose(&MACHINES, *choice).toolchain();
    match toolchain.read(file) {
        Ok(program) => survives(&program, toolchain),
        Err(error) => assert!(!error.message().is_empty()),
    }
}

fn survives(program: &Program, toolchain: &Toolchain) {
    let listing = toolchain.disassemble(program).unwrap();
    match toolchain.assemble(&[Source::new("listing", &listing)]) {
        Ok(again) => assert_eq!(again.image(), program.image(), "from:\n{listing}"),
        Err(error) => panic!("{error}\nin:\n{listing}"),
    }
    if let Ok(file) = toolchain.write(program) {
        assert_eq!(
            toolchain.read(&file).unwrap().image().code,
            program.image().code
        );
    }
}

/// Text is refused, or gives a component whose own text can be read.
pub fn bali_notation(bytes: &[u8]) {
    if let Ok(component) = Component::parse(&String::from_utf8_lossy(bytes)) {
        let printed = component.to_string();
        if let Err(reason) = Component::parse(&printed) {
            panic!("{reason}\nin:\n{printed}");
        }
    }
}

/// The engines agree on any bytecode. The second byte seeds the state, the limits and the fuel.
pub fn engines(bytes: &[u8]) {
    if let [choice, seed, code @ ..] = bytes {
        choose(&SUITES, *choice).run_bytes(code, u64::from(*seed));
    }
}
