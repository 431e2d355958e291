//! Finding the guest's variables and their parts, and pushing to and popping from its lists.
//!
//! [`Layout::supports`](crate::Layout::supports) has made sure that each place suits its shape.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::types::{I32, I64};
use vmgen_compiler::lowered::arithmetic::Scalar;
use vmgen_compiler::lowered::{Expr, Op};

use super::cells::{Address, Length, Owner, Validity};
use super::term::{Term, type_of};
use super::{Translator, Use};
use crate::frame::Word;
use crate::layout::{Accessor, Root, Shape};

/// A place, found.
#[derive(Clone, Copy)]
struct Location<'a> {
    address: Address,
    validity: Validity,
    shape: &'a Shape,
    /// Whether it is no part of a list's item. It then exists, unless its area is null.
    is_outside_lists: bool,
}

/// The items of a list or an array.
#[derive(Clone, Copy)]
struct Items<'a> {
    first: Location<'a>,
    stride: i64,
    length: Length,
}

impl Validity {
    fn and_within(self, index: Term, count: u64, length: Length) -> Self {
        match self {
            Self::Always => Self::Within {
                index,
                count,
                length,
            },
            _ => Self::Complex,
        }
    }
}

impl<'a> Location<'a> {
    /// A part at a fixed position.
    fn part(self, position: usize) -> Option<Self> {
        let (distance, shape) = self.shape.part(position)?;
        let offset = self.address.offset + distance as i64;
        let address = Address {
            offset,
            ..self.address
        };
        Some(Self {
            address,
            shape,
            ..self
        })
    }

    /// Something that belongs to this place, and lies in an area of its own.
    fn moved_to(self, area: Value, shape: &'a Shape) -> Self {
        let address = Address {
            area,
            index: None,
            offset: 0,
            ..self.address
        };
        Self {
            address,
            shape,
            ..self
        }
    }
}

fn root_of(place: &Expr) -> Option<Root> {
    match place.op {
        Op::State(id) => Some(Root::State(id.index())),
        Op::Fact(id) => Some(Root::Fact(id.index())),
        _ => None,
    }
}

impl<'a> Translator<'a> {
    pub(super) fn read(&mut self, place: &Expr) -> Term {
        let location = self.locate(place);
        self.load(location.address, location.validity, type_of(&place.ty))
    }

    pub(super) fn write(&mut self, place: &Expr, value: Term) {
        let location = self.locate(place);
        self.store(location.address, location.validity, value);
        // A guest seldom overwrites what it has just put in its memory, so a delay gains nothing.
        if place.op == Op::Bytes {
            self.flush_where(|_, cell| cell.address == location.address);
        }
    }

    /// The number of items in a list or a map.
    pub(super) fn length(&mut self, place: &Expr) -> Term {
        let whole = self.locate(place);
        let length = self.length_at(place, whole);
        self.current_length(length)
    }

    fn length_at(&mut self, place: &Expr, whole: Location<'a>) -> Length {
        match (whole.shape, root_of(place)) {
            (Shape::Array { length, .. }, _) => Length::Fixed(Term::count(*length as u64)),
            (Shape::List { .. }, Some(root)) => self.root_length(root),
            (Shape::List { length, stride, .. }, _) => {
                let length = self.follow(*length, whole, Term::count(*stride as u64));
                Length::Fixed(Term::of(length, I64))
            }
            (Shape::Map { length, .. }, _) => {
                let length = self.follow(*length, whole, Term::count(0));
                Length::Fixed(Term::of(length, I64))
            }
            _ => unreachable!("only what has items has a length"),
        }
    }

    fn root_length(&mut self, root: Root) -> Length {
        let Root::State(position) = root else {
            return Length::Fixed(Term::of(self.invariant_word(Word::Length(root)), I64));
        };
        match self.surroundings.memory_lengths[position] {
            Some(length) => Length::Fixed(Term::count(length)),
            None => Length::OfList(root),
        }
    }

