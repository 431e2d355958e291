//! `asm` with includes, definitions and its several outputs.

use crate::sandbox::Sandbox;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/data/slots.isa.md", "slots.isa.md");
    sandbox.write(
        "src/main.s",
        ".include \"near.s\"\n.include \"far.s\"\nstart: ld N + ON\n",
    );
    sandbox.write("src/near.s", ".incbin \"bytes\"\n");
    sandbox.write("src/bytes", [0xEA]);
    sandbox.write("lib/far.s", "ld 2\n");
    sandbox
}

const ASM: &str = "asm slots.isa.md src/main.s -I lib -D N=4 -D ON";

#[test]
fn includes_are_found_beside_their_source_or_in_a_given_folder() {
    let sandbox = sandbox();
    let outcome = sandbox.vmgen(&format!("{ASM} --format raw -o - --symbols s --listing l"));
    outcome.succeeds().prints([0xEA, 1, 2, 1, 5]);
    assert_eq!(sandbox.read("s"), b"start = 0x103\nN = 0x4\nON = 0x1\n");
    assert!(
        String::from_utf8(sandbox.read("l"))
            .unwrap()
            .contains("00000103  01 05")
    );
    let outcome = sandbox.vmgen(&format!("{ASM} --format hex -o -"));
    outcome
        .succeeds()
        .prints(":05010000EA0102010507\n:00000001FF\n");
    let outcome = sandbox.vmgen("run slots.isa.md src/main.s -D N -D ON");
    outcome.refuses("cannot include `far.s`");
    let outcome = sandbox.vmgen(&format!("{ASM} -D X=1+ -o out"));
    outcome.refuses("<definitions>:3");
}

#[test]
fn no_output_takes_the_place_of_an_included_file_or_of_another_output() {
    let sandbox = sandbox();
    let outcome = sandbox.vmgen(&format!("{ASM} -o out --listing lib/far.s"));
    outcome.refuses("would overwrite the input");
    assert_eq!(sandbox.read("lib/far.s"), b"ld 2\n");
    sandbox
        .vmgen(&format!("{ASM} -o out --symbols out"))
        .refuses("two outputs");
}

#[test]
fn a_trap_and_the_debugger_show_the_call_of_a_macro() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/riscv/rv32im.isa.md", "rv.isa.md");
    sandbox.write(
        "main.s",
        ".macro peek at\nnop\nlw a0, \\at\n.endm\npeek 0(zero)\n",
    );
    sandbox
        .vmgen("run rv.isa.md main.s")
        .exits_with(1)
        .reports("main.s:5");
    let outcome = sandbox.debug("rv.isa.md main.s", "step");
    outcome.prints_somewhere("pc 0x1004 (main.s:5)");
}

#[test]
fn an_executable_grows_for_its_program_but_a_raw_file_has_a_limit() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/riscv/rv32im.isa.md", "rv.isa.md");
    let exit = "_start: lw a0, status; li a7, 93; ecall\n.data\nstatus: .word 7\n";
    sandbox.write("large.s", format!(".space 0x20000\n{exit}"));
    sandbox
        .vmgen("asm rv.isa.md large.s --format elf -o large")
        .succeeds();
    sandbox.vmgen("run rv.isa.md large").exits_with(7);
    sandbox.write("gap.s", "nop\n.org 0xFFFFF000\nnop\n");
    let outcome = sandbox.vmgen("asm rv.isa.md gap.s --format raw -o gap");
    outcome.refuses("at most 256 MiB");
}
