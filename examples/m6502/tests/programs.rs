//! Whole programs, each run on every engine of a built machine.

use m6502::m6502::{Machine, assemble};
use vmgen::{Engine, MemoryConsole, Status};

const ENGINES: [Engine; 3] = [Engine::Portable, Engine::Fast, Engine::Native];

fn load(source: &str, engine: Engine) -> Machine {
    let program = assemble(source).unwrap_or_else(|error| panic!("{error}"));
    let mut machine = Machine::new(&program).unwrap();
    machine.set_engine(engine);
    machine
}

/// Runs a program for some cycles, and a loop after it. The engines must agree on memory and on the clock.
fn run(source: &str, cycles: u64) -> Machine {
    let [first, others @ ..] = ENGINES.map(|engine| {
        let mut machine = load(&format!("{source}\ndone: JMP done"), engine);
        machine
            .run_cycles(cycles, &mut MemoryConsole::new())
            .unwrap();
        machine
    });
    for other in others {
        assert_eq!(other.cycles(), first.cycles());
        assert!(other.state().ram == first.state().ram);
    }
    first
}

/// The result and the carry of an operation on each pair of numbers from 0 to 99, in decimal mode.
fn decimal_table(carry: &str, operation: &str) -> Vec<(u8, bool)> {
    let source = format!(
        "       SED
                LDA #$20
                STA $03         ; $02 points at the next entry
                LDY #0
        pair:   LDA $00
                {carry}
                {operation} $01
                STA ($02),Y
                INY
                LDA #0
                ROL A
                STA ($02),Y
                INY
                BNE second
                INC $03
        second: CLC
                LDA $01
                ADC #1
                STA $01
                BCC pair
                LDA $00
                ADC #0
                STA $00
                BCC pair"
    );
    let machine = run(&source, 500_000);
    let entries = machine.state().ram[0x2000..].chunks(2).take(100 * 100);
    let read = |entry: &[u8]| (entry[0] / 16 * 10 + entry[0] % 16, entry[1] == 1);
    entries.map(read).collect()
}

fn expected_table(operation: impl Fn(i32, i32) -> (i32, bool)) -> Vec<(u8, bool)> {
    let results = (0..100 * 100).map(|pair| operation(pair / 100, pair % 100));
    let wrap = |(value, carry): (i32, bool)| (value.rem_euclid(100) as u8, carry);
    results.map(wrap).collect()
}

#[test]
fn decimal_sums_and_differences_are_right_for_all_digits() {
    assert!(decimal_table("CLC", "ADC") == expected_table(|a, b| (a + b, a + b > 99)));
    assert!(decimal_table("SEC", "ADC") == expected_table(|a, b| (a + b + 1, a + b >= 99)));
    assert!(decimal_table("SEC", "SBC") == expected_table(|a, b| (a - b, a >= b)));
    assert!(decimal_table("CLC", "SBC") == expected_table(|a, b| (a - b - 1, a > b)));
}

#[test]
fn a_loop_fills_memory_by_rewriting_its_own_address() {
    let source = "
        fill:   STX $2000
                INX
                INC fill+1
                BNE fill
                INC fill+2
                LDA fill+2
                CMP #$60
                BNE fill
                DEY";
    let page = 256 * (4 + 2 + 6 + 3) - 1 + (6 + 4 + 2 + 3);
    let cycles = 0x40 * page - 1 + 2;
    let machine = run(source, cycles);
    let ram = &machine.state().ram;
    assert!((0x2000..0x6000).all(|at| ram[at] == at as u8));
    assert_eq!(ram[0x6001], 0);
    assert_eq!((machine.cycles(), machine.state().y), (cycles, 0xFF));
}

#[test]
fn each_edge_of_the_nmi_line_is_served_once() {
    let source = "
                LDA handler
                STA $FFFA
                LDA handler+1
                STA $FFFB
        spin:   INX
                JMP spin
        count:  INC $00
                BNE back
                INC $01
        back:   RTI
        handler: .word count";
    let ends = ENGINES.map(|engine| {
        let mut machine = load(source, engine);
        for line in 1..=5000 {
            let rest = line * 114 - machine.cycles();
            let status = machine.run_cycles(rest, &mut MemoryConsole::new());
            assert_ne!(status.unwrap(), Status::Finished);
            machine.state_mut().nmi = true;
        }
        assert_eq!(machine.state().ram[..2], 4999u16.to_le_bytes());
        (machine.cycles(), machine.state().x)
    });
    assert_eq!(ends, [ends[0]; 3]);
}
