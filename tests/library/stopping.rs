//! Stopping a machine from another thread, and the hooks at the end of a run.

use std::sync::mpsc::{self, Sender};
use std::thread;

use vmgen::{Console, ConsoleError, Engine, MemoryConsole, Trap};

vmgen::isa!(mod spinner = "tests/data/spinner.isa.md");

const ENGINES: [Engine; 3] = [Engine::Native, Engine::Fast, Engine::Portable];

fn machine(source: &str, engine: Engine) -> spinner::Machine {
    let mut machine = spinner::Machine::new(&spinner::assemble(source).unwrap()).unwrap();
    machine.set_engine(engine);
    machine
}

/// Tells another thread of each write, and has endless input.
struct Signal(Sender<()>);

impl Console for Signal {
    fn write(&mut self, _: &[u8]) -> Result<(), ConsoleError> {
        self.0.send(()).unwrap();
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        Ok(Some(b'x'))
    }
}

/// Runs a machine on another thread, and stops it once it has written something.
fn stop(machine: &mut spinner::Machine) -> Trap {
    let (handle, (written, wait)) = (machine.stop_handle(), mpsc::channel());
    let trap = thread::scope(|scope| {
        let run = scope.spawn(|| machine.run(&mut Signal(written)));
        wait.recv().unwrap();
        handle.stop();
        run.join().unwrap().unwrap_err()
    });
    assert_eq!(trap.name(), "Stopped");
    trap
}

#[test]
fn whatever_a_guest_does_it_can_be_stopped() {
    for engine in ENGINES {
        for source in [
            "SAY\nagain: JUMP again",
            "SAY\nagain: CALL again",
            "GROW 4000000\nSAY\nagain: COPY\nJUMP again",
            "SAY\nREAD",
        ] {
            stop(&mut machine(source, engine));
        }
    }
}

#[test]
fn a_stop_between_instructions_is_used_up_and_the_run_resumes() {
    for engine in ENGINES {
        let mut machine = machine("INC\nINC\nINC", engine);
        let mut console = MemoryConsole::new();
        machine.step(&mut console).unwrap();
        machine.stop_handle().stop();
        let trap = machine.run(&mut console).unwrap_err();
        assert_eq!((trap.name(), trap.address()), ("Stopped", 1));
        machine.run(&mut console).unwrap();
        assert_eq!((machine.state().turns, machine.fuel_used()), (3, 3));
    }
}

#[test]
fn a_stop_inside_an_instruction_comes_back_until_a_jump() {
    for engine in ENGINES {
        let mut machine = machine("SPIN\nINC", engine);
        let trap = stop(&mut machine);
        assert_eq!(trap.instruction(), Some("SPIN"));
        let mut console = MemoryConsole::new();
        assert_eq!(machine.run(&mut console), Err(trap));
        assert!(machine.jump(1));
        machine.run(&mut console).unwrap();
        assert_eq!(console.output(), b"");
    }
}

#[test]
fn a_spec_catches_its_own_errors_of_the_same_names() {
    for engine in ENGINES {
        let mut console = MemoryConsole::new();
        machine("OWN\nLATE", engine).run(&mut console).unwrap();
        assert_eq!(console.output(), b"caught Stoppedcaught Timeout");
    }
}

#[test]
fn a_call_stack_of_any_depth_shows_both_ends() {
    for depth in [0, 1, 8, 16, 17, 24, 25, 100] {
        let mut machine = machine(&"INC\n".repeat(100), Engine::Fast);
        machine.state_mut().calls = (1..=depth).collect();
        let stack = machine.call_stack();
        let shown = stack.newest.iter().chain(&stack.oldest);
        let shown: Vec<u32> = shown.map(|call| call.address).collect();
        let is_at_an_end = |call: &u32| *call < 8 || call + 16 >= depth;
        let expected: Vec<u32> = (0..depth).rev().filter(is_at_an_end).collect();
        assert_eq!(shown, expected);
        assert_eq!(stack.omitted, u64::from(depth.saturating_sub(24)));
    }
}

#[test]
fn an_interrupt_that_is_due_at_the_end_comes_before_the_end() {
    for engine in ENGINES {
        for (source, log) in [
            ("TIMER 0", "interrupt end "),
            ("TIMER 1\nINC", "interrupt end "),
            ("TIMER 1\nJUMP out\nINC\nout:", "interrupt end "),
            ("TIMER 2\nINC", "end "),
        ] {
            let mut machine = machine(source, engine);
            machine.run(&mut MemoryConsole::new()).unwrap();
            assert_eq!(machine.state().log, log.as_bytes(), "{source}");
        }
    }
}

#[test]
fn hooks_that_lead_to_each_other_still_use_fuel() {
    let mut machine = machine("SAY", Engine::Fast);
    machine.state_mut().turns = 7;
    machine.set_fuel(Some(10));
    let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
    assert_eq!(trap.name(), "OutOfFuel");
}
