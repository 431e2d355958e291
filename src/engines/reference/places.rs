//! Reading and assigning variables and their parts, without copying the whole.
//!
//! A place is found in two passes: its indices are evaluated, and only then are they checked.

use std::vec::Vec;

use vmgen_compiler::model::{Expr, ExprKind, Fact, Id, StateVariable, Storage, Type};

use super::journal::StatePlace;
use super::walk::{Outcome, Walk};
use crate::lib::engines::store::{Datum, List, Place, Slot};
use crate::runtime::control::{Code, Exit, Home};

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Change,
}

impl<'a> Walk<'a> {
    pub fn read(&mut self, expr: &'a Expr) -> Outcome {
        let path = self.path(expr)?;
        self.visit(path, Access::Read, |mut place| place.copy(&expr.ty))
    }

    pub fn assign(&mut self, place: &'a Expr, value: &'a Expr) -> Outcome {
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

    fn store(&mut self, place: &'a Expr, value: Datum) -> Outcome {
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

    fn store_at(&mut self, mut path: Path<'a>, value: Datum, ty: &Type) -> Outcome {
        let noted = match self.noted_place(&path) {
            Some(place) => Some((place, value.copy(self.control)?)),
            None => None,
        };
        let mut old = None;
        let entry = path.steps.pop_if(|(ty, _)| matches!(ty, Type::Map(..)));
        self.visit(path, Access::Change, |mut place| {
            if let Some((map, key)) = entry {
                place.insert(key.into_key(), value, map)?;
            } else if let Home::Root(..) = place.home {
                let mut list = List::at(&mut place, ty);
                list.truncate(0);
                list.extend(value)?;
            } else {
                let is_cheap = noted.is_some() && place.types.machine.is_plain(ty);
                old = is_cheap.then(|| place.copy(ty)).transpose()?;
                place.replace(value, ty)?;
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
        let (Root::State(variable), Some(_)) = (&path.root, &self.journal) else {
            return None;
        };
        let selector = |(_, selector): &(_, Datum)| self.types.export(selector, &Type::text());
        Some(StatePlace {
            variable: *variable,
            selectors: path.steps.iter().map(selector).collect(),
        })
    }

    pub fn path(&mut self, expr: &'a Expr) -> Outcome<Path<'a>> {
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
    ) -> Outcome {
        let mut beyond_end;
        let (types, control) = (self.types, &mut *self.control);
        let grows = matches!(path.root, Root::State(id) if self.machine.state[id].storage == Storage::Growing);
        let mut place = match &mut path.root {
            Root::Local(index) => {
                Place::temporary(&mut self.locals[*index], "a local", types, control)
            }
            Root::Passing(datum) => Place::temporary(datum, "a local", types, control),
            Root::Fact(code, id) => self.world.fact(*code, *id, types, control),
            Root::State(id) => self.world.place(*id, types, control),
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
