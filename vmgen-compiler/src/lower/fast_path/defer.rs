//! The second step to a fast path: changes to the state move below the last bail.
//!
//! This runs the code symbolically. Each value gets a local that never changes, a struct is a
//! [`Op::Compose`] of such, and changes are [`Pending`] until no bail can follow. Where a change
//! depends on a test and a bail follows, the rest of the code is repeated in each branch.
//!
//! A method gives `None` if the code has left by then.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::mem;

use super::LARGEST;
use super::pending::Pending;
use crate::lowered::{
    Arm, Block, Body, Exit, Expr, FastPath, Local, Op, Primitive, Statement, visit,
};
use crate::model::{BinaryOperator, Id, Machine};

/// The deepest that the branches of a fast path may nest.
const DEEPEST: usize = 48;

/// Gives `None` if the result would be too large.
pub(super) fn defer_changes(machine: &Machine, body: &Body) -> Option<FastPath> {
    let mut pass = Pass {
        machine,
        source: body,
        body: Body::default(),
        known: Known::default(),
        requirements: Vec::new(),
        may_commit: false,
        name: "value",
        size: 0,
        depth: 0,
    };
    for (id, local) in body.parameters() {
        pass.body.locals.push(local.clone());
        pass.known
            .values
            .insert(id, Expr::leaf(Op::Local(id), local.ty.clone()));
    }
    pass.body.parameter_count = body.parameter_count;
    pass.block(body.statements.iter().collect(), false);
    let Pass {
        requirements,
        body,
        size,
        ..
    } = pass;
    (size <= LARGEST).then_some(FastPath { requirements, body })
}

pub(super) struct Pass<'a> {
    pub machine: &'a Machine,
    source: &'a Body,
    /// Its statements are those of the block that is being built.
    pub body: Body,
    pub known: Known,
    requirements: Vec<Expr>,
    /// Whether no bail can come from here on.
    may_commit: bool,
    /// The name for the next new local.
    name: &'a str,
    size: usize,
    depth: usize,
}

/// What holds at one point of the code.
#[derive(Clone, Default)]
pub(super) struct Known {
    /// The value of each of the source's locals.
    pub values: BTreeMap<Id<Local>, Expr>,
    /// Expressions that have been evaluated, each with its value.
    evaluated: Vec<(Expr, Expr)>,
    pub pending: Pending,
    /// The tests on parameters alone that must hold for this point to be reached.
    reached_if: Vec<Expr>,
}

impl<'a> Pass<'a> {
    /// If a bail follows the block, the block must leave its changes pending.
    fn block(&mut self, mut due: VecDeque<&'a Statement>, bail_follows: bool) -> Option<()> {
        // How many statements at the end of those that are due are known not to bail.
        let mut safe = 0;
        while let Some(statement) = due.pop_front() {
            self.size += 1;
            if self.size > LARGEST || self.depth > DEEPEST {
                self.size = usize::MAX / 2;
                return None;
            }
            safe = due.len().min(safe);
            let unknown = due.iter().rev().skip(safe);
            safe += unknown.take_while(|later| !may_bail(later)).count();
            let bails_later = bail_follows || safe < due.len();
            self.may_commit = !bails_later && !may_bail(statement);
            match statement {
                Statement::Let(id, value) => {
                    self.name = &self.source.locals[*id].name;
                    let value = self.value(value)?;
                    self.known.values.insert(*id, value);
                }
                Statement::Assign(place, value) => self.assign(place, value)?,
                Statement::Push(list, item) => self.push(list, item)?,
                Statement::Shrink(list, count) => self.shrink(list, count)?,
                Statement::If(test, then, otherwise) if is_bail(then) || is_bail(otherwise) => {
                    let rest = if is_bail(then) { otherwise } else { then };
                    self.guard(test, !is_bail(then))?;
                    prepend(rest, &mut due);
                }
                Statement::If(..) | Statement::Match(..) => {
                    self.choice(statement, &mut due, bails_later)?
                }
                Statement::Leave(Exit::Bail, _) => return self.leave(Statement::BAIL),
                Statement::Leave(exit, operands) => {
                    let operands = operands.iter().map(|operand| self.value(operand));
                    let operands = operands.collect::<Option<_>>()?;
                    self.commit();
                    return self.leave(Statement::Leave(exit.clone(), operands));
                }
                Statement::Call(..) | Statement::Loop(_) => {
                    unreachable!("these have been restricted")
                }
            }
        }
        if !bail_follows {
            self.commit();
        }
        Some(())
    }

