//! Runs that are long enough for the native engine to compile them.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use fastrand::Rng;
use vmgen::{Console, ConsoleError, Engine, MemoryConsole};

use crate::code_in_memory::patcher;
use crate::tally;

/// After this many instructions, a loop has been compiled.
const HOT: u64 = 1_000_000;

/// An inner loop, a call and a load, for ever.
const BUSY: &str = "top: MOV r1, #5
    inner: ADD r0, r0, r1 \n ADD r1, r1, #-1 \n CMP r1, #0 \n JEQ done \n CMP r0, r0 \n JEQ inner
    done: CALL load \n CMP r0, r0 \n JEQ top
    load: LOAD r2, [r3] \n ADD r4, r4, r2 \n RET";

/// Does something on the native engine and on the interpreter, and gives what both have found.
#[track_caller]
fn agreed<T: PartialEq + Debug>(observe: impl Fn(Engine) -> T) -> T {
    let found = observe(Engine::Native);
    assert_eq!(found, observe(Engine::Fast));
    found
}

fn tally_machine(source: &str, engine: Engine) -> tally::Machine {
    let mut machine = tally::Machine::new(&tally::assemble(source).unwrap()).unwrap();
    machine.set_engine(engine);
    machine
}

fn hot_machine(engine: Engine) -> tally::Machine {
    let mut machine = tally_machine(BUSY, engine);
    machine.run_for(HOT, &mut MemoryConsole::new()).unwrap();
    machine
}

fn patcher_machine(source: &str, engine: Engine) -> patcher::Machine {
    let mut machine = patcher::Machine::new(&patcher::assemble(source).unwrap()).unwrap();
    machine.set_engine(engine);
    machine
}

#[test]
fn it_is_the_default() {
    assert_eq!(Engine::default(), Engine::Native);
}

#[test]
fn fuel_ends_at_the_same_instruction_inside_a_region() {
    agreed(|engine| {
        let mut machine = hot_machine(engine);
        let run = |fuel| {
            machine.set_fuel(Some(fuel));
            let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
            (trap, machine.fuel_used(), machine.state().r)
        };
        (0..40).chain(2000..2100).map(run).collect::<Vec<_>>()
    });
}

#[test]
fn a_trap_comes_on_the_millionth_turn() {
    let source = "MOV r1, #1000000 \n CALL again
        again: ADD r1, r1, #-1 \n DIV r2, r1, r1 \n CMP r2, #1 \n JEQ again";
    let (trap, fuel_used) = agreed(|engine| {
        let mut machine = tally_machine(source, engine);
        let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
        (trap, machine.fuel_used())
    });
    assert_eq!((trap.name(), fuel_used), ("DivisionByZero", 4_000_000));
}

#[test]
fn a_deep_recursion_runs_out_of_memory_at_the_same_call_on_a_small_stack() {
    let recurse = |engine| {
        let mut machine = tally_machine("again: ADD r0, r0, #1\nCALL again", engine);
        machine.set_memory_limit(8 << 20);
        let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
        (trap, machine.fuel_used())
    };
    let builder = thread::Builder::new().stack_size(256 << 10);
    let (trap, _) = builder
        .spawn(move || agreed(recurse))
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(trap.name(), "OutOfMemory");
}

#[test]
fn the_host_may_change_anything_between_runs() {
    agreed(|engine| {
        let (mut machine, mut random) = (hot_machine(engine), Rng::with_seed(1));
        let meddle = |turn| {
            let state = machine.state_mut();
            state.calls = (0..3).map(|_| random.u32(..16)).collect();
            state.r = [0; 8].map(|_| random.i32(-2..12));
            // A memory of another length drops the code, so that comes last.
            if turn >= 200 {
                state.mem = vec![1; random.usize(..16)];
            }
            let has_jumped = machine.jump(random.u32(..14));
            let status = machine.run_for(random.u64(..20_000), &mut MemoryConsole::new());
            (has_jumped, status, machine.address(), machine.state().r)
        };
        (0..300).map(meddle).collect::<Vec<_>>()
    });
}

#[test]
fn a_hot_loop_rewrites_its_next_instruction() {
    let source = "again: INC \n BELOW 400000, add \n SET add + 1, 100
        add: ADD 0 \n BELOW 1000000, again \n HALT";
    let total = agreed(|engine| {
        let mut machine = patcher_machine(source, engine);
        machine.run(&mut MemoryConsole::new()).unwrap();
        (machine.state().total, machine.fuel_used())
    });
    assert_eq!(total, (1_000_040, 399_999 * 4 + 5941 * 5 + 1));
}

#[test]
fn a_store_that_was_compiled_as_data_may_come_to_hit_code() {
    let source = "again: SAVE 200 \n ADD 1 \n BELOW 0xFFFFFFFF, again";
    agreed(|engine| {
        let mut machine = patcher_machine(source, engine);
        let mut console = MemoryConsole::new();
        machine.run_for(HOT, &mut console).unwrap();
        // The store now goes to the operand of `ADD`.
        machine.state_mut().mem[17] = 20;
        machine.run_for(20, &mut console).unwrap();
        machine.state().clone()
    });
}

#[test]
fn the_host_may_rewrite_compiled_code_and_may_choose_what_is_decoded() {
    let source =
        "again: ADD 1 \n BELOW 0xFFFFFFFF, again \n SET again + 1, 7 \n BELOW 0xFFFFFFFFFF, again";
    agreed(|engine| {
        let mut machine = patcher_machine(source, engine);
        let mut console = MemoryConsole::new();
        machine.run_for(HOT, &mut console).unwrap();
        machine.state_mut().mem[17] = 3;
        machine.run_for(4 * HOT, &mut console).unwrap();
        machine.predecode(0..0);
        machine.state_mut().total += 0xFFFF_FFFF;
        machine.run_for(5000, &mut console).unwrap();
        machine.state().clone()
    });
}

struct Panicking;

impl Console for Panicking {
    fn write(&mut self, _: &[u8]) -> Result<(), ConsoleError> {
        panic!("the host fails");
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        Ok(None)
    }
}

#[test]
fn a_panic_of_the_host_passes_through() {
    let source = "again: ADD r0, r0, #1 \n CMP r0, #300000 \n JEQ print \n CMP r0, r0 \n JEQ again
        print: PUTS r5 \n CMP r0, r0 \n JEQ print";
    let mut machine = tally_machine(source, Engine::Native);
    machine.state_mut().mem[0] = b'x';
    assert!(catch_unwind(AssertUnwindSafe(|| machine.run(&mut Panicking))).is_err());
    assert!(machine.jump(0));
    machine.run_for(5 * HOT, &mut MemoryConsole::new()).unwrap();
    assert_eq!(machine.state().r[0], 1_300_000);
}

#[test]
fn a_machine_takes_its_code_to_another_thread() {
    agreed(|engine| {
        let mut machine = Box::new(hot_machine(engine));
        let run = move || {
            machine.run_for(HOT, &mut MemoryConsole::new()).unwrap();
            machine.state().r
        };
        thread::spawn(run).join().unwrap()
    });
}
