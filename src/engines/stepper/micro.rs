//! Micro-operations, and the loop that runs them.
//!
//! Their registers are words of the store: first the state's own, so that adding two guest
//! registers is one operation, then some scratch words, and then the constants.

use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_compiler::lowered::Primitive;
use vmgen_compiler::lowered::arithmetic::Scalar;

use crate::lib::engines::store::{Datum, World};
use crate::runtime::control::{Code, Control, Exit};

/// How many scratch words one instruction may use.
pub(super) const SCRATCH_WORDS: u32 = 512;

/// With more operations than this, all are dropped and compiled again as they are needed.
const MOST_OPERATIONS: usize = 1 << 22;

/// How many targets of computed jumps are remembered.
const TARGETS: usize = 256;

/// The index of a word.
pub(super) type Register = u32;

/// A jump that has not been taken yet.
pub(super) const UNLINKED: u32 = u32::MAX;

/// The result's register, and the operands'.
#[derive(Clone, Copy)]
pub(super) struct Operands(pub Register, pub Register, pub Register);

/// A list of plain items in the State table, or a memory.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub variable: u16,
    /// The size of an item.
    pub stride: u16,
}

/// A scalar in an item of a list.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub list: List,
    pub index: Register,
    /// Whether the index counts from the end.
    pub is_depth: bool,
    pub offset: u16,
    pub bytes: u8,
}

/// The common integer operations have their own, where the `u8` is how many of a word's high bits
/// their type leaves unused.
#[derive(Clone, Copy)]
pub(super) enum Micro {
    Move(Register, Register),
    Add(Operands, u8),
    Subtract(Operands, u8),
    Multiply(Operands, u8),
    And(Operands),
    Or(Operands),
    Xor(Operands),
    ShiftLeft(Operands, u8),
    ShiftRight(Operands, u8),
    Equal(Operands),
    NotEqual(Operands),
    Less(Operands),
    LessSigned(Operands, u8),
    /// Extends the sign of a type, and then cuts the result to another.
    Convert(Register, Register, u8, u8),
    /// Any primitive, with the types of its operands and of its result.
    Apply(Operands, Primitive, Scalar, Scalar),
    /// Sets a register to the second if the first is not 0.
    MoveIf(Operands),

    /// Reads the word at a fixed index plus that in a register.
    LoadWord(Register, u32, Register),
    StoreWord(Register, u32, Register),
    /// Bails if the item is missing, so that it needs no guard.
    Load(Register, Element),
    Store(Register, Element),
    Length(Register, List),
    Room(Register, List),
    /// Adds an item of zeros.
    Grow(List),
    Shrink(Register, List),
    /// Whether this many bytes from an address end inside a memory.
    Fits(Operands, List),
    IsDecoded(Operands),
    IsAddress(Register, Register),

    /// Goes to the operation with this index, if the register has this truth.
    SkipIf(Register, bool, u32),
    Skip(u32),
    BailIf(Register, bool),
    BailUnlessItem(Register, List),
    Bail,
    /// Ends the instruction, and goes to an address whose operations start at this index.
    Jump(u32, u32),
    /// The same, if the register has this truth.
    JumpIf(Register, bool, u32, u32),
    /// The same, for the address in a register.
    Goto(Register),
    Halt,
    /// Stands for an instruction that has been rewritten.
    Outdated,
}

/// Why the operations have stopped. [`Control::here`] is the instruction that they were in.
pub(super) enum Pause {
    /// The instruction has run.
    Left(Exit),
    /// The instruction has not run.
    Bail,
    Outdated,
}

/// The operations of all the instructions that have been compiled.
pub(super) struct MicroCode {
    pub operations: Vec<Micro>,
    /// The first scratch word.
    pub scratch: Register,
    constants: HashMap<u64, Register>,
    /// For the program that is running: addresses, and where their operations start.
    targets: [(u32, u32); TARGETS],
    running: Code,
    /// The jump that the last run ended at, and the address that it leads to.
    unlinked: Option<(usize, u32)>,
}

impl MicroCode {
    pub fn new(words: &mut Vec<u64>) -> Self {
        let scratch = words.len() as Register;
        words.resize((scratch + SCRATCH_WORDS) as usize, 0);
        let targets = [(0, UNLINKED); TARGETS];
        Self {
            operations: Vec::new(),
            scratch,
            constants: HashMap::new(),
            targets,
            running: Code::FIRST,
            unlinked: None,
        }
    }

    pub fn is_full(&self) -> bool {
        self.operations.len() > MOST_OPERATIONS
    }

    pub fn clear(&mut self, words: &mut Vec<u64>) {
        words.truncate(self.scratch as usize);
        *self = Self::new(words);
    }

