//! Registers that are made of the bits of others.

use crate::engines::{handheld, run_everywhere};

#[test]
fn rust_reads_and_writes_views() {
    let mut machine = handheld("");
    let state = machine.state_mut();
    state.set_hl(0x12FF);
    assert_eq!((state.h, state.l, state.hl()), (0x12, 0xFF, 0x12FF));

    state.f = 0x0F;
    state.set_zero(true);
    assert_eq!((state.f, state.zero()), (0x8F, true));
    assert_eq!(state.status(), 0b0101_0000);

    state.set_status(0b1010_1011);
    assert_eq!((state.enabled, state.f, state.h), (true, 0x5F, 0x13));
    assert_eq!(state.status(), 0b1100_1011);
}

#[test]
fn a_view_takes_the_bits_of_signed_items() {
    let mut machine = handheld("");
    let state = machine.state_mut();
    state.signed = [0x0034, 0];
    state.set_wide(0xFFFE_80AA);
    assert_eq!((state.signed, state.a), ([0x8034_u16 as i16, -2], 0xAA));
    assert_eq!(state.wide(), 0xFFFE_80AA);
}

#[test]
fn rows_use_views_as_rust_does() {
    let mut machine = handheld("POINT 0x1200\nDOWN\nLD #0xAB\nSWAP\nEXIT");
    machine.state_mut().signed = [-1, -2];
    let mut expected = machine.state().clone();
    expected.set_hl(0x11FF);
    expected.a = 0xAB;
    let old = expected.status();
    expected.set_status(0xAB);
    expected.set_wide(expected.wide() << 8);

    run_everywhere("handheld", &mut machine).unwrap();
    let state = machine.state();
    assert_eq!((state.a, state.status()), (old, expected.status()));
    assert_eq!((state.hl(), state.signed), (0x11FF, expected.signed));
}
