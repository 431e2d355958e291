//! What comes before the first instruction: starting the command, assembling and loading.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use vmgen::{Engine, Source};

use crate::clock::{self, Timed, millions_a_second, milliseconds};
use crate::guest::Guest;
use crate::race::{Contender, least_time, race};
use crate::table::Table;
use crate::target::Bound;
use crate::tools::{Tool, Tools};

const SMALL_LINES: usize = 50;
pub const LARGE_LINES: usize = 200_000;
const STARTS_IN_A_ROUND: u32 = 20;

/// Ten would be exact, but the larger program falls out of the caches. Quadratic work gives 100.
const LINEAR_GROWTH: Bound = Bound::AtMost(15.0);

/// Times the command on a small source file, by the wall clock, as its user would.
pub fn startup(guests: &[Guest], tools: &Tools, rounds: u32) -> Result<()> {
    println!("## Start-up\n");
    if !tools.has(Tool::Vmgen) {
        return Ok(());
    }
    let mut table = Table::new(["Figure", "Measured"].iter().chain(&Bound::HEADINGS));
    for guest in guests {
        let workload = guest.workload("small", &guest.straight_source(SMALL_LINES)?)?;
        let expected = workload.run(Engine::Fast, None)?.value;
        let contender = |name, command: Option<Command>, options: &[&str]| -> Result<_> {
            let mut command = command.context("there is no source")?;
            command.args(options);
            Ok(Contender::new(name, &expected, move || {
                let start = Instant::now();
                let value = clock::time_process(&mut command)?.value;
                let time = start.elapsed();
                Ok(Timed { value, time })
            }))
        };
        let built_in = contender("command", workload.command(tools), &[])?;
        let fast = contender("fast", workload.command(tools), &["--engine", "fast"])?;
        let by_path = contender("path", workload.command_by_path(tools), &[])?;
        // Reading a spec empties the caches, which would slow whichever command came next.
        let starts = rounds.saturating_mul(STARTS_IN_A_ROUND);
        let times = [
            race(vec![built_in, fast], starts)?,
            race(vec![by_path], starts)?,
        ]
        .concat();
        let [built_in, fast, by_path] = [0, 1, 2].map(|it| times[it].as_secs_f64() * 1e3);
        for (label, figure, limit) in [
            ("built in, ms", built_in, 3.0),
            ("built in / fast", built_in / fast, 1.05),
            ("by path, ms", by_path, 30.0),
        ] {
            let label = format!("{} {label}", guest.name);
            table.push(
                [label]
                    .into_iter()
                    .chain(Bound::AtMost(limit).judge(figure)),
            );
        }
    }
    table.print();
    Ok(())
}

/// Times the assembler on a large source in memory.
pub fn assembler(guests: &[Guest], rounds: u32) -> Result<()> {
    println!("## Assembler\n");
    let mut table = Table::new(
        ["Machine", "Lines", "M lines/s"]
            .iter()
            .chain(&Bound::HEADINGS),
    );
    for guest in guests {
        let text = guest.straight_source(LARGE_LINES)?;
        let lines = text.lines().count() as u64;
        let assemble = || Ok(guest.toolchain.assemble(&[Source::new("large", &text)])?);
        let time = least_time(rounds, || Ok(clock::time(assemble)?.time))?;
        let judged = Bound::AtLeast(1.0).judge(millions_a_second(lines, time));
        table.push(
            [guest.name.to_owned(), lines.to_string()]
                .into_iter()
                .chain(judged),
        );
    }
    table.print();
    Ok(())
}

/// Times the way from a bytecode file's bytes to a machine's first instruction, at two sizes.
pub fn loading(guests: &[Guest], rounds: u32) -> Result<()> {
    println!("## Loading\n");
    let [small, large] = [LARGE_LINES / 10, LARGE_LINES];
    let headings = [
        &format!("{small} lines, ms"),
        &format!("{large} lines, ms"),
        "Growth",
    ];
    let mut table = Table::new(["Machine"].iter().chain(&headings).chain(&Bound::HEADINGS));
    for guest in guests {
        let (small, large) = (
            load_time(guest, small, rounds)?,
            load_time(guest, large, rounds)?,
        );
        let start = [
            guest.name.to_owned(),
            milliseconds(small),
            milliseconds(large),
        ];
        let judged = LINEAR_GROWTH.judge(large.div_duration_f64(small));
        table.push(start.into_iter().chain(judged));
    }
    table.print();
    Ok(())
}

fn load_time(guest: &Guest, lines: usize, rounds: u32) -> Result<Duration> {
    let source = Source::new("large", guest.straight_source(lines)?);
    let bytes = guest
        .toolchain
        .write(&guest.toolchain.assemble(&[source])?)?;
    least_time(rounds, || {
        let load = clock::time(|| {
            let mut machine = (guest.load)(&guest.toolchain.read(&bytes)?)?;
            // An engine may leave some of its work until it first runs.
            machine.step()?;
            Ok(machine)
        });
        Ok(load?.time)
    })
}
