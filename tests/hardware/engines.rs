//! Running one machine on every engine. They agree if they leave the same snapshot.

use vmgen::{Engine, HostedBy, Machine, MemoryConsole, Trap};

use crate::handheld;
use crate::sandbox::Sandbox;

pub const BUILT: [Engine; 3] = [Engine::Native, Engine::Fast, Engine::Portable];
pub const BY_PATH: [&str; 3] = ["native", "portable", "reference"];

/// Enough for every test, so that one which goes wrong does not run for ever.
const FUEL: u64 = 200_000;

pub fn handheld(source: &str) -> handheld::Machine {
    handheld::Machine::new(&handheld::assemble(source).unwrap()).unwrap()
}

pub fn handheld_code(source: &str) -> Vec<u8> {
    handheld::assemble(source).unwrap().image().code.clone()
}

/// Assembles code into a memory.
pub fn put(memory: &mut [u8], at: usize, source: &str) {
    let code = handheld_code(source);
    memory[at..][..code.len()].copy_from_slice(&code);
}

/// A copy of a machine for each engine of a built spec.
pub fn copies<I: HostedBy<()>>(machine: &Machine<I>) -> [Machine<I>; 3] {
    let snapshot = machine.save(&[]).unwrap();
    BUILT.map(|engine| {
        let (mut copy, _) = Machine::restore(&snapshot, ()).unwrap();
        copy.set_engine(engine);
        copy
    })
}

/// Runs a machine of a spec in `tests/data/`, and sees that every engine does the same.
#[track_caller]
pub fn run_everywhere<I: HostedBy<()>>(name: &str, machine: &mut Machine<I>) -> Result<(), Trap> {
    machine.set_fuel(machine.fuel().or(Some(FUEL)));
    let (start, copies) = (machine.save(&[]).unwrap(), copies(machine));
    let outcome = machine.run(&mut MemoryConsole::new());
    let end = machine.save(&[]).unwrap();
    for (mut copy, engine) in copies.into_iter().zip(BUILT) {
        assert_eq!(copy.run(&mut MemoryConsole::new()), outcome, "{engine:?}");
        assert!(copy.save(&[]).unwrap() == end, "{engine:?} differs");
    }
    let sandbox = sandbox_with(name);
    sandbox.write("start", start);
    for engine in BY_PATH {
        let run = sandbox.vmgen(&format!(
            "run {name}.isa.md start --engine {engine} --save end"
        ));
        match &outcome {
            Ok(()) => run.exits_with((machine.exit_status().unwrap_or(0) as u8).into()),
            Err(trap) => run.traps(&trap.to_string()),
        };
        assert!(sandbox.read("end") == end, "{engine} differs by path");
    }
    outcome
}

/// A folder with a spec of `tests/data/` in it.
pub fn sandbox_with(name: &str) -> Sandbox {
    let (sandbox, file) = (Sandbox::new(), format!("{name}.isa.md"));
    sandbox.copy(&format!("tests/data/{file}"), &file);
    sandbox
}
