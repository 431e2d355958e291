//! Reading and assigning variables and their parts, without copying the whole.
//!
//! A place is found in two passes: its indices are evaluated, and only then are they checked.

use std::collections::BTreeMap;
use std::vec::Vec;

use vmgen_compiler::model::{Expr, ExprKind, Fact, Id, StateVariable, Storage, Type};

use super::collections::{List, missing_key};
use super::datum::{Datum, Key, Types};
use super::journal::StatePlace;
use super::walk::{Flow, Walk};
use crate::runtime::control::{Code, Control, Exit, Home, Site};

/// The way to a place, with its indices evaluated.
pub(super) struct Path<'a> {
    root: Root,
    /// Each field's position, index or key, with the type of what it selects from.
    steps: Vec<(&'a Type, Datum)>,
}

enum Root {
    Local(usize),
    State(Id<StateVariable>),
    Fact(Code, Id<Fact>),
    /// A value that no variable holds.
    Passing(Datum),
}

/// Where a value lies.
pub(super) enum Slot<'s> {
    Whole(&'s mut Datum),
    /// Inside a [`Datum::Packed`].
    Bytes(&'s mut [u8]),
}

/// A place that has been reached, with what a change to it must be reported to.
pub(super) struct Place<'s> {
    pub slot: Slot<'s>,
    pub site: Site<'s>,
    /// The room of the part of the state that it lies in, or 0.
    pub room: &'s mut u64,
    pub types: &'s Types,
    pub control: &'s mut Control,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Change,
}

impl<'a> Walk<'a> {
    pub fn read(&mut self, expr: &'a Expr) -> Flow {
        let path = self.path(expr)?;
        self.visit(path, Access::Read, |place| place.copy(&expr.ty))
    }

    pub fn assign(&mut self, place: &'a Expr, value: &'a Expr) -> Flow {
        let value = self.evaluate(value)?;
        self.store(place, value)
    }

    pub fn set_initial_values(&mut self) -> Result<(), Exit> {
        for (id, variable) in self.machine.state.entries() {
            if let Some(initial) = &variable.initial {
                let flow = self
                    .evaluate(initial)
                    .and_then(|value| self.store_at(Root::State(id).into(), value, &variable.ty));
                self.conclude(flow)?;
            }
        }
        Ok(())
    }

    fn store(&mut self, place: &'a Expr, value: Datum) -> Flow {
        match &place.kind {
            ExprKind::Operand(position) => {
                self.with_meaning(*position, |walk, meaning| walk.store(meaning, value))
            }
            // The meaning of a mode such as a register that is fixed at zero.
            ExprKind::Literal(_) => Ok(Datum::Unit),
            // Like `let`, this is not counted: a local holds only one value at a time.
            ExprKind::Local(id) => {
                self.locals[id.index()] = value;
                Ok(Datum::Unit)
            }
            ExprKind::Memory(id, at) => self.write_memory(*id, at, &value, &place.ty),
            _ => {
                let path = self.path(place)?;
                self.store_at(path, value, &place.ty)
            }
        }
    }

    fn store_at(&mut self, mut path: Path<'a>, value: Datum, ty: &Type) -> Flow {
        let noted = match self.noted_place(&path) {
            Some(place) => Some((place, value.copy(self.control)?)),
            None => None,
        };
        let mut old = None;
        let entry = path.steps.pop_if(|(ty, _)| matches!(ty, Type::Map(..)));
        self.visit(path, Access::Change, |place| {
            if let Some((map, key)) = entry {
                place.insert(key.into_key(), value, map)?;
            } else {
                let is_cheap = noted.is_some() && place.types.machine.is_plain(ty);
                old = is_cheap.then(|| place.slot.get(ty));
                place.set(value, ty)?;
            }
            Ok(Datum::Unit)
        })?;
        if let Some((place, new)) = noted {
            self.note_store(place, ty, old.as_ref(), &new);
        }
        Ok(Datum::Unit)
    }

    /// Where a path leads, if that is into the state and changes are being noted.
    pub fn noted_place(&self, path: &Path<'a>) -> Option<StatePlace> {
        let (Root::State(variable), Some(_)) = (&path.root, &self.world.journal) else {
            return None;
        };
        let selector = |(_, selector): &(_, Datum)| self.types.export(selector, &Type::text());
        Some(StatePlace {
            variable: *variable,
            selectors: path.steps.iter().map(selector).collect(),
        })
    }

