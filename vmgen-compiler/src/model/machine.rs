//! A machine and its parts.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::tables::{self, ByteOrder, Tables};
use super::{
    Arena, Body, Bus, Expr, ExprKind, Hardware, HostFunction, HostTable, HostType, Id, Struct,
    Type, View,
};
use crate::{SpecSource, Warnings};

/// A checked spec.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The spec.
    pub source: SpecSource,
    /// What is doubtful in it.
    pub warnings: Warnings,
    /// Its text, as Markdown that shows each cell as it is read.
    pub manual: String,
    /// Its encodings and assembly syntax.
    pub tables: Tables,
    /// The settings that the tables do not hold.
    pub settings: Settings,
    /// Its structs.
    pub structs: Arena<Struct>,
    /// Its state.
    pub state: Arena<StateVariable>,
    /// Its registers that are made of others.
    pub views: Arena<View>,
    /// Its buses.
    pub buses: Arena<Bus>,
    /// Its clock, its interrupts and the way to its code.
    pub hardware: Hardware,
    /// What is known of each loaded program.
    pub facts: Arena<Fact>,
    /// Its errors. The first are the [`BuiltinError`]s, in order.
    pub errors: Arena<Error>,
    /// Its kinds of operand, in the order of [`Tables::operands`].
    pub operands: Arena<Operand>,
    /// Its instructions, in the order of [`Tables::rows`].
    pub rows: Arena<Row>,
    /// Its functions, hooks included.
    pub functions: Arena<Function>,
    /// Those of them that are hooks.
    pub hooks: BTreeMap<Hook, Id<Function>>,
    /// Its host's types.
    pub host_types: Arena<HostType>,
    /// Its host's functions.
    pub host_functions: Arena<HostFunction>,
    /// Its host's tables of functions.
    pub host_tables: Arena<HostTable>,
    /// Its examples.
    pub examples: Vec<Example>,
    /// The sequences that it asks the fast engine to run as one.
    pub superinstructions: Vec<Superinstruction>,
}

/// The settings that are not about assembly.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The bundled machine whose host code serves this spec.
    pub host: Option<String>,
    /// The host type that reads and writes its bytecode files.
    pub file_format: Option<String>,
    /// The extensions of those files.
    pub bytecode_extensions: Vec<String>,
    /// The memory that the code is loaded into and fetched from, unless that goes through a bus.
    pub code_memory: Option<Id<StateVariable>>,
    /// The lines that go before every example.
    pub example_prelude: Vec<String>,
}

/// A row of the State table.
#[derive(Clone, Debug)]
pub struct StateVariable {
    /// Its name.
    pub name: String,
    /// Its description.
    pub documentation: String,
    /// Its type. A memory is a list of bytes, from address 0.
    pub ty: Type,
    /// How it differs from any other variable of its type.
    pub storage: Storage,
    /// Its first value, if that is not zero.
    pub initial: Option<Expr>,
}

/// What is special about a part of the state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Nothing.
    Plain,
    /// A stack of at most this many items.
    Bounded(u64),
    /// A list that reads as zero beyond its end, and grows when it is written there.
    Growing,
    /// Bytes with these addresses.
    Memory(Range<u64>, ByteOrder),
    /// A scalar that is cleared by each instruction that does not write it. The rows' bodies
    /// already do so.
    Transient,
}

/// Something that is known of a program once it is loaded.
#[derive(Clone, Debug)]
pub struct Fact {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// The index of the pool whose items it holds, if it is one.
    pub pool: Option<usize>,
}

/// An error that an operation of the language raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinError {
    /// Too few items on a stack.
    StackUnderflow,
    /// Too many.
    StackOverflow,
    /// An index outside what it indexes.
    OutOfBounds,
    /// A key that a map lacks.
    MissingKey,
    /// An address outside the code.
    InvalidJump,
    /// More memory than the limit allows.
    OutOfMemory,
}

impl BuiltinError {
    /// Every one, in the order of [`Machine::errors`].
    pub const ALL: [Self; 6] = [
        Self::StackUnderflow,
        Self::StackOverflow,
        Self::OutOfBounds,
        Self::MissingKey,
        Self::InvalidJump,
        Self::OutOfMemory,
    ];

    /// Its place in [`Machine::errors`].
    pub fn id(self) -> Id<Error> {
        Id::new(self as usize)
    }
}

