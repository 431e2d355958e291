//! The numbers of cycles that some code may take, over all the ways through it that raise no error.
//!
//! A test goes both ways unless it is a constant. The methods give `None` where there is no telling:
//! for a loop that takes time, for a cost that depends on the state, or once the steps are spent.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use crate::check::Checker;
use crate::limits;
use crate::model::{BinaryOperator, Body, Effects, Expr, ExprKind, Id, Literal, Local, Machine};
use crate::model::{Type, UnaryOperator};

pub(super) type Totals = BTreeSet<u64>;

const MOST_TOTALS: usize = 256;

impl Checker {
    pub(super) fn totals(&self, body: &Body, modes: &[usize]) -> Option<Totals> {
        let mut walk = Walk {
            machine: &self.machine,
            steps: &self.cycle_steps,
            modes,
            now: Totals::from([0]),
            returned: Totals::new(),
            ended: Totals::new(),
            constants: BTreeMap::new(),
            changed: body.expr.changed_locals(),
        };
        walk.run(&body.expr)?;
        Some(&walk.now | &walk.ended)
    }
}

/// Counts work on sets of totals, unless the spec has had all that it may.
fn spend(steps: &Cell<usize>, count: usize) -> Option<()> {
    steps.set(steps.get().saturating_add(count));
    (steps.get() <= limits::CYCLE_STEPS).then_some(())
}

/// Each sum of a number from one set and one from the other.
pub(super) fn sums(left: &Totals, right: &Totals, steps: &Cell<usize>) -> Option<Totals> {
    spend(steps, left.len() * right.len())?;
    combine(left, right, u64::checked_add)
}

fn combine(
    left: &Totals,
    right: &Totals,
    operation: fn(u64, u64) -> Option<u64>,
) -> Option<Totals> {
    let all = left
        .iter()
        .flat_map(|a| right.iter().map(|b| operation(*a, *b)));
    all.collect::<Option<Totals>>()
        .filter(|it| it.len() <= MOST_TOTALS)
}

struct Walk<'a> {
    machine: &'a Machine,
    steps: &'a Cell<usize>,
    modes: &'a [usize],
    /// The totals with which the current point is reached.
    now: Totals,
    returned: Totals,
    /// Those of the ways that have jumped or halted.
    ended: Totals,
    /// The values that each local may have, where those are known.
    constants: BTreeMap<Id<Local>, Totals>,
    changed: BTreeSet<Id<Local>>,
}