    pub(super) fn current_length(&mut self, length: Length) -> Term {
        match length {
            Length::Fixed(length) => length,
            Length::OfList(root) => {
                let address = self.length_address(root);
                self.load(address, Validity::Always, I64)
            }
        }
    }

    fn length_address(&mut self, root: Root) -> Address {
        let (area, offset) = self.word_address(Word::Length(root));
        Address {
            owner: Owner::Length(root),
            area,
            index: None,
            offset: offset.into(),
        }
    }

    /// How long a list in the state can become before it must grow.
    pub(super) fn capacity(&mut self, list: &Expr) -> Term {
        let root = root_of(list).expect("only the state's lists have room");
        self.note_use(root, Use::Viewed);
        Term::of(self.invariant_word(Word::Capacity(root)), I64)
    }

    pub(super) fn push(&mut self, list: &Expr, item: &Expr) {
        let items = self.items(list);
        let (length, capacity) = (self.length(list), self.capacity(list));
        self.insist_within(length, 1, capacity);
        let location = self.item(items, length, 1);
        let mut scalars = Vec::new();
        self.take_apart(item, location, &mut scalars);
        for (part, value) in scalars {
            self.store(part.address, part.validity, value);
        }
        self.set_length(list, length.plus(1));
    }

    fn take_apart(
        &mut self,
        expr: &Expr,
        at: Location<'a>,
        scalars: &mut Vec<(Location<'a>, Term)>,
    ) {
        if expr.op != Op::Compose {
            return scalars.push((at, self.value(expr)));
        }
        for (position, part) in expr.operands.iter().enumerate() {
            let at = at.part(position).expect("the shape has each part");
            self.take_apart(part, at, scalars);
        }
    }

    pub(super) fn shrink(&mut self, list: &Expr, count: Term) {
        let (items, old_length) = (self.items(list), self.length(list));
        let length = self.difference(old_length, count);
        self.insist_within(length, 0, old_length);
        self.set_length(list, length);
        // Nothing can read the items that are gone, so their delayed stores are never made.
        let end = self.indexed(items.first.address, length, items.stride);
        self.path.cells.retain(|cell| {
            let (address, offset) = (cell.address, cell.address.offset);
            address != Address { offset, ..end } || offset < end.offset
        });
    }

    fn set_length(&mut self, list: &Expr, length: Term) {
        let root = root_of(list).expect("only the state's lists are resized");
        self.note_use(root, Use::Resized);
        let address = self.length_address(root);
        self.store(address, Validity::Always, length);
    }

    /// The address of a key's value, which is 0 if the map lacks the key.
    pub(super) fn entry_address(&mut self, map: &Expr, key: &Expr) -> Term {
        if let Some(Root::Fact(position)) = root_of(map)
            && self.surroundings.empty_facts[position]
        {
            // This checks that the fact is the running program's.
            self.locate(map);
            return Term::count(0);
        }
        Term::of(self.entry(map, key).address.area, I64)
    }

    fn entry(&mut self, map: &Expr, key: &Expr) -> Location<'a> {
        let map = self.locate(map);
        let Shape::Map { entry, value, .. } = map.shape else {
            unreachable!("only a map has entries");
        };
        let is_signed = Scalar::of(&key.ty).is_signed();
        let key = self.value(key);
        let key = self.widen(key, is_signed);
        let area = self.follow(*entry, map, key);
        self.unless_null(map.moved_to(area, value))
    }

