//! Origins, sections and gaps, the spellings that a spec chooses, and the files that hold the result.

use vmgen::{Program, Source, folia, tac};

vmgen::isa!(pub mod slots = "tests/data/slots.isa.md");

const GOLDEN: &[u8] = include_bytes!("../data/container-version-2.bin");
const GOLDEN_SOURCE: &str = "ld 1\n.org 0x200\nmain: ld 2\n.data\n.byte 3\n.section .bss\n.space 4\n.run main\n.memory 0x2000";

/// A program, whose listing and whose bytecode file must give it again.
#[track_caller]
fn assemble(source: &str) -> Program {
    let program = slots::assemble(source).unwrap_or_else(|error| panic!("{error}"));
    let toolchain = slots::toolchain();
    let listing = toolchain.disassemble(&program).unwrap();
    assert_eq!(
        slots::assemble(&listing).unwrap().image(),
        program.image(),
        "{listing}"
    );
    let file = toolchain.write(&program).unwrap();
    assert_eq!(toolchain.read(&file).unwrap().image(), program.image());
    program
}

#[track_caller]
pub fn bytes(source: &str) -> Vec<u8> {
    slots::toolchain().write_raw(&assemble(source)).unwrap()
}

#[track_caller]
pub fn assert_refused(cases: &[(&str, &str)]) {
    for (source, reason) in cases {
        let error = slots::assemble(source).err();
        let error = error.unwrap_or_else(|| panic!("{source:?} was accepted"));
        assert!(
            error.to_string().contains(reason),
            "{source:?} gave {error}"
        );
        assert_eq!(error.diagnostics().len(), 1, "{error}");
    }
}

#[test]
fn gaps_are_filled() {
    assert_eq!(
        bytes(".byte 1\n.align 4\n.byte 2\n.p2align 1, 9"),
        [1, 0xEA, 0xEA, 0xEA, 2, 9]
    );
    assert_eq!(
        bytes("DS 2, -1\n.fill 2, 2, 0x1234"),
        [255, 255, 0x12, 0x34, 0x12, 0x34]
    );
    assert_eq!(bytes(".space LATER\n.byte 7\nLATER = 2"), [0, 0, 7]);
    assert_eq!(
        bytes(".org 0x204\n.byte 1\n$ = BASE\n.byte 2\nBASE = 0x202"),
        [2, 0, 1]
    );
    assert_eq!(bytes(".byte 1\n.org . + 1\n.byte <$"), [1, 0, 2]);
}

#[test]
fn many_gaps_that_look_back_settle() {
    let source = ".rept 100\n1: .byte 1\n.space 3 - ($ - 1b)\n.endr";
    assert_eq!(bytes(source), [1, 0, 0].repeat(100));
}

#[test]
fn sections_are_gathered_in_order() {
    let program = assemble(
        ".section .bss\nzeros: .space 4\n.section tables\ntable: .byte 1\n.section .text.cold\ncold: nop\n\
         .section low\nlow: .space 2\n.pushsection .note.x\n.byte 9\n.popsection\n.comm shared, 2, 8\n\
         .data\n.byte 2\n.section .text\nld top",
    );
    assert_eq!(program.image().code, [1, 255, 0xEA]);
    assert_eq!(program.image().data, [2, 1]);
    let mut symbols = Vec::from_iter(program.symbols());
    symbols.sort();
    let expected = [
        ("cold", 0x102),
        ("low", 0x10),
        ("shared", 0x808),
        ("table", 0x801),
        ("top", 255),
        ("zeros", 0x802),
    ];
    assert_eq!(symbols, expected);
}

#[test]
fn a_run_begins_with_the_first_code_or_at_a_global_start() {
    assert_eq!(
        assemble(".org 0x300\nnop\n.org 0x200\nnop").image().entry,
        0x200
    );
    assert_eq!(assemble("nop\n_start: nop").image().entry, 0);
    assert_eq!(
        assemble(".global _start\nnop\n_start: nop").image().entry,
        1
    );
    assert_eq!(
        assemble(".org 0x20\nnop").source_line(0x20).unwrap().line,
        2
    );
    assert_eq!(assemble("nop\n.org 0x200\nnop").source_line(0x180), None);
}

#[test]
fn data_in_the_memory_of_the_code_may_be_instructions() {
    assert_eq!(assemble(".data\nld 2").image().data, [1, 2]);
    assert!(folia::assemble(".data\nback: JMP back").is_err());
}

#[test]
fn zero_data_reserves_space_in_a_section_of_zeros() {
    let program = assemble(".section .bss\n.byte 0, 0");
    let segment = &program.image().segments[0];
    assert_eq!((segment.bytes.len(), segment.zeros), (0, 2));
}

