//! A run that is long enough to be compiled, which the other tests here are not.

use vmgen::MemoryConsole;

use crate::engines::{copies, handheld, put, sandbox_with};
use crate::handheld::Machine;

const LEG: u64 = 500_000;

/// Hot loops in four banks at one address, and one in RAM that is rewritten through a mirror, with
/// an interrupt every few hundred cycles.
fn busy() -> Machine {
    let mut machine = handheld("ST [0xF00]\nINC [0xF01]\nLD [0xF01]\nST [0]\nLD [0xF00]\nJP 0x420");
    let state = machine.state_mut();
    for bank in 0..4 {
        let code = format!("POINT 300\nADD #{bank}\nST [0x900]\nDOWN\nJNZ 0x423\nJP 0x800");
        put(&mut state.rom, bank * 0x400 + 0x20, &code);
    }
    let rewriting = "POINT 50\nADD #0\nDOWN\nJNZ 0x803\nINC [0xC04]\nJP 0";
    put(&mut state.ram, 0, rewriting);
    let handler = "ST [0xF02]\nLD #250\nST [0xE00]\nLD [0xF02]\nRETI";
    put(&mut state.rom, 0x100, handler);
    (state.enabled, state.alarm) = (true, 1);
    machine
}

#[test]
fn compiled_code_follows_banks_mirrors_deadlines_and_the_host() {
    let [native, _, portable] = copies(&busy());
    let ends = [native, portable].map(|mut it| {
        it.run_for(2 * LEG, &mut MemoryConsole::new()).unwrap();
        let first = it.save(&[]).unwrap();
        it.state_mut().rom[0x824] = 77;
        it.run_for(LEG / 10, &mut MemoryConsole::new()).unwrap();
        [first, it.save(&[]).unwrap()]
    });
    assert!(ends[0] == ends[1]);

    let sandbox = sandbox_with("handheld");
    sandbox.write("start", busy().save(&[]).unwrap());
    let call = format!("run handheld.isa.md start --fuel {} --save end", 2 * LEG);
    let outcome = sandbox.vmgen(&format!("{call} --regions"));
    outcome
        .reports("ST [")
        .reports("; A region of 4 instructions");
    let by_path = Machine::restore(&sandbox.read("end"), ()).unwrap().0;
    assert!(by_path.state() == Machine::restore(&ends[0][0], ()).unwrap().0.state());
}
