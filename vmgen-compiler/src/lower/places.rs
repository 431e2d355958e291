//! Reading and assigning variables, their parts, and memories.
//!
//! A place is found in two passes: its indices are evaluated, and only then are they checked.

use super::builder::Builder;
use super::values::Use;
use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Expr, Failure, Op, Primitive, Service, Statement};
use crate::model::tables::ByteOrder;
use crate::model::{self, BinaryOperator, ExprKind, Id, StateVariable, Storage, Type};

/// The way to a place, whose indices have been evaluated.
pub(super) struct Path {
    root: Expr,
    selectors: Vec<Selector>,
    /// The model's local that it starts from, whose use has yet to be counted.
    local: Option<Id<model::Local>>,
    /// What an error's message calls it.
    pub subject: String,
}

#[derive(Clone)]
enum Selector {
    Field(usize, Type),
    /// An index or a key, and whether it needs a check.
    Index(Expr, bool),
}

impl<'a> Builder<'a> {
    pub fn path(&mut self, expr: &'a model::Expr) -> Option<Path> {
        let (ty, mut local, mut subject) = (expr.ty.clone(), None, "a local");
        let root = match &expr.kind {
            ExprKind::Operand(position) => {
                return self.with_mode(*position, |builder, mode| builder.path(&mode.meaning));
            }
            ExprKind::Field(base, position) => {
                let mut path = self.path(base)?;
                path.selectors.push(Selector::Field(*position, ty));
                return Some(path);
            }
            ExprKind::Index {
                base,
                index,
                in_range,
            } => {
                let mut path = self.path(base)?;
                path.selectors
                    .push(Selector::Index(self.selector(index)?, !in_range));
                return Some(path);
            }
            ExprKind::Local(id) => {
                local = Some(*id);
                self.scope.value_of(*id)
            }
            ExprKind::Variable(position) => self.variable(*position),
            ExprKind::State(id) => {
                subject = &self.machine.state[*id].name;
                self.state(*id)
            }
            ExprKind::Fact(code, id) => {
                subject = &self.machine.facts[*id].name;
                Expr::new(Op::Fact(*id), [self.selector(code)?], ty)
            }
            _ => {
                let value = self.value(expr)?;
                self.store("value", value).1
            }
        };
        Some(Path {
            root,
            selectors: Vec::new(),
            local,
            subject: subject.into(),
        })
    }

    /// An index or a key that can be used more than once.
    pub fn selector(&mut self, expr: &'a model::Expr) -> Option<Expr> {
        let value = self.evaluate(expr)?;
        if value.op == Op::ThisCode
            || self.is_settled(&value)
            || (!value.ty.is_scalar() && self.is_static(&value))
        {
            return Some(value);
        }
        let value = self.owned(value);
        Some(self.store("index", value).1)
    }

    pub fn state(&self, id: Id<StateVariable>) -> Expr {
        Expr::leaf(Op::State(id), self.machine.state[id].ty.clone())
    }

    pub fn read(&mut self, expr: &'a model::Expr) -> Option<Expr> {
        let path = self.path(expr)?;
        self.look_at(path, |_, place| Some(place))
    }

    /// Checks a path's indices, and works out a value from the place that it leads to.
    pub fn look_at(
        &mut self,
        path: Path,
        value: impl Fn(&mut Self, Expr) -> Option<Expr>,
    ) -> Option<Expr> {
        self.count_use(&path);
        let Some(item) = self.growing_item(&path) else {
            let place = self.follow(path.root, &path.selectors, &path.subject)?;
            return value(self, place);
        };
        let from = |builder: &mut Self, item: Expr| {
            let place = builder.follow(item, &path.selectors[1..], &path.subject)?;
            let value = value(builder, place)?;
            Some(builder.owned(value))
        };
        let beyond_end = |builder: &mut Self| {
            builder.serve(Service::Rare, []);
            let (_, zero) = builder.store("zero", Expr::zero(item.ty.clone()));
            from(builder, zero)
        };
        self.branch(
            item.is_there(),
            |builder| from(builder, item.clone()),
            beyond_end,
        )
    }

    /// Checks a path's indices, and gives the place that it leads to, ready to be changed.
    pub fn reach(&mut self, path: Path) -> Option<Expr> {
        if let Op::State(variable) = path.root.op {
            self.before_write(variable);
        }
        self.reach_quietly(path)
    }

    /// The same, for a caller that tells the driver of the change itself.
    fn reach_quietly(&mut self, path: Path) -> Option<Expr> {
        self.count_use(&path);
        let Some(item) = self.growing_item(&path) else {
            return self.follow(path.root, &path.selectors, &path.subject);
        };
        let index = item.operands[1].clone();
        let is_last = index
            .clone()
            .binary(BinaryOperator::Equal, Expr::count(u64::MAX));
        let length = is_last.select(index.clone(), index.plus(Expr::count(1)));
        let grow =
            |builder: &mut Self| Some(builder.serve(Service::Resize, [path.root.clone(), length]));
        self.when(item.is_there().negated(), grow)?;
        self.follow(item, &path.selectors[1..], &path.subject)
    }