    fn leave(&mut self, exit: Statement) -> Option<()> {
        self.body.statements.push(exit);
        None
    }

    /// Bails unless a test has this outcome.
    fn guard(&mut self, test: &Expr, outcome: bool) -> Option<()> {
        match (&test.op, test.operands.as_slice()) {
            (Op::Primitive(Primitive::Not), [inner]) => self.guard(inner, !outcome),
            // `and` and `or`
            (Op::If, [left, right, last]) if outcome && last.as_literal() == Some(0) => {
                self.guard(left, true)?;
                self.guard(right, true)
            }
            (Op::If, [left, first, right]) if !outcome && first.as_literal() == Some(1) => {
                self.guard(left, false)?;
                self.guard(right, false)
            }
            (Op::Primitive(Primitive::Binary(BinaryOperator::Less)), [count, measure])
                if outcome && self.is_stack_measure(measure) && count.as_literal().is_some() =>
            {
                self.guard_stack(count.as_literal()?, measure);
                Some(())
            }
            _ => {
                let test = self.value(test)?;
                self.require(test, outcome)
            }
        }
    }

    /// The same for a test that has been evaluated.
    fn require(&mut self, test: Expr, outcome: bool) -> Option<()> {
        let holds = if outcome {
            test.clone()
        } else {
            test.clone().negated()
        };
        match holds.as_literal() {
            Some(0) => return self.leave(Statement::BAIL),
            Some(_) => {}
            None if self.is_static(&holds) => {
                // One range of a memory map must not take the fast path from the others.
                let tests = self.known.reached_if.iter().rev();
                let holds = tests.fold(holds, |holds, test| {
                    test.clone().select(holds, Expr::truth(true))
                });
                let is_new = !self.requirements.contains(&holds);
                self.requirements.extend(is_new.then_some(holds));
            }
            None => {
                self.body.statements.push(guard(holds));
                self.assume(&test, outcome);
            }
        }
        Some(())
    }

    /// Whether it is a stack's length or room, and a constant bounds what pending changes take away.
    fn is_stack_measure(&self, expr: &Expr) -> bool {
        match (&expr.op, expr.operands.first()) {
            (Op::Length, Some(list)) => {
                matches!(list.op, Op::State(_)) && self.known.pending.dropped(list).is_none()
            }
            (op, _) => *op == Op::Room,
        }
    }

    /// Bails unless a stack's length, or its room, is above a count. One test serves for all that
    /// a straight run of code does to the stack.
    fn guard_stack(&mut self, count: u64, measure: &Expr) {
        let Ok(count) = u64::try_from(i128::from(count) - self.change_in(measure)) else {
            return;
        };
        let needed = guard(Expr::count(count).less(measure.clone()));
        let straight = self.body.statements.iter_mut().rev();
        let mut straight = straight
            .take_while(|each| matches!(each, Statement::Let(..)) || each.as_guard().is_some());
        let earlier = straight.find_map(|each| {
            let [count, guarded] = each.as_guard()?.operands.first()?.operands.as_slice() else {
                return None;
            };
            Some((count.as_literal().filter(|_| guarded == measure)?, each))
        });
        match earlier {
            Some((earlier, statement)) if earlier < count => *statement = needed,
            Some(_) => {}
            None => self.body.statements.push(needed),
        }
    }

