//! The items at the crate's root. Its traits are implemented in `embedding`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::{Index, Range};
use std::path::PathBuf;
use std::process::ExitCode;

use vmgen::{
    AssemblyError, BadFile, BuildError, Builder, CallStack, Code, Command, Console, ConsoleError,
    DEFAULT_MEMORY_LIMIT, DecodeError, Diagnostic, EncodeError, Engine, Fault, Image, Invocation,
    Label, Location, Machine, Map, MemoryConsole, Program, Source, SourceLine, StandardConsole,
    Status, Toolchain, Trap,
};

implements!(AssemblyError: Send + Sync + Clone + Debug + PartialEq + Eq + Display + std::error::Error);
const _: fn(&AssemblyError) -> &[Diagnostic] = AssemblyError::diagnostics;

implements!(BadFile: Send + Sync + Clone + Debug + PartialEq + Eq + std::error::Error + Display + From<DecodeError>);
const _: fn(String) -> BadFile = BadFile::new;
const _: fn(&BadFile) -> &str = BadFile::message;

implements!(BuildError: Send + Sync + Clone + Debug + PartialEq + Eq + std::error::Error + Display + From<BadFile>);
variants!(BuildError {
    UnboundLabel { 0: Label }, ReboundLabel { 0: Label }, Pool { 0: String }, Unsettled,
    Image { 0: BadFile },
});
const _: fn(BuildError) -> Option<(usize, EncodeError)> = |it| match it {
    BuildError::Encode { index, error, .. } => Some((index, error)),
    _ => None,
};

implements!(Builder<vmgen::chara::Instruction>: Default + Debug);
const _: fn() -> Builder<vmgen::chara::Instruction> = Builder::new;
const _: fn(&mut Builder<vmgen::chara::Instruction>, vmgen::chara::Instruction) = Builder::push;
const _: fn(&mut Builder<vmgen::chara::Instruction>, Label, fn(u32, u32) -> vmgen::chara::Instruction) = Builder::push_with;
const _: fn(&mut Builder<vmgen::chara::Instruction>) -> Label = Builder::label;
const _: fn(&mut Builder<vmgen::chara::Instruction>, Label) = Builder::bind;
const _: fn(&mut Builder<vmgen::chara::Instruction>, Label) = Builder::start_at;
const _: fn(&mut Builder<vmgen::chara::Instruction>, &[u8]) -> u64 = Builder::data;
const _: fn(&mut Builder<vmgen::chara::Instruction>, &str, &str) -> u32 = Builder::pool;
const _: fn(Builder<vmgen::chara::Instruction>) -> Result<Program, BuildError> = Builder::finish;

implements!(DecodeError: Send + Sync + Clone + Debug + PartialEq + Eq + Display + std::error::Error);

implements!(Diagnostic: Send + Sync + Clone + Debug + PartialEq + Eq + Display);
fields!(Diagnostic { name: String, message: String, notes: Vec<String>, file: String, line: usize, column: usize, .. });

implements!(EncodeError: Send + Sync + Clone + Debug + PartialEq + Eq + std::error::Error + Display);

implements!(Label: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash);

implements!(Source: Send + Sync + Clone + Debug);
const _: fn(String, String) -> Source = Source::new;
const _: fn(String, &[u8]) -> Result<Source, AssemblyError> = Source::from_bytes;

implements!(SourceLine: Send + Sync + Clone + Debug + PartialEq + Eq);
fields!(SourceLine { file: String, line: usize, text: String, .. });

implements!(Toolchain: Send + Sync + Clone + Debug);
const _: fn(&Toolchain, &[Source]) -> Result<Program, AssemblyError> = Toolchain::assemble;
const _: fn(&Toolchain, &Program) -> Result<String, BadFile> = Toolchain::disassemble;
const _: fn(&Toolchain, &Program) -> Result<String, BadFile> = Toolchain::disassemble_annotated;
const _: fn(&Toolchain, &[u8]) -> Result<Program, BadFile> = Toolchain::read;
const _: fn(&Toolchain, &Program) -> Result<Vec<u8>, BadFile> = Toolchain::write;
const _: fn(&Toolchain, &str, &[u8]) -> bool = Toolchain::is_bytecode;