    fn count_use(&mut self, path: &Path) {
        if let Some(local) = path.local {
            self.scope.count_use(local, self.loop_depth);
        }
    }

    /// The item of a `growing` list that a path goes through.
    fn growing_item(&self, path: &Path) -> Option<Expr> {
        let (Op::State(id), Some(Selector::Index(index, _))) =
            (&path.root.op, path.selectors.first())
        else {
            return None;
        };
        let grows = self.machine.state[*id].storage == Storage::Growing;
        grows.then(|| path.root.part(Op::Item, index.to_count()))
    }

    fn follow(&mut self, mut place: Expr, selectors: &[Selector], subject: &str) -> Option<Expr> {
        for selector in selectors.iter().cloned() {
            place = match selector {
                Selector::Field(position, ty) => Expr::new(Op::Field(position), [place], ty),
                Selector::Index(key, _) if matches!(place.ty, Type::Map(..)) => {
                    self.entry(&place, key, subject)?
                }
                Selector::Index(index, is_checked) => {
                    let item = place.part(Op::Item, index.to_count());
                    if is_checked {
                        let shown = vec![index, place.length()];
                        self.fail_unless(item.is_there(), Failure::OutOfBounds, subject, shown)?;
                    }
                    item
                }
            };
        }
        Some(place)
    }

    /// The entry of a key that a map must have.
    pub fn entry(&mut self, map: &Expr, key: Expr, subject: &str) -> Option<Expr> {
        let entry = map.part(Op::Entry, key.clone());
        self.fail_unless(entry.is_there(), Failure::MissingKey, subject, vec![key])?;
        Some(entry)
    }

    pub fn assign(&mut self, place: &'a model::Expr, value: &'a model::Expr) -> Option<Expr> {
        if let Some((map, key, items)) = as_items_insertion(place, value) {
            return self.insert_items(map, key, items, &value.ty);
        }
        if self.machine.cycles_added(place, value).is_some() {
            let (value, clock) = (self.value(value)?, self.read(place)?);
            self.emit(Statement::Assign(clock, value));
            return Some(Expr::unit());
        }
        let value = self.value(value)?;
        self.assign_value(place, value)
    }

    fn assign_value(&mut self, place: &'a model::Expr, value: Expr) -> Option<Expr> {
        if let ExprKind::Operand(position) = place.kind {
            return self.with_mode(position, |builder, mode| {
                builder.assign_value(&mode.meaning, value)
            });
        }
        let is_direct = matches!(place.kind, ExprKind::Local(_) | ExprKind::State(_))
            && !self.machine.has_heap(&value.ty);
        let value = if is_direct {
            value
        } else {
            self.settle("value", value)
        };
        match &place.kind {
            // The meaning of a mode such as a register that is fixed at zero.
            ExprKind::Literal(_) => {}
            ExprKind::Memory(memory, at) => self.store_in_memory(*memory, at, value)?,
            ExprKind::Index { base, index, .. } if matches!(base.ty, Type::Map(..)) => {
                let (path, key) = (self.path(base)?, self.selector(index)?);
                let (map, key) = (self.reach(path)?, self.owned(key));
                self.serve(Service::Insert, [map, value, key]);
            }
            _ => {
                let path = self.path(place)?;
                let place = self.reach_quietly(path)?;
                let variable = place.state_root();
                self.replace(place, value);
                variable.map_or(Some(()), |variable| self.after_write(variable))?;
            }
        }
        Some(Expr::unit())
    }

    pub fn replace(&mut self, place: Expr, value: Expr) {
        match (&place.op, &place.ty) {
            // Such a list keeps its room.
            (Op::State(_), Type::List(_)) => {
                self.serve(Service::Truncate, [place.clone(), Expr::count(0)]);
                self.serve(Service::Extend, [place, value]);
            }
            // A local holds one value at a time, so like `let` this is not counted.
            (Op::Local(_), _) => self.emit(Statement::Assign(place, value)),
            (_, ty) if self.machine.has_heap(ty) => {
                drop(self.serve(Service::Replace, [place, value]))
            }
            _ => self.emit(Statement::Assign(place, value)),
        }
    }