    /// Makes sure that no pending change matters, which it does if the test holds.
    pub fn rule_out(&mut self, test: Expr) -> Option<()> {
        if self.may_commit {
            self.commit();
            return Some(());
        }
        self.require(test, false)
    }

    fn commit(&mut self) {
        for change in mem::take(&mut self.known.pending).into_statements() {
            self.change_now(change);
        }
    }

    pub fn commit_if_allowed(&mut self) {
        if self.may_commit {
            self.commit();
        }
    }

    pub fn change_now(&mut self, change: Statement) {
        let reads_state = |expr: &Expr| expr.contains(&|part| matches!(part.op, Op::State(_)));
        self.known.evaluated.retain(|(expr, _)| !reads_state(expr));
        self.size += 1;
        self.body.statements.push(change);
    }

    fn assume(&mut self, test: &Expr, outcome: bool) {
        for (_, value) in self
            .known
            .evaluated
            .iter_mut()
            .filter(|(_, value)| value == test)
        {
            *value = Expr::truth(outcome);
        }
    }

    /// Notes that what comes next is only reached if a test has this outcome.
    fn follow(&mut self, test: &Expr, outcome: bool) {
        if self.is_static(test) {
            let test = test.clone();
            let holds = if outcome { test } else { test.negated() };
            self.known.reached_if.push(holds);
        }
    }

    fn choice(
        &mut self,
        choice: &'a Statement,
        due: &mut VecDeque<&'a Statement>,
        bails_later: bool,
    ) -> Option<()> {
        let (exprs, ways) = choice.parts();
        let subject = self.value(exprs[0])?;
        if let Some(bits) = subject.as_literal() {
            let chosen = match choice {
                Statement::Match(_, arms) => arms
                    .iter()
                    .position(|arm| arm.values.is_empty() || arm.values.contains(&bits))?,
                _ => usize::from(bits == 0),
            };
            prepend(ways[chosen], due);
            return Some(());
        }
        if let Statement::If(_, then, otherwise) = choice
            && then.last().is_some_and(Statement::diverges)
        {
            let (exit, _) = self.nested(|pass| {
                pass.follow(&subject, true);
                pass.block(then.iter().collect(), false)
            });
            self.follow(&subject, false);
            self.body
                .statements
                .push(Statement::If(subject.clone(), exit, Block::new()));
            self.assume(&subject, false);
            prepend(otherwise, due);
            return Some(());
        }

        self.commit_if_allowed();
        let changes_state =
            choice.contains(&|each| each.written_place().and_then(Expr::state_root).is_some());
        let rest = if changes_state && bails_later {
            mem::take(due)
        } else {
            VecDeque::new()
        };
        let stays_pending = bails_later && !changes_state;
        let mut lowered = Vec::new();
        for (position, way) in ways.into_iter().enumerate() {
            let code = way.iter().chain(rest.iter().copied()).collect();
            lowered.push(self.nested(|pass| {
                if let Statement::If(..) = choice {
                    pass.follow(&subject, position == 0);
                }
                pass.block(code, stays_pending)
            }));
        }
        let goes_on = lowered.iter().any(|(_, known)| known.is_some());
        if !stays_pending {
            self.known.pending = Pending::default();
            self.known.evaluated.clear();
        }
        self.join(choice, &mut lowered);
        let mut blocks = lowered.into_iter().map(|(block, _)| block);
        self.body.statements.push(match choice {
            Statement::Match(_, arms) => {
                let arms = arms.iter().zip(blocks).map(|(arm, body)| Arm {
                    values: arm.values.clone(),
                    body,
                });
                Statement::Match(subject, arms.collect())
            }
            _ => Statement::If(subject, blocks.next()?, blocks.next()?),
        });
        goes_on.then_some(())
    }

