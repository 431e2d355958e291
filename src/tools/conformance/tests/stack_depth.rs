//! Every bundled instruction can loop on the fast engine without filling the host's stack.

use std::collections::BTreeSet;
use std::format;
use std::string::ToString;

use vmgen_compiler::model::{Effects, Expr, ExprKind, Id, Machine, Row, Type};

use super::check_bundled;
use super::loop_finder::LoopFinder;
use super::loops::{Candidate, Loop, WarmUp};
use super::written_loops::{WRITTEN_LOOPS, WrittenLoop};
use crate::Source;
use crate::lib::tools::conformance::Verdict;
use crate::lib::tools::conformance::suite::{Suite, all_of};

const STACK_BYTES: usize = 256 << 10;
const MILLION: u64 = 1_000_000;
/// Enough turns of a slow loop to fill the longest chain of handlers.
const FEW_TURNS: u64 = 120;

#[test]
fn every_instruction_loops_on_a_small_stack() {
    check_bundled(STACK_BYTES, check_loops);
}

#[test]
#[ignore = "it takes hours in a debug build"]
fn slow_bali_instructions_loop_a_million_times_too() {
    check_slow_loops("bali");
}

#[test]
#[ignore = "it takes a minute or two in a debug build"]
fn slow_stalfos_instructions_loop_a_million_times_too() {
    check_slow_loops("stalfos");
}

fn check_slow_loops(machine: &str) {
    check_bundled(STACK_BYTES, |suite| {
        let slow =
            written_loops(suite).filter(|it| it.machine == machine && !it.slow_rows.is_empty());
        let warm_up = WarmUp::find(suite)?;
        all_of(slow.map(|written| run_written(suite, written, &warm_up, MILLION).map(drop)))
    });
}

fn check_loops(suite: &Suite) -> Verdict {
    let warm_up = WarmUp::find(suite)?;
    let mut done = BTreeSet::new();
    for written in written_loops(suite) {
        let turns = if written.slow_rows.is_empty() {
            MILLION
        } else {
            FEW_TURNS
        };
        let lasting = run_written(suite, written, &warm_up, turns)?;
        // A row that only helps in a slow loop still owes its million.
        let is_shown = |row: &Id<Row>| {
            let syntax = &suite.machine.rows[*row].syntax;
            turns == MILLION || written.slow_rows.iter().any(|word| syntax.contains(word))
        };
        done.extend(lasting.turn.into_iter().filter(is_shown));
    }

    let mut finder = LoopFinder::new(suite)?;
    all_of(suite.machine.rows.entries().map(|(id, row)| {
        if done.contains(&id) || always_stops(&suite.machine, row) {
            return Ok(());
        }
        let lasts = |found: &Loop| {
            let fuel = found.fuel_for(id, MILLION)?;
            found.lasts(suite, &warm_up, fuel).then_some(fuel)
        };
        let mut loops = finder.loops_of(id, MILLION).into_iter();
        let lasting = loops.find_map(|found| Some((lasts(&found)?, found)));
        let failure = format!("no loop of `{}` lasts: add a written one", row.syntax);
        let (fuel, found) = lasting.ok_or_else(|| suite.at_line(row.line, failure))?;
        let rows = found.turn.iter().copied();
        done.extend(rows.filter(|row| found.fuel_for(*row, MILLION) <= Some(fuel)));
        Ok(())
    }))
}

fn written_loops(suite: &Suite) -> impl Iterator<Item = &'static WrittenLoop> {
    WRITTEN_LOOPS
        .iter()
        .filter(|written| written.machine == suite.target.name())
}

fn run_written(
    suite: &Suite,
    written: &WrittenLoop,
    warm_up: &WarmUp,
    turns: u64,
) -> Verdict<Loop> {
    let source = Source::new("loop", written.source);
    let program = suite.target.toolchain().assemble(&[source]);
    let candidate = Candidate::as_started(suite, program.map_err(|it| it.to_string())?)?;
    let found = candidate.probe(suite);
    let lasting = found.filter(|found| found.lasts(suite, warm_up, found.fuel_for_turns(turns)));
    lasting.ok_or_else(|| format!("this loop does not last:{}", written.source))
}

/// Whether a row halts or raises an error in every state, with no hook to catch it.
fn always_stops(machine: &Machine, row: &Row) -> bool {
    let may_jump = |expr: &Expr| match expr.kind {
        ExprKind::Goto(_) | ExprKind::Enter(..) => true,
        ExprKind::Call(function, _) => Effects::of_function(machine, function).transfers_control,
        _ => false,
    };
    row.body.expr.ty == Type::Never && !row.body.expr.contains(&may_jump)
}
