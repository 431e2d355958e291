//! Raw ROMs, Intel HEX and ELF executables.

use crate::sandbox::Sandbox;

/// RISC-V code that calls `finish`, at offset 8, which exits with 7.
const CODE: [u32; 5] = [0x0080_00EF, 0x0010_0073, 0x0070_0513, 0x05D0_0893, 0x73];

/// Offsets in the ELF file.
const TYPE: usize = 16;
const MACHINE: usize = 18;
const ENTRY: usize = 24;
const SEGMENT_ADDRESS: usize = 64;
const SEGMENT_SIZE: usize = 72;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|it| it.to_le_bytes()).collect()
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/riscv/rv32im.isa.md", "rv.isa.md");
    sandbox.write("rom", words(&CODE));
    sandbox.write("elf", executable());
    sandbox
}

/// The code at `0x20000`, with the symbols `_start` and `finish`.
fn executable() -> Vec<u8> {
    let mut file = b"\x7FELF\x01\x01\x01\0\0\0\0\0\0\0\0\0".to_vec();
    file.extend(words(&[243 << 16 | 2, 1, 0x20000, 52, 168, 0]));
    file.extend(words(&[32 << 16 | 52, 40 << 16 | 1, 2 << 16 | 3]));
    file.extend(words(&[1, 84, 0x20000, 0x20000, 20, 20, 5, 4]));
    file.extend(words(&CODE));
    file.extend(words(&[0, 0, 0, 0]));
    file.extend(words(&[1, 0x20000, 8, 1 << 16 | 0x12]));
    file.extend(words(&[8, 0x20008, 12, 1 << 16 | 0x12]));
    file.extend(b"\0_start\0finish\0\0");
    file.extend(words(&[0; 10]));
    file.extend(words(&[0, 2, 0, 0, 104, 48, 2, 1, 4, 16]));
    file.extend(words(&[0, 3, 0, 0, 152, 16, 0, 0, 1, 0]));
    file
}

fn record(kind: u8, address: u16, data: &[u8]) -> String {
    let [high, low] = address.to_be_bytes();
    let mut bytes = [&[data.len() as u8, high, low, kind], data].concat();
    bytes.push(bytes.iter().fold(0u8, |sum, it| sum.wrapping_sub(*it)));
    let digits: String = bytes.iter().map(|it| format!("{it:02X}")).collect();
    format!(":{digits}\n")
}

/// The code at `0x3000`, in two records that are out of order.
fn hex() -> String {
    let code = words(&CODE);
    record(2, 0, &[2, 0])
        + &record(0, 0x1008, &code[8..])
        + &record(0, 0x1000, &code[..8])
        + &record(1, 0, &[])
}

#[test]
fn a_rom_runs_from_where_it_is_loaded() {
    let sandbox = sandbox();
    for (options, pc) in [
        ("--format raw", 0x1010),
        ("--format raw --at 0x2000", 0x2010),
        ("--at $FFEC --entry 65524", 0xFFFC),
    ] {
        let outcome = sandbox.vmgen(&format!("run rv.isa.md rom --state {options}"));
        outcome.exits_with(7).reports(&format!("pc = {pc:#x}"));
    }
}

#[test]
fn a_run_may_begin_and_end_at_an_address_or_a_symbol() {
    let sandbox = sandbox();
    for engine in ["native", "portable", "reference"] {
        let call = format!("run rv.isa.md elf --until finish --state --engine {engine}");
        let outcome = sandbox.vmgen(&call);
        outcome.exits_with(0).reports("pc = 0x20008, after 1 steps");
    }
    let outcome = sandbox.vmgen("run rv.isa.md elf --entry finish --until 0x20010 --state");
    outcome.exits_with(0).reports("after 2 steps");
    sandbox.write("main.s", "PRINT r0\nsecond: PRINT r0\nthird: PRINT r0");
    let outcome = sandbox.vmgen("run folia main.s --entry second --until third");
    outcome.succeeds().prints("0");
}

