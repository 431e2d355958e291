//! The Examples tables.

use super::Checker;
use super::code::Scope;
use super::errors::LIMIT_TRAPS;
use crate::diagnostic::{Result, Span, error};
use crate::document::{Column, Fragment, TableRow};
use crate::model::{Body, Effects, Example, Expr, Type};
use crate::syntax;

impl Checker {
    pub(super) fn example(&mut self, row: &TableRow) -> Result<()> {
        let cell = row.cell(Column::Given);
        let mut scope = Scope::quiet(self);
        scope.declare("input", Type::text());
        let given = Expr::statements(scope.cell(cell)?);
        self.require_self_contained(&given, cell.span)?;
        let run = row.cell(Column::Run).several("something to run")?;
        let mut example = Example {
            line: row.line,
            given: scope.finish(given),
            run: run.into_iter().map(|line| line.text).collect(),
            trap: None,
            conditions: Vec::new(),
        };
        for item in row.cell(Column::Then).several("a result")? {
            if !self.is_trap(&item.text) {
                example
                    .conditions
                    .push((item.text.clone(), self.outcome(&item)?));
            } else if example.trap.replace(item.text.clone()).is_some() {
                return Err(error(item.span(), "a run ends with only one trap"));
            }
        }
        self.machine.examples.push(example);
        Ok(())
    }

    fn is_trap(&self, name: &str) -> bool {
        let decodes_as_it_runs = self.machine.code_is_in_memory();
        self.errors.contains(name)
            || LIMIT_TRAPS.contains(&name)
            || (decodes_as_it_runs && name == "InvalidInstruction")
    }

    fn outcome(&self, item: &Fragment) -> Result<Body> {
        let written = syntax::expression(item)?;
        if let syntax::ast::ExprKind::Name(name) = &written.kind
            && name.text.starts_with(char::is_uppercase)
            && !self.globals.contains(&name.text)
        {
            self.errors.get(name)?;
        }
        let mut scope = Scope::quiet(self);
        scope.declare("output", Type::text());
        scope.declare("halted", Type::Bool);
        let condition = scope.require(&written, &Type::Bool)?;
        self.require_self_contained(&condition, item.span())?;
        Ok(scope.finish(condition))
    }

    fn require_self_contained(&self, expr: &Expr, span: Span) -> Result<()> {
        self.measure(expr, &[], span)?;
        let mut effects = Effects::of(&self.machine, &[], expr);
        effects.writes.clear();
        if !effects.only_reads() {
            let help = "it cannot use the console or the host, jump, or change a fact";
            return Err(error(span, "an example may only use the state").help(help));
        }
        Ok(())
    }
}
