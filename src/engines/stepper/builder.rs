//! Putting a block's micro-operations together, with no more of them than it needs.
//!
//! As operations are added, copies are propagated and values that a register already holds are
//! reused. Then [`sweep`] drops what is dead. Control only goes forward in a block, so one pass in
//! each direction is enough.

use std::vec::Vec;

use super::code::{Destination, MicroCode, Origin, SCRATCH_WORDS};
use super::micro::{Kind, Micro, NONE, Register};
use super::sweep::{covers, may_leave, sweep};

/// How many available operations are remembered, which bounds the time of a search.
const MOST_AVAILABLE: usize = 48;

pub(super) struct Builder<'a> {
    code: &'a mut MicroCode,
    words: &'a mut Vec<u64>,
    operations: Vec<(Micro, Origin)>,
    /// Operations that would change nothing if they ran now, and would not bail.
    available: Vec<Micro>,
    origin: Origin,
    /// The index of the current instruction's first operation.
    instruction: usize,
    /// Whenever the operation with this index gives a result, all the later ones run as well.
    straight: usize,
    /// The first scratch word that is not in use.
    free: Register,
    pub is_reachable: bool,
}

/// A skip that has no target yet, and what was available at it.
pub(super) struct Skip(usize, Vec<Micro>);

impl<'a> Builder<'a> {
    pub fn new(code: &'a mut MicroCode, words: &'a mut Vec<u64>) -> Self {
        Self {
            free: code.scratch,
            code,
            words,
            operations: Vec::new(),
            available: Vec::new(),
            origin: Origin {
                here: 0,
                earlier: 0,
                destination: Destination::Bail,
            },
            instruction: 0,
            straight: 0,
            is_reachable: true,
        }
    }

    pub fn begin_instruction(&mut self, here: u32, earlier: u8) {
        (self.origin.here, self.origin.earlier) = (here, earlier);
        (self.instruction, self.straight) = (self.operations.len(), self.operations.len());
        let scratch = self.code.scratch;
        self.available
            .retain(|it| it.kind != Kind::Move || it.to < scratch);
    }

    /// Drops the current instruction. The block must end with the one before it.
    pub fn abandon_instruction(&mut self) {
        self.operations.truncate(self.instruction);
        self.is_reachable = true;
    }

    /// Adds the block to the code, and gives the index of its first operation.
    pub fn finish(self) -> u32 {
        let start = self.code.operations.len() as u32;
        let kept = sweep(self.operations, self.code.scratch, start);
        self.code.operations.extend(kept.iter().map(|it| it.0));
        self.code.origins.extend(kept.iter().map(|it| it.1));
        start
    }

    pub fn scratch(&mut self) -> Option<Register> {
        self.free += 1;
        (self.free <= self.code.scratch + SCRATCH_WORDS).then_some(self.free - 1)
    }

    pub fn constant(&mut self, value: u64) -> Register {
        self.code.constant(value, self.words)
    }

    /// The value of a register that holds a constant.
    pub fn known(&self, register: Register) -> Option<u64> {
        let is_constant = register >= self.code.scratch + SCRATCH_WORDS;
        is_constant.then(|| self.words[register as usize])
    }

    /// The register that this one is a copy of, or else itself.
    pub fn read(&self, register: Register) -> Register {
        self.definition(register, Kind::Move)
            .map_or(register, |copy| copy.a)
    }

    fn definition(&self, register: Register, kind: Kind) -> Option<Micro> {
        let mut available = self.available.iter().copied();
        available.find(|it| it.to == register && it.kind == kind)
    }

    /// The register that has an operation's result.
    pub fn compute(&mut self, operation: Micro) -> Option<Register> {
        let is_same = |it: &&Micro| it.a == operation.a && Micro { to: NONE, ..**it } == operation;
        if let Some(earlier) = self.available.iter().find(is_same) {
            return Some(earlier.to);
        }
        let to = self.scratch()?;
        let operation = Micro { to, ..operation };
        self.emit(operation, Destination::Bail);
        if operation.kind != Kind::LoadWord {
            self.remember(operation);
        }
        Some(to)
    }

