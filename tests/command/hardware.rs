//! Views, cycles, buses and interrupts, as the command shows them.

use crate::sandbox::Sandbox;

fn sandbox(source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/data/board.isa.md", "board.isa.md");
    sandbox.write("main.s", source);
    sandbox
}

/// It sleeps until the interrupt, whose handler is at 0x10.
fn sleeper(after: &str) -> Sandbox {
    sandbox(&format!("WAIT\n{after}\n{}RETURN", "INC\n".repeat(15)))
}

#[test]
fn a_run_ends_after_its_cycles_whatever_it_reports() {
    let sandbox = sandbox("INC");
    for options in ["", "--trace", "--profile", "--engine reference"] {
        let call = format!("run board.isa.md main.s --cycles 7 --state --json {options}");
        let outcome = sandbox.vmgen(&call);
        outcome.exits_with(0).reports(r#""steps":3,"cycles":9,"#);
        outcome.reports(r#""hl":771,"odd":true"#);
    }
    let outcome = sandbox.vmgen("run board.isa.md main.s --cycles 6 --state");
    outcome
        .reports("after 2 steps and 6 cycles")
        .reports("\nhl = 514");
}

#[test]
fn without_a_clock_each_instruction_is_a_cycle() {
    let sandbox = sandbox("again: JMP again");
    for options in ["", "--trace"] {
        let outcome = sandbox.vmgen(&format!("run folia main.s --cycles 5 --state {options}"));
        outcome.exits_with(0).reports("after 5 steps\n");
    }
}

#[test]
fn an_interrupt_is_a_step_and_a_call() {
    let sandbox = sleeper("EXIT");
    let outcome = sandbox.vmgen("run board.isa.md main.s --trace");
    outcome.exits_with(1).reports("(interrupt Tick)");
    let outcome = sandbox.vmgen("run board.isa.md main.s --trace --json");
    outcome.reports(r#""instruction":null,"interrupt":"Tick""#);
    let session = sandbox.debug("board.isa.md main.s", "s 2; bt; fin; c");
    assert!(session.succeeds().answers_to("bt")[0].contains("called from pc 0x1 "));
    assert!(session.answers_to("fin")[0].ends_with("EXIT"));
    session.prints_somewhere("ended with the status 1, after 5 steps");
}

#[test]
fn the_debugger_can_wake_a_processor() {
    let commands = "c; set ticked = false; s; p hl; rc; s 6; p hl";
    let session = sleeper("WAIT").debug("board.isa.md main.s", commands);
    assert!(session.succeeds().answers_to("c")[0].starts_with("The processor sleeps"));
    assert!(session.answers_to("s")[0].starts_with("pc 0x10"));
    assert_eq!(session.answers_to("p hl"), ["257", "257"]);
    assert_eq!(session.answers_to("s 6"), session.answers_to("s"));
}

#[test]
fn the_debugger_sets_views_and_leaves_devices_alone() {
    let commands = "set hl = 0x1234; p h; set bus.u8[0xEF] = 65; x 0xEE 4; p polls; p cycles";
    let session = sandbox("INC").debug("board.isa.md main.s", commands);
    assert_eq!(session.succeeds().answers_to("p h"), ["18"]);
    assert_eq!(
        session.answers_to("x 0xEE 4"),
        ["bus[0xee..] = 00 41 -- --  .A.."]
    );
    assert_eq!(session.answers_to("p polls"), ["0"]);
    assert_eq!(session.answers_to("p cycles"), ["0"]);
}

#[test]
fn a_rom_below_the_first_address_runs_from_its_first_byte() {
    let sandbox = sandbox("");
    let spec = include_str!("../data/board.isa.md").replace("bus at 0", "bus at 0x80");
    sandbox.write("board.isa.md", spec);
    sandbox.write("rom", [0, 0, 3]);
    let outcome = sandbox.vmgen("run board.isa.md rom --at 8 --fuel 9");
    outcome.exits_with(2).prints("");
    assert_eq!(outcome.stderr, "");
}

#[test]
fn a_rom_must_fit_the_bus() {
    let sandbox = sandbox("");
    sandbox.write("rom", [0, 3]);
    sandbox
        .vmgen("run board.isa.md rom --at 0x20")
        .exits_with(1);
    let outcome = sandbox.vmgen("run board.isa.md rom --at 0xFF");
    outcome.refuses("ends at 0x100");
}

#[test]
fn overridden_forms_and_prefixed_patterns_draw_no_complaint() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/data/overridden.isa.md", "cpu.isa.md");
    let outcome = sandbox.vmgen("check cpu.isa.md --deny-warnings");
    outcome.succeeds();
}
