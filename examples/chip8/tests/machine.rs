//! Programs that rewrite themselves, and the embedder's side of the machine.

use chip8::chip8::{Machine, assemble, disassemble};
use vmgen::{Engine, MemoryConsole, Status};

const FIBONACCI: &str = include_str!("../programs/fibonacci.s");

fn machines(source: &str) -> [Machine; 2] {
    let program = assemble(source).unwrap();
    [Engine::Fast, Engine::Portable].map(|engine| {
        let mut machine = Machine::new(&program).unwrap();
        machine.set_engine(engine);
        machine.set_fuel(Some(1_000_000));
        machine
    })
}

fn finished(source: &str) -> [Machine; 2] {
    machines(source).map(|mut machine| {
        machine.run(&mut MemoryConsole::new()).unwrap();
        machine
    })
}

#[test]
fn a_loop_rewrites_its_own_constants() {
    let expected = "\
#### #### ####
   #    #    #
#### #### ####
#       #    #
#### #### ####";
    for machine in finished(FIBONACCI) {
        assert_eq!(chip8::picture(&machine), expected);
    }
}

#[test]
fn a_store_changes_the_very_next_instruction_each_time_round() {
    let source = "
    again:
        ADD V0, 1
        LD I, patched + 1
        LD [I], V0
    patched:
        ADD V1, 0
        SE V0, 250
        JP again
        EXIT";
    for machine in finished(source) {
        assert_eq!(machine.state().v[1], (1..=250).sum::<u32>() as u8);
        assert_eq!(machine.fuel_used(), 250 * 6);
    }
}

#[test]
fn a_jump_that_has_run_many_times_becomes_another_instruction() {
    let source = "
        LD V1, 0xFD
    again:
        ADD V2, 1
        LD I, back
        SNE V2, 200
        LD [I], V1
    back:
        JP again";
    for machine in finished(source) {
        assert_eq!(machine.state().v[2], 200);
    }
}

#[test]
fn code_can_be_written_to_an_odd_address_beyond_the_program() {
    let source = "
        LD I, routine
        LD V3, [I]
        LD I, 0x801
        LD [I], V3
        CALL 0x801
        CALL 0x801
        EXIT
    routine:
        ADD VA, 21
        RET";
    for machine in finished(source) {
        assert_eq!(machine.state().v[10], 42);
    }
}

#[test]
fn the_embedder_can_rewrite_running_code() {
    for mut machine in machines("again: JP again") {
        assert_eq!(chip8::run_frame(&mut machine), Ok(Status::Running));
        machine.state_mut().mem[0x200..0x202].copy_from_slice(&[0x00, 0xFD]);
        assert_eq!(chip8::run_frame(&mut machine), Ok(Status::Finished));
    }
}

#[test]
fn a_program_waits_for_a_key_and_then_for_its_timer() {
    for mut machine in machines("LD V0, K\nLD DT, V0\nwait: LD V0, DT\nSE V0, 0\nJP wait\nEXIT") {
        assert_eq!(chip8::run_frame(&mut machine), Ok(Status::Running));
        machine.state_mut().keys = 1 << 5;
        let mut frames = 0;
        while chip8::run_frame(&mut machine).unwrap() == Status::Running {
            frames += 1;
        }
        assert_eq!(frames, 5);
    }
}

#[test]
fn a_rom_must_fit_the_memory() {
    assert!(chip8::load(&[0; 0xE00]).is_ok());
    assert!(chip8::load(&[0; 0xE01]).is_err());
    let error = assemble(&"CLS\n".repeat(0x701)).unwrap_err();
    assert!(error.to_string().contains("CodeTooLarge"), "{error}");
}

/// A loop of loads, sums and stores, whose stores land anywhere in it and leave any bytes there.
fn random_rom(seed: u32) -> Vec<u8> {
    let mut state = seed;
    let mut random = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    let mut rom = Vec::new();
    for _ in 0..12 {
        let (register, byte) = (random() % 2, random());
        rom.extend(match random() % 6 {
            0 => [0x60 + register, byte],
            1 | 2 => [0x70 + register, byte],
            3 => [0x30 + register, byte],
            _ => [0xA2, (byte % 24) | u8::from(byte > 40)],
        });
        if random() < 60 {
            rom.extend([0xF0 + register, 0x55]);
        }
    }
    rom.extend([0x12, 0x00, 0x12, 0x00]);
    rom
}

#[test]
fn keeping_decoded_code_changes_nothing_for_programs_that_scribble_on_themselves() {
    let console = &mut MemoryConsole::new();
    for seed in 0..60 {
        let rom = random_rom(seed);
        let [mut kept, mut afresh] = [(); 2].map(|()| chip8::load(&rom).unwrap());
        let _ = kept.run_for(100, console);
        for _ in 0..100 {
            // A restored machine has decoded nothing yet.
            afresh = Machine::restore(&afresh.save(&[]).unwrap(), ()).unwrap().0;
            let _ = afresh.step(console);
        }
        assert!(kept.save(&[]) == afresh.save(&[]), "seed {seed}");
    }
}

#[test]
fn a_wait_for_a_key_takes_no_fuel_while_the_tone_dies_away() {
    for mut machine in machines("LD V0, 3\nLD ST, V0\nLD V1, K\nEXIT") {
        let status = machine.run_for(100, &mut MemoryConsole::new());
        assert_eq!((status, machine.state().sound), (Ok(Status::Asleep), 0));
        assert_eq!((machine.cycles(), machine.fuel_used()), (3000, 3 + 3));
    }
}

#[test]
fn any_rom_has_a_listing_that_assembles_to_it() {
    let mut image = vmgen::Image::default();
    for first in 0..41 {
        let words = (first..=u16::MAX).step_by(251);
        image.code = words.flat_map(u16::to_be_bytes).chain([0x12]).collect();
        let listing = disassemble(&image.clone().into()).unwrap();
        assert_eq!(assemble(&listing).unwrap().image(), &image);
    }
}

#[test]
fn the_command_prints_the_screen() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_chip8"))
        .arg("programs/fibonacci.s")
        .output()
        .unwrap();
    assert!(output.status.success());
    assert!(output.stdout.starts_with(b"#### #### ####\n"));
}
