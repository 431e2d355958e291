//! Refuses recursion, and call trees so deep or wide that walking them would not end soon.

use super::Checker;
use super::budget::weight;
use crate::diagnostic::{Result, Span, already_reported, error};
use crate::limits;
use crate::model::{Expr, ExprKind, Function, Id, Operand};

/// The size of a function that cannot be walked, because of a mistake in it or in its callees.
pub(super) const BROKEN: usize = usize::MAX;

pub(super) fn callees(expr: &Expr) -> Vec<Id<Function>> {
    let mut callees = Vec::new();
    expr.visit(&mut |part| {
        if let ExprKind::Call(callee, _) = part.kind {
            callees.push(callee);
        }
    });
    callees
}

impl Checker {
    /// Measures the functions in rounds: first those that call none, then their callers, and so on.
    pub(super) fn measure_functions(&mut self, spans: &[Span], failed: &[Id<Function>]) {
        let functions = &self.machine.functions;
        self.function_sizes = vec![BROKEN; functions.len()];
        let mut measured = vec![false; functions.len()];
        let mut waiting: Vec<_> = functions
            .entries()
            .map(|(id, function)| (id, callees(&function.body.expr)))
            .collect();
        for _ in 0..limits::CALL_DEPTH {
            let is_ready = |(_, callees): &(_, Vec<Id<_>>)| {
                callees.iter().all(|callee| measured[callee.index()])
            };
            let ready: Vec<_>;
            (ready, waiting) = waiting.into_iter().partition(is_ready);
            for (id, _) in ready {
                measured[id.index()] = true;
                let size = self.measure(
                    &self.machine.functions[id].body.expr,
                    &[],
                    spans[id.index()],
                );
                if let Some(size) = self.report.take(size).filter(|_| !failed.contains(&id)) {
                    self.function_sizes[id.index()] = size;
                }
            }
        }
        for (id, _) in waiting {
            let message = format!(
                "this function recurses, or its calls go more than {} deep",
                limits::CALL_DEPTH
            );
            self.report
                .add(error(spans[id.index()], message).help("use a loop"));
        }
        for (index, size) in self.function_sizes.iter().enumerate() {
            if *size == BROKEN {
                self.machine.functions[Id::new(index)].body.expr = Expr::nothing();
            }
        }
    }

    /// Notes the size of each operand's largest meaning.
    pub(super) fn measure_meanings(&mut self) {
        let largest = |operand: &Operand| {
            let sizes = operand
                .modes
                .iter()
                .map(|mode| self.size(&mode.meaning, &[]));
            sizes.max().unwrap_or(0)
        };
        self.meaning_sizes = self.machine.operands.iter().map(largest).collect();
    }

    fn size(&self, expr: &Expr, operands: &[Id<Operand>]) -> usize {
        let children = expr.children().into_iter();
        let inner = children.map(|child| self.size(child, operands));
        let (own, inner) = match expr.kind {
            ExprKind::Call(callee, _) => (self.function_sizes[callee.index()], sum(inner)),
            ExprKind::Operand(position) => (self.meaning_sizes[operands[position].index()], 0),
            ExprKind::ByMode(..) => (0, inner.max().unwrap_or(0)),
            ExprKind::Literal(_) => return weight(expr),
            _ => (0, sum(inner)),
        };
        sum([1, own, inner].into_iter())
    }

    /// Counts the operations in some code and in all that it calls, which may name these operands.
    pub(super) fn measure(
        &self,
        expr: &Expr,
        operands: &[Id<Operand>],
        span: Span,
    ) -> Result<usize> {
        let size = self.size(expr, operands);
        match size {
            BROKEN => Err(already_reported()),
            _ if size > limits::OPERATIONS => {
                let limit = limits::OPERATIONS;
                let message = format!("with its calls, this has more than {limit} operations");
                self.budget.spend(limit, span)?;
                Err(error(span, message))
            }
            _ => self.budget.spend(size, span).map(|()| size),
        }
    }
}

fn sum(sizes: impl Iterator<Item = usize>) -> usize {
    sizes.fold(0, usize::saturating_add)
}
