//! The 6502 example against a hand-written 6502, in the ways that real programs and hosts use one.

mod baseline;

use std::hint::black_box;
use std::time::Duration;

use anyhow::Result;
use ::m6502::m6502::{Machine, assemble};
use vmgen::{Engine, MemoryConsole, Program};

use crate::clock::{self, Timed, milliseconds};
use crate::race::{Contender, least_time, race};
use crate::table::Table;
use crate::target::Bound;
use baseline::Processor;

/// Where the spec puts a program.
const ORIGIN: u16 = 0x1000;

const CYCLES: u64 = 300_000_000;
const SCAN_LINE: u64 = 114;
const CALLS: u32 = 1_000_000;

const IN_PAGE_0: &str = ".equ number, $20\n.equ count, $21\n.equ factor, $22\n.equ total, $23\n";
const BESIDE_CODE: &str = "number: .byte 0\ncount: .byte 0\nfactor: .byte 0\ntotal: .byte 0\n";

pub fn hardware(rounds: u32) -> Result<()> {
    println!("## The 6502 against a hand-written one\n");
    let mix = crate::read("m6502/mix.s")?;
    let plain = assemble(&format!("{IN_PAGE_0}{mix}"))?;
    let beside = assemble(&mix.replace("multiply:", &format!("{BESIDE_CODE}multiply:")))?;
    let rewriting = assemble(&crate::read("m6502/rewriting.s")?)?;

    let mut table = Table::new(["Figure", "By hand, ms", "Ratio"].iter().chain(&Bound::HEADINGS));
    for (name, program, slice, limits) in [
        ("plain code", &plain, CYCLES, [1.3, 0.5]),
        ("variables beside the code", &beside, CYCLES, [1.3, 0.5]),
        ("a deadline every 114 cycles", &plain, SCAN_LINE, [1.3, 0.5]),
        ("a loop that rewrites its operand", &rewriting, CYCLES, [3.0, 3.0]),
    ] {
        let expected = by_hand(program, slice)?.value;
        let contenders = vec![
            Contender::new("by hand", &expected, || by_hand(program, slice)),
            Contender::new("fast", &expected, || generated(program, Engine::Fast, slice)),
            Contender::new("native", &expected, || generated(program, Engine::Native, slice)),
        ];
        let times = race(contenders, rounds)?;
        for ((engine, time), limit) in ["fast", "native"].iter().zip(&times[1..]).zip(limits) {
            let ratio = time.div_duration_f64(times[0]);
            let cells = [format!("{engine}, {name}"), milliseconds(times[0])];
            table.push(cells.into_iter().chain(Bound::AtMost(limit).judge(ratio)));
        }
    }
    table.print();
    calls(&plain, rounds)
}

/// What a host pays for a call that runs one instruction, without and with a change to the state.
fn calls(program: &Program, rounds: u32) -> Result<()> {
    let mut table = Table::new(["Call", "ns"].iter().chain(&Bound::HEADINGS));
    for (name, changes_state) in [("`run_cycles(1)`", false), ("`state_mut()` and that", true)] {
        let time = least_time(rounds, || time_calls(program, changes_state))?;
        let nanoseconds = time.as_secs_f64() * 1e9 / f64::from(CALLS);
        let bound = Bound::AtMost(if changes_state { 200.0 } else { 100.0 });
        table.push([name.to_owned()].into_iter().chain(bound.judge(nanoseconds)));
    }
    table.print();
    Ok(())
}

fn time_calls(program: &Program, changes_state: bool) -> Result<Duration> {
    let (mut machine, console) = (Machine::new(program)?, &mut MemoryConsole::new());
    machine.run_cycles(CYCLES / 10, console)?;
    let timed = clock::time(|| {
        for _ in 0..CALLS {
            if changes_state {
                machine.state_mut().irq = black_box(false);
            }
            machine.run_cycles(1, console)?;
        }
        Ok(())
    })?;
    Ok(timed.time)
}

fn by_hand(program: &Program, slice: u64) -> Result<Timed<String>> {
    let timed = clock::time(|| {
        let mut processor = Processor::new(&program.image().code, ORIGIN);
        while processor.registers.cycles < CYCLES {
            processor.run(slice);
        }
        Ok(processor)
    })?;
    Ok(timed.map(|Processor { ram, registers: it }| digest([it.a, it.x, it.y, it.s], it.cycles, &*ram)))
}

fn generated(program: &Program, engine: Engine, slice: u64) -> Result<Timed<String>> {
    let timed = clock::time(|| {
        let (mut machine, console) = (Machine::new(program)?, &mut MemoryConsole::new());
        machine.set_engine(engine);
        while machine.cycles() < CYCLES {
            machine.run_cycles(slice, console)?;
        }
        Ok(machine)
    })?;
    Ok(timed.map(|machine| {
        let it = machine.state();
        digest([it.a, it.x, it.y, it.s], it.cycles, &it.ram)
    }))
}

fn digest(registers: [u8; 4], cycles: u64, ram: &[u8]) -> String {
    let hash = (ram.iter()).fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add((*byte).into()));
    format!("{registers:?} {cycles} {hash}")
}
