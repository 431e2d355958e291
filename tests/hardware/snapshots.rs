//! A restored machine goes on as the saved one does.

use std::cmp::Ordering;
use std::fmt;

use vmgen::{HostValue, MemoryConsole, Program, Status};

use crate::engines::{BUILT, BY_PATH, sandbox_with};

vmgen::isa!(pub mod hoard = "tests/data/hoard.isa.md");

pub type Machine = hoard::Machine<Library>;

/// Written by format version 1, after nine steps of [`TOUR`]. Every later vmgen must read it.
pub const RECORDED: &[u8] = include_bytes!("../data/snapshot-version-1.bin");

const TOUR: &str = "
        MIX
        SHOW
        ALARM 9
        PUSH
        CALL inner
inner:  ENTER
        MIX
        SHOW
        ENTER
        POP
        POP";

/// Its text loses its case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tag(String);

impl fmt::Display for Tag {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.to_lowercase())
    }
}

impl HostValue for Tag {
    fn parse(text: &str) -> Result<Self, String> {
        match text {
            "" => Err("a tag is not empty".into()),
            _ => Ok(Self(text.into())),
        }
    }

    fn order(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

pub struct Library(Program);

impl Library {
    pub fn new() -> Self {
        Self(hoard::assemble("MIX\nMIX\nPUSH\nPOP\nLEAVE").unwrap())
    }
}

impl hoard::Host for Library {
    fn find_library(&mut self) -> Program {
        self.0.clone()
    }
}

pub fn machine(source: &str) -> Machine {
    Machine::with_host(&hoard::assemble(source).unwrap(), Library::new()).unwrap()
}

fn restored(machine: &Machine) -> Machine {
    let snapshot = machine.save(&[]).unwrap();
    Machine::restore(&snapshot, Library::new()).unwrap().0
}

fn after_steps(source: &str, count: u64) -> Machine {
    let mut machine = machine(source);
    machine.run_for(count, &mut MemoryConsole::new()).unwrap();
    machine
}

#[test]
fn a_run_that_is_restored_before_every_step_is_the_same_run() {
    let (mut whole, mut expected) = (machine(TOUR), MemoryConsole::new());
    let trap = whole.run(&mut expected).unwrap_err();
    assert!(expected.output().starts_with(b"start "));
    assert_eq!((whole.state().alarms, trap.name()), (1, "StackUnderflow"));

    let (mut machine, mut console) = (machine(TOUR), MemoryConsole::new());
    for engine in BUILT.into_iter().cycle().take(30) {
        machine = restored(&machine);
        machine.set_engine(engine);
        let _ = machine.step(&mut console);
    }
    assert_eq!(machine.run(&mut console), Err(trap));
    assert_eq!(console.output(), expected.output());
    assert_eq!(machine.state(), whole.state());
    assert!(machine.save(&[]) == whole.save(&[]));
}

#[test]
fn the_recorded_snapshot_is_what_is_written_and_still_runs() {
    let mut expected = after_steps(TOUR, 9);
    assert!(expected.save(b"the host's").unwrap() == RECORDED);
    let (mut machine, host_part) = Machine::restore(RECORDED, Library::new()).unwrap();
    assert_eq!(host_part, b"the host's");
    let console = &mut MemoryConsole::new();
    assert_eq!(machine.run(console), expected.run(console));
    assert_eq!(machine.state(), expected.state());
}

#[test]
fn a_run_moves_between_the_built_machine_and_its_path() {
    let sandbox = sandbox_with("hoard");
    sandbox.write("source", "ALARM 3\nagain: MIX\nPUSH\nSHOW\nJUMP again");
    let mut built = machine(&String::from_utf8(sandbox.read("source")).unwrap());
    built.set_fuel(Some(150));
    built.run(&mut MemoryConsole::new()).unwrap_err();
    // This one stands in its library, and returns from there without the host.
    let mut inside = after_steps(TOUR, 7);
    sandbox.write("inside", inside.save(&[]).unwrap());
    inside.set_fuel(Some(6));
    inside.run(&mut MemoryConsole::new()).unwrap_err();

    for engine in BY_PATH {
        for (start, fuel, expected) in [("source", 150, &built), ("inside", 6, &inside)] {
            let call = format!("run hoard.isa.md {start} --fuel {fuel} --engine {engine}");
            let outcome = sandbox.vmgen(&format!("{call} --save end"));
            outcome.traps("OutOfFuel");
            assert!(sandbox.read("end") == expected.save(&[]).unwrap(), "{call}");
        }
    }
}

#[test]
fn the_memory_limit_is_met_at_the_same_instruction() {
    // The stack gives up its items and keeps its room, which then limits the map.
    let filling = ["PUSH\n".repeat(70), "POP\n".repeat(65)].concat();
    let mut whole = machine(&format!("{filling}again: NOTE\nPUSH\nJUMP again"));
    whole.set_memory_limit(4096);
    let console = &mut MemoryConsole::new();
    whole.run_for(135, console).unwrap();
    let sandbox = sandbox_with("hoard");
    sandbox.write("start", whole.save(&[]).unwrap());
    let mut copy = restored(&whole);

    let trap = whole.run(console).unwrap_err();
    assert_eq!(trap.name(), "OutOfMemory");
    assert_eq!(copy.run(console), Err(trap));
    assert_eq!(copy.fuel_used(), whole.fuel_used());
    for engine in BY_PATH {
        let outcome = sandbox.vmgen(&format!("run hoard.isa.md start --engine {engine} --state"));
        let steps = format!("after {} steps", whole.fuel_used());
        outcome.traps("OutOfMemory").reports(&steps);
    }
}

#[test]
fn a_finished_machine_stays_finished() {
    for (source, status) in [("EXIT 3\nPOP", Some(3)), ("PUSH", None)] {
        let mut machine = restored(&after_steps(source, 5));
        let outcome = machine.step(&mut MemoryConsole::new());
        assert_eq!((outcome, machine.fuel_used()), (Ok(Status::Finished), 1));
        assert_eq!(machine.exit_status(), status);
    }
}

#[test]
fn floats_keep_their_bits() {
    let mut machine = machine("");
    machine.state_mut().single = f32::from_bits(0xFFC0_1234);
    machine.state_mut().double = -0.0;
    let copy = restored(&machine);
    assert_eq!(copy.state().single.to_bits(), 0xFFC0_1234);
    assert_eq!(copy.state().double.to_bits(), 1 << 63);
}

#[test]
fn a_memory_keeps_its_length_and_its_zeros_take_no_space() {
    for length in [0, 1, 255, 257, 64 << 20] {
        let mut machine = machine("");
        let memory = &mut machine.state_mut().mem;
        *memory = vec![0; length];
        for at in [0, length / 2, length.wrapping_sub(1)] {
            memory.get_mut(at).into_iter().for_each(|byte| *byte = 9);
        }
        assert!(machine.save(&[]).unwrap().len() < 4096);
        assert!(restored(&machine).state() == machine.state());
    }
}

#[test]
fn a_host_value_that_its_text_does_not_describe_is_not_saved() {
    let mut machine = machine("");
    machine.state_mut().tags.push(Tag("Loud".into()));
    let refusal = machine.save(&[]).unwrap_err();
    assert!(refusal.message().contains("host value `loud`"), "{refusal}");
}
