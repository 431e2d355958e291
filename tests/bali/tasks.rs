//! Tokens, task states, and tasks that wait in the repository.

use tempfile::TempDir;
use vmgen::MemoryConsole;
use vmgen::hosts::bali::{BaliHost, Component, FolderRepository};

use crate::driver::{attribute, canonical, finish, machine, parse, program, refusal, seeded_host};
use crate::types::{publish, publish_workshop};

pub fn host_in(folder: &TempDir) -> BaliHost {
    BaliHost::new().with_repository(FolderRepository::open(folder.path()).unwrap())
}

fn take(host: &mut BaliHost, bag: &str) -> Component {
    host.take_message(&parse(bag)).unwrap().unwrap()
}

fn resume(mut host: BaliHost) -> String {
    let program = host.take_task().unwrap().unwrap();
    finish(&mut machine(&program, host))
}

#[test]
fn a_frozen_task_goes_on_with_new_tokens() {
    let mut host = seeded_host();
    publish_workshop(&mut host);
    let lines = "PUSH LITERAL `[:]($type: /demo/Workshop)`; PUSH LITERAL `[10]`; SEND $fibonacci TO COMPONENT WITH ARGUMENTS; PULL RESULT";
    let mut machine = machine(&program(lines), host);
    // The 3625th and last instruction takes the very last token.
    for _ in 0..28 {
        machine.set_fuel(Some(125));
        assert_eq!(
            machine.run(&mut MemoryConsole::new()).unwrap_err().name(),
            "OutOfFuel"
        );
    }
    machine.set_fuel(Some(125));
    assert_eq!(finish(&mut machine), "55");
    assert_eq!(machine.fuel(), Some(0));
}

#[test]
fn a_paused_task_goes_on_in_another_machine() {
    let folder = TempDir::new().unwrap();
    let mut host = host_in(&folder);
    host.ensure_bag(&parse("/inbox"), None).unwrap();
    let wait = "PUSH CONSTANT $bag; SAVE VARIABLE $bag; LOAD MESSAGE $bag; PUSH ARGUMENT $x; \
                CALL $attribute WITH 2 ARGUMENTS; PULL EXCEPTION";
    publish(
        &mut host,
        "/a/v1",
        "$constants: [$bag: /inbox]",
        &[("$wait", wait)],
    );
    let lines = "PUSH LITERAL `100`; PUSH LITERAL `20`; SAVE VARIABLE $kept; PUSH HANDLER 1.Catch; PUSH LITERAL `[:]($type: /a)`; \
                 PUSH LITERAL `[$n]`; SEND $wait TO COMPONENT WITH ARGUMENTS; PULL RESULT; 1.Catch:; LOAD VARIABLE $kept; \
                 CALL $sum WITH 2 ARGUMENTS; CALL $sum WITH 2 ARGUMENTS; PULL RESULT";
    let mut first = machine(&program(lines), host);
    assert_eq!(finish(&mut first), "");
    assert_eq!(first.state().status.as_str(), "$paused");

    assert_eq!(resume(host_in(&folder)), "", "the bag is still empty");
    host_in(&folder)
        .post_message(&parse("/inbox"), &parse("[$n: 3]"))
        .unwrap();
    assert_eq!(resume(host_in(&folder)), "123");
    assert!(host_in(&folder).take_task().unwrap().is_none());
}

pub const SPAWN: &str = "PUSH LITERAL `[:]($type: /demo/Workshop/v1, $tag: #BCDF, $version: v1)`; SAVE DOCUMENT $citation; \
                     LOAD VARIABLE $citation; SEND $guarded TO DOCUMENT; PULL RESULT";

#[test]
fn a_message_to_a_document_queues_a_task() {
    let folder = TempDir::new().unwrap();
    let mut host = host_in(&folder);
    publish_workshop(&mut host);
    let tag = finish(&mut machine(&program(SPAWN), host));
    let mut host = host_in(&folder);
    host.ensure_bag(&parse("/bali/vm/events/v1"), None).unwrap();
    assert_eq!(resume(host), "8");
    let event = take(&mut host_in(&folder), "/bali/vm/events/v1");
    assert_eq!(attribute(&event, "$tag").to_string(), tag);
    assert_eq!(
        attribute(&attribute(&event, "$task"), "$clock"),
        parse("517")
    );
}

#[test]
fn a_new_task_gets_half_of_the_tokens() {
    let spawn = |fuel| {
        let folder = TempDir::new().unwrap();
        let mut host = host_in(&folder);
        publish_workshop(&mut host);
        let mut sender = machine(&program(SPAWN), host);
        sender.set_fuel(Some(fuel));
        finish(&mut sender);
        (sender.fuel(), folder)
    };
    let (left, folder) = spawn(105);
    assert_eq!(left, Some(50));
    assert_eq!(
        attribute(&take(&mut host_in(&folder), "/bali/vm/tasks/v1"), "$tokens"),
        parse("50")
    );

    let (_, folder) = spawn(105);
    let mut host = host_in(&folder);
    let mut receiver = machine(&host.take_task().unwrap().unwrap(), host);
    assert_eq!(
        receiver.run(&mut MemoryConsole::new()).unwrap_err().name(),
        "OutOfFuel"
    );
    assert_eq!(receiver.fuel_used(), 50);
}