#[test]
fn an_overlap_names_both_places() {
    let error = slots::assemble("nop\nld 1\n.org 0x102\nnop").unwrap_err();
    let found = &error.diagnostics()[0];
    assert_eq!((&*found.name, found.line), ("Overlap", 4));
    assert_eq!(found.notes, ["it is also filled at source:2"]);
}

#[test]
fn bad_placement_is_refused() {
    assert_refused(&[
        (".space 0xFFFFFFFF", "at most 256 MiB"),
        (".fill 1 << 100, 8", "at most 256 MiB"),
        (".section .bss\n.space 1 << 32", "the memory ends at 0x1000"),
        (".org 0xFFF\nld 1", "the memory ends at 0x1000"),
        (".org -1\nnop", "is no address"),
        (".org nowhere\nnop", "there is no linker"),
        (".space 0x80 - $", "negative"),
        ("a: .space b - a + 1\nb:", "does not settle"),
        (".space 1, 256", "from -128 to 255"),
        (".p2align 64", "from 0 to 31"),
        (".section .bss\n.byte 1", "holds no data"),
        (".section .bss\nnop", "section of zeros"),
        (".popsection", "no section has been pushed"),
        ("ja odd\nnop\nodd:", "between two"),
        ("ld again(here)\nhere: nop", "a valid `away`"),
    ]);
}

#[test]
fn a_machine_with_code_apart_places_only_its_data() {
    let program =
        folia::assemble(".data\n.byte 1\n.align 4\n.byte 2\n.section .bss\n.space 2").unwrap();
    assert_eq!(program.image().data, [1, 0, 0, 0, 2, 0, 0]);
    assert!(folia::toolchain().write_raw(&program).is_err());
    let error = tac::assemble(".org 4").unwrap_err();
    assert!(error.to_string().contains("not in a memory"), "{error}");
}

#[test]
fn a_spec_chooses_spellings() {
    assert_eq!(
        bytes("N EQU 0x1234 ! ld <N + 1 ! .hint_a \"!\" ! nop ; ! nop"),
        [1, 0x35, 0xEA]
    );
    assert_eq!(
        bytes("back: ja on\nld 0\non: ja back\nja 3"),
        [2, 1, 1, 0, 2, 253, 2, 3]
    );
    assert_eq!(bytes("1: ld away(end)\nld again(1b)\nend:"), [1, 4, 1, 5]);
    assert_eq!(
        bytes(".weak absent, present\nld absent\npresent = 3\nld present"),
        [1, 0, 1, 3]
    );
}

#[test]
fn what_is_added_to_a_partners_label_is_added_to_the_result() {
    assert_eq!(bytes("a: ld away(b)\nld again(a + 2)\nb:"), [1, 4, 1, 7]);
}

#[test]
fn the_second_version_of_the_container_is_only_for_images_that_need_it() {
    let toolchain = slots::toolchain();
    assert_eq!(toolchain.write(&assemble(GOLDEN_SOURCE)).unwrap(), GOLDEN);
    assert_eq!(toolchain.write(&assemble("nop\n.align 4")).unwrap()[8], 1);
    for length in 0..GOLDEN.len() {
        assert!(toolchain.read(&GOLDEN[..length]).is_err(), "{length}");
    }
}

#[test]
fn hex_and_elf_files_read_back() {
    let toolchain = slots::toolchain();
    let program = assemble("nop\n.org 0x200\n_start: .fill 40, 1, 7\n.data\nvalue: .byte 3");
    let raw = toolchain.write_raw(&program).unwrap();
    let hex = toolchain
        .read_hex(&toolchain.write_hex(&program).unwrap())
        .unwrap();
    let elf = toolchain
        .read_elf(&toolchain.write_elf(&program).unwrap())
        .unwrap();
    assert_eq!(elf.image().start, Some(0x200));
    assert_eq!(
        Vec::from_iter(elf.symbols()),
        [("_start", 0x200), ("value", 0x800)]
    );
    for read in [hex, elf] {
        assert_eq!(toolchain.write_raw(&read).unwrap(), raw);
        let listing = toolchain.disassemble(&read).unwrap();
        assert_eq!(assemble(&listing).image(), read.image(), "{listing}");
    }
}

#[test]
fn a_listing_shows_addresses_bytes_and_expansions() {
    let mut listing = String::new();
    let source = Source::new("main.s", "start: ld 5 ; five\n.rept 2, n\n.byte \\n\n.endr");
    let assembler = slots::toolchain().assembler().listing(&mut listing);
    assembler.assemble(&[source]).unwrap();
    let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    assert_eq!(
        Vec::from_iter(listing.lines().map(words)),
        [
            "[main.s]",
            "00000100 01 05 1 start: ld 5 ; five",
            "2 .rept 2, n",
            "00000102 00 + .byte 0",
            "00000103 01 + .byte 1",
            "3 .byte \\n",
            "4 .endr"
        ]
    );
}