    /// Says which program is about to run.
    pub fn enter(&mut self, code: Code) {
        if self.running != code {
            (self.running, self.unlinked, self.targets) = (code, None, [(0, UNLINKED); TARGETS]);
        }
    }

    pub fn outdate(&mut self, start: usize) {
        self.operations[start] = Micro::Outdated;
    }

    /// The register that holds a constant.
    pub fn constant(&mut self, value: u64, words: &mut Vec<u64>) -> Register {
        *self.constants.entry(value).or_insert_with(|| {
            words.push(value);
            words.len() as Register - 1
        })
    }

    /// Runs from the instruction at [`Control::here`], whose operations begin at `start`, while
    /// any instructions are `left`.
    pub fn run(
        &mut self,
        start: usize,
        left: &mut u64,
        world: &mut World,
        control: &mut Control,
    ) -> Pause {
        self.targets[control.here as usize % TARGETS] = (control.here, start as u32);
        if let Some((jump, _)) = self
            .unlinked
            .take()
            .filter(|(_, address)| *address == control.here)
            && let Micro::Jump(_, link) | Micro::JumpIf(.., link) = &mut self.operations[jump]
        {
            *link = start as u32;
        }

        let World {
            words,
            state,
            rooms,
            ..
        } = world;
        let (words, operations) = (words.as_mut_slice(), self.operations.as_slice());
        let (mut here, mut fuel, mut at) = (control.here, *left, start);
        let stop = loop {
            let operation = &operations[at];
            at += 1;
            let (address, link) = match *operation {
                Micro::SkipIf(test, truth, to) => {
                    if (words[test as usize] != 0) == truth {
                        at = to as usize;
                    }
                    continue;
                }
                Micro::Skip(to) => {
                    at = to as usize;
                    continue;
                }
                Micro::Jump(address, link) => (address, link),
                Micro::JumpIf(test, truth, address, link)
                    if (words[test as usize] != 0) == truth =>
                {
                    (address, link)
                }
                Micro::JumpIf(..) => continue,
                Micro::Goto(target) => {
                    let address = words[target as usize] as u32;
                    let (known, link) = self.targets[address as usize % TARGETS];
                    (address, if known == address { link } else { UNLINKED })
                }
                Micro::Halt => {
                    fuel -= 1;
                    break Pause::Left(Exit::Halt);
                }
                Micro::Outdated => break Pause::Outdated,
                _ => match perform(operation, words, state, rooms, control) {
                    Some(()) => continue,
                    None => break Pause::Bail,
                },
            };
            fuel -= 1;
            if fuel == 0 || link == UNLINKED {
                self.unlinked = Some((at - 1, address));
                break Pause::Left(Exit::Jump(address));
            }
            (here, at) = (address, link as usize);
        };
        (control.here, *left) = (here, fuel);
        stop
    }
}

