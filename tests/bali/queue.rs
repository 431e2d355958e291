//! A queued task is not lost, however its run stops.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use tempfile::TempDir;
use vmgen::MemoryConsole;
use vmgen::bali::Machine;
use vmgen::hosts::bali::BaliHost;

use crate::driver::{finish, machine, parse, program};
use crate::tasks::{SPAWN, host_in};
use crate::types::{publish, publish_workshop};

/// How many instructions the task of `SPAWN` takes.
const WHOLE_TASK: u64 = 517;

fn queue(folder: &TempDir, lines: &str, fuel: Option<u64>) {
    let mut sender = machine(&program(lines), host_in(folder));
    sender.set_fuel(fuel);
    assert!(finish(&mut sender).starts_with('#'));
}

/// A repository whose one task has 200 tokens, or no limit.
fn folder_with_task(is_limited: bool) -> TempDir {
    let folder = TempDir::new().unwrap();
    publish_workshop(&mut host_in(&folder));
    queue(&folder, SPAWN, is_limited.then_some(405));
    folder
}

/// A repository whose one task runs these lines.
fn folder_with_method(lines: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    let methods = [("$guarded", lines)];
    publish(
        &mut host_in(&folder),
        "/demo/Workshop/v1",
        "$parent: none",
        &methods,
    );
    queue(&folder, SPAWN, None);
    folder
}

fn take(folder: &TempDir) -> Option<Machine<BaliHost>> {
    let mut host = host_in(folder);
    let program = host.take_task().unwrap()?;
    Some(machine(&program, host))
}

fn take_with_fuel(folder: &TempDir, fuel: u64) -> Machine<BaliHost> {
    let mut machine = take(folder).unwrap();
    machine.set_fuel(Some(fuel));
    machine
}

fn run_out(machine: &mut Machine<BaliHost>) {
    let trap = machine.run(&mut MemoryConsole::new()).unwrap_err();
    assert_eq!(trap.name(), "OutOfFuel");
}

#[test]
fn a_task_that_runs_out_of_tokens_goes_on_from_there() {
    let folder = folder_with_task(true);
    run_out(&mut take(&folder).unwrap());
    assert_eq!(take(&folder).unwrap().fuel(), Some(0));
    run_out(&mut take_with_fuel(&folder, 100));
    let mut last = take_with_fuel(&folder, WHOLE_TASK - 300);
    assert_eq!(finish(&mut last), "8");
    assert_eq!(last.fuel(), Some(0));
    drop(last);
    assert!(take(&folder).is_none());
}

#[test]
fn a_task_with_no_limit_does_not_get_one_from_a_run() {
    let folder = folder_with_task(false);
    run_out(&mut take_with_fuel(&folder, 17));
    let mut last = take(&folder).unwrap();
    assert_eq!(finish(&mut last), "8");
    assert_eq!(last.fuel_used(), WHOLE_TASK - 17);
}

#[test]
fn a_frozen_task_leaves_the_queue_only_for_an_event() {
    for (capacity, is_queued) in [(0, true), (1, false)] {
        let folder = folder_with_task(true);
        let events = parse("/bali/vm/events/v1");
        host_in(&folder)
            .ensure_bag(&events, Some(capacity))
            .unwrap();
        run_out(&mut take(&folder).unwrap());
        assert_eq!(take(&folder).is_some(), is_queued);
    }
}

#[test]
fn a_frozen_task_holds_up_no_other() {
    let folder = folder_with_task(true);
    run_out(&mut take(&folder).unwrap());
    for _ in 0..12 {
        queue(&folder, SPAWN, None);
        assert_eq!(finish(&mut take(&folder).unwrap()), "8");
    }
}

#[test]
fn a_frozen_task_that_has_no_source_starts_again() {
    let folder = folder_with_method(
        "CALL $list; CALL $iterator WITH 1 ARGUMENT; CALL $hasNext WITH 1 ARGUMENT; PULL RESULT",
    );
    run_out(&mut take_with_fuel(&folder, 2));
    let mut again = take(&folder).unwrap();
    assert_eq!(finish(&mut again), "false");
    assert_eq!(again.fuel_used(), 4);
}

#[test]
fn no_other_host_gets_a_task_while_its_machine_lives() {
    let folder = folder_with_task(true);
    let mut first = take(&folder).unwrap();
    assert!(take(&folder).is_none());
    run_out(&mut first);
    assert!(take(&folder).is_none());
    first.set_fuel(None);
    assert_eq!(finish(&mut first), "8");
    drop(first);
    assert!(take(&folder).is_none());
}

#[test]
fn a_task_that_has_ended_does_not_come_back() {
    for lines in ["CALL $list; PULL RESULT", "PULL COMPONENT", "CALL $list"] {
        let folder = folder_with_method(lines);
        let _ = take(&folder).unwrap().run(&mut MemoryConsole::new());
        assert!(take(&folder).is_none(), "{lines}");
    }
}

#[test]
fn a_task_that_a_program_has_taken_as_a_message_stays_taken() {
    let folder = folder_with_task(false);
    let message = host_in(&folder).take_message(&parse("/bali/vm/tasks/v1"));
    assert!(message.unwrap().is_some());
    assert!(take(&folder).is_none());
}

#[test]
fn the_task_of_a_killed_process_is_taken_again() {
    let folder = folder_with_method("1.Again:; JUMP TO 1.Again");
    let mut worker = Command::new(env!("CARGO_BIN_EXE_vmgen"))
        .args(["run", "bali", "--trace"])
        .arg(folder.path())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut trace = BufReader::new(worker.stderr.take().unwrap()).lines();
    let first_line = trace.next();
    let was_free = take(&folder).is_some();
    worker.kill().unwrap();
    worker.wait().unwrap();
    assert!(first_line.unwrap().unwrap().contains("JUMP"));
    assert!(!was_free);
    run_out(&mut take_with_fuel(&folder, 10));
}
