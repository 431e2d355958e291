//! The frozen specs as modules, with host code for them.

use std::cmp::Ordering;
use std::fmt;
use std::path::Path;

use vmgen::{
    BadFile, Code, Console, ConsoleError, Encode, Engine, Fault, FileFormat, HostValue, HostedBy, Image,
    Invocation, Isa, Launch, Machine, Map, MemoryConsole, Program, Source, Status,
};

vmgen::isa!(pub mod everything = "tests/released/0.1.0/specs/everything.isa.md");
vmgen::conformance_tests!(everything = "tests/released/0.1.0/specs/everything.isa.md", host = Palette);

vmgen::isa!(#[allow(missing_docs)] pub mod in_memory = "tests/released/0.1.0/specs/in_memory.isa.md");
vmgen::conformance_tests!(in_memory = "tests/released/0.1.0/specs/in_memory.isa.md");

vmgen::isa!(mod own_format = "tests/released/0.1.0/specs/own_format.isa.md", host = crate::program::embedding);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Colour(String);

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl HostValue for Colour {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(Self(text.into()))
    }

    fn order(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

pub struct Primary(String);

impl TryFrom<Colour> for Primary {
    type Error = ();

    fn try_from(colour: Colour) -> Result<Self, ()> {
        ["red", "blue"].contains(&&*colour.0).then_some(Self(colour.0)).ok_or(())
    }
}

pub struct Palette;

impl everything::Host for Palette {
    fn library(&mut self, name: &[u8]) -> Result<Program, Fault> {
        match name {
            b"seven" => Ok(everything::assemble("mov r0, #7\nstop").unwrap()),
            _ => Err(everything::Error::Refused.because("no such library")),
        }
    }

    fn measure(&mut self, colour: &Colour, pair: &everything::Pair) -> u64 {
        colour.0.len() as u64 + u64::from(pair.second)
    }
}

impl everything::Mixers for Palette {
    fn darken(&mut self, base: Primary, other: Option<Primary>) -> Result<Colour, Fault> {
        match other.unwrap_or(base).0.as_str() {
            "red" => Ok(Colour("dark-red".into())),
            _ => Err(everything::Error::Refused.into()),
        }
    }
}

impl Launch for Palette {
    fn launch(invocation: &Invocation) -> Result<Self, String> {
        <()>::launch(invocation).map(|()| Self)
    }

    fn for_tests() -> Self {
        Self
    }

    fn open(&mut self, _file: &Path) -> Option<Result<Program, String>> {
        None
    }
}

pub struct Raw;

impl FileFormat for Raw {
    fn write(image: &Image) -> Result<Vec<u8>, BadFile> {
        Ok(image.code.clone())
    }

    fn read(bytes: &[u8]) -> Result<Image, BadFile> {
        let mut image = Image::default();
        image.code = bytes.into();
        Ok(image)
    }
}

/// A console that has only the methods that it must.
struct Silent;

impl Console for Silent {
    fn write(&mut self, _bytes: &[u8]) -> Result<(), ConsoleError> {
        Err(ConsoleError::new("it is silent"))
    }

    fn read_byte(&mut self) -> Result<Option<u8>, ConsoleError> {
        Ok(None)
    }
}

const _: fn(&mut Silent, &[u8]) -> Result<(), ConsoleError> = Console::write_error;
const _: fn(&mut Silent, &mut [u8]) -> Result<usize, ConsoleError> = Console::read;
const _: fn(&Silent) -> bool = Console::is_interactive;
const _: fn() -> vmgen::Command = vmgen::Command::new::<everything::Spec, Palette>;

implements!(everything::Spec: HostedBy<Palette> + Isa<State = everything::State, Instruction = everything::Instruction>);
implements!(everything::Instruction: Encode);
implements!(everything::Machine<Palette>: Send);

use everything::operands::{Dst, Src};
use everything::{Error, Instruction, Pair, State};

fields!(Pair { first: i32, second: u8 });
fields!(State {
    r: [i32; 4], flag: bool, b: u8, sb: i8, h: u16, sh: i16, w: u32, d: u64, sd: i64, single: f32, double: f64,
    link: u32, unit: Code, pair: Pair, colour: Colour, name: Vec<u8>, items: Vec<i32>, calls: Vec<u32>, s: Vec<i32>,
    tape: Vec<i32>, counts: Map<Vec<u8>, i32>, mem: Vec<u8>, prefix: i32, ..
});
variants!(Src { Constant { 0: i32 }, Register { 0: u8 }, });
variants!(Dst { Near { 0: u8 }, Far { 0: u8 }, });
variants!(Error { Empty, StackOverflow, OutOfBounds, MissingKey, InvalidJump, OutOfMemory, DivisionByZero, });
variants!(Instruction {
    Mov { rd: u8, src: Src }, Put { dst: Dst }, JumpToIf { target: u32, truth: bool }, Jump { rs: u8 }, Stop,
    Real { x: f64 }, Say { phrase: String }, Paint { paint: u8 },
});

fn start<I: HostedBy<H>, H>(program: &Program, host: H) -> Machine<I, H> {
    Machine::with_host(program, host).unwrap()
}

#[test]
fn a_built_program_is_the_assembled_one() {
    let mut builder = everything::Builder::new();
    let begin = builder.label();
    builder.start_at(begin);
    builder.push(Instruction::Stop);
    builder.bind(begin);
    assert_eq!(builder.data(&[7]), 8);
    let paint = builder.pool("colours", "teal") as u8;
    builder.push(Instruction::Paint { paint });
    builder.push_with(begin, |target, _here| Instruction::Call { target });
    let built = builder.finish().unwrap();
    let assembled = everything::assemble(".start a\n.data\n.byte 7\n.code\nstop\na: paint teal\ncall a").unwrap();
    assert_eq!(built.image(), assembled.image());
    assert_eq!(built.image().code, [9, 40, 1, 7, 0, 2]);
    assert!(everything::disassemble(&built).unwrap().contains("call at"));

    let (decoded, length) = Instruction::decode(&built.image().code[3..]).unwrap();
    assert_eq!((&decoded, length), (&Instruction::Call { target: 2 }, 3));
    let mut bytes = Vec::new();
    decoded.encode(&mut bytes).unwrap();
    assert_eq!(bytes, [7, 0, 2]);
}

#[test]
fn a_run_stops_and_goes_on() {
    let source = Source::new("main.s", "call f\nstop\nf: div r0, r1\nsay \"\"");
    let program = everything::toolchain().assemble(&[source]).unwrap();
    for engine in [Engine::Fast, Engine::Portable] {
        let mut machine = start::<everything::Spec, _>(&program, Palette);
        machine.set_engine(engine);
        machine.set_fuel(Some(1));
        machine.state_mut().r[1] = 0;
        assert_eq!(machine.step(&mut Silent).unwrap(), Status::Running);
        assert_eq!(machine.run(&mut Silent).unwrap_err().name(), "OutOfFuel");
        assert_eq!(machine.state().hooks, b"sf");

        machine.set_fuel(None);
        let trap = machine.run(&mut Silent).unwrap_err();
        assert_eq!((trap.name(), trap.message()), ("DivisionByZero", "cannot divide 1 by zero"));
        assert_eq!((trap.address(), trap.instruction()), (3, Some("div r0, r1")));
        assert_eq!(trap.location().source.as_ref().unwrap().line, 3);
        assert!(trap.call_stack().newest.iter().any(|call| call.address == 1));

        assert!(machine.jump(4));
        assert_eq!(machine.run(&mut Silent).unwrap_err().name(), "ConsoleFailure");
        assert!(machine.jump(4));
        assert_eq!(machine.run_for(9, &mut MemoryConsole::new()).unwrap(), Status::Finished);
        assert_eq!(machine.state().hooks, b"sfe");
    }
}

#[test]
fn an_assembly_error_has_a_name_and_a_place() {
    for (source, name) in [("\ncall nowhere", "UndefinedLabel"), ("\nmix brighten", "NoSuchWord"), ("\nnote <>, \"a\"", "UndeclaredItem")] {
        let error = everything::assemble(source).unwrap_err();
        assert_eq!((&*error.diagnostics()[0].name, error.diagnostics()[0].line), (name, 2));
    }
}

#[test]
fn a_format_of_ones_own_is_used() {
    let toolchain = own_format::toolchain();
    assert!(toolchain.is_bytecode("game.rom", &[0x76]));
    assert_eq!(toolchain.write(&own_format::assemble("halt").unwrap()).unwrap(), [0x76]);
    assert!(toolchain.read(&[0x77]).is_err());
}

#[test]
fn a_map_can_be_walked() {
    let map: Map<u8, i32> = [(1, 2)].into_iter().collect();
    assert_eq!(map.iter().collect::<Vec<_>>(), [(&1, &2)]);
}
