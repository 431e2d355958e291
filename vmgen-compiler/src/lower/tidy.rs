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
        let mut exprs = statement.parts().0;
        if let Statement::Assign(
            Expr {
                op: Op::Local(_), ..
            },
            _,
        ) = statement
        {
            exprs.remove(0);
        }
        for expr in exprs {
            expr.visit(&mut |part| {
                if let Op::Local(id) | Op::Take(id) = part.op {
                    self.reads[id.index()] += change;
                }
            });
        }
    }

    fn drop_dead_code(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(block).into_iter().rev() {
            for inner in statement.parts_mut().1 {
                self.drop_dead_code(inner);
            }
            let blocks = statement.parts().1;
            let is_dead = match statement {
                Statement::Let(id, _) => {
                    self.reads[id.index()] == 0 && !self.assigned.contains(&id)
                }
                Statement::Assign(
                    Expr {
                        op: Op::Local(id), ..
                    },
                    _,
                ) => self.reads[id.index()] == 0,
                Statement::If(..) | Statement::Match(..) => {
                    blocks.iter().all(|inner| inner.is_empty())
                }
                _ => false,
            };
            if is_dead {
                self.count(&statement, -1);
            } else {
                if let Statement::Assign(
                    Expr {
                        op: Op::Local(id), ..
                    },
                    _,
                ) = statement
                {
                    self.assigned.insert(id);
                }
                block.push(statement);
            }
        }
        block.reverse();
    }

    fn move_values(&self, block: &mut Block) {
        let mut kept: Vec<Option<Statement>> = Vec::new();
        // Each `let` whose value would still be the same, and its position.
        let mut movable: Vec<(Id<Local>, usize)> = Vec::new();
        for mut statement in std::mem::take(block) {
            let takes = statement.evaluates(&|part| matches!(part.op, Op::Take(_)));
            let (exprs, blocks) = statement.parts_mut();
            for expr in exprs.into_iter().filter(|_| !takes) {
                expr.rewrite(&mut |part| {
                    let is_used = |(id, _): &&(_, usize)| part.op == Op::Local(*id);
                    if let Some((_, position)) = movable.iter().find(is_used)
                        && let Some(Statement::Let(_, value)) = kept[*position].take()
                    {
                        *part = value;
                    }
                });
            }
            blocks.into_iter().for_each(|inner| self.move_values(inner));
            if statement.may_change_values() {
                movable.clear();
            } else if let Statement::Let(id, value) = &statement
                && self.reads[id.index()] == 1
                && !self.assigned.contains(id)
                && value.ty.is_scalar()
                && value.size() <= LARGEST_MOVED
            {
                movable.push((*id, kept.len()));
            }
            kept.push(Some(statement));
        }
        block.extend(kept.into_iter().flatten());
    }
}