impl Walk<'_> {
    fn run(&mut self, expr: &Expr) -> Option<()> {
        spend(self.steps, self.now.len())?;
        match &expr.kind {
            ExprKind::ByMode(position, arms) => self.run(&arms[self.modes[*position]])?,
            ExprKind::If(test, then, otherwise) => {
                self.run(test)?;
                let outcomes = self.values(test)?;
                let ways = [(1, &**then), (0, otherwise)].into_iter();
                self.either(
                    ways.filter_map(|(truth, way)| outcomes.contains(&truth).then_some(way)),
                )?;
            }
            ExprKind::Match(subject, arms) => {
                self.run(subject)?;
                self.either(arms.iter().map(|arm| &arm.body))?;
            }
            ExprKind::Binary(operator, left, right) if operator.is_logical() => {
                self.run(left)?;
                self.either([&**right, &Expr::nothing()].into_iter())?;
            }
            ExprKind::While(..) if self.takes_time(expr) => return None,
            ExprKind::While(test, body) => {
                self.run(test)?;
                self.either([&**body, &Expr::nothing()].into_iter())?;
            }
            _ => {
                expr.children()
                    .into_iter()
                    .try_for_each(|part| self.run(part))?;
                self.act(expr)?;
            }
        }
        Some(())
    }

    fn takes_time(&self, expr: &Expr) -> bool {
        let clock = self.machine.hardware.clock;
        expr.contains(&|part| match part.kind {
            ExprKind::Call(id, _) => Effects::of_function(self.machine, id)
                .writes
                .iter()
                .any(|it| Some(*it) == clock),
            _ => part.written_place().and_then(Expr::state_root) == clock,
        })
    }

    /// What an expression does once its operands have been evaluated.
    fn act(&mut self, expr: &Expr) -> Option<()> {
        match &expr.kind {
            ExprKind::Assign { place, value }
                if place.state_root() == self.machine.hardware.clock =>
            {
                let added = self.values(self.machine.cycles_added(place, value)?)?;
                self.now = sums(&self.now, &added, self.steps)?;
            }
            ExprKind::Let(local, value) if !self.changed.contains(local) => {
                self.constants
                    .extend(self.values(value).map(|values| (*local, values)));
            }
            ExprKind::Call(id, arguments) => {
                self.call(&self.machine.functions[*id].body, arguments)?
            }
            ExprKind::Return(_) => self.returned.append(&mut self.now),
            ExprKind::Goto(_) | ExprKind::Enter(..) | ExprKind::Halt => {
                self.ended.append(&mut self.now)
            }
            ExprKind::Raise(..) => self.now.clear(),
            _ => {}
        }
        Some(())
    }

    fn either<'e>(&mut self, ways: impl Iterator<Item = &'e Expr>) -> Option<()> {
        let (before, mut after) = (self.now.clone(), Totals::new());
        for way in ways {
            self.now.clone_from(&before);
            self.run(way)?;
            after.append(&mut self.now);
        }
        self.now = after;
        Some(())
    }

    fn call(&mut self, body: &Body, arguments: &[Expr]) -> Option<()> {
        let changed = body.expr.changed_locals();
        let parameters = body
            .locals
            .ids()
            .zip(arguments)
            .filter(|(id, _)| !changed.contains(id));
        let constants = parameters.filter_map(|(id, argument)| Some((id, self.values(argument)?)));
        let mut callee = Walk {
            constants: constants.collect(),
            now: self.now.clone(),
            returned: Totals::new(),
            ended: Totals::new(),
            changed,
            ..*self
        };
        callee.run(&body.expr)?;
        self.now = &callee.now | &callee.returned;
        self.ended.append(&mut callee.ended);
        Some(())
    }

    /// The values that a count or a `bool` may have.
    fn values(&self, expr: &Expr) -> Option<Totals> {
        let known = match &expr.kind {
            ExprKind::Literal(Literal::Bool(truth)) => Some([u64::from(*truth)].into()),
            ExprKind::Literal(Literal::Integer(number)) => {
                u64::try_from(*number).ok().map(|it| [it].into())
            }
            ExprKind::Local(id) => self.constants.get(id).cloned(),
            ExprKind::ByMode(position, arms) => self.values(&arms[self.modes[*position]]),
            ExprKind::Cast(inner) if !matches!(expr.ty, Type::Float(_)) => self.values(inner),
            ExprKind::Block(statements) => statements.last().and_then(|last| self.values(last)),
            ExprKind::Unary(UnaryOperator::Not, test) => self
                .values(test)
                .map(|truths| truths.iter().map(|it| it ^ 1).collect()),
            ExprKind::If(_, then, otherwise) => self
                .values(then)
                .zip(self.values(otherwise))
                .map(|(a, b)| &a | &b),
            ExprKind::Binary(operator, left, right) => self.operation(*operator, left, right),
            _ => None,
        };
        let fits = |values: &Totals| match &expr.ty {
            Type::Integer(integer) => values.iter().all(|it| i128::from(*it) <= integer.max()),
            _ => true,
        };
        known
            .filter(fits)
            .or_else(|| (expr.ty == Type::Bool).then(|| [0, 1].into()))
    }

    fn operation(&self, operator: BinaryOperator, left: &Expr, right: &Expr) -> Option<Totals> {
        let operation: fn(u64, u64) -> Option<u64> = match operator {
            BinaryOperator::Add => u64::checked_add,
            BinaryOperator::Multiply => u64::checked_mul,
            BinaryOperator::And => |a, b| Some(a & b),
            BinaryOperator::Or => |a, b| Some(a | b),
            _ => return None,
        };
        let (left, right) = (self.values(left)?, self.values(right)?);
        spend(self.steps, left.len() * right.len())?;
        combine(&left, &right, operation)
    }
}