implements!(Command: Send + Sync + Clone + Debug);
const _: fn(Command, &'static str) -> Command = Command::version;
const _: fn(Command) -> ExitCode = Command::run;

implements!(Invocation: Send + Sync + Clone + Debug + Default);
fields!(Invocation { files: Vec<PathBuf>, seed: Option<u64>, arguments: Vec<String>, .. });

implements!(Image: Send + Sync + Clone + Debug + Default + PartialEq + Eq);
fields!(Image { code: Vec<u8>, data: Vec<u8>, entry: u32, title: Option<String>, pools: Vec<Vec<String>>, framing: Vec<u8>, .. });

implements!(Program: Send + Sync + Clone + Debug + From<Image>);
const _: fn(&Program) -> &Image = Program::image;
const _: fn(&Program) -> &[Diagnostic] = Program::warnings;
const _: fn(&Program, u32) -> Option<SourceLine> = Program::source_line;
const _: fn(&Program, u32) -> Option<(&str, u32)> = Program::label_before;

implements!(StandardConsole: Send + Sync + Debug + Default + Console);
const _: fn() -> StandardConsole = StandardConsole::new;
const _: fn(&StandardConsole) -> bool = StandardConsole::is_output_closed;

implements!(CallStack: Send + Sync + Clone + Debug + Default + PartialEq + Eq + Display);
fields!(CallStack { newest: Vec<Location>, omitted: u64, oldest: Vec<Location>, .. });

implements!(ConsoleError: Send + Sync + Clone + Debug + PartialEq + Eq + std::error::Error + Display + From<io::Error>);
const _: fn(String) -> ConsoleError = ConsoleError::new;
const _: u64 = DEFAULT_MEMORY_LIMIT;

implements!(Engine: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
variants!(Engine {
    Fast, Portable,
});

implements!(Fault: Send + Sync + From<vmgen::hosts::bali::Exception> + Clone + Debug + PartialEq + Eq + std::error::Error + Display);
const _: fn(&Fault) -> &str = Fault::name;
const _: fn(&Fault) -> &str = Fault::message;

implements!(Location: Send + Sync + Clone + Debug + PartialEq + Eq + Display);
fields!(Location { address: u32, program: Option<String>, label: Option<String>, source: Option<SourceLine>, .. });

implements!(Machine<vmgen::chara::Spec>: Send + Sync + Debug);
const _: fn(&Program) -> Result<Machine<vmgen::chara::Spec>, BadFile> = Machine::new;
const _: fn(&Program, ()) -> Result<Machine<vmgen::chara::Spec>, BadFile> = Machine::with_host;
const _: fn(&mut Machine<vmgen::chara::Spec>, &mut dyn Console) -> Result<(), Trap> = Machine::run;
const _: fn(&mut Machine<vmgen::chara::Spec>, &mut dyn Console) -> Result<Status, Trap> = Machine::step;
const _: fn(&mut Machine<vmgen::chara::Spec>, u64, &mut dyn Console) -> Result<Status, Trap> = Machine::run_for;
const _: fn(&mut Machine<vmgen::chara::Spec>, Range<u32>) = Machine::predecode;
const _: fn(&mut Machine<vmgen::chara::Spec>) -> CallStack = Machine::call_stack;
const _: fn(&Machine<vmgen::chara::Spec>) -> &vmgen::chara::State = Machine::state;
const _: fn(&mut Machine<vmgen::chara::Spec>) -> &mut vmgen::chara::State = Machine::state_mut;
const _: fn(&Machine<vmgen::chara::Spec>) -> &() = Machine::host;
const _: fn(&mut Machine<vmgen::chara::Spec>) -> &mut () = Machine::host_mut;
const _: fn(&Machine<vmgen::chara::Spec>) -> u32 = Machine::address;
const _: fn(&mut Machine<vmgen::chara::Spec>, u32) -> bool = Machine::jump;
const _: fn(&mut Machine<vmgen::chara::Spec>, Engine) = Machine::set_engine;
const _: fn(&Machine<vmgen::chara::Spec>) -> Option<u64> = Machine::fuel;
const _: fn(&mut Machine<vmgen::chara::Spec>, Option<u64>) = Machine::set_fuel;
const _: fn(&Machine<vmgen::chara::Spec>) -> u64 = Machine::fuel_used;
const _: fn(&mut Machine<vmgen::chara::Spec>, u64) = Machine::set_memory_limit;

implements!(Map<u8, i32>: Send + Sync + Clone + Default + FromIterator<(u8, i32)> + for<'a> Index<&'a u8> + PartialEq + Debug);
const _: fn(&Map<u8, i32>) -> usize = Map::len;
const _: fn(&Map<u8, i32>) -> bool = Map::is_empty;
const _: for<'a> fn(&'a Map<u8, i32>, &u8) -> Option<&'a i32> = Map::get;
const _: for<'a> fn(&'a mut Map<u8, i32>, &u8) -> Option<&'a mut i32> = Map::get_mut;
const _: fn(&mut Map<u8, i32>, u8, i32) -> Option<i32> = Map::insert;
const _: fn(&mut Map<u8, i32>, &u8) -> Option<i32> = Map::remove;

implements!(MemoryConsole: Send + Sync + Clone + Debug + Default + PartialEq + Eq + Console);
const _: fn() -> MemoryConsole = MemoryConsole::new;
const _: fn(Vec<u8>) -> MemoryConsole = MemoryConsole::with_input;
const _: fn(&MemoryConsole) -> &[u8] = MemoryConsole::output;

implements!(Status: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
variants!(Status {
    Running, Finished,
});

implements!(Trap: Send + Sync + Clone + Debug + PartialEq + Eq + Display + std::error::Error);
const _: fn(&Trap) -> &str = Trap::name;
const _: fn(&Trap) -> &str = Trap::message;
const _: fn(&Trap) -> u32 = Trap::address;
const _: fn(&Trap) -> &Location = Trap::location;
const _: fn(&Trap) -> Option<&str> = Trap::instruction;
const _: fn(&Trap) -> &CallStack = Trap::call_stack;
