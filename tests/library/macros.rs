//! Local labels, variables, macros, repetitions, conditions and includes.

use vmgen::{AssemblyError, Includes, Program, Source, chara, folia};

use crate::placement::{assert_refused, bytes, slots};

struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Includes for Files<'_> {
    fn read(&mut self, name: &str, _from: &str) -> Result<(String, Vec<u8>), String> {
        let file = self
            .0
            .iter()
            .find(|it| it.0 == name)
            .ok_or("no such file")?;
        Ok((name.into(), file.1.into()))
    }
}

/// Assembles the first file, which may include the others.
fn with_files(files: &[(&str, &str)]) -> Result<Program, AssemblyError> {
    let source = Source::new(files[0].0, files[0].1);
    slots::toolchain()
        .assembler()
        .includes(&mut Files(files))
        .assemble(&[source])
}

#[test]
fn local_labels_mean_the_nearest() {
    assert_eq!(bytes("1: .byte <1f\n1: .byte <1b, <1f\n1:"), [1, 1, 3]);
    assert_eq!(
        bytes(": .byte <:+, <:++\n: .byte <:-, <:--\n:"),
        [2, 4, 2, 0]
    );
    assert_eq!(bytes("a: .byte <@x\n@x:\nb: .byte <@x\n@x:"), [1, 2]);
    assert_eq!(bytes("a: .byte <.x\n.x:\nb: .byte <.x\n.x:"), [1, 2]);
    assert_eq!(
        bytes("x = 7\n.proc a\n.byte <x\nx:\n.endproc\n.scope\n.byte x, <a\n.endscope"),
        [1, 7, 0]
    );
}

#[test]
fn names_that_look_local_keep_their_ordinary_meaning() {
    assert_eq!(
        bytes("a: .byte <.x\nb: nop\n.x:\nc: .byte <.x"),
        [2, 0xEA, 2]
    );
    assert_eq!(
        bytes(".byte <1f, <2b\n1f: nop\n2b: .byte <1f"),
        [2, 3, 0xEA, 2]
    );
    assert_eq!(bytes(".org: .byte <.org\n.if = 4\n.byte .if"), [0, 4]);
}

#[test]
fn a_variable_has_the_value_that_was_set_last() {
    assert_eq!(
        bytes(".byte n\n.set n, 1\n.byte n\nn .set n + 1\n.byte n"),
        [1, 1, 2]
    );
    let assembler = slots::toolchain().assembler().define("N", "2 * 3");
    let program = assembler.assemble(&[Source::new("main.s", ".title \"t\"\nld N")]);
    assert_eq!(program.unwrap().image().code, [1, 6]);
}

#[test]
fn macros_take_arguments_and_have_labels_of_their_own() {
    let pair = ".macro pair a, b=9\n.byte \\a, \\b\n.endm\n";
    assert_eq!(
        bytes(&format!("{pair}pair 1\npair (2), ','\npair b=4, a=3")),
        [1, 9, 2, 44, 3, 4]
    );
    assert_eq!(
        bytes(".macro m\n.local x\nx: .byte <x\ny\\@: .byte <y\\@\n.endm\nm\nm"),
        [0, 1, 2, 3]
    );
    assert_eq!(
        bytes(".macro m a, r:vararg\n.byte \\r, \\a\\()0\n.endm\nm 1, 2, 3"),
        [2, 3, 10]
    );
    assert_eq!(
        bytes(".macro m n\n.if \\n == 0\n.exitm\n.endif\n.byte \\n\nm \\n-1\n.endm\nm 3"),
        [3, 2, 1]
    );
    assert_eq!(
        bytes(".macro make name\n.macro \\name\nnop\n.endm\n.endm\nmake m\nm ! m"),
        [0xEA; 2]
    );
}

#[test]
fn a_macros_own_label_leaves_its_callers_local_labels_alone() {
    let source = ".macro m\n.local x\nx: nop\n.endm\na: @loop: m\n.byte <@loop";
    assert_eq!(bytes(source), [0xEA, 0]);
}

#[test]
fn chara_can_use_macros() {
    let plain = include_str!("../cases/chara/hello.chara");
    let wrapped = format!(".macro ||.||\n{plain}\n.endm\n||.||");
    assert_eq!(
        chara::assemble(&wrapped).unwrap().image(),
        chara::assemble(plain).unwrap().image()
    );
}

#[test]
fn repetitions_and_conditions_nest() {
    assert_eq!(
        bytes(".rept 2, i\n.irp j, 10, 20\n.byte \\i + \\j\n.endr\n.endr"),
        [10, 20, 11, 21]
    );
    assert_eq!(
        bytes(".rept 0\nnonsense\n.endr\n.rept 2 ! nop ! .endr"),
        [0xEA; 2]
    );
    assert_eq!(
        bytes(".if 0\n.if 1\nbad\n.else\nbad\n.endif\n.elseif 2\nld 1\n.else\nbad\n.endif"),
        [1, 1]
    );
    assert_eq!(
        bytes(".ifdef N\nbad\n.endif\nN = 1\n.ifndef N\nbad\n.else\nnop\n.endif"),
        [0xEA]
    );
    assert_eq!(
        bytes("A = B\nB = 1\na: ld later\n.space A\n.rept $ - a\nnop\n.endr\nlater = 5"),
        [1, 5, 0, 0xEA, 0xEA, 0xEA]
    );
}

