//! Loads and stores. A path remembers the value of each scalar that it has used, and delays a store
//! until something else may look at that memory.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlags, Type, Value};

use super::Translator;
use super::ranges::Interval;
use super::term::Term;
use crate::layout::Root;

/// How many cells a path remembers. Each is looked up by a linear search.
const MOST_CELLS: usize = 40;

/// What a cell is a part of. Cells with different owners share no byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    Variable(Root),
    /// The length of a list in the state, which lies in the frame.
    Length(Root),
}

/// The host's address `area + index * scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Address {
    pub owner: Owner,
    pub area: Value,
    /// The index and its scale.
    pub index: Option<(Value, i64)>,
    pub offset: i64,
}

/// What must hold for an address to be the guest's.
#[derive(Clone, Copy, Debug)]
pub(super) enum Validity {
    Always,
    /// `count` items from `index` on must lie within a length.
    Within {
        index: Term,
        count: u64,
        length: Length,
    },
    /// Several such conditions.
    Complex,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Length {
    Fixed(Term),
    /// The current length of a list in the state.
    OfList(Root),
}

/// A scalar in the host's memory whose value a path knows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub address: Address,
    pub validity: Validity,
    pub value: Term,
    /// What the memory holds, if that is known.
    pub stored: Option<Term>,
    /// Its value when the path first met it, if that was by a load.
    pub original: Option<Term>,
    /// How often it has been used, by the profile's counts.
    pub weight: u64,
}

impl Cell {
    pub fn is_dirty(&self) -> bool {
        self.stored != Some(self.value)
    }

    pub fn is_at(&self, address: Address, ty: Type) -> bool {
        self.address == address && self.value.ty == ty
    }

    /// Whether any path can load it, with no check.
    pub fn is_fixed(&self) -> bool {
        matches!(self.validity, Validity::Always)
    }
}