/// An error that a machine can raise.
#[derive(Clone, Debug)]
pub struct Error {
    /// Its name.
    pub name: String,
    /// Its description, or else its message as written.
    pub documentation: String,
    /// Its message, cut at each value that it shows. There is always a first piece.
    pub message: Vec<String>,
}

impl Error {
    /// Its message where it is raised with no values to show.
    pub fn bare_message(&self) -> String {
        self.message.join("…")
    }
}

/// A kind of operand.
#[derive(Clone, Debug)]
pub struct Operand {
    /// The type of every mode's meaning.
    pub ty: Type,
    /// Its modes, in the order of [`tables::Operand::modes`].
    pub modes: Vec<Mode>,
}

/// An addressing mode.
#[derive(Clone, Debug)]
pub struct Mode {
    /// A name that the operand's other modes do not have.
    pub name: String,
    /// Its syntax and description.
    pub documentation: String,
    /// The type of each variable that is encoded.
    pub variables: Vec<Type>,
    /// What naming the operand means. It declares no locals. Where a mode of the operand has an
    /// effect, or means a view or an address of a bus, rows use [`ExprKind::ByMode`] instead.
    pub meaning: Expr,
    /// What it does when a program is loaded.
    pub on_load: Body,
}

/// An instruction.
#[derive(Clone, Debug)]
pub struct Row {
    /// Its first mnemonic and its operands, as the spec writes them.
    pub syntax: String,
    /// Its description.
    pub documentation: String,
    /// Its Semantics cell, as written.
    pub semantics: String,
    /// Its line in the spec.
    pub line: usize,
    /// Its operands' names and kinds.
    pub operands: Vec<(String, Id<Operand>)>,
    /// Its error conditions, followed by its semantics.
    pub body: Body,
    /// What it does when a program is loaded, after what its operands do.
    pub on_load: Body,
    /// The errors that its manual speaks of. Its code keeps every check, whatever these say.
    pub errors: RowErrors,
    /// The offsets of those of its own bytes that its semantics fetch, with `fetch_byte`.
    pub late_fetches: BTreeSet<u8>,
}

/// What a row's Error Conditions cell says, less the errors that the checker has ruled out.
#[derive(Clone, Debug, Default)]
pub struct RowErrors {
    /// Those that the row can raise.
    pub listed: BTreeSet<Id<Error>>,
    /// Those of them that it can raise without an embedder's changing a size.
    pub testable: BTreeSet<Id<Error>>,
    /// Those that are marked `never`.
    pub never: BTreeSet<Id<Error>>,
}

/// A function of the spec's.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its doc comment.
    pub documentation: String,
    /// How many of its locals are parameters.
    pub parameter_count: usize,
    /// What it gives.
    pub result: Type,
    /// Its code.
    pub body: Body,
}

/// A function that the machine itself calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hook {
    /// To give the state its initial values. This and the next three come from the tables.
    Initialize,
    /// To tell which part of its memory each window of the bus shows.
    Map,
    /// To tell which interrupt is pending, and when that may change.
    Schedule,
    /// To take that interrupt.
    TakeInterrupt,
    /// Before the first instruction.
    Start,
    /// At the end of the code.
    End,
    /// When `interrupt_after` has run out.
    Interrupt,
    /// When the run stops for lack of fuel.
    OutOfFuel,
    /// When an instruction raises an error.
    Error,
    /// To report the guest's call stack.
    Backtrace,
}

impl Hook {
    /// Those that come from the tables.
    pub(crate) const IMPLIED: [Self; 4] = [
        Self::Initialize,
        Self::Map,
        Self::Schedule,
        Self::TakeInterrupt,
    ];

    /// Those that a spec may declare.
    pub(crate) const ALL: [Self; 6] = [
        Self::Start,
        Self::End,
        Self::Interrupt,
        Self::OutOfFuel,
        Self::Error,
        Self::Backtrace,
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.function_name() == name)
    }

    pub(crate) fn function_name(self) -> &'static str {
        match self {
            Self::Initialize => "initialize",
            Self::Map => "map_windows",
            Self::Schedule => "schedule",
            Self::TakeInterrupt => "take_interrupt",
            Self::Start => "on_start",
            Self::End => "on_end",
            Self::Interrupt => "on_interrupt",
            Self::OutOfFuel => "on_out_of_fuel",
            Self::Error => "on_error",
            Self::Backtrace => "on_backtrace",
        }
    }
}