    /// `map[key] = [items]`, which need not allocate if the entry has that length already.
    fn insert_items(
        &mut self,
        map: &'a model::Expr,
        key: &'a model::Expr,
        items: &'a [model::Expr],
        ty: &Type,
    ) -> Option<Expr> {
        let items = self.operands(items, Use::Keep)?;
        let items: Vec<_> = items
            .into_iter()
            .map(|item| self.settle("item", item))
            .collect();
        let (path, key) = (self.path(map)?, self.selector(key)?);
        let map = self.reach(path)?;
        let entry = map.part(Op::Entry, key.clone());
        let has_length = entry
            .length()
            .binary(BinaryOperator::Equal, Expr::count(items.len() as u64));
        let overwrite = |builder: &mut Self| {
            for (index, item) in (0..).zip(&items) {
                builder.emit(Statement::Assign(
                    entry.part(Op::Item, Expr::count(index)),
                    item.clone(),
                ));
            }
            Some(Expr::unit())
        };
        let insert = |builder: &mut Self| {
            let (list, key) = (
                Expr::new(Op::Compose, items.clone(), ty.clone()),
                builder.owned(key),
            );
            Some(builder.serve(Service::Insert, [map, list, key]))
        };
        self.branch(entry.is_there().and(has_length), overwrite, insert)
    }

    /// `memory.ty[at]`
    pub fn load(
        &mut self,
        memory: Id<StateVariable>,
        at: &'a model::Expr,
        ty: &Type,
    ) -> Option<Expr> {
        let bytes = self.bytes(memory, at, ty)?;
        let bits = self.in_byte_order(memory, bytes);
        Some(if ty.is_integer() {
            bits
        } else {
            Expr::primitive(Primitive::Reinterpret, [bits], ty.clone())
        })
    }

    fn store_in_memory(
        &mut self,
        memory: Id<StateVariable>,
        at: &'a model::Expr,
        value: Expr,
    ) -> Option<()> {
        let bytes = self.bytes(memory, at, &value.ty)?;
        if let Some(origin) = self.machine.code_origin(memory) {
            let extent = [
                bytes.operands[1].clone().plus(Expr::count(origin)),
                Expr::count(self.machine.bytes_of(&value.ty)),
            ];
            let is_decoded = Expr::new(Op::IsDecoded, extent.clone(), Type::Bool);
            self.when(is_decoded, |builder| {
                Some(builder.serve(Service::Rewrite, extent))
            })?;
        }
        let bits = if value.ty.is_integer() {
            value
        } else {
            self.bits_of(value)
        };
        self.emit(Statement::Assign(bytes, self.in_byte_order(memory, bits)));
        self.after_write(memory)
    }

    /// Checks an access to a number, and gives the place of its bits.
    fn bytes(&mut self, memory: Id<StateVariable>, at: &'a model::Expr, ty: &Type) -> Option<Expr> {
        let (at, size) = (self.selector(at)?, Expr::count(self.machine.bytes_of(ty)));
        let (place, start) = (self.state(memory), self.layout(memory).0);
        let shown = vec![at.clone(), size.clone(), Expr::count(start), place.length()];
        let subject = &self.machine.state[memory].name;
        self.fail_unless(
            self.fits(memory, &at, size),
            Failure::BadAccess,
            subject,
            shown,
        )?;
        let bits = match ty {
            Type::Float(float) => float.bits_type(),
            _ => ty.clone(),
        };
        Some(Expr::new(Op::Bytes, [place, at.to_count()], bits))
    }

    /// Whether a memory has `count` bytes from `at`, which must be settled.
    pub fn fits(&self, memory: Id<StateVariable>, at: &Expr, count: Expr) -> Expr {
        let (start, is_signed) = (self.layout(memory).0, Scalar::of(&at.ty).is_signed());
        let ends_inside = Expr::new(
            Op::Fits,
            [self.state(memory), at.to_count(), count],
            Type::Bool,
        );
        if start == 0 && !is_signed {
            return ends_inside;
        }
        // With the sign tested first, a compiler sees that the end of the access cannot wrap.
        let wide = Type::integer(is_signed, 64);
        let first = Expr::integer(start.into(), wide.clone());
        at.clone()
            .cast(wide)
            .binary(BinaryOperator::GreaterOrEqual, first)
            .and(ends_inside)
    }

    fn in_byte_order(&self, memory: Id<StateVariable>, bits: Expr) -> Expr {
        if self.layout(memory).1 == ByteOrder::Little || self.machine.bytes_of(&bits.ty) == 1 {
            return bits;
        }
        let ty = bits.ty.clone();
        Expr::primitive(Primitive::SwapBytes, [bits], ty)
    }

    /// A memory's first address and its byte order.
    fn layout(&self, memory: Id<StateVariable>) -> (u64, ByteOrder) {
        match &self.machine.state[memory].storage {
            Storage::Memory(addresses, order) => (addresses.start, *order),
            _ => unreachable!("the checker requires a memory"),
        }
    }
}

/// The parts of `map[key] = [items]`, for a list of scalars.
fn as_items_insertion<'a>(
    place: &'a model::Expr,
    value: &'a model::Expr,
) -> Option<(&'a model::Expr, &'a model::Expr, &'a [model::Expr])> {
    match (&place.kind, &value.kind, &value.ty) {
        (ExprKind::Index { base, index, .. }, ExprKind::List(items), Type::List(item))
            if matches!(base.ty, Type::Map(..)) && item.is_scalar() =>
        {
            Some((base, index, items))
        }
        _ => None,
    }
}