/// Runs an operation that goes on to the next, or bails with `None`.
#[inline(always)]
fn perform(
    operation: &Micro,
    words: &mut [u64],
    state: &mut [Datum],
    rooms: &[u64],
    control: &Control,
) -> Option<()> {
    let word = |register: Register| words[register as usize];
    let cut = |value: u64, unused: u8| value << unused >> unused;
    let signed = |register, unused: u8| (word(register) << unused) as i64;
    let count = |register, unused: u8| word(register) & u64::from(63 - unused);
    let (result, value) = match *operation {
        Micro::Move(to, from) => (to, word(from)),
        Micro::Add(Operands(to, a, b), unused) => (to, cut(word(a).wrapping_add(word(b)), unused)),
        Micro::Subtract(Operands(to, a, b), unused) => {
            (to, cut(word(a).wrapping_sub(word(b)), unused))
        }
        Micro::Multiply(Operands(to, a, b), unused) => {
            (to, cut(word(a).wrapping_mul(word(b)), unused))
        }
        Micro::And(Operands(to, a, b)) => (to, word(a) & word(b)),
        Micro::Or(Operands(to, a, b)) => (to, word(a) | word(b)),
        Micro::Xor(Operands(to, a, b)) => (to, word(a) ^ word(b)),
        Micro::ShiftLeft(Operands(to, a, b), unused) => {
            (to, cut(word(a) << count(b, unused), unused))
        }
        Micro::ShiftRight(Operands(to, a, b), unused) => (to, word(a) >> count(b, unused)),
        Micro::Equal(Operands(to, a, b)) => (to, u64::from(word(a) == word(b))),
        Micro::NotEqual(Operands(to, a, b)) => (to, u64::from(word(a) != word(b))),
        Micro::Less(Operands(to, a, b)) => (to, u64::from(word(a) < word(b))),
        Micro::LessSigned(Operands(to, a, b), unused) => {
            (to, u64::from(signed(a, unused) < signed(b, unused)))
        }
        Micro::Convert(to, a, before, after) => {
            (to, cut((signed(a, before) >> before) as u64, after))
        }
        Micro::Apply(Operands(to, a, b), primitive, from, ty) => {
            (to, apply(primitive, from, ty, word(a), word(b)))
        }
        Micro::MoveIf(Operands(to, test, value)) => {
            (to, word(if word(test) != 0 { value } else { to }))
        }

        Micro::LoadWord(to, base, index) => (to, word(base + word(index) as u32)),
        Micro::StoreWord(from, base, index) => (base + word(index) as u32, word(from)),
        Micro::Load(to, element) => (to, element.load(word(element.index), state)?),
        Micro::Store(from, element) => {
            return element.store(word(from), word(element.index), state);
        }
        Micro::Length(to, list) => (to, list.length(state)),
        Micro::Room(to, list) => (to, rooms[usize::from(list.variable)] - list.length(state)),
        Micro::Grow(list) => {
            let bytes = list.bytes(state);
            bytes.resize(bytes.len() + usize::from(list.stride), 0);
            return Some(());
        }
        Micro::Shrink(count, list) => {
            let bytes = list.bytes(state);
            bytes.truncate(bytes.len() - word(count) as usize * usize::from(list.stride));
            return Some(());
        }
        Micro::Fits(Operands(to, at, count), memory) => {
            let end = word(at).saturating_add(word(count));
            (to, u64::from(end <= memory.bytes(state).len() as u64))
        }
        Micro::IsDecoded(Operands(to, at, count)) => {
            (to, control.is_decoded(word(at), word(count)).into())
        }
        Micro::IsAddress(to, number) => (to, control.is_address(word(number)).into()),

        Micro::BailIf(test, truth) => return ((word(test) != 0) != truth).then_some(()),
        Micro::BailUnlessItem(index, list) => {
            let start = word(index).saturating_mul(list.stride.into());
            return (start < list.bytes(state).len() as u64).then_some(());
        }
        _ => return None,
    };
    words[result as usize] = value;
    Some(())
}

/// This stays out of line, to keep the loop small.
#[inline(never)]
fn apply(primitive: Primitive, from: Scalar, to: Scalar, left: u64, right: u64) -> u64 {
    primitive.apply(from, to, left, right)
}

impl List {
    #[inline(always)]
    fn bytes(self, state: &mut [Datum]) -> &mut Vec<u8> {
        match &mut state[usize::from(self.variable)] {
            Datum::Packed(bytes) => bytes,
            _ => unreachable!("a list of plain items is packed"),
        }
    }

    #[inline(always)]
    fn length(self, state: &mut [Datum]) -> u64 {
        let bytes = self.bytes(state).len() as u64;
        match self.stride.is_power_of_two() {
            true => bytes >> self.stride.trailing_zeros(),
            false => bytes / u64::from(self.stride),
        }
    }
}

impl Element {
    /// The list's bytes from the scalar on.
    #[inline(always)]
    fn find(self, index: u64, state: &mut [Datum]) -> Option<&mut [u8]> {
        let (bytes, stride) = (self.list.bytes(state), usize::from(self.list.stride));
        let distance = usize::try_from(index).ok()?.checked_mul(stride)?;
        let start = if self.is_depth {
            bytes.len().checked_sub(distance)?.checked_sub(stride)?
        } else {
            distance
        };
        bytes.get_mut(start.checked_add(self.offset.into())?..)
    }

    #[inline(always)]
    fn load(self, index: u64, state: &mut [Datum]) -> Option<u64> {
        let bytes = self.find(index, state)?;
        Some(match self.bytes {
            4 => u32::from_le_bytes(*bytes.first_chunk()?).into(),
            1 => (*bytes.first()?).into(),
            8 => u64::from_le_bytes(*bytes.first_chunk()?),
            _ => u16::from_le_bytes(*bytes.first_chunk()?).into(),
        })
    }

    #[inline(always)]
    fn store(self, value: u64, index: u64, state: &mut [Datum]) -> Option<()> {
        let bytes = self.find(index, state)?;
        match self.bytes {
            4 => *bytes.first_chunk_mut()? = (value as u32).to_le_bytes(),
            1 => *bytes.first_mut()? = value as u8,
            8 => *bytes.first_chunk_mut()? = value.to_le_bytes(),
            _ => *bytes.first_chunk_mut()? = (value as u16).to_le_bytes(),
        }
        Some(())
    }
}
