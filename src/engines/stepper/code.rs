//! The compiled blocks, the links between them, and the loop that runs them.
//!
//! A block is a run of consecutive instructions that is entered only at its start. Fuel is counted
//! where a block is left, so a block is entered only if there is enough for all of it.

use std::vec::Vec;

use hashbrown::HashMap;

use super::micro::{Kind, Micro, NONE, Register};
use crate::lib::engines::store::World;
use crate::runtime::control::{Bank, Control, Exit};

/// The most instructions in a block.
pub(super) const LONGEST_BLOCK: u8 = 32;

/// How many scratch words one block may use.
pub(super) const SCRATCH_WORDS: u32 = 512;

/// With more operations and constants than this, all are dropped and compiled again when needed.
const MOST_OPERATIONS: usize = 1 << 21;

/// How many targets of computed jumps are remembered.
const TARGETS: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The index of its first operation.
    pub start: u32,
    /// How many instructions it has.
    pub length: u8,
    /// The address of the last of them.
    pub last: u32,
}

/// What need only be known of an operation when a run stops at it.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The address of its instruction.
    pub here: u32,
    /// How many instructions of its block come before that one.
    pub earlier: u8,
    pub destination: Destination,
}

/// Where an operation leads, other than to the next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Bail,
    /// To a later operation of the same instruction.
    Skip,
    Address(u32),
    /// To the address in its register.
    Computed,
    Halt,
}

/// Why the operations have stopped. [`Control::here`] is the instruction that they were in.
pub(super) enum Pause {
    /// The instruction has run.
    Left(Exit),
    /// The instruction has not run.
    Bail,
}

pub(super) struct MicroCode {
    pub operations: Vec<Micro>,
    pub origins: Vec<Origin>,
    /// The first scratch word.
    pub scratch: Register,
    constants: HashMap<u64, Register>,
    /// For the start of a block, the jumps that are linked to it.
    links: HashMap<u32, Vec<usize>>,
    /// For the program that is running: addresses, and where their blocks start.
    targets: [(u32, u32); TARGETS],
    running: Bank,
    /// The jump that the last run ended at, if it is not linked.
    unlinked: Option<usize>,
}

impl MicroCode {
    pub fn new(words: &mut Vec<u64>) -> Self {
        let scratch = words.len() as Register;
        words.resize((scratch + SCRATCH_WORDS) as usize, 0);
        Self {
            operations: Vec::new(),
            origins: Vec::new(),
            scratch,
            constants: HashMap::new(),
            links: HashMap::new(),
            targets: [(0, NONE); TARGETS],
            running: Bank::default(),
            unlinked: None,
        }
    }

    pub fn is_full(&self) -> bool {
        self.operations.len() + self.constants.len() > MOST_OPERATIONS
    }

    pub fn clear(&mut self, words: &mut Vec<u64>) {
        words.truncate(self.scratch as usize);
        *self = Self::new(words);
    }

    /// Says which program or bank is about to run.
    pub fn enter(&mut self, bank: Bank) {
        if self.running != bank {
            (self.running, self.unlinked, self.targets) = (bank, None, [(0, NONE); TARGETS]);
        }
    }

    /// The register that holds a constant.
    pub fn constant(&mut self, value: u64, words: &mut Vec<u64>) -> Register {
        *self.constants.entry(value).or_insert_with(|| {
            words.push(value);
            words.len() as Register - 1
        })
    }

    /// Has computed jumps to this address, and the last jump if it came here, go straight to a block.
    pub fn link(&mut self, address: u32, block: Block) {
        self.targets[address as usize % TARGETS] = (address, block.start);
        if let Some(jump) = self.unlinked.take()
            && self.origins[jump].destination == Destination::Address(address)
        {
            self.operations[jump].to = block.start;
            self.links.entry(block.start).or_default().push(jump);
        }
    }

    /// Cuts all links to the block at an address.
    pub fn unlink(&mut self, address: u32, block: Block) {
        self.targets[address as usize % TARGETS] = (0, NONE);
        for jump in self.links.remove(&block.start).unwrap_or_default() {
            self.operations[jump].to = NONE;
        }
    }

    /// Runs a block for which enough instructions are `left`, and those that it is linked to.
    pub fn run(
        &mut self,
        block: Block,
        left: &mut u64,
        world: &mut World,
        control: &mut Control,
    ) -> Pause {
        let spare = left.saturating_sub(LONGEST_BLOCK.into());
        let (stop, unspent) = self.dispatch(block.start, spare, world, control);
        let (operation, origin) = (self.operations[stop], self.origins[stop]);
        control.here = origin.here;
        *left -= spare - unspent + u64::from(origin.earlier);
        let exit = match origin.destination {
            Destination::Bail => return Pause::Bail,
            Destination::Skip => unreachable!("a skip is linked, and costs nothing"),
            Destination::Address(address) => {
                self.unlinked = (operation.to == NONE).then_some(stop);
                Exit::Jump(address)
            }
            Destination::Computed => Exit::Jump(world.words[operation.a as usize] as u32),
            Destination::Halt => Exit::Halt,
        };
        *left -= 1;
        Pause::Left(exit)
    }

    /// Follows links while `fuel` pays for the blocks that are left behind. Gives the index of the
    /// operation at which it stops, and the rest of the fuel.
    #[inline(never)]
    fn dispatch(
        &self,
        start: u32,
        mut fuel: u64,
        world: &mut World,
        control: &Control,
    ) -> (usize, u64) {
        let (words, state) = (world.words.as_mut_slice(), world.state.as_mut_slice());
        let mut rest = self.operations[start as usize..].iter();
        while let Some(operation) = rest.next() {
            match operation.perform(words, state, &world.rooms, control) {
                Some(false) => continue,
                Some(true) => {}
                None => break,
            }
            let mut link = operation.to;
            if link == NONE && matches!(operation.kind, Kind::Goto) {
                let address = words[operation.a as usize] as u32;
                let (known, start) = self.targets[address as usize % TARGETS];
                link = if known == address { start } else { NONE };
            }
            if link == NONE || fuel < operation.cost.into() {
                break;
            }
            fuel -= u64::from(operation.cost);
            rest = self.operations[link as usize..].iter();
        }
        (self.operations.len() - rest.len() - 1, fuel)
    }
}