#[test]
fn hex_is_known_by_its_contents_however_it_was_saved() {
    let sandbox = sandbox();
    let windows = format!("\u{feff}\r\n{}\x1A", hex().replace('\n', " \r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let old_mac = hex().to_lowercase().replace('\n', "\r");
    for file in [hex().into(), windows.into(), old_mac.into(), wide] {
        let file: Vec<u8> = file;
        let outcome = sandbox.vmgen_with_input("run rv.isa.md - --state", file);
        outcome.exits_with(7).reports("pc = 0x3010");
    }
    let started = record(5, 0, &[0, 0, 0x30, 4]) + &hex();
    let outcome = sandbox.vmgen_with_input("run rv.isa.md -", started);
    outcome.traps("Breakpoint");
}

#[test]
fn damaged_hex_is_refused_with_its_line() {
    let (sandbox, hex) = (sandbox(), hex());
    for (file, reason) in [
        (hex[..30].into(), "line 2: the record is truncated"),
        (hex[..hex.len() - 12].into(), "lacks the end record"),
        (hex.replace("1305", "1306"), "line 2: the checksum is"),
        (hex.replace("1305", "13G5"), "only hexadecimal digits"),
        (hex.repeat(2), "line 5: a record follows the end"),
        (record(9, 0, &[]) + &hex, "no record type 9"),
        (record(4, 0, &[1]) + &hex, "cannot have 1 bytes"),
        (record(0, 0x3001, &[1]) + &hex, "0x3001 twice"),
        (record(1, 0, &[]), "no bytes to load"),
        (
            record(4, 0, &[0xFF; 2]) + &record(0, 0xFFFF, &[1; 2]) + &hex,
            "do not fit in the memory",
        ),
    ] {
        let outcome = sandbox.vmgen_with_input("run rv.isa.md -", file);
        outcome.refuses(reason);
    }
}

#[test]
fn symbols_show_in_every_report() {
    let sandbox = sandbox();
    let run = |options: &str| sandbox.vmgen(&format!("run rv.isa.md elf {options}"));
    let trace = run("--trace");
    trace.exits_with(7).reports("pc 0x20000 in _start");
    trace.reports("jal ra, finish");
    run("--trace --json").reports(r#""pc":131080,"symbol":"finish""#);
    run("--profile").reports("75.0%  finish");
    run("--entry 0x20004").traps("at pc 0x20004 in _start");
    run("--entry 0x30000").traps("at pc 0x30000\n");
    let session = sandbox.debug("rv.isa.md elf", "b finish; c; bt");
    session.prints_somewhere("in finish\n  called from pc 0x20000 in _start");
    let listing = sandbox.vmgen("disasm rv.isa.md elf");
    listing
        .succeeds()
        .prints_somewhere("_start:\n    jal ra, finish ");
    listing.prints_somewhere("0x20004\nfinish:\n");
}

#[test]
fn a_listing_of_a_rom_has_its_addresses() {
    let sandbox = sandbox();
    let listing = sandbox.vmgen("disasm rv.isa.md rom --at 0x4000");
    listing.succeeds().prints_somewhere("0x4004\nL1:\n");
    let listing = sandbox.vmgen("disasm rv.isa.md rom --format raw");
    let again = sandbox.vmgen_with_input("run rv.isa.md -", &listing.succeeds().stdout);
    again.exits_with(7);
}

#[test]
fn what_does_not_fit_is_refused() {
    let sandbox = sandbox();
    sandbox.write("large", vec![1; 0xF001]);
    sandbox.write("empty", "");
    for (arguments, reason) in [
        ("large --format raw", "which ends at 0x10000"),
        ("rom --at 0xFFFFFFFF", "do not fit"),
        ("rom --at 0x100000000", "below 2^32"),
        ("empty --format raw", "no bytes to load"),
        ("rom --format raw --entry 0x10000", "outside the memory"),
        ("rom --format elf", "not an ELF file"),
        ("rom --format hex", "line 1"),
        ("rom", "--format raw"),
        ("rom rom --format raw", "a single file"),
        ("elf elf", "only source can be"),
        ("elf --at 0", "addresses of its own"),
        ("elf --until main", "no symbol `main`"),
        ("elf --memory 128K", "the limit is 131072"),
    ] {
        let outcome = sandbox.vmgen(&format!("run rv.isa.md {arguments}"));
        outcome.refuses(reason);
    }
    let outcome = sandbox.vmgen("run folia rom --at 64");
    outcome.refuses("not in a memory");
}

#[test]
fn a_damaged_executable_is_refused() {
    let sandbox = sandbox();
    for (offset, bytes, reason) in [
        (TYPE, &[3][..], "not a statically linked"),
        (MACHINE, &[62], "its machine is 62, not 243"),
        (ENTRY, &[0xFF; 4], "outside the memory"),
        (SEGMENT_SIZE, &[4], "larger in the file"),
        (SEGMENT_SIZE, &[0xFF; 4], "do not fit"),
        (SEGMENT_ADDRESS, &[0, 0, 0, 0x80], "--memory 2065M"),
    ] {
        let mut file = executable();
        file[offset..][..bytes.len()].copy_from_slice(bytes);
        let outcome = sandbox.vmgen_with_input("run rv.isa.md -", file);
        outcome.refuses(reason);
    }
    for length in [5, 60, 100, 250] {
        let outcome = sandbox.vmgen_with_input("run rv.isa.md -", &executable()[..length]);
        outcome.refuses("truncated");
    }
}

#[test]
fn no_change_of_a_byte_upsets_the_reader_or_the_listing() {
    vmgen::isa!(mod patcher = "tests/data/patcher.isa.md");
    let (toolchain, mut listed) = (patcher::toolchain(), 0);
    for offset in 0..executable().len() {
        assert!(toolchain.read_elf(&executable()[..offset]).is_err());
        for value in [0, 1, 2, 0x80, 0xFF] {
            let mut file = executable();
            file[offset] = value;
            if let Ok(program) = toolchain.read_elf(&file) {
                listed += usize::from(toolchain.disassemble(&program).is_ok());
                let saved = toolchain.read(&toolchain.write(&program).unwrap());
                assert_eq!(saved.unwrap().image(), program.image());
            }
        }
    }
    assert!(listed > executable().len());
}

#[test]
fn big_endian_words_of_two_sizes_mix_in_a_machine_whose_code_is_not_in_memory() {
    let spec = "
| Setting | Value |
|-|-|
| byte order | big |
| word size | 2 |

| Field | Bits |
|-|-|
| long | 16, 15:0 |
| minor | 3:0 |

| Operand | Syntax | Encoding | Meaning |
|-|-|-|-|
| k | `{v}` | `long = v` | v |
| d | `#{v}` | `v: u16` | v |

| Instruction | Opcode | Operands | Semantics | Error Conditions |
|-|-|-|-|-|
| A | `[100101000000000k], [kkkkkkkkkkkkkkkk]` | k | write(k) | |
| B | `0x1234, d, [000000000000mmmm], minor = 5` | d | write(d) | |
| C | `[1111111111111111111111111111mmmm], minor = 2` | | write(1) | |
| D | `[110000000000mmmm], minor = 2` | | write(2) | |
";
    let sandbox = Sandbox::new();
    sandbox.write("mixed.isa.md", spec);
    let code = b"\x94\x01\x00\x02\x12\x34\x01\x00\x00\x05\xFF\xFF\xFF\xF2\xC0\x02";
    let file = record(0, 0, code) + &record(1, 0, &[]);
    let outcome = sandbox.vmgen_with_input("run mixed.isa.md -", file);
    outcome.succeeds().prints("6553825612");
    sandbox.vmgen("test mixed.isa.md").exits_with(0);
}