    pub fn copy(&mut self, mut to: Register, mut from: Register) {
        if self.read(to) == from {
            return;
        }
        self.available.retain(|it| !mentions(it, to));
        if to < self.code.scratch && from >= self.code.scratch && self.redirect(from, to) {
            (to, from) = (from, to);
        }
        let copy = Micro::new(Kind::Move, from, NONE);
        self.emit(Micro { to, ..copy }, Destination::Bail);
        self.remember(Micro { to, ..copy });
    }

    /// Has the operation that wrote a scratch word write a word of the state in its place, if
    /// nothing since can tell the difference.
    fn redirect(&mut self, old: Register, new: Register) -> bool {
        let recent = &mut self.operations[self.straight..];
        let Some(writer) = recent.iter().rposition(|it| it.0.result() == Some(old)) else {
            return false;
        };
        let ((writer, _), later) = recent[writer..].split_first_mut().expect("it was found");
        let may_notice =
            |it: &Micro| mentions(it, new) || matches!(it.kind, Kind::LoadWord | Kind::StoreWord);
        if later.iter().any(|it| may_notice(&it.0)) {
            return false;
        }
        writer.to = new;
        for operation in later
            .iter_mut()
            .map(|it| &mut it.0)
            .chain(&mut self.available)
        {
            for register in [&mut operation.to, &mut operation.a, &mut operation.b] {
                if *register == old {
                    *register = new;
                }
            }
        }
        true
    }

    /// Adds an operation that changes a list, or a word whose index is computed.
    pub fn change(&mut self, operation: Micro) {
        let as_load = |kind| Micro {
            kind,
            to: operation.b,
            b: NONE,
            ..operation
        };
        let load = match operation.kind {
            Kind::Store => Some(as_load(Kind::Load)),
            Kind::StoreFixed => Some(as_load(Kind::LoadFixed)),
            _ => None,
        };
        self.available.retain(|it| match &load {
            Some(load) => !may_overlap(it, load),
            None => operation.kind != Kind::StoreWord && it.list != operation.list,
        });
        self.emit(operation, Destination::Bail);
        load.into_iter().for_each(|load| self.remember(load));
    }

    /// The comparison that holds when a `bool` has this truth.
    pub fn comparison(&mut self, test: Register, truth: bool) -> Micro {
        use Kind::*;
        let mut kinds = [Equal, NotEqual, Less, LessOrEqual].into_iter();
        let found = kinds.find_map(|kind| self.definition(test, kind));
        let found = found.unwrap_or_else(|| Micro::new(NotEqual, test, self.constant(0)));
        let Micro { a, b, .. } = found;
        let comparison = match found.kind {
            kind if truth => Micro::new(kind, a, b),
            Equal => Micro::new(NotEqual, a, b),
            NotEqual => Micro::new(Equal, a, b),
            Less => Micro::new(LessOrEqual, b, a),
            _ => Micro::new(Less, b, a),
        };
        comparison.with(found.constant)
    }

    /// Branches if a `bool` has this truth.
    pub fn branch(&mut self, test: Register, truth: bool, destination: Destination) {
        let comparison = self.comparison(test, truth);
        if destination == Destination::Bail
            && let Some(guard) = self.list_guard(comparison)
        {
            if !self.available.iter().any(|it| covers(it, &guard)) {
                self.emit(guard, destination);
                self.remember(guard);
            }
            return;
        }
        let kind = match comparison.kind {
            Kind::Equal => Kind::BranchEqual,
            Kind::NotEqual => Kind::BranchNotEqual,
            Kind::Less => Kind::BranchLess,
            _ => Kind::BranchLessOrEqual,
        };
        self.emit(Micro { kind, ..comparison }, destination);
    }