#[test]
fn the_end_of_a_run_is_announced() {
    for (last, state) in [
        ("PULL RESULT", "completed"),
        ("PULL EXCEPTION", "abandoned"),
        ("PULL COMPONENT", "active"),
    ] {
        let mut host = seeded_host();
        host.ensure_bag(&parse("/bali/vm/events/v1"), None).unwrap();
        let mut machine = machine(
            &program(&format!(
                "PUSH LITERAL `7`; PUSH LITERAL `[$exception: $e]`; {last}"
            )),
            host,
        );
        finish(&mut machine);
        let event = take(machine.host_mut(), "/bali/vm/events/v1");
        assert_eq!(
            attribute(&event, "$type").to_string(),
            format!("/bali/vm/{state}/v1")
        );
        let field = |key| attribute(&attribute(&event, "$task"), key).to_string();
        assert_eq!(
            ["$state", "$clock", "$tokens", "$components"].map(field),
            [&format!("${state}"), "3", "∞", &canonical("[7]")]
        );
    }
}

#[test]
fn a_task_that_has_no_source_cannot_pause() {
    let mut host = seeded_host();
    host.ensure_bag(&parse("/inbox"), None).unwrap();
    let lines = "CALL $list; CALL $iterator WITH 1 ARGUMENT; PUSH LITERAL `/inbox`; SAVE VARIABLE $bag; LOAD MESSAGE $bag";
    assert_eq!(
        finish(&mut machine(&program(lines), host)),
        "!$abstractMethod"
    );
}

#[test]
fn a_forged_task_is_refused() {
    let queued = |task: &str| {
        let mut host = seeded_host();
        let bag = parse("/bali/vm/tasks/v1");
        host.ensure_bag(&bag, None).unwrap();
        host.post_message(&bag, &parse(task)).unwrap();
        host
    };
    assert_eq!(
        refusal(queued("[$note: 1]").take_task()),
        "$invalidParameter"
    );
    let context =
        "[$arguments: [$target: none], $bytecode: '5000'($encoding: $base16), $address: 9]";
    let task = format!("[$tokens: 5, $clock: 0, $contexts: [{context}]]");
    assert_eq!(refusal(queued(&task).take_task()), "$invalidParameter");
}

#[test]
fn a_frozen_task_can_be_queued_again_from_its_event() {
    let folder = TempDir::new().unwrap();
    let mut host = host_in(&folder);
    publish_workshop(&mut host);
    let mut sender = machine(&program(SPAWN), host);
    sender.set_fuel(Some(405));
    finish(&mut sender);

    let mut host = host_in(&folder);
    host.ensure_bag(&parse("/bali/vm/events/v1"), None).unwrap();
    let mut receiver = machine(&host.take_task().unwrap().unwrap(), host);
    let trap = receiver.run(&mut MemoryConsole::new()).unwrap_err();
    assert_eq!(trap.name(), "OutOfFuel");

    let mut host = host_in(&folder);
    let event = take(&mut host, "/bali/vm/events/v1");
    assert_eq!(attribute(&event, "$type"), parse("/bali/vm/frozen/v1"));
    let task = attribute(&event, "$task");
    assert_eq!(
        ["$state", "$tokens", "$clock"].map(|key| attribute(&task, key).to_string()),
        ["$frozen", "0", "200"]
    );
    // The whole task takes 517 instructions.
    let funded = task.to_string().replace("$tokens: 0", "$tokens: 317");
    host.post_message(&parse("/bali/vm/tasks/v1"), &parse(&funded))
        .unwrap();
    assert_eq!(resume(host), "8");
}

#[test]
fn a_saved_context_shows_its_instruction() {
    for (fuel, shown) in [(0, "PUSH LITERAL"), (1, "SAVE VARIABLE $kept")] {
        let mut host = seeded_host();
        host.ensure_bag(&parse("/bali/vm/events/v1"), None).unwrap();
        let mut machine = machine(&program(r#"PUSH LITERAL `"a"`; SAVE VARIABLE $kept"#), host);
        machine.set_fuel(Some(fuel));
        machine.run(&mut MemoryConsole::new()).unwrap_err();
        let event = take(machine.host_mut(), "/bali/vm/events/v1").to_string();
        assert!(
            event.contains(&format!("$instruction: \"{shown}\"")),
            "{event}"
        );
    }
}