    /// Runs code in a block of its own, and gives what is known at its end if it goes on.
    pub fn nested<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> Option<T>,
    ) -> (Block, Option<(T, Known)>) {
        let (outer, before, may_commit) = (
            mem::take(&mut self.body.statements),
            self.known.clone(),
            self.may_commit,
        );
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        self.may_commit = may_commit;
        let after = mem::replace(&mut self.known, before);
        (
            mem::replace(&mut self.body.statements, outer),
            result.map(|result| (result, after)),
        )
    }

    /// Gives each local that a choice assigns its value after the choice.
    fn join(&mut self, choice: &Statement, ways: &mut [(Block, Option<((), Known)>)]) {
        let mut assigned = BTreeSet::new();
        visit(std::slice::from_ref(choice), &mut |each| {
            if let Some(Op::Local(id)) = each.written_place().map(|place| &place.root().op) {
                assigned.insert(*id);
            }
        });
        for id in assigned {
            let Some(before) = self.known.values.get(&id).cloned() else {
                continue;
            };
            let joined = self.variable(&self.source.locals[id].name, before);
            for (block, known) in ways.iter_mut() {
                if let Some(((), known)) = known {
                    assign_parts(&joined, &known.values[&id], block);
                }
            }
            self.known.values.insert(id, joined);
        }
    }

    /// New locals for the scalars of a value, which the ways of a choice then assign.
    pub fn variable(&mut self, name: &str, mut value: Expr) -> Expr {
        if value.op == Op::Compose {
            value.operands = mem::take(&mut value.operands)
                .into_iter()
                .map(|part| self.variable(name, part))
                .collect();
            return value;
        }
        let (id, local) = self.body.declare(name, value.ty.clone());
        self.body.statements.push(Statement::Let(id, value));
        local
    }

    /// The local that holds a scalar, unless that is as cheap to repeat.
    pub fn evaluated(&mut self, expr: Expr) -> Expr {
        const LARGEST_REPEATED: usize = 4;
        if matches!(expr.op, Op::Local(_))
            || (expr.size() <= LARGEST_REPEATED && self.is_static(&expr))
        {
            return expr;
        }
        if let Some((_, value)) = self
            .known
            .evaluated
            .iter()
            .find(|(known, _)| *known == expr)
        {
            return value.clone();
        }
        self.size += 1;
        let name = match (&expr.op, mem::replace(&mut self.name, "value")) {
            (Op::Length, _) => "length",
            (_, name) => name,
        };
        let local = self.variable(name, expr.clone());
        self.known.evaluated.push((expr, local.clone()));
        local
    }

    /// Whether it is arithmetic on parameters alone.
    fn is_static(&self, expr: &Expr) -> bool {
        !expr.contains(&|part| match part.op {
            Op::Local(id) => id.index() >= self.body.parameter_count,
            _ => !matches!(part.op, Op::Literal(_) | Op::Primitive(_) | Op::If),
        })
    }
}

pub(super) fn assign_parts(variable: &Expr, value: &Expr, block: &mut Block) {
    if variable.op != Op::Compose {
        return block.push(Statement::Assign(variable.clone(), value.clone()));
    }
    for (variable, value) in variable.operands.iter().zip(&value.operands) {
        assign_parts(variable, value, block);
    }
}

fn guard(holds: Expr) -> Statement {
    Statement::If(holds.negated(), vec![Statement::BAIL], Block::new())
}

/// Whether a block always bails, unless it halts, which is too rare to be worth any code.
fn is_bail(block: &Block) -> bool {
    let jumps = |each: &Statement| matches!(each, Statement::Leave(Exit::Goto, _));
    block.last() == Some(&Statement::BAIL) && !block.iter().any(|each| each.contains(&jumps))
}

fn may_bail(statement: &Statement) -> bool {
    statement.contains(&|each| {
        *each == Statement::BAIL || each.evaluates(&|part| part.op == Op::Contains)
    })
}

fn prepend<'a>(block: &'a Block, due: &mut VecDeque<&'a Statement>) {
    block
        .iter()
        .rev()
        .for_each(|statement| due.push_front(statement));
}
