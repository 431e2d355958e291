//! A machine that `isa!` has generated in a user's crate.

use vmgen::{Builder, Engine, Fault, MemoryConsole, Status};

use crate::tally::{self, Instruction};

const ENGINES: [Engine; 3] = [Engine::Native, Engine::Fast, Engine::Portable];

const SUM: &str = "\
again:
    ADD r1, r1, #1
    ADD r0, r0, r1
    CMP r1, #100
    JEQ done
    CMP r0, r0
    JEQ again
done:
    HALT
";

fn machines(source: &str) -> [tally::Machine; 3] {
    let program = tally::assemble(source).unwrap();
    ENGINES.map(|engine| {
        let mut machine = tally::Machine::new(&program).unwrap();
        machine.set_engine(engine);
        machine
    })
}

#[test]
fn a_program_runs_and_leaves_its_state() {
    for mut machine in machines(SUM) {
        machine.run(&mut MemoryConsole::new()).unwrap();
        assert_eq!(machine.state().r[..2], [5050, 100]);
        assert_eq!(machine.fuel_used(), 99 * 6 + 5);
    }
}

#[test]
fn the_state_can_be_set_and_output_is_collected() {
    for mut machine in machines("PUTS r2") {
        machine.state_mut().mem[10..12].copy_from_slice(b"hi");
        machine.state_mut().r[2] = 10;
        let mut console = MemoryConsole::new();
        machine.run(&mut console).unwrap();
        assert_eq!(console.output(), b"hi");
    }
}

#[test]
fn a_step_is_one_instruction() {
    for mut machine in machines("MOV r0, #1\nMOV r0, #2\nHALT") {
        let mut console = MemoryConsole::new();
        for step in 1..=2 {
            assert_eq!(machine.step(&mut console), Ok(Status::Running));
            assert_eq!(machine.state().r[0], step);
            assert_eq!(machine.address(), step.cast_unsigned());
        }
        assert_eq!(machine.step(&mut console), Ok(Status::Finished));
    }
}

#[test]
fn a_run_resumes_after_its_fuel_ends_even_on_another_engine() {
    for mut machine in machines(SUM) {
        let mut stops = 0;
        machine.set_fuel(Some(7));
        while let Err(trap) = machine.run(&mut MemoryConsole::new()) {
            assert_eq!(trap.name(), "OutOfFuel");
            stops += 1;
            assert_eq!(machine.fuel_used(), stops as u64 * 7);
            machine.set_fuel(Some(7));
            machine.set_engine(ENGINES[stops % 2]);
        }
        assert_eq!((stops, machine.state().r[0]), (85, 5050));
    }
}

#[test]
fn a_trap_is_a_value() {
    for mut machine in machines("MOV r1, #7\nCALL split\nHALT\nsplit: DIV r0, r1, r2\nRET") {
        let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
        assert_eq!(trap.name(), "DivisionByZero");
        assert_eq!(trap.message(), "cannot divide 7 by zero");
        assert_eq!(trap.address(), 3);
        assert_eq!(trap.instruction(), Some("DIV r0, r1, r2"));
        assert_eq!(trap.location().source.as_ref().unwrap().line, 4);
        let calls: Vec<_> = trap
            .call_stack()
            .newest
            .iter()
            .map(|it| it.address)
            .collect();
        assert_eq!(calls, [1]);

        machine.state_mut().r[2] = 2;
        assert!(machine.jump(trap.address()));
        machine.run(&mut MemoryConsole::new()).unwrap();
        assert_eq!(machine.state().r[0], 3);
    }
}

#[test]
fn a_wild_return_address_is_only_a_trap() {
    for mut machine in machines("RET") {
        assert!(!machine.jump(2));
        machine.state_mut().calls.push(u32::MAX);
        let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
        assert_eq!(trap.name(), "InvalidJump");
    }
}

#[test]
fn memory_can_be_limited() {
    for mut machine in machines("again: CALL again") {
        machine.set_memory_limit(4000);
        let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
        assert_eq!(trap.name(), "OutOfMemory");
        assert_eq!(machine.state().calls.len(), 1000);
    }
}

#[test]
fn a_machine_can_move_to_another_thread() {
    for mut machine in machines(SUM) {
        let worker = std::thread::spawn(move || {
            machine.run(&mut MemoryConsole::new()).unwrap();
            machine.state().r[0]
        });
        assert_eq!(worker.join().unwrap(), 5050);
    }
}

#[test]
fn an_instruction_decodes_prints_and_encodes() {
    let bytes = [0x02, 3, 4, 1, 0xFE, 0xFF, 0xFF, 0xFF];
    let (instruction, length) = Instruction::decode(&bytes).unwrap();
    assert!(matches!(instruction, Instruction::Add { rd: 3, rs: 4, .. }));
    assert_eq!(length, bytes.len());
    assert_eq!(instruction.to_string(), "ADD r3, r4, #-2");
    let mut encoded = Vec::new();
    instruction.encode(&mut encoded).unwrap();
    assert_eq!(encoded, bytes);

    assert!(Instruction::decode(&bytes[..7]).is_err());
    assert!(Instruction::Puts { rs: 8 }.encode(&mut encoded).is_err());
    assert_eq!(encoded, bytes);
}

#[test]
fn the_builder_gives_what_the_assembler_does() {
    let mut builder = Builder::new();
    let routine = builder.label();
    builder.push_with(routine, |target, _| Instruction::Call { target });
    builder.push(Instruction::Halt);
    builder.bind(routine);
    builder.push(Instruction::Ret);
    let assembled = tally::assemble("CALL routine\nHALT\nroutine: RET").unwrap();
    assert_eq!(builder.finish().unwrap().image(), assembled.image());
}

#[test]
fn the_builder_sets_the_entry() {
    let mut builder = Builder::new();
    let begin = builder.label();
    builder.start_at(begin);
    builder.push(Instruction::Ret);
    builder.bind(begin);
    builder.push(Instruction::Halt);
    let assembled = tally::assemble(".entry begin\nRET\nbegin: HALT").unwrap();
    assert_eq!(builder.finish().unwrap().image(), assembled.image());
}

vmgen::isa!(mod meter = "tests/data/meter.isa.md");

struct Sensors(Vec<i32>);

impl meter::Host for Sensors {
    fn sample(&mut self, channel: u8) -> Result<i32, Fault> {
        let reading = self.0.get(usize::from(channel)).copied();
        reading.ok_or_else(|| meter::Error::NoChannel.because(format!("no channel {channel}")))
    }
}

#[test]
fn a_host_function_gives_values_and_raises_errors() {
    let program = meter::assemble("ADD 0\nADD 1\nADD 2").unwrap();
    for engine in ENGINES {
        let mut machine = meter::Machine::with_host(&program, Sensors(vec![30, 12])).unwrap();
        machine.set_engine(engine);
        let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
        assert_eq!((trap.name(), trap.message()), ("NoChannel", "no channel 2"));
        assert_eq!(machine.state().total, 42);
    }
}