    /// Notes that a location is only valid if its area is not null.
    fn unless_null(&self, location: Location<'a>) -> Location<'a> {
        let area = Length::Fixed(Term::of(location.address.area, I64));
        Location {
            validity: Validity::Always.and_within(Term::count(0), 1, area),
            ..location
        }
    }

    /// Calls an accessor on a place.
    fn follow(&mut self, accessor: Accessor, place: Location<'a>, key: Term) -> Value {
        let (pointer, offset) = self.pointer(place.address);
        let address = Term::of(pointer, I64).plus(offset.into());
        match place.is_outside_lists {
            true => self.access_anywhere(accessor, address, key),
            false => self.access(accessor, address, key),
        }
    }

    fn locate(&mut self, place: &Expr) -> Location<'a> {
        let location = match (&place.op, place.operands.as_slice()) {
            (Op::State(id), _) => self.variable(Root::State(id.index())),
            (Op::Fact(id), [program]) => {
                let program = self.value(program);
                let running = Term::constant(self.region.program.into(), I32);
                let is_running = self.equal(program, running);
                self.require_value(is_running, true);
                self.variable(Root::Fact(id.index()))
            }
            (Op::Field(position), [whole]) => {
                let field = self.locate(whole).part(*position);
                field.expect("the shape has each field")
            }
            (Op::Entry, [map, key]) => {
                let entry = self.entry(map, key);
                self.insist_within(Term::count(0), 1, Term::of(entry.address.area, I64));
                entry
            }
            (_, [whole, selector]) => self.selected_item(place, whole, selector),
            _ => unreachable!("{:?} is no place", place.op),
        };
        let Shape::Indirect(contents, shape) = location.shape else {
            return location;
        };
        let area = self.follow(*contents, location, Term::count(0));
        self.unless_null(location.moved_to(area, shape))
    }

    /// For a list, the address is that of its items.
    fn variable(&mut self, root: Root) -> Location<'a> {
        let variable = self.surroundings.layout.variable(root);
        let variable = variable.expect("the layout has each variable");
        let is_list = matches!(variable.shape, Shape::List { .. });
        let (area, offset) = match variable.offset.filter(|_| !is_list) {
            Some(offset) => (self.invariants.base, offset as i64),
            None => {
                let memory_length = match root {
                    Root::State(position) => self.surroundings.memory_lengths[position],
                    Root::Fact(_) => None,
                };
                self.note_use(root, memory_length.map_or(Use::Viewed, Use::Memory));
                (self.invariant_word(Word::Address(root)), 0)
            }
        };
        Location {
            address: Address {
                owner: Owner::Variable(root),
                area,
                index: None,
                offset,
            },
            validity: Validity::Always,
            shape: &variable.shape,
            is_outside_lists: true,
        }
    }

    /// An [`Op::Item`], an [`Op::Top`] or an [`Op::Bytes`].
    fn selected_item(&mut self, place: &Expr, whole: &Expr, selector: &Expr) -> Location<'a> {
        let items = self.items(whole);
        let selector = self.value(selector);
        let length = self.current_length(items.length);
        let (index, count) = match place.op {
            Op::Top => (self.difference(length.plus(-1), selector), 1),
            Op::Bytes => (selector, type_of(&place.ty).bytes().into()),
            _ => (selector, 1),
        };
        self.insist_within(index, count, length);
        self.item(items, index, count)
    }

    fn items(&mut self, place: &Expr) -> Items<'a> {
        let whole = self.locate(place);
        let length = self.length_at(place, whole);
        let (first, stride) = match whole.shape {
            Shape::Array { stride, item, .. } => (
                Location {
                    shape: item,
                    ..whole
                },
                stride,
            ),
            Shape::List {
                items,
                stride,
                item,
                ..
            } => {
                let area = match root_of(place) {
                    Some(_) => whole.address.area,
                    None => self.follow(*items, whole, Term::count(0)),
                };
                // A list that does not exist has the length 0, so its bounds are all that matters.
                let first = Location {
                    validity: Validity::Always,
                    is_outside_lists: false,
                    ..whole.moved_to(area, item)
                };
                (first, stride)
            }
            _ => unreachable!("only a list or an array has items"),
        };
        Items {
            first,
            stride: *stride as i64,
            length,
        }
    }

    /// The item at an index, from which on `count` items are accessed.
    fn item(&mut self, items: Items<'a>, index: Term, count: u64) -> Location<'a> {
        let mut first = items.first;
        let is_always_there = matches!(items.length, Length::Fixed(length)
            if length.base.is_none() && index.base.is_none() && self.proves_within(index, count, length));
        if !is_always_there {
            first.validity = first.validity.and_within(index, count, items.length);
            first.is_outside_lists = false;
        }
        first.address = self.indexed(first.address, index, items.stride);
        first
    }
}
