//! The methods of arrays, lists and maps.

use super::builder::Builder;
use crate::lowered::{Block, Callee, Expr, Failure, Op, Service, Statement};
use crate::model::{self, BinaryOperator, Builtin, ExprKind, Type};

/// A list that is resized by up to this many items of up to this size needs no service. That keeps
/// a row which makes room for a function's locals in the fast path.
const MOST_PUSHED: u64 = 8;
const LARGEST_PUSHED_BYTES: u64 = 16;

impl<'a> Builder<'a> {
    /// Calls a method that uses its receiver where it lies.
    pub fn collection_method(
        &mut self,
        builtin: &Builtin,
        arguments: &'a [model::Expr],
    ) -> Option<Expr> {
        if let (Builtin::Length, ExprKind::Builtin(Builtin::Get, lookup)) =
            (builtin, &arguments[0].kind)
            && matches!(arguments[0].ty, Type::List(_) | Type::Map(..))
        {
            return self.get(lookup, |item| item.length());
        }
        if *builtin == Builtin::Get {
            return self.get(arguments, |item| item);
        }
        let path = self.path(&arguments[0])?;
        let argument = match (builtin, arguments.get(1)) {
            (_, None) => Expr::unit(),
            (Builtin::Push | Builtin::Extend, Some(items)) => {
                let items = self.value(items)?;
                self.settle("item", items)
            }
            (_, Some(selector)) => self.selector(selector)?,
        };
        let subject = path.subject.clone();
        if builtin.mutates() {
            let place = self.reach(path)?;
            return self.change(builtin, place, argument, &subject);
        }
        self.look_at(path, |builder, place| match builtin {
            Builtin::Length => Some(place.length()),
            Builtin::IsEmpty => Some(place.length().binary(BinaryOperator::Equal, Expr::count(0))),
            Builtin::Contains => Some(place.part(Op::Entry, argument.clone()).is_there()),
            _ => builder.peek(&place, argument.to_count(), &subject),
        })
    }

    /// Something of the item that `get` would give, without a copy of the whole item.
    fn get(&mut self, arguments: &'a [model::Expr], of_item: fn(Expr) -> Expr) -> Option<Expr> {
        let (path, selector) = (self.path(&arguments[0])?, self.selector(&arguments[1])?);
        self.look_at(path, |builder, place| {
            let item = match place.ty {
                Type::Map(..) => place.part(Op::Entry, selector.clone()),
                _ => place.part(Op::Item, selector.to_count()),
            };
            let (is_there, value) = (item.is_there(), of_item(item));
            let zero = Expr::zero(value.ty.clone());
            builder.branch(
                is_there,
                |builder| Some(builder.owned(value)),
                |_| Some(zero),
            )
        })
    }

    fn peek(&mut self, list: &Expr, depth: Expr, subject: &str) -> Option<Expr> {
        let has_item = depth.clone().less(list.length());
        self.fail_unless(has_item, Failure::Underflow, subject, vec![list.length()])?;
        Some(list.part(Op::Top, depth))
    }

    fn change(
        &mut self,
        builtin: &Builtin,
        place: Expr,
        argument: Expr,
        subject: &str,
    ) -> Option<Expr> {
        let item = place
            .ty
            .item()
            .expect("only a list or a map has these methods")
            .clone();
        // Such a list counts for its room, so there is nothing to count while that lasts.
        let is_prepaid = matches!((&place.op, &place.ty), (Op::State(_), Type::List(_)))
            && !self.machine.has_heap(&item);
        let is_plain = is_prepaid && self.machine.is_plain(&item);
        let one = || Expr::count(1);
        Some(match builtin {
            Builtin::Push if is_prepaid => {
                let has_room = Expr::count(0).less(Expr::new(Op::Room, [place.clone()], Type::U64));
                let reserve = |builder: &mut Self| {
                    Some(builder.serve(Service::Reserve, [place.clone(), one()]))
                };
                self.when(has_room.negated(), reserve)?;
                self.emit(Statement::Push(place, argument));
                Expr::unit()
            }
            Builtin::Push => self.serve(Service::Push, [place, argument]),
            Builtin::Pop => {
                let top = self.peek(&place, Expr::count(0), subject)?;
                if !is_plain {
                    return Some(self.call(Callee::Service(Service::Pop), [place], &item));
                }
                let (_, top) = self.store("top", top);
                self.emit(Statement::Shrink(place, one()));
                top
            }
            Builtin::PopMany => {
                let (count, ty) = (argument.to_count(), place.ty.clone());
                let has_items = count
                    .clone()
                    .binary(BinaryOperator::LessOrEqual, place.length());
                self.fail_unless(has_items, Failure::Underflow, subject, vec![place.length()])?;
                self.call(Callee::Service(Service::PopMany), [place, count], &ty)
            }
            Builtin::Extend => self.serve(Service::Extend, [place, argument]),
            Builtin::Resize if is_plain && self.machine.bytes_of(&item) <= LARGEST_PUSHED_BYTES => {
                self.resize(place, argument.to_count(), item)?
            }
            Builtin::Resize => self.serve(Service::Resize, [place, argument.to_count()]),
            Builtin::Remove => {
                self.entry(&place, argument.clone(), subject)?;
                self.call(Callee::Service(Service::Remove), [place, argument], &item)
            }
            Builtin::Clear if matches!(place.ty, Type::Map(..)) => {
                let empty = Expr::zero(place.ty.clone());
                self.serve(Service::Replace, [place, empty])
            }
            Builtin::Clear => self.truncate(place, Expr::count(0), is_plain)?,
            _ => self.truncate(place, argument.to_count(), is_plain)?,
        })
    }

    /// Resizes a list of plain items in the State table.
    fn resize(&mut self, list: Expr, length: Expr, item: Type) -> Option<Expr> {
        let (_, length) = self.store("length", length);
        let grows = list.length().less(length.clone());
        let growth = grows.select(length.clone().minus(list.length()), Expr::count(0));
        let (_, growth) = self.store("growth", growth);
        let at_most = |limit| growth.clone().binary(BinaryOperator::LessOrEqual, limit);
        let room = Expr::new(Op::Room, [list.clone()], Type::U64);
        let is_small = at_most(Expr::count(MOST_PUSHED)).and(at_most(room));

        let mut pushes = Block::new();
        for count in (0..MOST_PUSHED).rev() {
            pushes.insert(0, Statement::Push(list.clone(), Expr::zero(item.clone())));
            pushes = vec![Statement::If(
                Expr::count(count).less(growth.clone()),
                pushes,
                Block::new(),
            )];
        }
        let (mut small, _) = self.nested(|this| this.truncate(list.clone(), length.clone(), true));
        small.extend(pushes);
        let (large, _) = self.nested(|this| this.serve(Service::Resize, [list, length]));
        self.emit(Statement::If(is_small, small, large));
        Some(Expr::unit())
    }

    fn truncate(&mut self, list: Expr, length: Expr, is_plain: bool) -> Option<Expr> {
        if !is_plain {
            return Some(self.serve(Service::Truncate, [list, length]));
        }
        self.when(length.clone().less(list.length()), |builder| {
            builder.emit(Statement::Shrink(list.clone(), list.length().minus(length)));
            Some(Expr::unit())
        })?;
        Some(Expr::unit())
    }
}
