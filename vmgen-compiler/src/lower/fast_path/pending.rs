//! The changes to the state that a fast path has put off, and what they mean for a later read.

use std::collections::BTreeMap;

use crate::lowered::arithmetic::Scalar;
use crate::lowered::{Block, Expr, Op, Statement};
use crate::model::{BinaryOperator, Id, StateVariable, Type};

/// Every value and index in it has been evaluated already.
#[derive(Clone, Default)]
pub(super) struct Pending {
    /// Scalar places and their new values, oldest first.
    stores: Vec<(Expr, Expr)>,
    /// A list that is here has no store.
    stacks: BTreeMap<Id<StateVariable>, StackChange>,
}

/// The net effect of pops and pushes.
#[derive(Clone)]
pub(super) struct StackChange {
    list: Expr,
    /// A count that is only known at run time. That many items go before the others are popped.
    pub dropped: Option<Expr>,
    pub popped: u64,
    pub pushed: Vec<Expr>,
}

impl StackChange {
    /// How much longer the list has become, apart from what is dropped.
    pub fn growth(&self) -> i128 {
        self.pushed.len() as i128 - i128::from(self.popped)
    }

    pub fn pop(&mut self, count: u64) {
        let taken_back = count.min(self.pushed.len() as u64);
        self.pushed
            .truncate(self.pushed.len() - taken_back as usize);
        self.popped += count - taken_back;
    }
}

impl Pending {
    pub fn stack(&self, list: &Expr) -> Option<&StackChange> {
        let Op::State(id) = list.op else { return None };
        self.stacks.get(&id)
    }

    /// The count of items that a list is to lose, if one is only known at run time.
    pub fn dropped(&self, list: &Expr) -> Option<Expr> {
        self.stack(list)?.dropped.clone()
    }

    pub fn stack_mut(&mut self, list: &Expr) -> &mut StackChange {
        let id = list
            .state_root()
            .expect("only the state's lists are stacks");
        self.stacks.entry(id).or_insert_with(|| StackChange {
            list: list.clone(),
            dropped: None,
            popped: 0,
            pushed: Vec::new(),
        })
    }

    /// Whether dropping any number of a list's items can be put off too.
    pub fn can_drop(&self, list: &Expr) -> bool {
        let only_pops = |change: &StackChange| change.dropped.is_none() && change.pushed.is_empty();
        !self.has_store_in(list) && self.stack(list).is_none_or(only_pops)
    }

    pub fn has_store_in(&self, list: &Expr) -> bool {
        self.stores.iter().any(|(place, _)| place.root() == list)
    }

    pub fn store(&mut self, place: Expr, value: Expr) {
        self.stores.retain(|(earlier, _)| *earlier != place);
        self.stores.push((place, value));
    }

    /// The value last stored in this very place, if any was. Unless one of the tests holds, no
    /// later store has touched it.
    pub fn find(&self, place: &Expr) -> (Option<Expr>, Vec<Expr>) {
        let mut overlaps = Vec::new();
        for (stored, value) in self.stores.iter().rev() {
            if stored == place {
                return (Some(value.clone()), overlaps);
            }
            overlaps
                .extend(Some(overlap(stored, place)).filter(|test| test.as_literal() != Some(0)));
        }
        (None, overlaps)
    }

    /// The statements that make the changes. A push that follows a pop becomes a store.
    pub fn into_statements(self) -> Block {
        let mut block = Block::new();
        for StackChange {
            list,
            dropped,
            popped,
            pushed,
        } in self.stacks.into_values()
        {
            block.extend(dropped.map(|count| Statement::Shrink(list.clone(), count)));
            let replaced = popped.min(pushed.len() as u64);
            if popped > replaced {
                block.push(Statement::Shrink(
                    list.clone(),
                    Expr::count(popped - replaced),
                ));
            }
            let mut items = pushed.into_iter();
            for (depth, item) in (0..replaced).rev().zip(&mut items) {
                let stores = scalars(list.part(Op::Top, Expr::count(depth)), item);
                block.extend(
                    stores
                        .into_iter()
                        .map(|(place, value)| Statement::Assign(place, value)),
                );
            }
            block.extend(items.map(|item| Statement::Push(list.clone(), item)));
        }
        block.extend(
            self.stores
                .into_iter()
                .map(|(place, value)| Statement::Assign(place, value)),
        );
        block
    }
}

/// Each scalar of a value that has been taken apart, with its place in a place of that type.
pub(super) fn scalars(place: Expr, value: Expr) -> Vec<(Expr, Expr)> {
    if value.op != Op::Compose {
        return vec![(place, value)];
    }
    let parts = value.operands.into_iter().enumerate();
    parts
        .flat_map(|(position, part)| scalars(part_of(&place, position, part.ty.clone()), part))
        .collect()
}

/// The place of a field or an item.
pub(super) fn part_of(place: &Expr, position: usize, ty: Type) -> Expr {
    match place.ty {
        Type::Struct(_) => Expr::new(Op::Field(position), [place.clone()], ty),
        _ => place.part(Op::Item, Expr::count(position as u64)),
    }
}

/// The test of whether two places may share a byte.
fn overlap(first: &Expr, second: &Expr) -> Expr {
    match (first.operands.as_slice(), second.operands.as_slice()) {
        _ if first.root() != second.root() => Expr::truth(false),
        ([_, one], [_, other]) if first.op == Op::Bytes => {
            let end = |at: &Expr, ty| at.clone().plus(Expr::count(Scalar::of(ty).bytes().into()));
            one.clone()
                .less(end(other, &second.ty))
                .and(other.clone().less(end(one, &first.ty)))
        }
        _ => {
            let mut test = Expr::truth(true);
            for (one, other) in selectors(first).into_iter().zip(selectors(second)) {
                test = match (&one.op, &other.op) {
                    (Op::Field(one), Op::Field(other)) if one != other => {
                        return Expr::truth(false);
                    }
                    (Op::Field(_), _) => test,
                    // One counts from the end of a list, and the other from its start.
                    (one, other) if one != other => test,
                    _ => test.and(
                        one.operands[1]
                            .clone()
                            .binary(BinaryOperator::Equal, other.operands[1].clone()),
                    ),
                };
            }
            test
        }
    }
}

/// The places on the way from a root to a place, that place included.
fn selectors(place: &Expr) -> Vec<&Expr> {
    if !place.op.is_selector() {
        return Vec::new();
    }
    let mut way = selectors(&place.operands[0]);
    way.push(place);
    way
}
