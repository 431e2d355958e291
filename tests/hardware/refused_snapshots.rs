//! Snapshots that are damaged, forged, or of another machine.

use vmgen::MemoryConsole;

use crate::engines::{handheld, sandbox_with};
use crate::snapshots::{Library, Machine, RECORDED};

#[track_caller]
fn refusal(snapshot: &[u8]) -> String {
    let refusal = Machine::restore(snapshot, Library::new()).unwrap_err();
    refusal.message().into()
}

/// The recorded snapshot with other bytes at a position, and a checksum that fits.
fn forged(at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut snapshot = RECORDED[..RECORDED.len() - 4].to_vec();
    let places = snapshot[at..].iter_mut();
    places.zip(bytes).for_each(|(place, byte)| *place = *byte);
    snapshot.extend(crc32fast::hash(&snapshot).to_le_bytes());
    snapshot
}

#[test]
fn every_truncation_is_refused() {
    for length in 1..RECORDED.len() {
        assert!(
            refusal(&RECORDED[..length]).contains("cut short"),
            "{length}"
        );
    }
    assert_eq!(refusal(&[]), "this is not a vmgen snapshot");
    assert!(refusal(&[RECORDED, &[0]].concat()).contains("is damaged"));
}

#[test]
fn every_changed_byte_is_refused() {
    for at in 0..RECORDED.len() {
        let mut snapshot = RECORDED.to_vec();
        snapshot[at] ^= 1 << (at % 8);
        let message = refusal(&snapshot);
        assert!(at < 20 || message.contains("checksum"), "{message}");
    }
}

#[test]
fn a_later_version_is_refused() {
    let expected = "the snapshot has format version 2, and this vmgen reads version 1";
    assert_eq!(refusal(&forged(8, &[2])), expected);
}

#[test]
fn another_machine_is_refused() {
    let expected = "the snapshot is of the machine `handheld`, not of `hoard`";
    assert_eq!(refusal(&handheld("").save(&[]).unwrap()), expected);
}

#[test]
fn another_state_table_is_refused_with_the_difference() {
    let sandbox = sandbox_with("hoard");
    sandbox.write("start", RECORDED);
    let spec = include_str!("../data/hoard.isa.md");
    for (old, new, difference) in [
        ("bool, 20>", "bool, 21>", "`bounded: stack<bool, 20>` where"),
        (
            "big>",
            "little>",
            "spec has `mem: memory<16..16384, little>`",
        ),
        ("x: i8, y: u32", "y: u32, x: i8", "`struct Point { x: i8"),
        ("| `alarms`", "| `alarms`, `more`", "spec has `more: u8`"),
    ] {
        sandbox.write("hoard.isa.md", spec.replace(old, new));
        let outcome = sandbox.vmgen("run hoard.isa.md start");
        outcome.refuses("another State table").reports(difference);
    }
}

#[test]
fn a_forged_snapshot_is_refused_or_runs() {
    let (mut refused, mut accepted) = (0, 0);
    for at in 20..RECORDED.len() - 4 {
        for bytes in [&[2][..], &[0xFF; 8]] {
            let snapshot = forged(at, bytes);
            let Ok((mut machine, _)) = Machine::restore(&snapshot, Library::new()) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            if let Err(trap) = machine.run_for(6, &mut MemoryConsole::new()) {
                assert!(trap.to_string().starts_with(trap.name()));
            }
        }
    }
    assert!(refused > 500 && accepted > 500, "{refused} and {accepted}");
}