impl Translator<'_> {
    pub(super) fn load(&mut self, address: Address, validity: Validity, ty: Type) -> Term {
        let cell = self.take_cell(address, ty).unwrap_or_else(|| {
            self.flush_where(|this, cell| this.may_overlap(cell, address, ty));
            let (pointer, offset) = self.pointer(address);
            let value = self.cursor.ins().load(ty, access(), pointer, offset);
            self.known_cell(address, validity, value)
        });
        self.keep_cell(cell);
        cell.value
    }

    /// A cell whose memory holds this new value.
    pub(super) fn known_cell(
        &mut self,
        address: Address,
        validity: Validity,
        value: Value,
    ) -> Cell {
        let value = self.cell_value(address, value);
        Cell {
            address,
            validity,
            value,
            stored: Some(value),
            original: Some(value),
            weight: 0,
        }
    }

    /// A new value of the cell at this address.
    pub(super) fn cell_value(&mut self, address: Address, value: Value) -> Term {
        match address.owner {
            Owner::Length(_) => self.bounded(value, Interval::SIZES),
            Owner::Variable(_) => self.term(value),
        }
    }

    pub(super) fn store(&mut self, address: Address, validity: Validity, value: Term) {
        let known = self.take_cell(address, value.ty);
        self.forget_where(|this, cell| this.may_overlap(cell, address, value.ty));
        self.keep_cell(Cell {
            address,
            validity,
            value,
            stored: known.and_then(|cell| cell.stored),
            original: known.and_then(|cell| cell.original),
            weight: known.map_or(0, |cell| cell.weight),
        });
    }

    fn take_cell(&mut self, address: Address, ty: Type) -> Option<Cell> {
        let cells = &mut self.path.cells;
        let position = cells.iter().position(|cell| cell.is_at(address, ty))?;
        Some(cells.remove(position))
    }

    /// The cells are kept in the order of their last use.
    fn keep_cell(&mut self, mut cell: Cell) {
        if self.path.cells.len() >= MOST_CELLS {
            self.flush_cell(0);
            self.path.cells.remove(0);
        }
        cell.weight += self.vertex().node.count;
        self.path.cells.push(cell);
    }

    fn may_overlap(&self, cell: &Cell, second: Address, ty: Type) -> bool {
        let first = cell.address;
        if first.owner != second.owner {
            return false;
        }
        if first.area != second.area {
            return !(self.invariants.includes(first.area)
                && self.invariants.includes(second.area));
        }
        let (first_size, second_size) = (cell.value.ty.bytes().into(), i64::from(ty.bytes()));
        let distance = second.offset - first.offset;
        let scale = match (first.index, second.index) {
            _ if first.index == second.index => {
                return -second_size < distance && distance < first_size;
            }
            (Some((_, one)), Some((_, other))) if one == other => one,
            (Some((_, scale)), None) | (None, Some((_, scale))) => scale,
            _ => return true,
        };
        // Whichever the items are, one field of theirs is not another.
        let within_item = distance.rem_euclid(scale);
        if first_size <= within_item && second_size <= scale - within_item {
            return false;
        }
        // A check may have shown that one item lies below the other, as a local does below the top
        // of a stack.
        let index = |address: Address| {
            address
                .index
                .map_or(Term::count(0), |(it, _)| Term::of(it, I64))
        };
        let is_below = |low, bytes: i64, high| {
            let items = (bytes + scale - 1).div_euclid(scale);
            self.proves_gap(index(low), items.into(), index(high))
        };
        !is_below(first, first_size - distance, second)
            && !is_below(second, second_size + distance, first)
    }

    /// Makes the delayed stores to the cells that pass a test.
    pub(super) fn flush_where(&mut self, test: impl Fn(&Self, &Cell) -> bool) {
        for position in 0..self.path.cells.len() {
            if test(self, &self.path.cells[position]) {
                self.flush_cell(position);
            }
        }
    }

    /// The same, and then forgets them.
    fn forget_where(&mut self, test: impl Fn(&Self, &Cell) -> bool) {
        for position in (0..self.path.cells.len()).rev() {
            if test(self, &self.path.cells[position]) {
                self.flush_cell(position);
                self.path.cells.remove(position);
            }
        }
    }

    /// Makes the oldest delayed stores, until at most this many are left.
    pub(super) fn flush_down_to(&mut self, most: usize) {
        let mut dirty = 0;
        for position in (0..self.path.cells.len()).rev() {
            dirty += usize::from(self.path.cells[position].is_dirty());
            if dirty > most {
                self.flush_cell(position);
            }
        }
    }

    fn flush_cell(&mut self, position: usize) {
        let cell = self.path.cells[position];
        self.emit_store(&cell);
        self.path.cells[position].stored = Some(cell.value);
    }

    /// Emits a cell's delayed store, if it has one.
    pub(super) fn emit_store(&mut self, cell: &Cell) {
        if cell.is_dirty() {
            let value = self.emit(cell.value);
            let (pointer, offset) = self.pointer(cell.address);
            self.cursor.ins().store(access(), value, pointer, offset);
        }
    }

    /// Adds an index to an address.
    pub(super) fn indexed(&mut self, mut address: Address, index: Term, scale: i64) -> Address {
        let distance = index.offset.checked_mul(scale);
        let base = match distance.filter(|distance| i32::try_from(*distance).is_ok()) {
            Some(distance) => {
                address.offset += distance;
                index.base
            }
            None => Some(self.emit(index)),
        };
        let Some(base) = base.filter(|_| scale > 0) else {
            return address;
        };
        if address.index.is_some() {
            (address.area, _) = self.pointer(Address {
                offset: 0,
                ..address
            });
        }
        Address {
            index: Some((base, scale)),
            ..address
        }
    }

    /// The operands of an access to an address.
    pub(super) fn pointer(&mut self, address: Address) -> (Value, i32) {
        let mut pointer = address.area;
        if let Some((index, scale)) = address.index {
            let distance = self.cursor.ins().imul_imm(index, scale);
            pointer = self.cursor.ins().iadd(pointer, distance);
        }
        match i32::try_from(address.offset) {
            Ok(offset) => (pointer, offset),
            Err(_) => (self.emit(Term::of(pointer, I64).plus(address.offset)), 0),
        }
    }
}

/// A guest's value may have any alignment.
fn access() -> MemFlags {
    MemFlags::new().with_notrap()
}