    pub fn path(&mut self, expr: &'a Expr) -> Flow<Path<'a>> {
        let root = match &expr.kind {
            ExprKind::Operand(position) => return self.with_meaning(*position, Self::path),
            ExprKind::Field(base, position) => {
                let mut path = self.path(base)?;
                let position = Datum::Integer(*position as i128);
                path.steps.push((&base.ty, position));
                return Ok(path);
            }
            ExprKind::Index { base, index, .. } => {
                let mut path = self.path(base)?;
                path.steps.push((&base.ty, self.evaluate(index)?));
                return Ok(path);
            }
            ExprKind::Local(id) => Root::Local(id.index()),
            ExprKind::State(id) => Root::State(*id),
            ExprKind::Fact(code, id) => Root::Fact(self.evaluate_code(code)?, *id),
            _ => Root::Passing(self.evaluate(expr)?),
        };
        Ok(root.into())
    }

    /// Checks a path's indices, and does something with the place that it leads to.
    pub fn visit(
        &mut self,
        mut path: Path<'a>,
        access: Access,
        action: impl FnOnce(Place<'_>) -> Result<Datum, Exit>,
    ) -> Flow {
        let (mut room, mut grows) = (&mut 0, false);
        let (datum, site) = match &mut path.root {
            Root::Local(index) => (&mut self.locals[*index], Site::temporary("a local")),
            Root::Passing(datum) => (datum, Site::temporary("a local")),
            Root::Fact(code, id) => {
                let facts = &mut self.world.programs[self.control.known(*code).index()].facts;
                let site = Site::temporary(&self.machine.facts[*id].name);
                (&mut facts[id.index()], site)
            }
            Root::State(id) => {
                let variable = &self.machine.state[*id];
                room = &mut self.world.rooms[id.index()];
                grows = matches!(variable.storage, Storage::Growing);
                (&mut self.world.state[id.index()], site_of(variable))
            }
        };
        let mut beyond_end;
        let mut place = Place {
            slot: Slot::Whole(datum),
            site,
            room,
            types: self.types,
            control: self.control,
        };
        let mut steps = path.steps.into_iter().peekable();
        let is_beyond = |(ty, index): &(&Type, Datum)| grows && index.count() >= place.length(ty);
        if let Some((ty, index)) = steps.next_if(is_beyond) {
            if access == Access::Change {
                List::at(&mut place, ty).resize(index.count().saturating_add(1))?;
                place = place.select(ty, index)?;
            } else {
                beyond_end = self.types.zero(self.types.part_type(ty, 0));
                place.slot = Slot::Whole(&mut beyond_end);
            }
        }
        for (ty, selector) in steps {
            place = place.select(ty, selector)?;
        }
        Ok(action(place)?)
    }
}

impl From<Root> for Path<'_> {
    fn from(root: Root) -> Self {
        let steps = Vec::new();
        Self { root, steps }
    }
}

fn site_of(variable: &StateVariable) -> Site<'_> {
    match (&variable.ty, &variable.storage) {
        (Type::List(_), Storage::Bounded(limit)) => Site::root(&variable.name, *limit),
        (Type::List(_), _) => Site::root(&variable.name, u64::MAX),
        _ => Site::inner(&variable.name),
    }
}

impl Slot<'_> {
    pub fn get(&self, ty: &Type) -> Datum {
        match self {
            Self::Whole(datum) => (*datum).clone(),
            Self::Bytes(bytes) => Datum::unpack(bytes, ty),
        }
    }

    /// The list or map that lies here.
    pub fn whole(&mut self) -> &mut Datum {
        match self {
            Self::Whole(datum) => datum,
            Self::Bytes(_) => unreachable!("lists and maps are never packed into another value"),
        }
    }

    pub fn entries(&mut self) -> &mut BTreeMap<Key, Datum> {
        match self.whole() {
            Datum::Map(entries) => entries,
            _ => unreachable!("the checker requires a map"),
        }
    }
}

impl Place<'_> {
    /// A copy of the value that lies here, unless the host has no memory for it.
    pub fn copy(self, ty: &Type) -> Result<Datum, Exit> {
        match &self.slot {
            Slot::Whole(datum) => datum.copy(self.control),
            packed => Ok(packed.get(ty)),
        }
    }

    /// The number of parts in the value that lies here.
    pub fn length(&self, ty: &Type) -> u64 {
        match &self.slot {
            Slot::Whole(datum) => self.types.length(datum, ty) as u64,
            // Its type alone tells how many parts a plain value has.
            Slot::Bytes(_) => self.types.length(&Datum::Unit, ty) as u64,
        }
    }

    /// Goes on to a field, an item or an entry of the value that lies here.
    pub fn select(mut self, ty: &Type, selector: Datum) -> Result<Self, Exit> {
        let (name, length) = (self.site.name, self.length(ty));
        if let Home::Root(_) = self.site.home {
            self.site.home = Home::Inner;
        }
        self.slot = match self.slot {
            Slot::Whole(Datum::Map(entries)) => {
                let key = selector.into_key();
                let entry = entries.get_mut(&key);
                Slot::Whole(entry.ok_or_else(|| missing_key(&key, name, self.control))?)
            }
            _ if selector.count() >= length => {
                let index = selector.integer();
                return Err(self.control.out_of_bounds(name, index, length as usize));
            }
            Slot::Whole(Datum::Parts(parts)) => Slot::Whole(&mut parts[selector.count() as usize]),
            Slot::Whole(Datum::Packed(bytes)) => {
                Slot::Bytes(&mut bytes[self.types.span(ty, selector.count() as usize)])
            }
            Slot::Bytes(bytes) => {
                Slot::Bytes(&mut bytes[self.types.span(ty, selector.count() as usize)])
            }
            Slot::Whole(_) => unreachable!("the checker requires a value with parts"),
        };
        Ok(self)
    }

    /// `place = value`
    fn set(mut self, value: Datum, ty: &Type) -> Result<(), Exit> {
        if let Home::Root(_) = self.site.home {
            let mut list = List::at(&mut self, ty);
            list.truncate(0);
            return list.extend(value);
        }
        match self.slot {
            Slot::Bytes(bytes) => value.pack(bytes),
            Slot::Whole(datum) => {
                let old = self.types.heap_bytes(datum, ty);
                let new = self.types.heap_bytes(&value, ty);
                self.control.exchange(old, new, self.site.home)?;
                *datum = value;
            }
        }
        Ok(())
    }

    /// `place[key] = value`, for a map.
    fn insert(mut self, key: Key, value: Datum, map: &Type) -> Result<(), Exit> {
        let entries = self.slot.entries();
        let size = |value| self.types.entry_bytes(&key, value, map);
        let old = entries.get(&key).map_or(0, size);
        self.control.exchange(old, size(&value), self.site.home)?;
        entries.insert(key, value);
        Ok(())
    }
}
