//! Dropping what is never used, and moving a value that is used once to where it is used.
//!
//! The other passes name values freely, and rely on this one for code that reads well.

use std::collections::BTreeSet;

use crate::lowered::{Block, Body, Expr, Local, Op, Statement, visit};
use crate::model::Id;

/// The largest expression that is moved into another.
const LARGEST_MOVED: usize = 24;

pub(super) fn tidy(body: &mut Body) {
    let mut uses = Uses {
        reads: vec![0; body.locals.len()],
        assigned: BTreeSet::new(),
    };
    visit(&body.statements, &mut |statement| uses.count(statement, 1));
    uses.drop_dead_code(&mut body.statements);
    uses.move_values(&mut body.statements);
}

struct Uses {
    /// How often each local is named, other than to be replaced.
    reads: Vec<isize>,
    /// The locals with an assignment that has been kept.
    assigned: BTreeSet<Id<Local>>,
}

impl Uses {
    fn count(&mut self, statement: &Statement, change: isize) {
        let exprs = match statement {
            Statement::Assign(place, value) if matches!(place.op, Op::Local(_)) => &[value][..],
            Statement::Let(_, value) => &[value],
            _ => &statement.parts().0,
        };
        for expr in exprs {
            expr.visit(&mut |part| {
                if let Op::Local(id) | Op::Take(id) = part.op {
                    self.reads[id.index()] += change;
                }
            });
        }
    }

    fn drop_dead_code(&mut self, block: &mut Block) {
        block.reverse();
        block.retain_mut(|statement| {
            let is_kept = self.is_live(statement);
            if !is_kept {
                self.count(statement, -1);
            }
            is_kept
        });
        block.reverse();
    }

    /// Drops the dead code inside a statement, and tells whether what is left has any effect.
    fn is_live(&mut self, statement: &mut Statement) -> bool {
        match statement {
            Statement::Let(id, _) => self.reads[id.index()] != 0 || self.assigned.contains(id),
            Statement::Assign(
                Expr {
                    op: Op::Local(id), ..
                },
                _,
            ) => {
                let is_read = self.reads[id.index()] != 0;
                self.assigned.extend(is_read.then_some(*id));
                is_read
            }
            Statement::If(..) | Statement::Match(..) | Statement::Loop(_) => {
                let mut is_live = matches!(statement, Statement::Loop(_));
                for inner in statement.parts_mut().1 {
                    self.drop_dead_code(inner);
                    is_live |= !inner.is_empty();
                }
                is_live
            }
            _ => true,
        }
    }

    fn move_values(&self, block: &mut Block) {
        if let [] | [Statement::Leave(..)] = block[..] {
            return;
        }
        let mut kept: Vec<Option<Statement>> = Vec::with_capacity(block.len());
        // Each `let` whose value would still be the same, and its position.
        let mut movable: Vec<(Id<Local>, usize)> = Vec::new();
        for mut statement in std::mem::take(block) {
            let is_take = |part: &Expr| matches!(part.op, Op::Take(_));
            let may_receive = !movable.is_empty() && !statement.evaluates(&is_take);
            let (exprs, blocks) = statement.parts_mut();
            for expr in exprs.into_iter().filter(|_| may_receive) {
                expr.rewrite(&mut |part| {
                    if let Op::Local(used) = part.op
                        && let Some((_, position)) = movable.iter().find(|(id, _)| *id == used)
                        && let Some(Statement::Let(_, value)) = kept[*position].take()
                    {
                        *part = value;
                    }
                });
            }
            blocks.into_iter().for_each(|inner| self.move_values(inner));
            if let Statement::Let(id, value) = &statement
                && !value.contains(&is_take)
            {
                let is_movable = self.reads[id.index()] == 1
                    && !self.assigned.contains(id)
                    && value.ty.is_scalar()
                    && value.size() <= LARGEST_MOVED;
                movable.extend(is_movable.then_some((*id, kept.len())));
            } else if !movable.is_empty() && statement.may_change_values() {
                movable.clear();
            }
            kept.push(Some(statement));
        }
        block.reserve(kept.len());
        block.extend(kept.into_iter().flatten());
    }
}