    /// One operation that bails when this comparison holds, if that says that a list is too short
    /// or too full.
    fn list_guard(&mut self, failure: Micro) -> Option<Micro> {
        let (list, index, bytes) = match failure.kind {
            Kind::LessOrEqual if failure.constant == 0 => {
                if let Some(Micro { list, .. }) = self.definition(failure.a, Kind::Room) {
                    let count = u32::try_from(self.known(failure.b)?).ok()?;
                    let bytes = (u64::from(count) + 1) * u64::from(list.stride);
                    let guard = Micro::new(Kind::RequireRoom, NONE, NONE);
                    return Some(guard.on(list).with(bytes));
                }
                let list = self.definition(failure.a, Kind::Length)?.list;
                (list, failure.b, list.stride.into())
            }
            Kind::Equal if self.known(failure.b) == Some(0) => {
                let fits = self.definition(failure.a, Kind::Fits)?;
                (fits.list, fits.a, self.known(fits.b)?)
            }
            _ => return None,
        };
        let (index, bytes) = match self.known(index) {
            Some(index) => {
                let start = index.saturating_mul(list.stride.into());
                (self.constant(0), start.saturating_add(bytes))
            }
            None => (index, bytes),
        };
        Some(Micro::new(Kind::Require, index, NONE).on(list).with(bytes))
    }

    /// Branches in any case. Only a computed jump has a register.
    pub fn leave(&mut self, destination: Destination, address: Register) {
        let kind = match destination {
            Destination::Computed => Kind::Goto,
            _ => Kind::Branch,
        };
        self.emit(Micro::new(kind, address, NONE), destination);
        self.is_reachable = false;
    }

    /// Skips to where [`Self::land`] says, if a `bool` has this truth.
    pub fn skip_if(&mut self, test: Register, truth: bool) -> Skip {
        self.branch(test, truth, Destination::Skip);
        Skip(self.operations.len() - 1, self.available.clone())
    }

    /// Skips in any case, unless nothing leads here.
    pub fn skip(&mut self) -> Option<Skip> {
        self.is_reachable.then(|| {
            self.leave(Destination::Skip, NONE);
            Skip(self.operations.len() - 1, self.available.clone())
        })
    }

    /// Has a skip lead to the next operation.
    pub fn land(&mut self, Skip(skip, available): Skip) {
        self.straight = self.operations.len();
        self.operations[skip].0.to = self.straight as u32;
        match self.is_reachable {
            true => self.available.retain(|it| available.contains(it)),
            false => self.available = available,
        }
        self.is_reachable = true;
    }

    fn emit(&mut self, mut operation: Micro, destination: Destination) {
        if matches!(destination, Destination::Address(_) | Destination::Computed) {
            operation.cost = self.origin.earlier + 1;
        }
        if may_leave(&operation) {
            self.straight = self.operations.len();
        }
        let origin = Origin {
            destination,
            ..self.origin
        };
        self.operations.push((operation, origin));
    }

    fn remember(&mut self, operation: Micro) {
        if self.available.len() == MOST_AVAILABLE {
            self.available.remove(0);
        }
        self.available.push(operation);
    }
}

fn mentions(operation: &Micro, register: Register) -> bool {
    [operation.to, operation.a, operation.b].contains(&register)
}

/// Whether an operation may read any of the bytes that a load does.
fn may_overlap(operation: &Micro, load: &Micro) -> bool {
    if operation.list != load.list || !matches!(operation.kind, Kind::Load | Kind::LoadFixed) {
        return false;
    }
    let base = |it: &Micro| (it.a, (it.constant as i64) < 0);
    // Loads from two bases may be of one item, so only their places in an item tell them apart.
    let span = |it: &Micro| {
        let start = match base(operation) == base(load) {
            true => it.constant as i64,
            false => (it.constant as i64).rem_euclid(it.list.stride.into()),
        };
        start..start + i64::from(it.bits / 8)
    };
    let (first, second) = (span(operation), span(load));
    first.start < second.end && second.start < first.end
}
