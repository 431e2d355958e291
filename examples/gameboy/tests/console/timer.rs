//! The timer and the serial port, to the access.

use crate::rom::{nops, result, run, set};

const DIV: u8 = 0x04;
const TIMA: u8 = 0x05;
const TMA: u8 = 0x06;
const TAC: u8 = 0x07;
const IF: u8 = 0x0F;

/// Lines after which TIMA has this value, and counts at each 16th access from now.
fn started_at(counter: u8) -> String {
    let registers = [(TMA, 0x77), (IF, 0), (DIV, 0), (TAC, 6), (DIV, 0)];
    let registers: String = registers.map(|(at, value)| set(at, value)).concat();
    // The divider's bit is high at each of the resets, so TIMA is set after them.
    format!("{registers} {} {}", set(TIMA, counter), nops(11))
}

/// Lines that make their last access this many accesses after TIMA has overflowed.
fn after_overflow(accesses: usize, lines: &str, length: usize) -> String {
    let start = started_at(0xFE);
    format!("{start} {} {lines}", nops(16 + accesses - length))
}

#[test]
fn div_counts_every_64_accesses() {
    let read_at = |access: usize| result(&format!("LDH [4], A / {} LDH A, [4]", nops(access - 3)));
    assert_eq!([63, 64, 127, 128].map(read_at), [0, 1, 1, 2]);
}

#[test]
fn each_rate_has_its_period() {
    for (control, period) in [(4, 256), (5, 4), (6, 16), (7, 64)] {
        let read_after = |accesses| {
            let (start, wait) = (set(TAC, control), nops(accesses));
            result(&format!("{start} {wait} LDH A, [5]"))
        };
        assert_eq!(read_after(3 * period) - read_after(0), 3);
    }
}

#[test]
fn the_reload_and_the_interrupt_come_one_access_after_the_overflow() {
    let read = |at: u8, delay| result(&after_overflow(delay, &format!("LDH A, [{at}]"), 3));
    assert_eq!([read(TIMA, 0), read(TIMA, 1)], [0x00, 0x77]);
    assert_eq!([read(IF, 0), read(IF, 1)], [0xE0, 0xE4]);
}

#[test]
fn a_write_cancels_a_reload_or_is_lost_in_it() {
    let write = |at, delay| {
        let lines = after_overflow(delay, &set(at, 0x33), 5);
        let machine = run(&format!("{lines} LDH A, [5]"));
        (machine.state().a, machine.state().requested)
    };
    assert_eq!(write(TIMA, 0), (0x33, 0));
    assert_eq!(write(TIMA, 1), (0x77, 4));
    assert_eq!(write(TIMA, 2), (0x33, 4));
    assert_eq!(write(TMA, 1), (0x33, 4));
    assert_eq!(write(TMA, 2), (0x77, 4));
}

#[test]
fn a_write_that_makes_the_signal_fall_counts() {
    for write in [set(DIV, 0), set(TAC, 0), set(TAC, 4)] {
        let counted = |wait| {
            result(&format!(
                "{} {} {write} LDH A, [5]",
                started_at(0),
                nops(wait)
            ))
        };
        assert_eq!([counted(2), counted(3)], [1, 2], "{write}");
    }
}

#[test]
fn a_serial_transfer_takes_eight_ticks_and_brings_ones() {
    let send = [(0xFF, 8), (DIV, 0), (0x01, b'!'), (0x02, 0x81)];
    let send = send.map(|(at, value)| set(at, value)).concat();
    let mut machine = run(&format!("{send} HALT / LDH A, [4] / LD B, A / LDH A, [1]"));
    assert_eq!(machine.host_mut().take_serial_output(), b"!");
    assert_eq!((machine.state().r[0], machine.state().a), (16, 0xFF));
}
