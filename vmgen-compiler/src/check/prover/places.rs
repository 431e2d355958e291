//! Reading and writing variables, their parts, and memories.

use super::Sizes;
use super::logic::Condition;
use super::sum::{Interval, Sum};
use super::symbols::{Operation, Part, Variable};
use super::walk::{Path, Walk};
use crate::model::{BuiltinError, Expr, ExprKind, Id, Local, StateVariable, Storage, Type};

/// A place whose indices have been evaluated, but not yet checked.
pub(super) struct Place<'a> {
    root: Root,
    /// Each position, index or key, with the expression that it selects from.
    steps: Vec<(&'a Expr, Sum)>,
}

enum Root {
    Variable(Variable),
    /// A value that no variable holds.
    Passing(Sum),
}

impl<'a> Walk<'a> {
    pub fn local(&self, id: Id<Local>) -> Variable {
        Variable::Local(self.frame.depth, id)
    }

    pub fn type_of(&self, variable: Variable) -> &'a Type {
        match variable {
            Variable::State(id) => &self.machine.state[id].ty,
            Variable::Local(_, id) => &self.frame.body.locals[id].ty,
        }
    }

    /// Anything that a variable can hold.
    pub fn any_value_of(&mut self, variable: Variable) -> Sum {
        if let Variable::State(id) = variable
            && let Storage::Bounded(limit) = self.machine.state[id].storage
        {
            return self.list_of_length(self.logic.unknown(Interval::new(0, limit.into())));
        }
        self.anything(self.type_of(variable))
    }

    /// What a variable holds at the end of a path, if it is in scope there.
    pub fn value_on(&mut self, path: &Path, variable: Variable) -> Option<Sum> {
        match (path.variables.get(&variable), variable) {
            (None, Variable::State(_)) => Some(self.initial(variable)),
            (value, _) => value.cloned(),
        }
    }

    pub fn value_of(&mut self, variable: Variable) -> Sum {
        let written = self.path.variables.get(&variable).cloned();
        written.unwrap_or_else(|| self.initial(variable))
    }

    fn initial(&mut self, variable: Variable) -> Sum {
        let make = |walk: &mut Self| walk.any_value_of(variable);
        match variable {
            Variable::State(id) => self.remembered(Operation::Initial(id), &[], make),
            Variable::Local(..) => make(self),
        }
    }

    pub fn place(&mut self, expr: &'a Expr) -> Option<Place<'a>> {
        let root = match &expr.kind {
            ExprKind::Operand(position) => return self.with_meaning(*position, Self::place),
            ExprKind::Field(base, position) => {
                let mut place = self.place(base)?;
                place.steps.push((base, Sum::constant(*position as i128)));
                return Some(place);
            }
            ExprKind::Index { base, index, .. } => {
                let mut place = self.place(base)?;
                place.steps.push((base, self.evaluate(index)?));
                return Some(place);
            }
            ExprKind::Local(id) => Root::Variable(self.local(*id)),
            ExprKind::State(id) => Root::Variable(Variable::State(*id)),
            _ => Root::Passing(self.evaluate(expr)?),
        };
        let steps = Vec::new();
        Some(Place { root, steps })
    }

    pub fn read(&mut self, expr: &'a Expr) -> Option<Sum> {
        let place = self.place(expr)?;
        self.follow(&place)?.pop()
    }

    /// Checks a place's indices. Gives the value of its root, and then that after each step.
    pub fn follow(&mut self, place: &Place) -> Option<Vec<Sum>> {
        let mut whole = match &place.root {
            Root::Variable(variable) => self.value_of(*variable),
            Root::Passing(value) => value.clone(),
        };
        let mut values = Vec::new();
        for (base, selector) in &place.steps {
            let part = self.select(&whole, base, selector)?;
            values.push(std::mem::replace(&mut whole, part));
        }
        values.push(whole);
        Some(values)
    }

    fn select(&mut self, whole: &Sum, base: &Expr, selector: &Sum) -> Option<Sum> {
        let machine = self.machine;
        match &base.ty {
            Type::Map(..) => self.require_key(whole, selector)?,
            Type::Array(..) | Type::List(_) if *machine.storage_of(base) != Storage::Growing => {
                let last = &self.length(whole, &base.ty) + -1;
                let is_inside = self.logic.between(&Sum::ZERO, selector, &last);
                self.require(is_inside, BuiltinError::OutOfBounds)?;
            }
            _ => {}
        }
        let ty = match &base.ty {
            Type::Struct(id) => &machine.structs[*id].fields[selector.constant as usize].ty,
            ty => ty.item().unwrap_or(ty),
        };
        Some(self.part(whole, &Part::Item(selector.clone()), ty))
    }

    /// Puts a value in a place, given what [`Self::follow`] found on the way to it.
    pub fn write_back(&mut self, place: Place, wholes: Vec<Sum>, mut value: Sum) {
        for ((base, selector), mut whole) in place.steps.into_iter().zip(wholes).rev() {
            if *self.machine.storage_of(base) == Storage::Growing {
                let length = self.length(&whole, &base.ty);
                let length = self.max(&length, &(&selector + 1));
                whole = self.with_length(whole, length);
            }
            value = self.updated(whole, Part::Item(selector), value);
        }
        if let Root::Variable(variable) = place.root {
            self.path.variables.insert(variable, value);
        }
    }

    pub fn store(&mut self, target: &'a Expr, mut value: Sum) -> Option<()> {
        match &target.kind {
            ExprKind::Operand(position) => {
                return self.with_meaning(*position, |walk, meaning| walk.store(meaning, value));
            }
            ExprKind::Memory(id, at) => return self.store_number(*id, at, &target.ty),
            _ => self.require_room(target, &value)?,
        }
        let mut place = self.place(target)?;
        let is_entry = |(base, _): &mut (&Expr, Sum)| matches!(base.ty, Type::Map(..));
        let entry = place.steps.pop_if(is_entry);
        let wholes = self.follow(&place)?;
        if let Some((_, key)) = entry {
            value = self.with_entry(wholes.last()?.clone(), key, Some(value));
        }
        self.write_back(place, wholes, value);
        Some(())
    }

    /// Checks that a list is not too long for its place, which may be a stack with a limit.
    pub fn require_room(&mut self, place: &Expr, list: &Sum) -> Option<()> {
        let Storage::Bounded(limit) = *self.machine.storage_of(place) else {
            return Some(());
        };
        let length = self.length(list, &place.ty);
        let has_room = self.logic.at_most(&length, &Sum::constant(limit.into()));
        self.require(has_room, BuiltinError::StackOverflow)
    }

    /// `memory.fits(at, count)`
    pub fn fits(&mut self, memory: Id<StateVariable>, at: &Sum, count: &Sum) -> Condition {
        let Storage::Memory(addresses, _) = &self.machine.state[memory].storage else {
            unreachable!("the checker requires a memory");
        };
        let end = match self.sizes {
            Sizes::AsDeclared => Sum::constant(addresses.end.into()),
            Sizes::Any => self.remembered(Operation::MemoryEnd(memory), &[], |it| it.any_length()),
        };
        let start = Sum::constant(addresses.start.into());
        let is_inside = self.logic.between(&start, at, &(&end - count));
        self.logic.all([!self.logic.is_negative(count), is_inside])
    }

    pub fn load(&mut self, memory: Id<StateVariable>, at: Sum, ty: &Type) -> Option<Sum> {
        self.require_inside(memory, &at, ty)?;
        Some(self.number_at(memory, at, ty))
    }

    pub fn number_at(&mut self, memory: Id<StateVariable>, at: Sum, ty: &Type) -> Sum {
        let contents = self.value_of(Variable::State(memory));
        self.opaque(Operation::Load(memory, ty.clone()), &[contents, at], ty)
    }

    /// After a store, nothing is known of what a memory holds.
    fn store_number(&mut self, memory: Id<StateVariable>, at: &'a Expr, ty: &Type) -> Option<()> {
        let at = self.evaluate(at)?;
        self.require_inside(memory, &at, ty)?;
        self.forget(Variable::State(memory));
        Some(())
    }

    pub fn forget(&mut self, variable: Variable) {
        let value = self.any_value_of(variable);
        self.path.variables.insert(variable, value);
    }

    fn require_inside(&mut self, memory: Id<StateVariable>, at: &Sum, ty: &Type) -> Option<()> {
        let width = Sum::constant(self.machine.bytes_of(ty).into());
        let fits = self.fits(memory, at, &width);
        self.require(fits, BuiltinError::OutOfBounds)
    }
}