#[test]
fn mistakes_are_explained() {
    assert_refused(&[
        ("a: @x:\nb: ld @x", "a local label is known only"),
        ("a: .x:\nb: .x:\nc: ld .x", "a local label is known only"),
        ("ld 1f", "`1f` is not defined"),
        ("N = 1\nN = 2", "defined twice"),
        ("N = 1\n.set N, 2", "defined twice"),
        ("N = ", "expected an expression"),
        (".macro m\nnop", "this macro is never closed"),
        (".macro m a, a\nbad\n.endm", "no other parameter"),
        (
            ".macro m\n.endm\n.macro m\n.endm",
            "first defined at source:1",
        ),
        (".macro m a\n.endm\nm 1, 2", "one too many"),
        (".macro m a:req\n.endm\nm", "`a` is missing"),
        (".endm", "no macro is open"),
        (".rept -1\n.endr", "negative"),
        (".if 1\nnop", "this condition is never closed"),
        (".if 0\n.else\n.else\n.endif", "follows the last branch"),
        (
            ".if LATER\nbad\n.else\nbad\n.endif\nLATER = 1",
            "must be defined before",
        ),
        ("a: .if a & 1\n.endif", "depends on addresses"),
        (".if (\nbad\n.endif", "expected an expression"),
        (".scope", "this scope is never closed"),
        (
            ".assert end < 0x101, \"too long\"\nld 1\nend:",
            "error[AssertionFailed]: too long",
        ),
        (".error \"no\"", "error[AssertionFailed]: no"),
        (".include \"lib.s\"", "may read no files"),
    ]);
}

#[test]
fn runaway_sources_are_refused() {
    assert_refused(&[
        (".macro m\nm\nm\n.endm\nm", "nested at most 200 deep"),
        (
            ".rept 1000000000\nnop\n.endr",
            "at most 2000000 repetitions",
        ),
        (".rept 100\n.scope\n.endr", "nested at most 32 deep"),
    ]);
    let error =
        with_files(&[("a.s", ".include \"b.s\""), ("b.s", ".include \"a.s\"")]).unwrap_err();
    assert!(
        error.to_string().contains("a file that includes itself"),
        "{error}"
    );
    assert!(error.to_string().lines().count() < 20, "{error}");
}

#[test]
fn an_error_shows_the_chain_that_led_to_it() {
    let error = with_files(&[
        (
            "main.s",
            ".macro load n\n  ld \\n ; load\n.endm\n.include \"lib.s\"",
        ),
        (
            "lib.s",
            "\u{feff}nop\r\n.rept 2, i\r\nload 255+\\i\r\n.endr",
        ),
    ]);
    assert_eq!(
        error
            .unwrap_err()
            .to_string()
            .lines()
            .skip(1)
            .collect::<Vec<_>>(),
        [
            " --> main.s:2:6",
            "  |",
            "2 |   ld \\n ; load",
            "  |      ^",
            "  = the line expands to `ld 255+1 ; load`",
            "  = in the macro `load`, called at lib.s:3",
            "  = in turn 2 of the repetition at lib.s:2",
            "  = in the file that is included at main.s:4",
        ]
    );
}

#[test]
fn an_instruction_belongs_to_the_line_that_its_author_wrote() {
    let program = with_files(&[
        (
            "main.s",
            ".macro twice\nnop\nnop\n.endm\ntwice\n.include \"lib.s\"\n.incbin \"lib.s\", 1, 2",
        ),
        ("lib.s", ".rept 1, i\nld \\i\n.endr"),
    ]);
    let program = program.unwrap();
    let line = |address| {
        program
            .source_line(address)
            .map(|it| (it.file, it.line, it.text))
    };
    assert_eq!(line(0x101), Some(("main.s".into(), 5, "twice".into())));
    assert_eq!(line(0x102), Some(("lib.s".into(), 2, "ld \\i".into())));
    assert_eq!(program.image().code[4..], *b"re");
}

#[test]
fn an_empty_file_can_be_included() {
    let program = with_files(&[("main.s", ".include \"empty.s\"\nnop"), ("empty.s", "")]);
    assert_eq!(program.unwrap().source_line(0x100).unwrap().line, 2);
}

#[test]
fn a_start_directive_finds_a_label_with_a_dot() {
    let program = folia::assemble(".start .go\n.rept 2\n1: JMP 1b\n.endr\n.go: JMP .go");
    assert_ne!(program.unwrap().image().entry, 0);
}
