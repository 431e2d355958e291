//! Reads and writes in a fast path: a read gives what it would if no change had been put off.

use super::defer::{Pass, assign_parts};
use super::pending::{part_of, scalars};
use crate::lowered::{Expr, Op, Statement};
use crate::model::{BinaryOperator, Type};

/// Where a place's value is found.
enum Found {
    /// In locals.
    Value(Expr),
    /// In the state or a fact, unless a pending store says otherwise.
    Place(Expr),
}

impl Pass<'_> {
    /// A scalar that has been evaluated, or a [`Op::Compose`] of such.
    pub fn value(&mut self, expr: &Expr) -> Option<Expr> {
        let ty = expr.ty.clone();
        let (op, operands) = (expr.op.clone(), expr.operands.as_slice());
        Some(match op {
            Op::Zero => self.composed(&ty, |pass, _, part| pass.value(&Expr::zero(part)))?,
            Op::Compose => Expr::new(op, self.values(operands)?, ty),
            Op::If => self.select(&operands[0], &operands[1], &operands[2])?,
            _ if op.is_place() => match self.find(expr)? {
                Found::Value(value) => value,
                Found::Place(place) => self.read(place)?,
            },
            Op::Length | Op::Room | Op::Fits | Op::Contains => {
                let others = self.values(&operands[1..])?;
                let Found::Place(place) = self.find(&operands[0])? else {
                    unreachable!("no local of a fast path is a list or a map");
                };
                let before = Expr::new(op, [vec![place], others].concat(), ty);
                let change = self.change_in(&before);
                let dropped = self.known.pending.dropped(&before.operands[0]);
                let is_room = before.op == Op::Room;
                let mut before = self.evaluated(before);
                if let Some(dropped) = dropped {
                    before = self.evaluated(if is_room {
                        before.plus(dropped)
                    } else {
                        before.minus(dropped)
                    });
                }
                match change {
                    0 => before,
                    _ => self.evaluated(before.plus(Expr::integer(change, Type::U64))),
                }
            }
            _ => {
                let operands = self.values(operands)?;
                self.evaluated(Expr::folded(op, operands, ty))
            }
        })
    }

    fn values(&mut self, exprs: &[Expr]) -> Option<Vec<Expr>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// What the pending changes add to a list's length or room.
    pub fn change_in(&self, measure: &Expr) -> i128 {
        let growth = self
            .known
            .pending
            .stack(&measure.operands[0])
            .map_or(0, |change| change.growth());
        if measure.op == Op::Room {
            -growth
        } else {
            growth
        }
    }

    /// A struct or an array, from the position and the type of each part.
    fn composed(
        &mut self,
        ty: &Type,
        part: impl Fn(&mut Self, usize, Type) -> Option<Expr>,
    ) -> Option<Expr> {
        let types = match ty {
            Type::Struct(id) => self.machine.structs[*id]
                .fields
                .iter()
                .map(|field| field.ty.clone())
                .collect(),
            Type::Array(item, length) => vec![(**item).clone(); *length],
            _ => unreachable!("a fast path has no other values"),
        };
        let parts = types
            .into_iter()
            .enumerate()
            .map(|(position, ty)| part(self, position, ty));
        Some(Expr::new(
            Op::Compose,
            parts.collect::<Option<Vec<_>>>()?,
            ty.clone(),
        ))
    }

    /// An [`Op::If`]. It becomes a statement if an operand is only safe to read after the test.
    fn select(&mut self, test: &Expr, then: &Expr, otherwise: &Expr) -> Option<Expr> {
        let test = self.value(test)?;
        if let Some(holds) = test.as_literal() {
            return self.value(if holds == 0 { otherwise } else { then });
        }
        let needs_test =
            |part: &Expr| matches!(part.op, Op::Item | Op::Top | Op::Entry | Op::Bytes);
        if !then.contains(&needs_test) && !otherwise.contains(&needs_test) {
            let (then, otherwise) = (self.value(then)?, self.value(otherwise)?);
            return Some(self.evaluated(test.select(then, otherwise)));
        }
        self.commit_if_allowed();
        let chosen = self.variable("chosen", Expr::zero(then.ty.clone()));
        let [then, otherwise] = [then, otherwise].map(|way| {
            let (mut block, value) = self.nested(|pass| pass.value(way));
            if let Some((value, _)) = value {
                assign_parts(&chosen, &value, &mut block);
            }
            block
        });
        let choice = Statement::If(test, then, otherwise);
        let goes_on = !choice.diverges();
        self.body.statements.push(choice);
        goes_on.then_some(chosen)
    }

    fn find(&mut self, place: &Expr) -> Option<Found> {
        let (op, ty) = (place.op.clone(), place.ty.clone());
        if let Op::Local(id) = op {
            return Some(Found::Value(self.known.values[&id].clone()));
        }
        if !op.is_selector() {
            return Some(Found::Place(Expr::new(
                op,
                self.values(&place.operands)?,
                ty,
            )));
        }
        // The indices come first, since evaluating one may commit the pending changes.
        let mut selector = self.values(&place.operands[1..])?.pop();
        let base = match self.find(&place.operands[0])? {
            Found::Value(whole) => return Some(Found::Value(self.part(whole, &op, selector))),
            Found::Place(base) => base,
        };
        if let Some(change) = self.known.pending.stack(&base) {
            let (pushed, growth) = (change.pushed.len() as u64, change.growth());
            match (&op, selector.as_ref().and_then(Expr::as_literal)) {
                (Op::Top, Some(depth)) if depth < pushed => {
                    return Some(Found::Value(
                        change.pushed[(pushed - 1 - depth) as usize].clone(),
                    ));
                }
                (Op::Top, depth) if depth.is_some() || pushed == 0 => {
                    let dropped = change.dropped.clone().unwrap_or(Expr::count(0));
                    let depth = selector?.minus(Expr::integer(growth, Type::U64));
                    selector = Some(self.evaluated(depth.plus(dropped)));
                }
                _ if pushed == 0 => {}
                _ => self.rule_out(Expr::truth(true))?,
            }
        }
        let operands: Vec<_> = [base].into_iter().chain(selector).collect();
        Some(Found::Place(Expr::new(op, operands, ty)))
    }

    /// A field or an item of a value that is held in locals.
    fn part(&mut self, whole: Expr, op: &Op, index: Option<Expr>) -> Expr {
        let mut parts = whole.operands;
        let (Op::Item, Some(index)) = (op, index) else {
            let Op::Field(position) = op else {
                unreachable!("a local is a struct or an array")
            };
            return parts.swap_remove(*position);
        };
        let first = parts[0].clone();
        (0..)
            .zip(parts)
            .skip(1)
            .fold(first, |other, (position, item)| {
                let is_chosen = self.evaluated(
                    index
                        .clone()
                        .binary(BinaryOperator::Equal, Expr::count(position)),
                );
                self.select_parts(&is_chosen, item, other)
            })
    }

    fn select_parts(&mut self, test: &Expr, then: Expr, otherwise: Expr) -> Expr {
        if then.op != Op::Compose {
            return self.evaluated(test.clone().select(then, otherwise));
        }
        let parts = then.operands.into_iter().zip(otherwise.operands);
        let parts: Vec<_> = parts
            .map(|(then, otherwise)| self.select_parts(test, then, otherwise))
            .collect();
        Expr::new(Op::Compose, parts, then.ty)
    }

    fn read(&mut self, place: Expr) -> Option<Expr> {
        if !place.ty.is_scalar() {
            return self.composed(&place.ty, |pass, position, ty| {
                pass.read(part_of(&place, position, ty))
            });
        }
        for overlap in self.known.pending.find(&place).1 {
            self.rule_out(overlap)?;
        }
        let stored = self.known.pending.find(&place).0;
        Some(stored.unwrap_or_else(|| self.evaluated(place)))
    }

    pub fn assign(&mut self, place: &Expr, value: &Expr) -> Option<()> {
        let value = self.value(value)?;
        if place.state_root().is_none() {
            *self.local_part(place) = value;
            return Some(());
        }
        if self.known.pending.stack(place.root()).is_some() {
            self.rule_out(Expr::truth(true))?;
        }
        if let Found::Place(place) = self.find(place)? {
            for (place, value) in scalars(place, value) {
                self.known.pending.store(place, value);
            }
        }
        Some(())
    }

    /// The value of a local, or of a part of it whose position is written out.
    fn local_part(&mut self, place: &Expr) -> &mut Expr {
        let position = match place.op {
            Op::Local(id) => {
                return self
                    .known
                    .values
                    .get_mut(&id)
                    .expect("a local is declared first");
            }
            Op::Field(position) => position,
            _ => place.operands[1]
                .as_literal()
                .expect("any other index has been restricted") as usize,
        };
        &mut self.local_part(&place.operands[0]).operands[position]
    }

    pub fn push(&mut self, list: &Expr, item: &Expr) -> Option<()> {
        let item = self.value(item)?;
        if self.known.pending.has_store_in(list) {
            self.rule_out(Expr::truth(true))?;
        }
        self.known.pending.stack_mut(list).pushed.push(item);
        Some(())
    }

    pub fn shrink(&mut self, list: &Expr, count: &Expr) -> Option<()> {
        const MOST_POPPED: u64 = 1 << 16;
        let count = self.value(count)?;
        match count.as_literal() {
            Some(count @ ..MOST_POPPED) if !self.known.pending.has_store_in(list) => {
                self.known.pending.stack_mut(list).pop(count);
            }
            _ if self.known.pending.can_drop(list) => {
                self.known.pending.stack_mut(list).dropped = Some(count);
            }
            _ => {
                self.rule_out(Expr::truth(true))?;
                self.change_now(Statement::Shrink(list.clone(), count));
            }
        }
        Some(())
    }
}