/// A row of an Examples table.
#[derive(Clone, Debug)]
pub struct Example {
    /// Its line in the spec.
    pub line: usize,
    /// What sets up the state. Its first local is `input`.
    pub given: Body,
    /// The lines of assembly to run.
    pub run: Vec<String>,
    /// The trap that ends the run, if one does.
    pub trap: Option<String>,
    /// Each condition as written, and its code, whose first locals are `output` and `halted`.
    pub conditions: Vec<(String, Body)>,
}

/// Instructions that the fast engine runs in one handler when they follow each other.
#[derive(Clone, Debug)]
pub struct Superinstruction {
    /// For each instruction, the forms that it may have: a row, and a mode for each operand.
    pub steps: Vec<Vec<(Id<Row>, Vec<usize>)>>,
}

impl Machine {
    /// The machine's name.
    pub fn name(&self) -> &str {
        &self.tables.machine
    }

    /// The function for a hook, if the spec has one.
    pub fn hook(&self, hook: Hook) -> Option<Id<Function>> {
        self.hooks.get(&hook).copied()
    }

    /// The stack that holds return addresses, for a machine without `on_backtrace`.
    pub fn return_stack(&self) -> Option<Id<StateVariable>> {
        let addresses = Type::List(Box::new(Type::Address));
        let found = self.state.entries().find(|(_, each)| each.ty == addresses);
        let found = found.filter(|_| self.hook(Hook::Backtrace).is_none());
        found.map(|(id, _)| id)
    }

    /// How many bytes its memories take together.
    pub fn memory_bytes(&self) -> u64 {
        let sizes = self.state.iter().map(|each| match &each.storage {
            Storage::Memory(addresses, _) => addresses.end,
            _ => 0,
        });
        sizes.sum()
    }

    /// Whether it needs a host object to run.
    pub fn has_host(&self) -> bool {
        !(self.host_functions.is_empty() && self.host_tables.is_empty())
    }

    /// Whether `goto` or `as address` can refuse a value of this type.
    pub fn can_refuse_address(&self, ty: &Type) -> bool {
        *ty != Type::Address && !(self.code_is_in_memory() && ty.fits_address())
    }

    /// A row's encoding and syntax.
    pub fn row_table(&self, row: Id<Row>) -> &tables::Row {
        &self.tables.rows[row.index()]
    }

    /// The encoding and syntax of an operand's modes.
    pub fn mode_tables(&self, operand: Id<Operand>) -> &[tables::Mode] {
        &self.tables.operands[operand.index()].modes
    }

    /// A row's forms: every choice of one mode for each of its operands.
    pub fn forms(&self, row: Id<Row>) -> Vec<Vec<usize>> {
        let operands = self.rows[row].operands.iter();
        self.forms_of(&operands.map(|(_, kind)| *kind).collect::<Vec<_>>())
    }

    /// The same for a row with operands of these kinds.
    pub(crate) fn forms_of(&self, operands: &[Id<Operand>]) -> Vec<Vec<usize>> {
        let mut forms = vec![Vec::new()];
        for operand in operands {
            let modes = self.operands[*operand].modes.len();
            let extended =
                |form: Vec<usize>| (0..modes).map(move |mode| [form.as_slice(), &[mode]].concat());
            forms = forms.into_iter().flat_map(extended).collect();
        }
        forms
    }

    /// A form as a Superinstruction cell names it: `Add Constant`.
    pub fn form_name(&self, row: Id<Row>, modes: &[usize]) -> String {
        let mut name = self.row_table(row).name.to_string();
        for ((_, operand), &mode) in self.rows[row].operands.iter().zip(modes) {
            let modes = &self.operands[*operand].modes;
            if modes.len() > 1 {
                name = format!("{name} {}", modes[mode].name);
            }
        }
        name
    }

    /// The place of a part of the state.
    pub fn variable(&self, id: Id<StateVariable>) -> Expr {
        ExprKind::State(id).typed(self.state[id].ty.clone())
    }

    /// The storage of the part of the state that an expression is, and not merely lies in.
    pub fn storage_of(&self, expr: &Expr) -> &Storage {
        match expr.kind {
            ExprKind::State(id) => &self.state[id].storage,
            _ => &Storage::Plain,
        }
    }
}
